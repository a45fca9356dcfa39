"""What a run may use: threads, memory and a folder for temporary files."""

import contextlib
import math
import mmap
import os
import re
import resource
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO, cast

DEFAULT_MEMORY = 2 << 30
_PROGRAM_MEMORY = 200 << 20


def usable_cpus() -> int:
    """The CPUs that this process may use, under both its affinity mask and its container's quota."""
    cpus = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        try:
            quota, period = map(int, " ".join(Path("/sys/fs/cgroup", name).read_text() for name in files).split())
        except (OSError, ValueError):
            continue
        if quota > 0:
            cpus = min(cpus, math.ceil(quota / period))
    return cpus


def usable_memory() -> int:
    """The bytes of memory that this machine has, or its container's limit if that is lower."""
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with contextlib.suppress(OSError, ValueError):
            memory = min(memory, int(Path("/sys/fs/cgroup", name).read_text()))
    return memory


@dataclass(frozen=True)
class Resources:
    """None of these changes a result."""

    threads: int = field(default_factory=usable_cpus)
    memory: int = DEFAULT_MEMORY
    tmp_dir: Path | None = None

    def spare_memory(self) -> int:
        """What is left for data once Python, numba and the kernels are loaded."""
        return max(self.memory - _PROGRAM_MEMORY, self.memory // 4)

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
        folder = self.tmp_dir or Path(tempfile.gettempdir())
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    def scratch_file(self) -> BinaryIO:
        """A file without a name, so that it goes when the process does, however that ends."""
        return cast(BinaryIO, tempfile.TemporaryFile(dir=self.scratch_folder()))


def parse_size(text: str) -> int:
    """Bytes from `2G`, `500 MB`, `1.5GiB` or a plain number. The units are powers of 1,024."""
    match = re.fullmatch(r"(\d+(?:\.\d+)?)[ .]?([KMGT]?)(?:I?B)?", text.strip().upper())
    if not match:
        raise ValueError(f"{text!r} is not a size such as 2G or 500M")
    return int(float(match[1]) * 1024 ** " KMGT".index(match[2] or " "))


def peak_memory() -> int:
    """The largest resident size, in bytes, of this process or any one finished child."""
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return peak if sys.platform == "darwin" else peak * 1024
