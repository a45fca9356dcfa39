"""trim beside cutadapt and fastp: time with gzip output, and whether the reads equal cutadapt's."""

import hashlib
import shutil
import sys
from pathlib import Path

import numpy as np
from xopen import xopen

from benchmarks.genomes import load_genome
from benchmarks.harness import Bench, junctura, table, timed
from junctura.simulation.sequencing import Library, write_reads

_LIBRARY = Library(depth=30)


def run(bench: Bench) -> str:
    rng, folder = np.random.default_rng(bench.seed), bench.folder("trim")
    plain = write_reads(rng, [load_genome(bench.work, "chr20:10-20")], _LIBRARY, folder / "reads")
    for path in plain:
        _vary_qualities(rng, path)
    rows = [_compare(bench, "FASTQ", plain), _compare(bench, "gzipped FASTQ", [_compress(path) for path in plain])]
    return table(["Input", "`trim`, s", "`cutadapt`, s", "Ratio", "`fastp`, s", "Ratio", "Same as cutadapt"], rows)


def _vary_qualities(rng: np.random.Generator, path: Path) -> None:
    """Noisy qualities that fall toward the 3' end, faster in some reads. The records are all of one width."""
    with path.open("rb") as file:
        width = sum(len(file.readline()) for _ in range(4))
    records, length = np.memmap(path, np.uint8, "r+").reshape(-1, width), _LIBRARY.read_length
    for first in range(0, len(records), 100_000):
        qualities = records[first : first + 100_000, -length - 1 : -1]
        fall = rng.exponential(12, (len(qualities), 1)) * np.linspace(0, 1, length) ** 3
        qualities[:] = 33 + (39 - fall - rng.integers(5, size=qualities.shape)).clip(2)


def _compress(path: Path) -> Path:
    with path.open("rb") as plain, xopen(f"{path}.gz", "wb", threads=0) as packed:
        shutil.copyfileobj(plain, packed)
    return Path(f"{path}.gz")


def _compare(bench: Bench, name: str, reads: list[Path]) -> list[str]:
    folder, threads = reads[0].parent, bench.threads
    first, second = folder / "peer_1.fastq.gz", folder / "peer_2.fastq.gz"
    ours = junctura(bench, "trim", *reads, "-q", 20, "-m", 30, "-o", folder / "ours").seconds
    cutadapt = Path(sys.executable).with_name("cutadapt")
    theirs = timed(cutadapt, "-j", threads, "-Z", "-q", 20, "-m", 30, "-o", first, "-p", second, *reads).seconds
    same = all(_digest(folder / f"ours.trimmed_{n}.fastq.gz") == _digest(folder / f"peer_{n}.fastq.gz") for n in (1, 2))
    only_trimming = ["-A", "-G", "-Q", "--dont_eval_duplication", "-3", "-M", 20, "-l", 30, "-z", 1, "-w", threads]
    fastp = timed(
        "fastp", "-i", reads[0], "-I", reads[1], "-o", first, "-O", second, *only_trimming, cwd=folder
    ).seconds
    times = f"{ours:.1f}", f"{theirs:.1f}", f"{ours / theirs:.2f}", f"{fastp:.1f}", f"{ours / fastp:.2f}"
    return [name, *times, "yes" if same else "NO"]


def _digest(path: Path) -> str:
    digest = hashlib.sha256()
    with xopen(path, "rb", threads=0) as file:
        while chunk := file.read(1 << 20):
            digest.update(chunk)
    return digest.hexdigest()
