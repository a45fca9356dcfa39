"""Finds the tandem repeats of a sequence.

A word that recurs nearby may belong to a tandem repeat, or to two copies of an element. In a tandem repeat, the
stretch between the two is itself made of words that recur. No unit need be known, so ragged repeats are found too.
"""

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.dna import UNKNOWN
from junctura.formats.reference import Reference
from junctura.runtime.jit import kernel
from junctura.runtime.slots import home_slot

_WORD = 12  # recurs by chance within the longest unit at about one base in a thousand
LONGEST_UNIT = 2_000
LONG_REPEAT = 100  # bases. A read spans a shorter one with its flanks, so the graph shows what happened there.
_LEAST_RECURRING = 0.6  # share of the bases between two copies; units that differ by a tenth give about this
_LONGEST_BREAK = 30
_TILE = 1 << 18
_TABLE_BITS = 16


def tandem_repeats_of(reference: Reference, contig: int) -> Ints:
    """Repeats that nearly touch are one."""
    found = [
        start + find_tandem_repeats(reference.codes(contig, start, start + _TILE + 2 * LONGEST_UNIT))
        for start in range(0, reference.contigs[contig].length + 1, _TILE)
    ]
    return merged(np.concatenate(found), _LONGEST_BREAK)


def find_tandem_repeats(codes: Bytes) -> Ints:
    """Rows of a start and an end, sorted and apart."""
    distances, recurs = np.zeros(len(codes), np.int64), np.zeros(len(codes) + 1, np.uint8)
    _find_recurring_words(
        codes, np.full((1 << min(len(codes).bit_length() + 2, _TABLE_BITS), 2), -1, np.int64), distances, recurs[1:]
    )
    ends = np.flatnonzero(distances) + 1
    starts, recurring_before = ends - distances[ends - 1] - _WORD, recurs.cumsum(dtype=np.int64)
    is_tandem = recurring_before[ends] - recurring_before[starts] >= _LEAST_RECURRING * (ends - starts)
    return merged(np.column_stack([starts, ends])[is_tandem])


def merged(intervals: Ints, gap: int = 0) -> Ints:
    """Joins those that are at most `gap` apart."""
    starts, ends = np.sort(intervals, axis=0).T
    is_apart = np.ones(len(starts) + 1, bool)
    is_apart[1:-1] = starts[1:] > ends[:-1] + gap
    return np.column_stack([starts[is_apart[:-1]], ends[is_apart[1:]]])


@kernel
def _find_recurring_words(codes: Bytes, last_seen: Ints, distances: Ints, recurs: Bytes) -> None:
    """For the word that ends at each base, the distance back to its last copy. The bases of both copies recur."""
    word = known = 0
    for position in range(len(codes)):
        word = (word << 2 | codes[position] & 3) & (1 << 2 * _WORD) - 1
        known = 0 if codes[position] == UNKNOWN else known + 1
        if known >= _WORD:
            seen = last_seen[home_slot(word, len(last_seen))]
            if seen[0] == word and position - seen[1] <= LONGEST_UNIT:
                distances[position] = position - seen[1]
                for back in range(_WORD):
                    recurs[position - back] = recurs[seen[1] - back] = 1
            seen[0], seen[1] = word, position
