"""A person's reads from a sorted BAM, a CRAM and gzipped FASTQ, beside Delly and bwa mem; and only some regions."""

import shlex
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

from benchmarks.genomes import load_genome, region_start
from benchmarks.harness import Bench, Cost, junctura, table, timed
from benchmarks.natural.callers import Callers, kept_reference
from benchmarks.natural.person import haplotypes_of, read_person, truth_of, write_panel
from benchmarks.natural.regions import regions_table
from benchmarks.natural.tables import Scores, insertions_table
from junctura.simulation.sequencing import Library

_DEPTH = 30
_BWA_SHARE = 30  # it maps one pair in so many, as all would take half an hour


def run(bench: Bench) -> str:
    options = bench.natural
    if not (options.person and options.panel):
        print("the suite mapped needs --person VCF and --panel VCF", file=sys.stderr)
        return ""
    genome, offset = load_genome(bench.work, options.genome), region_start(options.genome)
    folder, sides = bench.folder("mapped", Path(options.genome).name), read_person(options.person[0], genome, offset)
    kept_reference(bench, folder, genome)
    write_panel(options.panel, panel := folder / "panel.vcf", genome, offset)
    reads = Callers(bench, folder, partial(haplotypes_of, sides, genome, bench.seed), Library(_DEPTH)).reads()
    reference, (bam, cram, *gzipped) = folder / "reference.fa", _other_forms(bench, folder, reads)
    alone = replace(bench, threads=1)
    junctura(bench, "compile")

    def call(name: str, *files: Path, on: Bench = alone) -> Cost:
        return junctura(on, "call", "-r", reference, "--reads", *files, "-o", bench.empty_folder("mapped", name))

    delly = timed("delly", "call", "-g", reference, "-o", folder / "delly.bcf", bam)
    known = junctura(alone, "genotype-calls", panel, "-r", reference, "--reads", bam, "-o", folder / "known")
    costs = {"BAM": call("BAM", bam), "CRAM": call("CRAM", cram), "FASTQ": call("FASTQ", *gzipped)}
    two = call("two threads", bam, on=replace(bench, threads=2))
    rows = [
        ("`junctura call` from the sorted BAM", costs["BAM"].cpu_seconds, "Delly", delly.cpu_seconds),
        ("From CRAM", costs["CRAM"].cpu_seconds, "Our own from BAM", costs["BAM"].cpu_seconds),
        ("From gzipped FASTQ", costs["FASTQ"].cpu_seconds, "bwa mem", _bwa_seconds(folder, reads)),
        ("`genotype-calls` with the panel, from the BAM", known.cpu_seconds, "Delly", delly.cpu_seconds),
        ("From the BAM on one thread, elapsed", costs["BAM"].seconds, "On two", two.seconds),
    ]
    times = ([job, f"{ours:,.0f}", peer, f"{theirs:,.0f}", f"{ours / theirs:.2f}"] for job, ours, peer, theirs in rows)
    truth = truth_of(sides, genome)
    scores = {
        (f"From {name}", "Junctura"): Scores.of(truth, bench.folder("mapped", name) / "variants.vcf.gz")
        for name in costs
    }
    regions = regions_table(bench, truth, reference, bam, bench.folder("mapped", "BAM") / "variants.vcf.gz")
    header = ["Job", "Seconds", "Beside", "Its seconds", "Ratio"]
    return "\n".join([table(header, times), insertions_table(scores), regions])


def _other_forms(bench: Bench, folder: Path, reads: list[Path]) -> list[Path]:
    """The sorted BAM, its CRAM, and the two gzipped files."""
    reference, bam = folder / "reference.fa", folder / "reads.bam"
    mapping = shlex.join(map(str, ["minimap2", "-ax", "sr", "-t", bench.threads, reference, *reads]))
    commands: dict[Path, list[object]] = {
        bam: ["bash", "-o", "pipefail", "-c", f"{mapping} | samtools sort"],
        folder / "reads.cram": ["samtools", "view", "-C", "-T", reference, bam],
        **{Path(f"{path}.gz"): [sys.executable, "-m", "isal.igzip", "-1", "-c", path] for path in reads},
    }
    for path, command in commands.items():
        if not path.exists():
            timed(*command, stdout=folder / "partial")
            (folder / "partial").rename(path)
    timed("samtools", "index", bam)
    return list(commands)


def _bwa_seconds(folder: Path, reads: list[Path]) -> float:
    if not (folder / "reference.fa.sa").exists():
        timed("bwa", "index", folder / "reference.fa")
    some = [folder / f"some_{path.name}" for path in reads]
    for path, part in zip(reads, some, strict=True):
        timed("awk", f"int((NR - 1) / 4) % {_BWA_SHARE} == 0", path, stdout=part)
    return _BWA_SHARE * timed("bwa", "mem", folder / "reference.fa", *some).cpu_seconds
