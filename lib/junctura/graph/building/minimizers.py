"""Gives each joint of some reads its cell.

The reads lie end to end on a *sheet*, and each step is one loop over all of it, with no branch and no carried value.
Those loops compile to vector instructions. What they compute across an unknown base is never used.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from junctura.arrays import Bytes
from junctura.dna import UNKNOWN
from junctura.runtime.intrinsics import unsigned
from junctura.runtime.jit import inlined, subroutine

CELLS = 1 << 16

_MINIMIZER_SIZE = 11
_MARGIN = 256  # each step reads a little past the bases, and at most k past them
_A, _C, _G, _T = b"ACGT"
_UPPER_CASE = 0xDF


class Sheet(NamedTuple):
    """Each array has an entry for each base, which tells of the bases from there on."""

    letters: Bytes
    codes: Bytes
    fours: Bytes  # two rows: four bases as by dna.pack, and their reverse complement
    sixteens: NDArray[np.uint32]
    minima: NDArray[np.uint32]  # two rows, written in turn
    cells: NDArray[np.uint16]


def empty_sheet(bases: int) -> Sheet:
    room = bases + _MARGIN
    return Sheet(
        letters=np.zeros(room, np.uint8),
        codes=np.zeros(room, np.uint8),
        fours=np.zeros((2, room), np.uint8),
        sixteens=np.zeros(room, np.uint32),
        minima=np.zeros((2, room), np.uint32),
        cells=np.zeros(room, np.uint16),
    )


@inlined
def packed_from(sheet: Sheet, start: int) -> int:
    """32 bases, as by dna.pack."""
    return unsigned(sheet.sixteens[unsigned(start)]) | unsigned(sheet.sixteens[unsigned(start + 16)]) << unsigned(32)


@inlined
def _encode(letters: Bytes, codes: Bytes, count: int) -> None:
    for at in range(count):
        letter = np.uint8(letters[at] & _UPPER_CASE)
        is_known = (letter == _A) | (letter == _C) | (letter == _G) | (letter == _T)
        codes[at] = (letter >> 1 ^ letter >> 2) & 3 if is_known else UNKNOWN  # as ASCII happens to have it


@inlined
def _pack_fours(codes: Bytes, forward: Bytes, reverse: Bytes, count: int) -> None:
    for at in range(count):
        a, b, c, d = codes[at] & 3, codes[at + 1] & 3, codes[at + 2] & 3, codes[at + 3] & 3
        forward[at], reverse[at] = a | b << 2 | c << 4 | d << 6, ~(d | c << 2 | b << 4 | a << 6)


@inlined
def _hash_words(sheet: Sheet, size: int, count: int) -> None:
    """Fills `sixteens`, and minima[0] with the hash of each canonical word of `size` bases."""
    fore, back, hashes = sheet.fours[0], sheet.fours[1], sheet.minima[0]
    mask, scale = np.uint32((1 << 2 * size) - 1), np.uint32(2 * (12 - size) & 31)
    for at in range(count):
        forward = np.uint32(fore[at] | fore[at + 4] << 8 | fore[at + 8] << 16 | fore[at + 12] << 24)
        reverse = np.uint32(back[at + 8] | back[at + 4] << 8 | back[at] << 16)
        sheet.sixteens[at] = forward
        hashes[at] = (min(np.uint32(forward & mask), np.uint32(reverse >> scale)) ^ 0x2545F491) * 0x9E3779B1


@inlined
def _slide_minimum(minima: NDArray[np.uint32], window: int, count: int) -> int:
    """By windows that double in width. Returns the row that has the result."""
    row, width = 0, 1
    while width < window:
        reach = min(width, window - width)
        near, far, target = minima[row], minima[row, reach:], minima[1 - row]
        for at in range(count):
            target[at] = min(near[at], far[at])
        row, width = 1 - row, width + reach
    return row


@subroutine
def assign_cells(sheet: Sheet, count: int, k: int) -> None:
    """From the first `count` letters."""
    size = min(_MINIMIZER_SIZE, k - 6)
    _encode(sheet.letters, sheet.codes, count)
    _pack_fours(sheet.codes, sheet.fours[0], sheet.fours[1], count)
    _hash_words(sheet, size, count)
    minimizers = sheet.minima[_slide_minimum(sheet.minima, k - size, count)]
    for at in range(count):
        sheet.cells[at] = minimizers[at] * 0x2C1B3C6D >> 16 & CELLS - 1
