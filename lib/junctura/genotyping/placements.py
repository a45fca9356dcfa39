"""Where reads lie on a sequence, and from that how likely the sequence is to give each fragment."""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Floats, Ints
from junctura.genotyping import thresholds
from junctura.genotyping.fragments import Fragments, read_length
from junctura.runtime.jit import inlined, kernel

NONE = -1
_ROOM_PER_FRAGMENT = 128  # only in long runs of a very short unit are there more, and those tell nothing
_CHANCE_OF_EDITS = thresholds.EDIT_CHANCE ** np.arange(2 * thresholds.LONGEST_READ)


class Placements(NamedTuple):
    """A linked list for each oriented read."""

    latest: Ints  # by read
    earlier: Ints  # by placement, like the next two
    ends: Ints
    edits: Ints
    filled: Ints


class Fit(NamedTuple):
    """For each fragment."""

    chances: Floats  # over all its placements; 1 for one placement with no edit and the commonest length
    edits: Ints  # of its likeliest placement, or NONE
    starts: Ints
    ends: Ints


def empty_placements(fragments: Fragments) -> Placements:
    earlier, ends, edits = np.empty((3, _ROOM_PER_FRAGMENT * fragments.size), np.int64)
    return Placements(np.full(4 * fragments.size, NONE), earlier, ends, edits, np.zeros(1, np.int64))


@inlined
def add_placement(placements: Placements, read: int, end: int, edits: int) -> None:
    new = placements.filled[0]
    if new < len(placements.ends):
        placements.earlier[new], placements.ends[new], placements.edits[new] = placements.latest[read], end, edits
        placements.latest[read] = new
        placements.filled[0] += 1


def fit_of(fragments: Fragments, placements: Placements, length_chances: Floats) -> Fit:
    """`length_chances` are by the length of a fragment. Any longer one has the last."""
    fit = Fit(np.zeros(fragments.size), *np.full((3, fragments.size), NONE))
    _fit(fragments, placements, length_chances, fit)
    return fit


@inlined
def length_chance(length_chances: Floats, length: int) -> float:
    return length_chances[min(length, len(length_chances) - 1)] if length > 0 else 0.0


@inlined
def _add_way(fit: Fit, fragment: int, best: float, chance: float, edits: int, start: int, end: int) -> float:
    """Returns the best chance of one way so far."""
    chance *= _CHANCE_OF_EDITS[edits]
    fit.chances[fragment] += chance
    if chance > best:
        fit.edits[fragment], fit.starts[fragment], fit.ends[fragment] = edits, start, end
    return max(best, chance)


@kernel
def _fit(fragments: Fragments, placements: Placements, length_chances: Floats, fit: Fit) -> None:
    for fragment in range(len(fit.chances)):
        best = 0.0
        for read in range(4 * fragment, 4 * fragment + 4):
            is_single, here = read_length(fragments, read ^ 3) == 0, placements.latest[read]
            while here != NONE and (is_single or read & 1 == 0):
                end, edits = placements.ends[here], placements.edits[here]
                start, mate = end - read_length(fragments, read), placements.latest[read ^ 3]
                if is_single:
                    best = _add_way(fit, fragment, best, 1.0, edits, start, end)
                while mate != NONE:
                    end = placements.ends[mate]
                    chance = length_chance(length_chances, end - start)
                    best = _add_way(fit, fragment, best, chance, edits + placements.edits[mate], start, end)
                    mate = placements.earlier[mate]
                here = placements.earlier[here]
