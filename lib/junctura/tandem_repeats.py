"""Finds the tandem repeats of a sequence.

A word that recurs nearby may belong to a tandem repeat, or to two copies of an element. In a tandem repeat, the
stretch between the two is itself made of words that recur. No unit need be known, so ragged repeats are found too.
"""

from collections import Counter

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Ints
from junctura.formats.reference import Reference
from junctura.runtime.jit import kernel
from junctura.runtime.slots import home_slot
from junctura.runtime.words import with_base

_WORD = 12  # recurs by chance within the longest unit at about one base in a thousand
LONGEST_UNIT = 2_000  # bases; copies further apart are told apart by pairs, as any other duplication is
LONG_REPEAT = 100  # bases. A read spans a shorter one with its flanks, so the graph shows what happened there.
_LEAST_RECURRING = 0.6  # share of the bases between two copies; units that differ by a tenth give about this
_LEAST_SHARED = 0.25  # of the words of new units: what one base in ten leaves. Foreign sequence shares none.
_LONGEST_BREAK = 30  # bases; a few changed units in a row
_TILE = 1 << 18
_TABLE_BITS = 16  # of the table of recent words, which then seldom forgets one within the longest unit
_NO_REPEATS = np.empty((0, 2), np.int64)


def tandem_repeats_of(reference: Reference, contig: int, first: int = 0) -> Ints:
    """As `find_tandem_repeats` gives them, for a whole contig. A circular one may be read from any position."""
    found = [
        start + find_tandem_repeats(reference.codes(contig, start, min(start + _TILE + 2 * LONGEST_UNIT, end)))
        for low, end in reference.held_within(contig, first, first + reference.contigs[contig].length)
        for start in range(low, end + 1, _TILE)
    ]
    return found[0] if len(found) == 1 else _merged(np.concatenate([_NO_REPEATS, *found]))


def find_tandem_repeats(codes: Bytes) -> Ints:
    """Rows of a start and an end, sorted. Repeats that nearly touch are one."""
    distances, recurs = _recurring_words(codes)
    ends = distances.nonzero()[0] + 1
    if not len(ends):
        return _NO_REPEATS
    starts, recurring_before = ends - distances[ends - 1] - _WORD, recurs.cumsum(dtype=np.int64)
    is_tandem = recurring_before[ends] - recurring_before[starts] >= _LEAST_RECURRING * (ends - starts)
    return _merged(np.column_stack([starts, ends])[is_tandem])


def motif_of(bases: str) -> str:
    """The commonest unit of a repeat, in its alphabetically first rotation. Empty if no word of it recurs."""
    distances = _recurring_words(dna.encode(bases))[0]
    if not distances.any():
        return ""
    period = int(np.bincount(distances[distances > 0]).argmax())
    units = Counter(bases[end - period : end] for end in (np.flatnonzero(distances == period) + 1).tolist())
    unit = units.most_common(1)[0][0]
    return min(unit[turn:] + unit[:turn] for turn in range(period))


def is_made_of(bases: str, repeat: str, beyond: int = 0) -> bool:
    """Whether the bases, less so many that are known to be the repeat's own, are more units of it."""
    shared = _WORD * sum(bases[at : at + _WORD] in repeat for at in range(0, len(bases), _WORD))
    return len(bases) <= beyond or len(bases) - shared <= (1 - _LEAST_SHARED) * (len(bases) - beyond) + 2 * _WORD


def _recurring_words(codes: Bytes) -> tuple[Ints, Bytes]:
    distances, recurs = np.zeros(len(codes), np.int64), np.zeros(len(codes) + 1, np.uint8)
    last_seen = np.full((1 << min(len(codes).bit_length() + 2, _TABLE_BITS), 2), -1, np.int64)
    _find_recurring_words(codes, last_seen, distances, recurs[1:])
    return distances, recurs


def _merged(intervals: Ints) -> Ints:
    starts, ends = np.sort(intervals, axis=0).T
    is_apart = np.ones(len(starts) + 1, bool)
    is_apart[1:-1] = starts[1:] > ends[:-1] + _LONGEST_BREAK
    return np.column_stack([starts[is_apart[:-1]], ends[is_apart[1:]]])


@kernel
def _find_recurring_words(codes: Bytes, last_seen: Ints, distances: Ints, recurs: Bytes) -> None:
    """For the word that ends at each base, the distance back to its last copy. The bases of both copies recur."""
    word = known = 0
    for position in range(len(codes)):
        word = with_base(word, codes[position], _WORD)
        known = 0 if codes[position] == dna.UNKNOWN else known + 1
        if known >= _WORD:
            seen = last_seen[home_slot(word, len(last_seen))]
            if seen[0] == word and position - seen[1] <= LONGEST_UNIT:
                distances[position] = position - seen[1]
                for back in range(_WORD):
                    recurs[position - back] = recurs[seen[1] - back] = 1
            seen[0], seen[1] = word, position
