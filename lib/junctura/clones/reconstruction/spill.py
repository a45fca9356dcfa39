"""Groups more rows than memory holds by their key, through one scratch file."""

import os
import threading
from typing import BinaryIO

import numpy as np

from junctura.arrays import Ints

BINS = 256


class Spill:
    """Takes rows from any thread in any order. After `finish`, a bin holds all rows whose keys share a top byte.

    Bins are in the order of their keys.
    """

    def __init__(self, columns: int, scratch: BinaryIO, block_bytes: int) -> None:
        self._columns, self._scratch, self._block_bytes = columns, scratch, block_bytes
        self._lock = threading.Lock()
        self._waiting: list[Ints] = []
        self._waiting_bytes = 0
        self._blocks: list[Ints] = []  # for each block, where its bins start in the file, and its end

    def add(self, rows: Ints) -> None:
        """Keeps the array, which the caller must not change."""
        if not len(rows):
            return
        with self._lock:
            self._waiting.append(rows)
            self._waiting_bytes += rows.nbytes
            if self._waiting_bytes >= self._block_bytes:
                self._write_block()

    def finish(self) -> None:
        if self._waiting_bytes:
            self._write_block()
        self._scratch.flush()

    def row_count(self) -> int:
        return self._scratch.tell() // (8 * self._columns)

    def rows_in(self, bins: range) -> Ints:
        spans = ((block.item(bins.start), block.item(bins.stop)) for block in self._blocks)
        pieces = [os.pread(self._scratch.fileno(), end - start, start) for start, end in spans if end > start]
        return np.frombuffer(b"".join(pieces), np.int64).reshape(-1, self._columns)

    def _write_block(self) -> None:
        rows = np.concatenate(self._waiting)
        self._waiting, self._waiting_bytes = [], 0
        bins = ((rows[:, 0] >> 56) + BINS // 2).astype(np.uint8)
        sizes = np.bincount(bins, minlength=BINS) * 8 * self._columns
        self._blocks.append(self._scratch.tell() + np.r_[0, np.cumsum(sizes)])
        self._scratch.write(rows.take(bins.argsort(kind="stable"), axis=0).data)
