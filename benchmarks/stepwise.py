"""Runs `junctura call`, and tells what each of its steps cost, over all processes."""

import json
import shlex
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import astuple
from pathlib import Path

import psutil

from benchmarks.harness import Cost

AFTER_THE_STEPS = "the rest"
_INTERVAL = 1  # seconds between looks; a look at the memory takes a few hundredths


def costs_by_step(words: Sequence[object], output: Path, kill_after: str = "", delay: float = 0) -> dict[str, Cost]:
    """With `kill_after`, the run gets SIGKILL `delay` seconds into the next step. Later runs add to its costs."""
    command = [str(Path(sys.executable).with_name("junctura")), "call", *map(str, words), "-o", str(output)]
    print("$", shlex.join(command), file=sys.stderr)
    record = output.with_suffix(".costs.json")
    costs = {name: Cost(*row) for name, row in json.loads(record.read_text()).items()} if record.exists() else {}
    done = {stamp.stem for stamp in output.glob("steps/*.done")}
    process, since, cpu_before, cpu, peak = psutil.Popen(command), time.monotonic(), 0.0, 0.0, 0

    def finish(step: str) -> None:
        nonlocal since, cpu_before, peak
        costs[step] = Cost(time.monotonic() - since, peak >> 20, cpu - cpu_before)
        since, cpu_before, peak = time.monotonic(), cpu, 0
        record.write_text(json.dumps({name: astuple(cost) for name, cost in costs.items()}))

    while process.poll() is None:
        time.sleep(_INTERVAL)
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            cpu = max(cpu, sum(sum(one.cpu_times()[:4]) for one in family))
            peak = max(peak, sum(one.memory_full_info().pss for one in family))
        for step in sorted({stamp.stem for stamp in output.glob("steps/*.done")} - done):
            done.add(step)
            finish(step)
        if kill_after in done and time.monotonic() - since > delay:
            process.kill()
            process.wait()
            return costs
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    finish(AFTER_THE_STEPS)
    return costs
