"""Parts a haplotype into its separate differences from the reference."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from junctura import dna
from junctura.arrays import Ints
from junctura.formats.alleles import Edit
from junctura.genotyping.changes import Interval

_WORD = 20  # unique in any window that is no repeat
_LEAST_JOINED, _FURTHEST_JOINED = 10, 100  # bases of two indels, and between them; smaller ones are near by chance


class _Match(NamedTuple):
    start: int  # in the reference
    end: int
    shift: int  # from there to the haplotype


def differences(plain: str, changed: str, repeats: Sequence[Interval]) -> list[Edit]:
    """Edits to `plain`. They are parted by words that occur once in each sequence, outside the tandem `repeats`."""
    (ours, at), (theirs, there) = _unique_words(plain), _unique_words(changed)
    _, left, right = np.intersect1d(ours, theirs, assume_unique=True, return_indices=True)
    is_free = np.ones(len(plain), bool)
    for start, end in repeats:
        is_free[max(start - _WORD + 1, 0) : end] = False
    shared = np.column_stack([at[left], there[right] - at[left]])[is_free[at[left]]]
    ends = _Match(0, 0, 0), _Match(len(plain), len(plain), len(changed) - len(plain))
    edits = (
        Edit(one.end, other.start, changed[one.end + one.shift : other.start + other.shift])
        for one, other in pairwise(_chain(_runs(shared[shared[:, 0].argsort()]), ends))
    )
    return _with_neighbours_joined([edit for edit in edits if edit.bases != plain[edit.start : edit.end]], plain)


def _with_neighbours_joined(edits: list[Edit], plain: str) -> list[Edit]:
    """Two indels with little between them are mostly one, in a repeat too ragged to be seen as such."""
    joined: list[Edit] = []
    for edit in edits:
        last = next((one for one in reversed(joined) if abs(one.growth) >= _LEAST_JOINED), None)
        sizes = sorted((abs(edit.growth), abs(last.growth) if last else 0))
        if last and sizes[0] >= _LEAST_JOINED and edit.start - last.end < min(sizes[1], _FURTHEST_JOINED):
            while joined and joined[-1].start >= last.start:
                before = joined.pop()
                edit = Edit(before.start, edit.end, before.bases + plain[before.end : edit.start] + edit.bases)
        joined.append(edit)
    return joined


def _unique_words(bases: str) -> tuple[Ints, Ints]:
    words = dna.words_of(bases, _WORD)
    values, starts, counts = np.unique(words, return_index=True, return_counts=True)
    return values[counts == 1], starts[counts == 1]


def _runs(shared: Ints) -> list[_Match]:
    """`shared` has a row of a start and a shift for each word. A run covers only the starts, so runs never overlap."""
    runs = np.split(shared, np.flatnonzero((np.diff(shared, axis=0) != (1, 0)).any(axis=1)) + 1)
    return [_Match(int(run[0, 0]), int(run[-1, 0]) + 1, int(run[0, 1])) for run in runs if len(run)]


def _chain(matches: list[_Match], ends: tuple[_Match, _Match]) -> list[_Match]:
    """The longest first, and then each that keeps the order of both sequences."""
    chain = list(ends)
    for match in sorted(matches, key=lambda match: match.start - match.end):
        place = sum(other.end <= match.start for other in chain)
        before, after = chain[place - 1], chain[place]
        if (
            before.end + before.shift <= match.start + match.shift
            and match.end + match.shift <= after.start + after.shift
        ):
            chain.insert(place, match)
    return chain
