"""Finds every place where a read fits a sequence about as well as it does anywhere.

Shared words tell which stretch each read may lie in. Myers's bit-vector algorithm (1999) then gives its edit distance
at every end in that stretch, so a read in a tandem repeat gets a placement for each unit that it fits:

    sequence  T T A C G A C G A C C T
    edits     . . . . 0 1 1 0 1 1 1 2     of the read ACG, ending at each base: two placements

Reads with neighbouring stretches go through it side by side, one in each *lane*, which the compiler makes vector
instructions of. A doubtful base matches anything.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from junctura.arrays import Bytes, Ints, Words
from junctura.dna import UNKNOWN
from junctura.genotyping import thresholds
from junctura.genotyping.fragments import Fragments, read_length, span_of
from junctura.genotyping.placements import Placements, add_placement, empty_placements
from junctura.genotyping.records import DOUBTFUL
from junctura.runtime.intrinsics import signed, unsigned
from junctura.runtime.jit import inlined, kernel
from junctura.runtime.slots import home_slot, next_slot
from junctura.runtime.words import with_base

_LANES = 32  # a few vector registers' worth
_PLAIN_MISMATCHES = 2  # so few are hardly ever bettered by a gap
_SEED, _SEED_SPACING = 14, 7  # a read with an error in every tenth base still has several of its seeds
_PLACING_SEEDS = 2 * thresholds.PLACEMENT_SLACK + 2  # one edit spoils two
_DRIFT = 24  # bases by which indels may move a read's end from where its seeds put it
_NOWHERE = 1 << 40


class _Lanes(NamedTuple):
    """Reads are padded at their start to whole words, so that all end in the last bit."""

    matches: Words  # (code, word, lane): the rows of the read that the code matches
    rises: Words  # (word, lane): the rows whose distance is one more than that of the row above
    falls: Words
    grows: Words  # (lane): whether the last row of the word before is one more than in the column before
    shrinks: Words
    distances: Words
    edits: NDArray[np.int16]  # (column, lane)


def align(fragments: Fragments, codes: Bytes) -> Placements:
    seeds = np.full((2 << len(codes).bit_length(), 3), -1, np.int64)
    stretches = np.empty((4 * fragments.size, 2), np.int64)
    placements = empty_placements(fragments)
    _find_stretches(fragments, codes, seeds, stretches, placements)
    reads = np.flatnonzero(stretches[:, 0] < stretches[:, 1])
    reads = reads[stretches[reads].sum(axis=1).argsort(kind="stable")]
    words = -(-int(np.diff(fragments.starts).max(initial=1)) // 64)
    rises, falls = np.empty((2, words, _LANES), np.uint64)
    grows, shrinks, distances = np.empty((3, _LANES), np.uint64)
    matches, edits = np.empty((UNKNOWN + 1, words, _LANES), np.uint64), np.empty((len(codes), _LANES), np.int16)
    lanes = _Lanes(matches, rises, falls, grows, shrinks, distances, edits)
    _align(fragments, codes, reads, stretches, lanes, placements)
    return placements


@inlined
def _seed_row(seeds: Ints, word: int) -> int:
    """Rows are a word, and its first and last end in the sequence."""
    slot = home_slot(word, len(seeds))
    while seeds[unsigned(slot), 0] != word and seeds[unsigned(slot), 0] >= 0:
        slot = next_slot(slot, len(seeds))
    return unsigned(slot)


@inlined
def _seeded_starts(seeds: Ints, bases: Bytes) -> tuple[int, int]:
    """The first and the last start in the sequence that the read's seeds point to.

    If enough of them occur only once, those alone count: any other place would cost the read too many edits.
    """
    first, last, word = _NOWHERE, -_NOWHERE, 0
    first_unique, last_unique, unique = _NOWHERE, -_NOWHERE, 0
    for end in range(_SEED_SPACING, len(bases) + 1, _SEED_SPACING):
        for back in range(_SEED_SPACING):
            word = with_base(word, bases[unsigned(end - _SEED_SPACING + back)], _SEED)
        row = seeds[_seed_row(seeds, word)]
        if row[0] >= 0 and end >= _SEED:
            first, last = min(first, row[1] - end), max(last, row[2] - end)
            if row[1] == row[2]:
                first_unique, last_unique = min(first_unique, row[1] - end), max(last_unique, row[1] - end)
                unique += 1
    return (first_unique, last_unique) if unique >= _PLACING_SEEDS else (first, last)


@inlined
def _mismatches(bases: Bytes, codes: Bytes) -> int:
    count = np.int32(0)  # narrow, so that more bases are compared at once
    for offset in range(len(bases)):
        count = np.int32(count + ((bases[offset] != codes[offset]) & (bases[offset] < DOUBTFUL)))
    return signed(count)


@kernel
def _find_stretches(fragments: Fragments, codes: Bytes, seeds: Ints, stretches: Ints, placements: Placements) -> None:
    """Most reads have one start and hardly a mismatch there. Those are placed at once, and get no stretch."""
    word = 0
    for end in range(1, len(codes) + 1):
        word = with_base(word, codes[end - 1], _SEED)
        row = seeds[_seed_row(seeds, word)]
        row[1] = end if row[0] < 0 else row[1]
        row[0], row[2] = word, end
    for read in range(len(stretches)):
        bases = fragments.codes[span_of(fragments, read)]
        first, last = _seeded_starts(seeds, bases)
        stretches[read, 0], stretches[read, 1] = max(first - _DRIFT, 0), min(last + len(bases) + _DRIFT, len(codes))
        if first == last and 0 <= first <= len(codes) - len(bases):
            mismatches = _mismatches(bases, codes[first:])
            if mismatches <= _PLAIN_MISMATCHES:
                add_placement(placements, read, first + len(bases), mismatches)
                stretches[read, 1] = 0


@inlined
def _load_lane(lanes: _Lanes, lane: int, bases: Bytes) -> None:
    padding = 64 * len(lanes.rises) - len(bases)
    for word in range(len(lanes.rises)):
        low_bits = high_bits = doubtful = rows = unsigned(0)
        for row in range(max(padding - 64 * word, 0), 64):
            code = unsigned(bases[unsigned(64 * word + row - padding)])
            low_bits |= (code & unsigned(1)) << unsigned(row)
            high_bits |= (code >> unsigned(1) & unsigned(1)) << unsigned(row)
            doubtful |= unsigned(code >= DOUBTFUL) << unsigned(row)
            rows |= unsigned(1) << unsigned(row)
        for base in range(4):
            same = (low_bits if base & 1 else ~low_bits) & (high_bits if base & 2 else ~high_bits)
            lanes.matches[base, word, lane] = same | doubtful | ~rows
        lanes.matches[UNKNOWN, word, lane] = doubtful | ~rows
        lanes.rises[word, lane], lanes.falls[word, lane] = rows, 0
    lanes.distances[lane] = len(bases)


@inlined
def _advance_word(matches: Words, rises: Words, falls: Words, grows: Words, shrinks: Words) -> None:
    one, last = unsigned(1), unsigned(63)
    for lane in range(len(matches)):
        same, up, down, grew, shrank = matches[lane], rises[lane], falls[lane], grows[lane], shrinks[lane]
        vertical, same = same | down, same | shrank
        horizontal = ((same & up) + up ^ up) | same
        more, less = down | ~(horizontal | up), up & horizontal
        grows[lane], shrinks[lane] = more >> last, less >> last
        more, less = more << one | grew, less << one | shrank
        rises[lane], falls[lane] = less | ~(vertical | more), more & vertical


@inlined
def _advance(lanes: _Lanes, code: int, edits: NDArray[np.int16]) -> None:
    for word in range(len(lanes.rises)):
        _advance_word(lanes.matches[code, word], lanes.rises[word], lanes.falls[word], lanes.grows, lanes.shrinks)
    for lane in range(len(edits)):
        lanes.distances[lane] += lanes.grows[lane] - lanes.shrinks[lane]
        edits[lane] = lanes.distances[lane]
        lanes.grows[lane] = lanes.shrinks[lane] = 0


@inlined
def _place_at_minima(edits: NDArray[np.int16], start: int, read: int, length: int, placements: Placements) -> None:
    least = length
    for distance in edits:
        least = min(least, distance)
    limit = min(least + thresholds.PLACEMENT_SLACK, int(thresholds.MOST_EDITS * length))
    for column in range(len(edits) if least <= limit else 0):
        here = edits[column]
        if here <= limit and here < edits[max(column - 1, 0)] and here <= edits[min(column + 1, len(edits) - 1)]:
            add_placement(placements, read, start + column + 1, here)


@kernel
def _align(
    fragments: Fragments, codes: Bytes, reads: Ints, stretches: Ints, lanes: _Lanes, placements: Placements
) -> None:
    for first in range(0, len(reads), _LANES):
        group, low, high = reads[first : first + _LANES], len(codes), 0
        for lane in range(_LANES):
            read = group[min(lane, len(group) - 1)]
            _load_lane(lanes, lane, fragments.codes[span_of(fragments, read)])
            lanes.grows[lane] = lanes.shrinks[lane] = 0
            low, high = min(low, stretches[read, 0]), max(high, stretches[read, 1])
        for column in range(low, high):
            _advance(lanes, codes[column], lanes.edits[column])
        for lane, read in enumerate(group):
            start, end = stretches[read, 0], stretches[read, 1]
            _place_at_minima(lanes.edits[start:end, lane], start, read, read_length(fragments, read), placements)
