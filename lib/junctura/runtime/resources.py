"""What a run may use: threads, memory and a folder for temporary files."""

import contextlib
import math
import mmap
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

DEFAULT_MEMORY = 2 << 30
GROUPS, OWN_GROUPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
_WORKER_MEMORY = 64 << 20
_PROGRAM_MEMORY = 200 << 20


def usable_cpus() -> int:
    """The CPUs that this process may use, under both its affinity mask and the quotas of its control groups."""
    cpus = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    quotas = [*_group_limits("", "cpu.max"), *_group_limits("cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us")]
    return min([cpus, *(math.ceil(quota / period) for quota, period in quotas)])


def usable_memory() -> int:
    """The bytes of memory that this machine has, or the limit of a control group if that is lower."""
    limits = [*_group_limits("", "memory.max"), *_group_limits("memory", "memory.limit_in_bytes")]
    return min([os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"), *(limit for (limit,) in limits)])


def _group_limits(controller: str, *names: str) -> Iterator[list[int]]:
    """The numbers in some files of this process's group and of each above it. Version 2 has no `controller`.

    A container sees its own group at the top, while Slurm and systemd put a job several levels down.
    """
    group = Path()
    with contextlib.suppress(OSError, ValueError):
        for line in OWN_GROUPS.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if controller in controllers.split(","):
                group = Path(path.lstrip("/"))
    for folder in (group, *group.parents):
        with contextlib.suppress(OSError, ValueError):  # "max" is no limit
            texts = [(GROUPS / controller / folder / name).read_text() for name in names]
            if min(numbers := [int(word) for word in " ".join(texts).split()]) > 0:
                yield numbers


@dataclass(frozen=True)
class Resources:
    """None of these changes a result."""

    threads: int = field(default_factory=usable_cpus)
    memory: int = DEFAULT_MEMORY
    tmp_dir: Path | None = None

    def spare_memory(self) -> int:
        """What is left for data once Python, numba and the kernels are loaded."""
        memory = min(self.memory, usable_memory())
        return max(memory - _PROGRAM_MEMORY, memory // 4)

    def processes(self) -> int:
        """How many workers may be forked. Unlike a thread, each copies the pages that it writes."""
        return max(min(self.threads, self.spare_memory() // _WORKER_MEMORY), 1)

    def zeros(self, length: int, dtype: Any) -> Any:
        """A numpy array. One that would take over a quarter of the memory is a scratch file that the system pages."""
        import numpy as np

        if length * np.dtype(dtype).itemsize <= self.spare_memory() // 4:
            return np.zeros(length, dtype)
        with self.scratch_file() as file:
            # Writing the zeros claims the disk now. A full disk met through the map would be a crash, not an error.
            file.writelines(bytes(1 << 20) for _ in range(0, length * np.dtype(dtype).itemsize, 1 << 20))
            file.flush()
            return np.frombuffer(mmap.mmap(file.fileno(), 0), dtype, length)

    def scratch_folder(self) -> Path:
        import tempfile  # here and below, since --help needs this module but not these

        from junctura.runtime.cleanup import blaming_folder

        folder = self.tmp_dir or Path(tempfile.gettempdir())
        with blaming_folder(folder):
            folder.mkdir(parents=True, exist_ok=True)
        return folder

    def scratch_file(self) -> BinaryIO:
        from junctura.runtime.cleanup import nameless_file

        return nameless_file(self.scratch_folder())


def parse_size(text: str) -> int:
    """Bytes from `2G`, `500 MB`, `1.5GiB` or a plain number. The units are powers of 1,024."""
    match = re.fullmatch(r"(\d+(?:\.\d+)?)[ .]?([KMGT]?)(?:I?B)?", text.strip().upper())
    if not match:
        raise ValueError(f"{text!r} is not a size such as 2G or 500M")
    return int(float(match[1]) * 1024 ** " KMGT".index(match[2] or " "))
