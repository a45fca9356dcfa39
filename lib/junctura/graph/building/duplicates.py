"""Finds the super-k-mers of a cell that are equal, as most are, so that each is cut into k-mers only once."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from junctura.arrays import Bytes, Ints
from junctura.graph.building.partition import read_header, record_size
from junctura.runtime.intrinsics import load_word, prefetch, signed, unsigned
from junctura.runtime.jit import inlined
from junctura.runtime.slots import GOLDEN, home_slot

_MOST_KINDS = 1 << 15
_SLOT_BITS = 16
_PREFETCH_DISTANCE = 8
_SHORT_BYTES = 16  # nearly all are this short, so a loop that always goes as far is never mispredicted


class Tally(NamedTuple):
    """The kinds of super-k-mer, in the order in which they came."""

    starts: Ints
    copies: Ints
    slots: NDArray[np.uint16]  # by hash: the last kind that had it. One that is pushed out is only counted apart.


def empty_tally() -> Tally:
    return Tally(np.zeros(_MOST_KINDS, np.int64), np.zeros(_MOST_KINDS, np.int64), np.zeros(1 << _SLOT_BITS, np.uint16))


@inlined
def _are_equal(data: Bytes, one: int, other: int, size: int) -> bool:
    """For a size of 8 or more. The header, which holds the size, is compared too."""
    differences = unsigned(0)
    for offset in range(0, max(size, _SHORT_BYTES), 8):
        differences |= load_word(data, one + min(offset, size - 8)) ^ load_word(data, other + min(offset, size - 8))
    return differences == 0


@inlined
def tally_equal(data: Bytes, starts: Ints, tally: Tally) -> tuple[int, int]:
    """Returns how many of the super-k-mers it took, and of how many kinds they are."""
    bits, kinds = 1, 0
    while bits < _SLOT_BITS and 1 << bits < 2 * len(starts):
        bits += 1
    for index in range(len(starts)):
        if kinds == len(tally.starts):
            return index, kinds
        prefetch(data, starts[unsigned(min(index + _PREFETCH_DISTANCE, len(starts) - 1))])
        at = starts[index]
        size = record_size(read_header(data, at)[1])
        key = load_word(data, at) * GOLDEN + load_word(data, at + max(size - 8, 0))
        slot = unsigned(home_slot(key, 1 << bits))
        kind = signed(tally.slots[slot])  # it may be left from another cell
        if kind < kinds and size >= 8 and _are_equal(data, at, tally.starts[unsigned(kind)], size):
            tally.copies[unsigned(kind)] += 1
        else:
            tally.starts[unsigned(kinds)], tally.copies[unsigned(kinds)], tally.slots[slot] = at, 1, kinds
            kinds += 1
    return len(starts), kinds
