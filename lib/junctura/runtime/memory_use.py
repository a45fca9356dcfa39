"""The most memory that this process and those that it starts have held at one time.

The system keeps a peak only for each process by itself. So while there are others, a thread adds them up.
"""

import os
import resource
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

PROCESSES = Path("/proc")
_LEAST_PAUSE, _PAUSE_PER_READING = 0.1, 100  # seconds; and so that the readings take a hundredth of a CPU at most


class _Family:
    def __init__(self) -> None:
        self.children: set[int] = set()
        self.peak = 0  # of the readings
        self.most_children = 0  # at one time
        self.inherited = 0  # this process's peak when it first had so many
        self._is_watched = False
        self._lock = threading.Lock()

    def add(self, pid: int) -> None:
        with self._lock:
            self.children.add(pid)
            if len(self.children) > self.most_children:
                self.most_children, self.inherited = len(self.children), _recorded_peak(resource.RUSAGE_SELF)
            if not self._is_watched and _can_read():
                with suppress(RuntimeError):  # no thread can be started, which is for the work itself to report
                    threading.Thread(target=self._watch, daemon=True).start()
                    self._is_watched = True

    def _watch(self) -> None:
        pause = _LEAST_PAUSE
        while self._goes_on_after(pause):
            started = time.thread_time()
            self._read()
            pause = max(_LEAST_PAUSE, _PAUSE_PER_READING * (time.thread_time() - started))

    def _goes_on_after(self, pause: float) -> bool:
        time.sleep(pause)
        with self._lock:
            self._is_watched = bool(self.children)
            return self._is_watched

    def _read(self) -> None:
        """Pages that are shared count once: as this process's, which has them all but for a few libraries."""
        own = _bytes_of(os.getpid(), "Rss:")
        self.peak = max(self.peak, own + sum(_bytes_of(pid, "Private_") for pid in self.children.copy()))


_family = _Family()


@contextmanager
def counting_memory_of(pid: int) -> Iterator[None]:
    """For a child of this process, until it is stopped."""
    _family.add(pid)
    try:
        yield
    finally:
        _family.children.discard(pid)


def peak_memory() -> int:
    """In bytes. With no /proc, as on a Mac, every child is taken to have grown as much as the largest did."""
    own, largest_child = _recorded_peak(resource.RUSAGE_SELF), _recorded_peak(resource.RUSAGE_CHILDREN)
    together = _family.peak if _can_read() else own + _family.most_children * (largest_child - _family.inherited)
    return max(own, largest_child, together)


def _recorded_peak(who: int) -> int:
    """In bytes: of this process, or of the largest child that has been waited for."""
    return resource.getrusage(who).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def _can_read() -> bool:
    return os.path.exists(PROCESSES / "self" / "smaps_rollup")


def _bytes_of(pid: int, field: str) -> int:
    """The sum of the lines that start so. A process that has just ended has none."""
    with suppress(OSError):
        lines = (PROCESSES / str(pid) / "smaps_rollup").read_text().splitlines()
        return sum(int(line.split()[1]) << 10 for line in lines if line.startswith(field))
    return 0
