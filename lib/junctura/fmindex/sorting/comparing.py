"""Compares two suffixes in bounded time, however long the repeat that they lie in.

The cover is the first SIDE positions of each PERIOD, and every multiple of SIDE. From any two positions, some one
distance under PERIOD leads to two positions in the cover. If the bases agree that far, the ranks of those two decide.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from junctura.arrays import Bytes, Words
from junctura.runtime.intrinsics import prefetch, signed, unsigned
from junctura.runtime.jit import inlined, subroutine

WORD = 32  # bases
SIDE = 64
PERIOD = SIDE * SIDE
SLOTS_PER_PERIOD = 2 * SIDE

_REVERSED_BASES = bytes(sum((byte >> 2 * base & 3) << 6 - 2 * base for base in range(4)) for byte in range(256))


class Suffixes(NamedTuple):
    words: Words  # the text with the first base highest, so that words compare as their bases do; then some A
    length: int
    ranks: NDArray[np.uint32]  # of the cover's suffixes, by slot; empty while those are being sorted


def suffixes_of(packed: Bytes) -> Suffixes:
    words = np.zeros(len(packed) // 8 + 3, np.uint64)
    words.view(np.uint8)[: len(packed)] = np.frombuffer(packed.tobytes().translate(_REVERSED_BASES), np.uint8)
    return Suffixes(words.byteswap(inplace=True), 4 * len(packed), np.empty(0, np.uint32))


@inlined
def bases_at(suffixes: Suffixes, position: int) -> int:
    """The WORD bases from `position` on, unsigned."""
    word, shift = unsigned(position >> 5), unsigned(2 * (position & 31))
    following = suffixes.words[word + unsigned(1)] >> unsigned(1) >> (unsigned(63) - shift)
    return suffixes.words[word] << shift | following


@inlined
def prefetch_bases(suffixes: Suffixes, position: int) -> None:
    prefetch(suffixes.words, position >> 2)


@inlined
def slot_of(position: int) -> int:
    """Numbers the positions of the cover, so that one a PERIOD later is SLOTS_PER_PERIOD further."""
    period, offset = position // PERIOD, position & PERIOD - 1
    return period * SLOTS_PER_PERIOD + (offset if offset < SIDE else SIDE + offset // SIDE)


@subroutine
def compare(suffixes: Suffixes, first: int, second: int) -> int:
    """Negative if the suffix at `first` sorts first. Without ranks, 0 for two that agree over a PERIOD and go on."""
    distance = ((first - second & SIDE - 1) - first) & PERIOD - 1 if len(suffixes.ranks) else PERIOD
    shorter = suffixes.length - max(first, second)
    for offset in range(0, min(distance, shorter), WORD):
        one, other = bases_at(suffixes, first + offset), bases_at(suffixes, second + offset)
        if one != other:
            return -1 if one < other else 1
    if shorter <= distance:
        return second - first
    if not len(suffixes.ranks):
        return 0
    return signed(suffixes.ranks[slot_of(first + distance)]) - signed(suffixes.ranks[slot_of(second + distance)])
