"""The twins of `intrinsics.py` in plain Python. Like those, they may read the spare bytes that follow a view."""

import ctypes

import numpy as np
from numpy.typing import NDArray

from junctura.runtime.interpreted import Signed, Unsigned

Array = NDArray[np.generic]


def _address(array: Array, offset: int) -> int:
    return array.ctypes.data + int(offset)


def load_word(array: Array, offset: int) -> int:
    return Unsigned(int.from_bytes(ctypes.string_at(_address(array, offset), 8), "little"))


def store_word(array: Array, offset: int, word: int) -> None:
    ctypes.memmove(_address(array, offset), Unsigned(word).to_bytes(8, "little"), 8)


def copy_bytes(target: Array, target_offset: int, source: Array, source_offset: int, count: int) -> None:
    ctypes.memmove(_address(target, target_offset), _address(source, source_offset), int(count))


def find_byte(array: Array, byte: int, start: int, end: int) -> int:
    found = ctypes.string_at(_address(array, start), int(end - start)).find(byte)
    return Signed(start + found if found >= 0 else end)


def prefetch(array: Array, offset: int) -> None:
    """It changes nothing but the speed."""


def count_ones(word: int) -> int:
    return Signed(Unsigned(word).bit_count())


def count_trailing_zeros(word: int) -> int:
    return count_ones(~Unsigned(word) & Unsigned(word) - 1)
