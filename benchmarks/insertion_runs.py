"""Our tools and MindTheGap (Debian `mindthegap`), each from reads to a VCF of insertions."""

from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import Bench, Cost, junctura, timed
from benchmarks.insertion_data import InsertionSample


class Outcome(NamedTuple):
    vcf: Path
    cost: Cost


def find_sites(bench: Bench, folder: Path, sample: InsertionSample) -> Cost:
    cost = junctura(bench, "build-graph", *sample.reads, "-o", folder / "ours")
    return cost + junctura(
        bench, "find-insertions", folder / "ours.graph", "-r", sample.reference_path, "-o", folder / "ours"
    )


def fill(bench: Bench, folder: Path, sample: InsertionSample, with_reads: bool) -> Outcome:
    """After `find_sites`."""
    prefix, reads = (folder / "reads", ["--reads", *sample.reads]) if with_reads else (folder / "graph", [])
    inputs = [folder / "ours.graph", "--sites", folder / "ours.sites.json", "-r", sample.reference_path]
    return Outcome(Path(f"{prefix}.insertions.vcf"), junctura(bench, "fill", *inputs, *reads, "-o", prefix))


def mindthegap(bench: Bench, folder: Path, reference: Path, reads: list[Path], *find_flags: object) -> Outcome:
    common = ["-out", "peer", "-nb-cores", bench.threads]
    names = ",".join(path.name for path in reads)
    cost = timed("MindTheGap", "find", "-in", names, "-ref", reference, *find_flags, *common, cwd=folder)
    cost += timed("MindTheGap", "fill", "-graph", "peer.h5", "-bkpt", "peer.breakpoints", *common, cwd=folder)
    return Outcome(folder / "peer.insertions.vcf", cost)
