"""Groups the reads of all samples by the junction that they cross, and pairs the two junctions of each inversion.

An inversion of [start, end) has a left junction, from the flank at `start` to `end`, and a right one, from `start` to
the flank at `end`. Each gives both coordinates; they disagree where bases were lost or doubled at a breakpoint.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from junctura.arrays import Ints, Records
from junctura.microinversions.outcomes import FOLDED, INVERTED, NOWHERE
from junctura.microinversions.thresholds import JUNCTION_SCATTER, RAGGEDNESS


@dataclass(frozen=True)
class Junction:
    """Placed where most of its reads place it."""

    is_left: bool
    start: int
    end: int
    inserted: int
    hits: Ints  # which hits support it
    folded_hits: Ints  # which cross it, but are folded


def find_junctions(hits: Records, is_left: bool) -> list[Junction]:
    """All junctions of one side that an unfolded read supports, in the order of their starts."""
    first, second, inserted = (
        ("left_end", "inner_end", "left_inserted") if is_left else ("inner_start", "right_start", "right_inserted")
    )
    crossing = np.flatnonzero((hits[first] != NOWHERE) & (hits[second] != NOWHERE) & (hits["copies"] == 1))
    starts, ends = np.sort([hits[first][crossing], hits[second][crossing]], axis=0)
    places, states = np.column_stack([starts, ends, hits[inserted][crossing]]), hits["state"][crossing]
    groups = _split_at_gaps(_split_at_gaps(np.zeros(len(starts), np.int64), starts), ends)
    order = np.argsort(groups, kind="stable")
    bounds = groups[order].searchsorted(np.arange(groups.max(initial=-1) + 2))

    junctions = []
    for group in np.unique(groups[states == INVERTED]):
        members = order[bounds[group] : bounds[group + 1]]
        votes = Counter(map(tuple, places[members[states[members] == INVERTED]].tolist()))
        start, end, new_bases = min(votes, key=lambda place: (-votes[place], place[2], place))
        near = members[(np.abs(places[members, :2] - (start, end)) <= JUNCTION_SCATTER).all(axis=1)]
        inverted, folded = crossing[near[states[near] == INVERTED]], crossing[near[states[near] == FOLDED]]
        junctions.append(Junction(is_left, start, end, new_bases, inverted, folded))
    return sorted(junctions, key=lambda junction: (junction.start, junction.end))


def _split_at_gaps(groups: Ints, values: Ints) -> Ints:
    """Numbers groups anew, parting each wherever its sorted values step by more than JUNCTION_SCATTER."""
    order = np.lexsort([values, groups])
    opens_group = (np.diff(groups[order]) != 0) | (np.diff(values[order]) > JUNCTION_SCATTER)
    parted = np.zeros(len(groups), np.int64)
    parted[order[1:]] = np.cumsum(opens_group)
    return parted


def pair_junctions(lefts: list[Junction], rights: list[Junction]) -> list[tuple[Junction, ...]]:
    """(left, right) for each inversion, the best supported choosing first; then the junctions that remain, alone."""
    right_starts = np.array([right.start for right in rights], np.int64)
    offers = []
    for number, left in enumerate(lefts):
        for other in range(*right_starts.searchsorted([left.start - RAGGEDNESS, left.start + RAGGEDNESS + 1])):
            right = rights[other]
            if abs(left.end - right.end) <= RAGGEDNESS and right.start < left.end and left.start < right.end:
                disagreement = abs(left.start - right.start) + abs(left.end - right.end)
                offers.append((-len(left.hits) * len(right.hits), disagreement, number, other))
    free_lefts, free_rights = dict(enumerate(lefts)), dict(enumerate(rights))
    pairs: list[tuple[Junction, ...]] = []
    for *_, number, other in sorted(offers):
        if number in free_lefts and other in free_rights:
            pairs.append((free_lefts.pop(number), free_rights.pop(other)))
    return pairs + [(junction,) for junction in (*free_lefts.values(), *free_rights.values())]
