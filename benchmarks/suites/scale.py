"""A tenth of chromosome 20 against all of it, and `junctura call` in 2 GB against the tools with memory to spare."""

import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from benchmarks.harness import Bench, Cost, junctura, table
from benchmarks.timed_data import short_read_commands, short_reads
from junctura.formats.streams import read_text

_GENOMES = "chr20:10-16", "chr20"
_AMPLE_MEMORY = "12G"
_CALL = "call --memory 2G"


@dataclass
class _Peaks:
    """In bytes. GNU time knows only the largest single process."""

    memory: int = 0  # of all processes together, with shared pages counted once
    disk: int = 0


def run(bench: Bench) -> str:
    junctura(bench, "compile")
    (small, small_row), (whole, whole_row) = (_measure(bench, genome) for genome in _GENOMES)
    rows = [
        [
            f"`{tool}`",
            *(f"{cost.seconds:.1f}" for cost in (small[tool], whole[tool])),
            f"{whole[tool].seconds / small[tool].seconds:.1f}",
            f"{whole[tool].cpu_seconds:.0f}",
            f"{whole[tool].serial_seconds(bench.threads):.0f}",
            small[tool].peak_megabytes,
            whole[tool].peak_megabytes,
        ]
        for tool in whole
    ]
    header = ["Tool", "6 Mb, s", "60 Mb, s", "Growth", "CPU s", "Serial s", "6 Mb, MB", "60 Mb, MB"]
    calls = ["Genome", "Reads, MB", "Memory, MB", "Disk, MB", "Graph, MB", "Index, MB", "Records", "The same"]
    return table(header, rows) + "\n" + table(calls, [small_row, whole_row])


def _measure(bench: Bench, genome: str) -> tuple[dict[str, Cost], list[object]]:
    (reference, reads), folder = short_reads(bench, genome), bench.empty_folder("scale", genome)
    prefix, ample = folder / "tools", ["--memory", _AMPLE_MEMORY]
    costs = {
        tool: junctura(bench, tool, *words, *ample, "-o", prefix)
        for tool, words in short_read_commands(reference, reads, prefix).items()
    }
    results = [f"{prefix}.{kind}.json" for kind in ("microinversions", "insertions", "inversions")]
    costs["merge-calls"] = junctura(bench, "merge-calls", *results, "-r", reference, "-o", prefix)
    with _watching(folder) as peaks:
        inputs = ["-r", reference, "--reads", *reads, "--tmp-dir", folder]
        costs[_CALL] = junctura(bench, *_CALL.split(), *inputs, "-o", folder / "call")
    apart, together = _records(Path(f"{prefix}.variants.vcf.gz")), _records(folder / "call/variants.vcf.gz")
    graph, index = (Path(f"{prefix}.{kind}").stat().st_size for kind in ("graph", "fmi"))
    sizes = sum(path.stat().st_size for path in reads), peaks.memory, peaks.disk, graph, index
    return costs, [genome, *(size >> 20 for size in sizes), len(together), "yes" if apart == together else "NO"]


def _records(vcf: Path) -> list[str]:
    return [line for line in read_text(vcf).splitlines() if not line.startswith("#")]


@contextmanager
def _watching(folder: Path) -> Iterator[_Peaks]:
    """Scratch files have no names, so the disk is measured by what its file system loses."""
    peaks, ended, free = _Peaks(), threading.Event(), shutil.disk_usage(folder).free

    def watch() -> None:
        while not ended.wait(0.5):
            peaks.disk = max(peaks.disk, free - shutil.disk_usage(folder).free)
            with suppress(psutil.Error):
                children = psutil.Process().children(recursive=True)
                peaks.memory = max(peaks.memory, sum(child.memory_full_info().pss for child in children))

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield peaks
    finally:
        ended.set()
        watcher.join()
