"""index-bwt and anchor-match: accuracy per read and per locus."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pysam

from benchmarks.genomes import load_genome
from benchmarks.harness import Bench, junctura, percent, table
from junctura.dna import reverse_complement
from junctura.simulation.haplotypes import (
    Genome,
    Variant,
    haplotype,
    random_bases,
    random_carriers,
    scatter,
    with_small_variants,
    write_fasta,
)
from junctura.simulation.sequencing import Library, write_reads

_SLACK = 10  # bases by which each breakpoint may be off
_SIZES = {"15-29": range(30), "30-99": range(30, 100), "100-300": range(100, 1000)}
_INVERSION = "inversion"


@dataclass(frozen=True)
class Scenario:
    name: str
    genome: str
    library: Library
    is_hard: bool = False  # ragged junctions, other variants as decoys, and hairpin reads


_SCENARIOS = (
    Scenario("30x", "chr20:10-20", Library(depth=30)),
    Scenario("30x, hard", "chr20:30-33", Library(depth=30), is_hard=True),
    Scenario("30x, hard", "fly2R:5-8", Library(depth=30), is_hard=True),
    Scenario("30x, 2 x 100, 1% errors", "ecoli:0-3", Library(30, 100, 300, 50, 0.01)),
    Scenario("6x", "fly2R:5-8", Library(depth=6)),
)


def run(bench: Bench) -> str:
    reads = [_single_reads(bench, genome) for genome in ("ecoli", "chr20:10-20", "fly2R:5-15")]
    loci = [_sample(bench, scenario) for scenario in _SCENARIOS]
    return "\n".join(
        [
            table(["Genome", "Recall", "Precision"], reads),
            table(["Genome", "Sample", "Recall", "Precision", "Genotypes", *(f"{size} bp" for size in _SIZES)], loci),
        ]
    )


def _single_reads(bench: Bench, name: str, count: int = 2000) -> list[str]:
    """muInvert's test: error-free reads of 100 bases, each inverted from a point in 18-24 to one in 76-82."""
    rng, folder = np.random.default_rng(bench.seed), bench.folder("inverted-reads", name)
    genome, truth = load_genome(bench.work, name), {}
    with (folder / "reads.fa").open("w") as file:
        for number, (contig, start, end) in enumerate(scatter(rng, genome, [100] * count, 0)):
            bases, low, high = genome[contig][start:end], int(rng.integers(18, 25)), int(rng.integers(76, 83))
            bases = bases[:low] + reverse_complement(bases[low:high]) + bases[high:]
            file.write(f">r{number}\n{reverse_complement(bases) if rng.integers(2) else bases}\n")
            truth[f"r{number}"] = Variant(contig, start + low, start + high, "")
    junctura(bench, "anchor-match", _index(bench, genome, folder), folder / "reads.fa", "-o", folder / "calls")
    rows = [line.split("\t") for line in (folder / "calls.microinversions.bed").read_text().splitlines()]
    right = len({row[3] for row in rows if _is_at(truth[row[3]], row[0], int(row[1]), int(row[2]))})
    return [name, percent(right, count), percent(right, len(rows))]


def _sample(bench: Bench, scenario: Scenario) -> list[str]:
    rng, folder = np.random.default_rng(bench.seed), bench.folder("microinversions", scenario.genome, scenario.name)
    genome = load_genome(bench.work, scenario.genome)
    planted = _plant(rng, genome, scenario.is_hard)
    variants = with_small_variants(rng, genome, planted, 0.0013)
    reads = write_reads(rng, [haplotype(genome, variants, side) for side in (0, 1)], scenario.library, folder / "reads")
    if scenario.is_hard:
        reads.append(_write_hairpins(rng, genome, scenario.library, folder / "hairpins.fa"))
    junctura(bench, "anchor-match", _index(bench, genome, folder), *reads, "-o", folder / "calls")
    truth = [variant for variant in planted if variant.label == _INVERSION]
    return [scenario.genome, scenario.name, *_score(truth, folder / "calls.microinversions.vcf")]


def _index(bench: Bench, genome: Genome, folder: Path) -> Path:
    write_fasta(folder / "reference.fa", genome)
    junctura(bench, "index-bwt", folder / "reference.fa", "-o", folder / "reference")
    return folder / "reference.fmi"


def _plant(rng: np.random.Generator, genome: Genome, is_hard: bool) -> list[Variant]:
    """An inversion of 15-300 bases every 10 kb, half of them heterozygous; in a hard sample, as many decoys."""
    count = sum(map(len, genome.values())) // 10_000 * (2 if is_hard else 1)
    lengths = np.exp(rng.uniform(np.log(15), np.log(301), count)).astype(int).tolist()
    variants = []
    for number, (contig, start, end) in enumerate(scatter(rng, genome, lengths, 700)):
        bases, label = reverse_complement(genome[contig][start:end]), _INVERSION
        if is_hard and number % 2:
            start, end, bases, label = _decoy(rng, genome[contig], start, end)
        elif is_hard and rng.random() < 1 / 3 and len(bases) >= 30:
            kept = bases[rng.integers(6) : len(bases) - rng.integers(6)]
            bases = random_bases(rng, int(rng.integers(6))) + kept + random_bases(rng, int(rng.integers(6)))
        variants.append(Variant(contig, start, end, bases, random_carriers(rng, 0.5), label))
    return variants


def _decoy(rng: np.random.Generator, contig: str, start: int, end: int) -> tuple[int, int, str, str]:
    nearby = int(rng.integers(start - 150, end + 150))
    decoys = [
        (nearby, nearby, reverse_complement(contig[start:end]), "inverted copy"),
        (end, end, reverse_complement(contig[start:end]), "inverted tandem copy"),
        (end, end, contig[start:end], "tandem copy"),
        (start, start, random_bases(rng, end - start), "insertion"),
        (start, end, "", "deletion"),
    ]
    return decoys[rng.integers(len(decoys))]


def _write_hairpins(rng: np.random.Generator, genome: Genome, library: Library, path: Path) -> Path:
    """One read in a hundred turns round and runs back along the other strand, three times at each place."""
    length = library.read_length
    places = round(sum(map(len, genome.values())) * library.depth / length / 300)
    with path.open("w") as file:
        for place, (contig, start, end) in enumerate(scatter(rng, genome, [2 * length] * places, 0)):
            loop = int(rng.integers(5, 60))
            for copy in range(3):
                bases = genome[contig][start:end]
                turn, before = length + loop, int(rng.integers(20, length - 20))
                low, high = (length, turn) if rng.integers(2) else (turn, length)
                if rng.integers(2):
                    read = bases[low - before : low] + reverse_complement(bases[:high])
                else:
                    read = reverse_complement(bases[low : low + before]) + bases[high:]
                file.write(f">h{place}.{copy}\n{read[:length]}\n")
    return path


def _is_at(variant: Variant, contig: str, start: int, end: int) -> bool:
    return variant.contig == contig and abs(variant.start - start) <= _SLACK and abs(variant.end - end) <= _SLACK


def _score(truth: Sequence[Variant], path: Path) -> list[str]:
    """PASS calls only. A second call on one inversion is false."""
    with pysam.VariantFile(str(path)) as vcf:
        calls = [call for call in vcf if "PASS" in call.filter]
    found: dict[Variant, str] = {}
    for call in calls:
        for variant in truth:
            if _is_at(variant, call.contig, call.pos, call.stop):
                found.setdefault(variant, "/".join(map(str, call.samples[0]["GT"])))
    typed = sum(variant.genotype == genotype for variant, genotype in found.items())
    groups = [
        [variant in found for variant in truth if variant.end - variant.start in sizes] for sizes in _SIZES.values()
    ]
    return [
        percent(len(found), len(truth)),
        percent(len(found), len(calls)),
        percent(typed, len(found)),
        *(percent(sum(group), len(group)) for group in groups),
    ]
