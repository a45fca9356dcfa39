"""Records sorted into numbered bins, in memory while they fit and in one scratch file after that."""

import os
from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import BinaryIO, NamedTuple, Self

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.runtime.intrinsics import copy_bytes, load_word, store_word, unsigned
from junctura.runtime.jit import inlined, kernel
from junctura.runtime.resources import Resources

BINS = 1024
SPARE_BYTES = 64  # kernels load whole words
CACHE_BYTES = 2 << 20  # records that are best worked on at once
_MOST_RUNS_IN_MEMORY = 4096


class Records(NamedTuple):
    """Records end to end, as a kernel writes them. `filled[0]` counts them."""

    data: Bytes
    starts: Ints  # one more than there are records
    bins: Ints
    filled: Ints


def empty_records(most_bytes: int, most_records: int) -> Records:
    """Room that is never written costs no memory, so the bounds may be generous. A word may overrun a record."""
    starts = np.empty(most_records + 1, np.int64)
    starts[0] = 0
    return Records(np.empty(most_bytes + 8, np.uint8), starts, np.empty(most_records, np.int64), np.zeros(1, np.int64))


@inlined
def add_record(records: Records, bin_: int, size: int) -> int:
    """Claims `size` bytes, and returns where they start."""
    index = unsigned(records.filled[0])
    start = records.starts[index]
    records.bins[index] = bin_
    records.starts[index + unsigned(1)] = start + size
    records.filled[0] += 1
    return start


class Run(NamedTuple):
    """Records grouped by bin."""

    data: Bytes
    bounds: Ints  # where each bin starts, then the end


def run_of(records: Records) -> Run:
    run = Run(np.empty(records.starts[records.filled[0]], np.uint8), np.zeros(BINS + 1, np.int64))
    _group_by_bin(records, run.bounds, np.empty(BINS, np.int64), run.data)
    return run


class Bins(ABC):
    sizes: Ints  # bytes in each bin

    @abstractmethod
    def read(self, bins: range) -> Bytes:
        """The records of some bins, in no order between bins. The array has SPARE_BYTES after its end."""

    def ranges(self, most_bytes: int, within: range = range(BINS)) -> Iterator[range]:
        """Runs of bins that fit in `most_bytes`, or single bins. Each is sized when drawn: later bins may grow."""
        first = within.start
        while first < within.stop:
            count = max(int(self.sizes[first : within.stop].cumsum().searchsorted(most_bytes, "right")), 1)
            yield range(first, first + count)
            first += count


class BinStore(Bins):
    """A bin gives its records back in the order they came. One thread adds; after that, any may read."""

    def __init__(self, memory: int, resources: Resources) -> None:
        self._arena = np.empty(memory, np.uint8)
        self._runs = np.empty((_MOST_RUNS_IN_MEMORY, BINS + 1), np.int64)  # where each run's bins start in the arena
        self._run_count = self._used = 0
        self._resources = resources
        resources.scratch_folder()  # so that one which cannot be made is refused now
        self._spilled_runs: list[Ints] = []  # the same for the file
        self.sizes = np.zeros(BINS, np.int64)

    @cached_property
    def _file(self) -> BinaryIO:
        return self._resources.scratch_file()

    def add_run(self, run: Run) -> None:
        self.sizes += np.diff(run.bounds)
        if self._used + len(run.data) > len(self._arena) or self._run_count == _MOST_RUNS_IN_MEMORY:
            self._spill()
        if len(run.data) > len(self._arena):
            self._spilled_runs.append(self._file.tell() + run.bounds)
            self._file.write(run.data.data)
            self._file.flush()
        else:
            self._arena[self._used : self._used + len(run.data)] = run.data
            self._runs[self._run_count] = self._used + run.bounds
            self._run_count += 1
            self._used += len(run.data)

    def read(self, bins: range) -> Bytes:
        size = int(self.sizes[bins.start : bins.stop].sum())
        data, filled = np.empty(size + SPARE_BYTES, np.uint8), 0
        for run in self._spilled_runs:
            start, end = int(run[bins.start]), int(run[bins.stop])
            while start < end:
                count = _read_at(self._file.fileno(), data[filled : filled + end - start], start)
                start, filled = start + count, filled + count
        _gather(self._arena, self._runs[: self._run_count], bins.start, bins.stop, data[filled:])
        return data[:size]

    def close(self) -> None:
        if "_file" in vars(self):
            self._file.close()
        self._arena, self._runs = self._arena[:0].copy(), self._runs[:0].copy()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _spill(self) -> None:
        """Merges the runs in memory into one in the file, so that a bin is later read in few pieces."""
        runs = self._runs[: self._run_count]
        bounds = np.r_[0, np.diff(runs).sum(axis=0).cumsum()]
        self._spilled_runs.append(self._file.tell() + bounds)
        buffer = np.empty(np.diff(bounds).max(), np.uint8)
        for bin_ in range(BINS):
            self._file.write(buffer[: _gather(self._arena, runs, bin_, bin_ + 1, buffer)].data)
        self._file.flush()
        self._run_count = self._used = 0


def _read_at(descriptor: int, target: Bytes, start: int) -> int:
    """Returns how many bytes it read. Python for macOS may lack preadv, which there also refuses over 2 GB."""
    if hasattr(os, "preadv"):
        return os.preadv(descriptor, [target[: 1 << 30].data], start)
    piece = os.pread(descriptor, min(len(target), CACHE_BYTES), start)
    target[: len(piece)] = np.frombuffer(piece, np.uint8)
    return len(piece)


@inlined
def _copy_record(target: Bytes, to: int, source: Bytes, start: int, size: int) -> None:
    """Most are so short that three words, which may overlap, are quicker than a call to memmove."""
    if 8 <= size <= 24:
        for offset in (0, size - 8 >> 1, size - 8):
            store_word(target, to + offset, load_word(source, start + offset))
    else:
        copy_bytes(target, to, source, start, size)


@kernel
def _group_by_bin(records: Records, bounds: Ints, cursors: Ints, grouped: Bytes) -> None:
    data, starts, bins, filled = records
    for index in range(filled[0]):
        bounds[unsigned(bins[index] + 1)] += starts[index + 1] - starts[index]
    for bin_ in range(BINS):
        cursors[bin_] = bounds[bin_]
        bounds[bin_ + 1] += bounds[bin_]
    for index in range(filled[0]):
        bin_, size = unsigned(bins[index]), starts[index + 1] - starts[index]
        _copy_record(grouped, cursors[bin_], data, starts[index], size)
        cursors[bin_] += size


@kernel
def _gather(arena: Bytes, runs: Ints, first_bin: int, end_bin: int, target: Bytes) -> int:
    filled = 0
    for run in runs:
        copy_bytes(target, filled, arena, run[first_bin], run[end_bin] - run[first_bin])
        filled += run[end_bin] - run[first_bin]
    return filled
