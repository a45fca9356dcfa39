"""The samples on which speed is measured, and the command line of each tool on them."""

import shutil
from pathlib import Path

import numpy as np
from xopen import xopen

from benchmarks.clone_data import CloneData, clone_data
from benchmarks.genomes import load_genome
from benchmarks.harness import Bench
from benchmarks.insertion_data import DESIGNS, make_sample

GENOME = "chr20:10-20"
_DESIGN = DESIGNS["homozygous"]
_RECORDS_AT_ONCE = 100_000


def short_reads(bench: Bench) -> tuple[Path, list[Path]]:
    """A reference, and 40x of a sample with 500 insertions. They are made once for each seed, and kept."""
    folder = bench.folder("timed", GENOME)
    if not (folder / "made").exists():
        sample = make_sample(folder, load_genome(bench.work, GENOME), _DESIGN, bench.seed)
        for side, path in enumerate(sample.reads):
            _vary_qualities(np.random.default_rng([bench.seed, side]), path)
        (folder / "made").touch()
    return folder / "reference.fa", [folder / "reads_1.fq", folder / "reads_2.fq"]


def linked_reads(bench: Bench) -> CloneData:
    return clone_data(bench, "chr20:2-22", "linked reads")


def gzipped(path: Path) -> Path:
    packed = Path(f"{path}.gz")
    with path.open("rb") as source, xopen(packed, "wb", threads=0) as target:
        shutil.copyfileobj(source, target)
    return packed


def short_read_commands(reference: Path, reads: list[Path], prefix: Path) -> dict[str, list[object]]:
    """The arguments of each tool but for `-o`, in an order in which they can run with this prefix."""
    graph, given = f"{prefix}.graph", ["-r", reference]
    return {
        "build-graph": [*reads],
        "find-insertions": [graph, *given],
        "fill": [graph, "--sites", f"{prefix}.sites.json", *given, "--reads", *reads],
        "find-inversions": [graph, *given],
        "genotype-calls": [f"{prefix}.insertions.json", *given, "--reads", *reads, "--discover"],
        "index-bwt": [reference],
        "anchor-match": [f"{prefix}.fmi", *reads],
    }


def _vary_qualities(rng: np.random.Generator, path: Path) -> None:
    """Noisy qualities that fall toward the 3' end, so that gzip and trimming have work. Records have one width."""
    with path.open("rb") as file:
        width = sum(len(file.readline()) for _ in range(4))
    records, length = np.memmap(path, np.uint8, "r+").reshape(-1, width), _DESIGN.library.read_length
    for first in range(0, len(records), _RECORDS_AT_ONCE):
        qualities = records[first : first + _RECORDS_AT_ONCE, -length - 1 : -1]
        fall = rng.exponential(12, (len(qualities), 1)) * np.linspace(0, 1, length) ** 3
        qualities[:] = 33 + (39 - fall - rng.integers(5, size=qualities.shape)).clip(2)
