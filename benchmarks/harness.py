"""What every benchmark uses: its settings, timed commands and Markdown tables."""

import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from benchmarks.natural.options import NaturalOptions


@dataclass(frozen=True)
class Bench:
    """A benchmark is a module with `run(bench) -> str`, which returns its figures as Markdown."""

    work: Path
    seed: int
    threads: int
    natural: NaturalOptions = field(default_factory=NaturalOptions)

    def folder(self, *name: str) -> Path:
        folder = self.work / "-".join([*name, f"seed{self.seed}"]).replace(":", "_").replace(" ", "_")
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    def empty_folder(self, *name: str) -> Path:
        """For `junctura call`, which would resume."""
        shutil.rmtree(self.folder(*name))
        return self.folder(*name)


@dataclass(frozen=True)
class Cost:
    """Of whole processes. Steps that run one after another add up."""

    seconds: float = 0
    peak_megabytes: int = 0
    cpu_seconds: float = 0  # steadier than `seconds` on a machine that has other work

    def __add__(self, other: "Cost") -> "Cost":
        peak = max(self.peak_megabytes, other.peak_megabytes)
        return Cost(self.seconds + other.seconds, peak, self.cpu_seconds + other.cpu_seconds)

    def serial_seconds(self, threads: int) -> float:
        """How long one thread worked alone, if either one or all were at work."""
        return max(threads * self.seconds - self.cpu_seconds, 0) / max(threads - 1, 1)


def timed(*words: object, cwd: Path | None = None, stdout: Path | None = None) -> Cost:
    """Runs a command under GNU time: a child forked from here would report this process's memory as its own."""
    command = [str(word) for word in words]
    print("$", shlex.join(command), file=sys.stderr)
    with tempfile.NamedTemporaryFile("r") as peak, stdout.open("wb") if stdout else tempfile.TemporaryFile() as out:
        started = time.monotonic()
        done = subprocess.run(
            ["time", "-f", "%M %U %S", "-o", peak.name, *command], cwd=cwd, stdout=out, stderr=subprocess.PIPE
        )
        if done.returncode:
            raise SystemExit(f"{command[0]} failed:\n{done.stderr.decode(errors='replace')[-2000:]}")
        kilobytes, user, system = peak.read().split()
        return Cost(time.monotonic() - started, int(kilobytes) >> 10, float(user) + float(system))


def junctura(bench: Bench, tool: str, *words: object) -> Cost:
    return timed(Path(sys.executable).with_name("junctura"), tool, *words, "--threads", bench.threads)


def percent(part: int, whole: int) -> str:
    return f"{100 * part / whole:.1f}" if whole else "-"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in [header, ["---"] * len(header), *rows]) + "\n"
