"""A person's chromosome 20 alone, and in a genome of 500 Mb that has most of a whole human genome's young repeats.

All of the large genome's reads are used. To save hours, calls are made on only two of its eight chromosomes.
"""

import json
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np

import junctura as api
from benchmarks.genomes import load_genome
from benchmarks.harness import Bench, Cost, junctura, table
from benchmarks.natural.person import haplotypes_of, read_person, truth_of
from benchmarks.natural.tables import Scores, insertions_table
from benchmarks.repeat_genome import synthetic_chromosomes
from benchmarks.stepwise import AFTER_THE_STEPS, costs_by_step
from junctura.formats.reference import read_reference
from junctura.simulation.haplotypes import Genome, write_fasta
from junctura.simulation.sequencing import Library, write_reads

_SIZE, _DEPTH, _MEMORY = 505_000_000, 30, "4G"
_KILL_AFTER, _KILL_DELAY = "find-insertions", 15
_CALLED = "synthetic1"  # and the real one
_REGIONAL = "find-insertions", "fill", "genotype-calls"  # the steps that this spares work


def run(bench: Bench) -> str:
    """A run that was stopped goes on where it was. Empty --work to start anew."""
    options = bench.natural
    if not (options.person and options.elements):
        print("the suite whole_genome needs --person VCF and --elements FASTA", file=sys.stderr)
        return ""
    junctura(bench, "compile")
    genome, alone, whole = (
        load_genome(bench.work, "chr20"),
        bench.folder("genome", "alone"),
        bench.folder("genome", "whole"),
    )
    sides = read_person(options.person[0], genome, 0)
    if not (whole / "families.json").exists():
        _make_samples(bench, genome, haplotypes_of(sides, genome, bench.seed), options.elements, alone, whole)
    if not (regions := whole / "regions.bed").exists():
        called = [one for one in read_reference(whole / "reference.fa").contigs if one.name in (*genome, _CALLED)]
        regions.write_text("".join(f"{one.name}\t0\t{one.length}\n" for one in called))
    words = [*_words(bench, whole), "--regions", regions]
    if not (whole / "call" / "steps" / f"{_KILL_AFTER}.done").exists():
        costs_by_step(words, whole / "call", _KILL_AFTER, _KILL_DELAY)
    large, small = costs_by_step(words, whole / "call"), costs_by_step(_words(bench, alone), alone / "call")
    truth, growth = truth_of(sides, genome), _reads(whole) / _reads(alone)
    scores = {
        (name, "Junctura"): Scores.of(truth, folder / "call" / "variants.vcf.gz")
        for name, folder in (("chr20 alone", alone), ("chr20 in 500 Mb", whole))
    }
    families = json.loads((whole / "families.json").read_text())
    families["False calls of 50 bp or more on one chromosome"] = sum(
        one.passes and one.contig not in genome and (one.allele.length or 50) >= 50
        for one in api.read_variants(whole / "call" / "variants.json")
    )
    return "\n".join(
        [
            table(list(families), [list(families.values())]),
            insertions_table(scores),
            _cost_table(small, large, growth),
        ]
    )


def _cost_table(small: dict[str, Cost], large: dict[str, Cost], growth: float) -> str:
    rows = [
        [
            f"`{step}`",
            *(f"{costs[step].cpu_seconds:,.0f}" for costs in (small, large)),
            "in part" if step in _REGIONAL else f"{large[step].cpu_seconds / small[step].cpu_seconds / growth:.1f}",
            *(f"{costs[step].peak_megabytes:,}" for costs in (small, large)),
        ]
        for step in small
        if step != AFTER_THE_STEPS
    ]
    return table(
        ["Step", "chr20, CPU s", "500 Mb, CPU s", "Growth over that of the reads", "chr20, MB", "500 Mb, MB"], rows
    )


def _words(bench: Bench, folder: Path) -> list[object]:
    reads = [folder / f"reads_{mate}.fq.gz" for mate in (1, 2)]
    return [
        "-r",
        folder / "reference.fa",
        "--reads",
        *reads,
        "--memory",
        _MEMORY,
        "--tmp-dir",
        folder,
        "-t",
        bench.threads,
    ]


def _reads(folder: Path) -> int:
    return int(api.read_result(folder / "call" / "steps" / "junctura.graph.json")["counts"]["reads"])


def _make_samples(
    bench: Bench, genome: Genome, haplotypes: Sequence[Genome], elements: Path, alone: Path, whole: Path
) -> None:
    rng, size = np.random.default_rng(bench.seed), _SIZE - sum(map(len, genome.values()))
    write_fasta(alone / "reference.fa", genome)
    more = synthetic_chromosomes(rng, "".join(genome.values()), elements, size, whole)
    write_fasta(whole / "reference.fa", genome | more.reference)
    _write_gzipped_reads(rng, [own | other for own, other in zip(haplotypes, more.haplotypes, strict=True)], whole)
    _write_gzipped_reads(rng, haplotypes, alone)
    families = {f"Synthetic {name} copies": f"{count:,}" for name, count in more.copies.items()}
    (whole / "families.json").write_text(json.dumps(families | {"The oldest differ by": f"{more.oldest:.0%}"}))


def _write_gzipped_reads(rng: np.random.Generator, haplotypes: Sequence[Genome], folder: Path) -> None:
    """Through pipes, as the plain files would take 32 GB."""
    packers = []
    for mate in (1, 2):
        (pipe := folder / f"reads_{mate}.fq").unlink(missing_ok=True)
        os.mkfifo(pipe)
        packers.append(subprocess.Popen([sys.executable, "-m", "isal.igzip", "-1", "-f", "-o", f"{pipe}.gz", pipe]))
    for pipe, packer in zip(write_reads(rng, haplotypes, Library(_DEPTH), folder / "reads"), packers, strict=True):
        if packer.wait():
            raise SystemExit(f"{pipe} could not be compressed")
        pipe.unlink()
