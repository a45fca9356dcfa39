"""Inversions between two samples, with no reference and with one."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
import pysam

from benchmarks.genomes import load_genome
from benchmarks.harness import Bench, junctura, percent, table
from junctura import read_result
from junctura.dna import reverse_complement
from junctura.simulation.haplotypes import (
    Genome,
    Variant,
    haplotype,
    random_bases,
    scatter,
    with_small_variants,
    write_fasta,
)
from junctura.simulation.sequencing import Library, write_reads

# The genome, the number of inversions, and whether the second sample has small variants and ragged junctions.
_CASES = [
    ("ecoli", 1000, False),
    ("chr20:10-20", 1000, False),
    ("chr20:10-20", 1000, True),
    ("fly2R:5-10", 500, True),
    ("chr20:30-35", 0, True),
]
_LIBRARY = Library(40, 100, 300, 50, 0.01)
_FLANK, _CORE, _NEAR = 200, 6, 15


def run(bench: Bench) -> str:
    rows = []
    for name, count, is_ragged in _CASES:
        design = "ragged" if is_ragged else "clean"
        folder, first = bench.folder("inversions", name, design), load_genome(bench.work, name)
        rng = np.random.default_rng(bench.seed)
        planted = _plant(rng, first, count, is_ragged)
        variants = sorted(with_small_variants(rng, first, planted, 0.005 * is_ragged, heterozygous_share=0))
        second = haplotype(first, variants)
        write_fasta(folder / "reference.fa", first)
        samples = [
            w
            for n, genome in (("a", first), ("b", second))
            for w in ("--sample", n, *write_reads(rng, [genome], _LIBRARY, folder / n))
        ]

        junctura(bench, "build-graph", *samples, "-o", folder / "pair")
        junctura(bench, "find-inversions", folder / "pair.graph", "-o", folder / "free")
        junctura(
            bench, "find-inversions", folder / "pair.graph", "-r", folder / "reference.fa", "-o", folder / "placed"
        )
        calls = [call for call in read_result(folder / "free.inversions.json")["inversions"] if not call["filters"]]
        spelled = _spelled(_junctions(first, second, variants), [call["words"] for call in calls])
        placed, records = _placed(planted, folder / "placed.inversions.vcf")
        free = (
            percent(spelled, count),
            percent(spelled, len(calls)),
            len(calls),
            sum(bool(c["sequence"]) for c in calls),
        )
        rows.append([name, design, count, *free, percent(placed, count), percent(placed, records)])
    header = ["Genome", "Design", "Planted", "Recall", "Precision", "PASS", "Assembled", "VCF recall", "VCF precision"]
    return table(header, rows)


def _plant(rng: np.random.Generator, genome: Genome, count: int, is_ragged: bool) -> list[Variant]:
    """Ragged: small variants inside too, and a third lose and gain up to 5 bases at each junction."""
    planted = []
    for contig, start, end in scatter(
        rng, genome, rng.integers(100 if is_ragged else 31, 1001, count).tolist(), _FLANK
    ):
        inside = {"": reverse_complement(genome[contig][start:end])}
        bases = haplotype(inside, with_small_variants(rng, inside, [], 0.005 * is_ragged, heterozygous_share=0))[""]
        if is_ragged and rng.random() < 1 / 3:
            lost, gained = rng.integers(6, size=(2, 2)).tolist()
            bases = random_bases(rng, gained[0]) + bases[lost[0] : len(bases) - lost[1]] + random_bases(rng, gained[1])
        planted.append(Variant(contig, start, end, bases, label="inversion"))
    return planted


def _junctions(first: Genome, second: Genome, variants: list[Variant]) -> list[list[str]]:
    """For each inversion, its two junctions in each sample, each in the middle of its flanks."""
    shifts: dict[str, int] = defaultdict(int)
    junctions = []
    for variant in variants:
        moved = replace(
            variant,
            start=variant.start + shifts[variant.contig],
            end=variant.start + shifts[variant.contig] + len(variant.bases),
        )
        shifts[variant.contig] += len(variant.bases) - (variant.end - variant.start)
        if variant.label == "inversion":
            places = [(first, variant.start), (first, variant.end), (second, moved.start), (second, moved.end)]
            junctions.append([genome[variant.contig][at - _FLANK : at + _FLANK] for genome, at in places])
    return junctions


def _spelled(junctions: list[list[str]], calls: list[list[str]]) -> int:
    """The inversions whose four junctions are each crossed by one word of a call, without a wrong base."""
    by_core = defaultdict(list)
    for inversion, four in enumerate(junctions):
        for which, bases in enumerate(four):
            by_core[bases[_FLANK - _CORE : _FLANK + _CORE]].append((inversion, which))
    found = set()
    for words in calls:
        crossed = defaultdict(set)
        for word in (*words, *map(reverse_complement, words)):
            for at in range(len(word) - 2 * _CORE + 1):
                for inversion, which in by_core.get(word[at : at + 2 * _CORE], []):
                    if junctions[inversion][which].startswith(word, _FLANK - _CORE - at):
                        crossed[inversion].add(which)
        found |= {inversion for inversion, seen in crossed.items() if len(seen) == 4}
    return len(found)


def _placed(planted: list[Variant], vcf: Path) -> tuple[int, int]:
    with pysam.VariantFile(str(vcf)) as records:
        spans = [(record.contig, record.pos, record.stop) for record in records if "PASS" in record.filter]
    return sum(
        any(
            contig == one.contig and max(abs(start - one.start), abs(end - one.end)) <= _NEAR
            for contig, start, end in spans
        )
        for one in planted
    ), len(spans)
