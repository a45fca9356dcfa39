"""Arrays of integers in as few bytes as the largest needs: 3 for a bacterium, 4 or 5 for a human.

An array has one row of little-endian bytes per number, then spare rows so that a whole word can be loaded at any row.
"""

from typing import BinaryIO

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.formats.container import GrowingArray
from junctura.runtime.intrinsics import load_word, prefetch, signed, unsigned
from junctura.runtime.jit import inlined

SPARE_ROWS = 7


class NarrowWriter:
    def __init__(self, largest: int, scratch: BinaryIO) -> None:
        self._width = max(1, -(-largest.bit_length() // 8))
        self._rows = GrowingArray(np.uint8, scratch, row_shape=(self._width,))

    def append(self, numbers: Ints) -> None:
        self._rows.append(numbers.astype("<i8").view(np.uint8).reshape(-1, 8)[:, : self._width])

    def finish(self) -> GrowingArray:
        self.append(np.zeros(SPARE_ROWS, np.int64))
        return self._rows


def length_of(rows: Bytes) -> int:
    return len(rows) - SPARE_ROWS


def widened(rows: Bytes, start: int, end: int) -> Ints:
    words = np.zeros((end - start, 8), np.uint8)
    words[:, : rows.shape[1]] = rows[start:end]
    return words.view("<i8").ravel()


@inlined
def number_at(rows: Bytes, index: int) -> int:
    width = rows.shape[1]
    return signed(load_word(rows, index * width) & (unsigned(-1) >> unsigned(64 - 8 * width)))


@inlined
def prefetch_number(rows: Bytes, index: int) -> None:
    prefetch(rows, index * rows.shape[1])
