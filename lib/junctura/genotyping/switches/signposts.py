"""A sample of the k-mers that the reference holds once, with their places. A few lookups place a read.

Each k-mer has one slot. A second arrival spoils the slot, whether it is a copy of the k-mer or another k-mer. That
loses a third of the sample, but needs no sorting, and does not depend on the order.
"""

from typing import NamedTuple

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Ints
from junctura.formats.reference import Reference
from junctura.genotyping.thresholds import MARKER_LENGTH
from junctura.graph.hashing import roll, scramble
from junctura.graph.windows import windows_of
from junctura.runtime.intrinsics import signed, unsigned
from junctura.runtime.jit import inlined, kernel
from junctura.runtime.resources import Resources

NOWHERE = -1

_EMPTY, _SPOILED = 0, -1
# A slot holds a check of the k-mer, then its place in Reference.packed plus 1, then its strand there.
_PLACE_BITS, _CHECK_MASK = 38, (1 << 24) - 1
_LOAD = 0.4  # k-mers for each slot; more would spoil more than they add
_LEAST_BITS, _MOST_BITS = 16, 28  # of the slots: one for each base of a bacterium, and for each twelfth of a person
_BASES_PER_SLOT, _SMALL_GENOME = 8, 1 << 22


class Signposts(NamedTuple):
    slots: Ints
    highest_hash: int  # of the sampled k-mers, in 32 bits


def signposts_of(reference: Reference, resources: Resources) -> Signposts:
    bases = 4 * len(reference.packed)
    wanted = max(min(bases, _SMALL_GENOME), bases // _BASES_PER_SLOT)
    size = 1 << int(np.clip((wanted - 1).bit_length(), _LEAST_BITS, _MOST_BITS))
    signposts = Signposts(resources.zeros(size, np.int64), int(min(_LOAD * size / bases, 1) * (1 << 32)))
    for window in windows_of(reference):
        codes = reference.codes(window.contig, window.start, window.end + MARKER_LENGTH - 1)
        _post(signposts, codes, reference.offset_at(window.contig, window.start) + window.start)
    return signposts


@inlined
def _slot_and_check(signposts: Signposts, forward: int, reverse: int) -> tuple[int, int]:
    """The slot is NOWHERE for a k-mer that is not in the sample."""
    hash_ = scramble(min(forward, reverse))
    if signed(hash_ >> unsigned(32)) >= signposts.highest_hash:
        return NOWHERE, 0
    hash_ = signed(scramble(hash_) >> unsigned(8))
    return hash_ >> 24 & len(signposts.slots) - 1, hash_ & _CHECK_MASK


@kernel
def _post(signposts: Signposts, codes: Bytes, origin: int) -> None:
    forward = reverse = unsigned(0)
    known = 0
    for position in range(len(codes)):
        known = 0 if codes[position] == dna.UNKNOWN else known + 1
        forward, reverse = roll(forward, reverse, codes[position] & 3, MARKER_LENGTH)
        slot, check = _slot_and_check(signposts, forward, reverse)
        if slot != NOWHERE and known >= MARKER_LENGTH:
            entry = (check << _PLACE_BITS | origin + position - MARKER_LENGTH + 2) << 1 | (reverse < forward)
            signposts.slots[slot] = entry if signposts.slots[slot] == _EMPTY else _SPOILED


@inlined
def place_end(signposts: Signposts, letters: Bytes, from_last: bool) -> int:
    """Where a read's first or last base lies, by the nearest signpost, or NOWHERE.

    That is 2 * the position, plus 1 if the read runs to the left from there.
    """
    forward = reverse = unsigned(0)
    known = 0
    for done in range(len(letters)):
        code = dna.CODE_OF_LETTER[letters[unsigned(len(letters) - 1 - done if from_last else done)]]
        known = 0 if code == dna.UNKNOWN else known + 1
        forward, reverse = roll(forward, reverse, code & 3 ^ 3 * from_last, MARKER_LENGTH)
        if known >= MARKER_LENGTH:
            slot, check = _slot_and_check(signposts, forward, reverse)
            entry = _EMPTY if slot == NOWHERE else signposts.slots[unsigned(slot)]
            if entry > 0 and entry >> _PLACE_BITS + 1 == check:
                start = (entry >> 1 & (1 << _PLACE_BITS) - 1) - 1
                if entry & 1 == (reverse < forward):
                    return 2 * max(start - (done + 1 - MARKER_LENGTH), 0)
                return 2 * (start + done + 1) + 1
    return NOWHERE
