"""Two threads against one, beside the most that this machine's two CPUs can give."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from benchmarks.harness import Bench, Cost, junctura, table
from benchmarks.timed_data import linked_reads, short_read_commands, short_reads


def run(bench: Bench) -> str:
    (reference, reads), prefix = short_reads(bench), bench.folder("threads") / "ours"
    commands = short_read_commands(reference, reads, prefix)
    commands |= {"trim": [*reads], "reconstruct-clones": [linked_reads(bench).bam]}
    junctura(bench, "compile")
    header = ["Tool", "One thread, s", "Two, s", "Speed-up", "Two jobs at once", "Serial, s", "Serial share, %"]
    return table(header, [_row(bench, tool, words, prefix) for tool, words in commands.items()])


def _row(bench: Bench, tool: str, words: list[object], prefix: Path) -> list[str]:
    def job(threads: int, suffix: str = "") -> Cost:
        return junctura(replace(bench, threads=threads), tool, *words, "-o", f"{prefix}{suffix}")

    rounds = [(job(1), job(2)) for _ in range(2)]
    one, two = (min(costs, key=lambda cost: cost.seconds) for costs in zip(*rounds, strict=True))
    with ThreadPoolExecutor(2) as pool:
        together = max(cost.seconds for cost in pool.map(job, (1, 1), ("-a", "-b")))
    return [
        f"`{tool}`",
        f"{one.seconds:.1f}",
        f"{two.seconds:.1f}",
        f"{one.seconds / two.seconds:.2f}",
        f"{2 * one.seconds / together:.2f}",
        f"{two.serial_seconds(2):.1f}",
        f"{100 * two.serial_seconds(2) / two.cpu_seconds:.0f}",
    ]
