"""Places the breakends of a junction: by split reads, or else by how far its pieces and read pairs go."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from junctura.arrays import Ints
from junctura.clones.clustering.evidence import CohortEvidence
from junctura.clones.clustering.junctions import Junction, is_inverting
from junctura.clones.clustering.pieces import LEFT
from junctura.clones.thresholds import EDGES_PER_STRAY


@dataclass(frozen=True)
class Breakpoint:
    """On the axis: the best estimate, and the closed interval that holds the truth."""

    place: int
    low: int
    high: int
    is_exact: bool = False  # split reads show it; the interval is then that of the homology


def breakends(evidence: CohortEvidence, junction: Junction) -> tuple[Breakpoint, Breakpoint]:
    if exact := _by_split_reads(junction):
        return exact
    return _by_edges(evidence, junction, 0), _by_edges(evidence, junction, 1)


def between(evidence: CohortEvidence, left: Breakpoint, right: Breakpoint, kept: Breakpoint) -> Breakpoint:
    """One breakpoint from the breakends on its two sides. If bases were lost between them, it is at `kept`."""
    low, high = sorted((left.place, right.place))
    if left.is_exact and right.is_exact:
        return Breakpoint(kept.place, min(left.low, right.low), max(left.high, right.high), True)
    for exact, other in ((left, right), (right, left)):
        if exact.is_exact and other.low <= exact.place <= other.high:
            return exact
    is_loss = high - low - evidence.blind.covered(low, high) > evidence.scale.tolerance
    place = kept.place if is_loss else (low + high) // 2
    return Breakpoint(place, low - evidence.scale.overshoot, high + evidence.scale.overshoot)


def _by_split_reads(junction: Junction) -> tuple[Breakpoint, Breakpoint] | None:
    reads = junction.reads
    votes = Counter(
        map(tuple, np.column_stack([reads.places, reads.homology])[reads.is_split & reads.is_sure].tolist())
    )
    if not votes:
        return None
    lower, upper, homology = min(votes, key=lambda vote: (-votes[vote], vote))
    # As the lower place slides right through the homology, the upper slides left if the junction inverts.
    upper_low = upper - homology * is_inverting(junction)
    return Breakpoint(lower, lower, lower + homology, True), Breakpoint(upper, upper_low, upper_low + homology, True)


def _by_edges(evidence: CohortEvidence, junction: Junction, which: int) -> Breakpoint:
    side, reads, scale = junction.sides[which], junction.reads, evidence.scale
    direction = 1 if side == LEFT else -1
    read_edges = reads.places[reads.is_sure if len(junction.split_clones) else slice(None), which]
    edges = np.r_[evidence.pieces.edges[side, junction.split_clones[:, which]], read_edges]
    place = direction * _furthest(direction * edges, scale.overshoot)
    low, high = evidence.blind.widened(place, place, scale.overshoot if len(read_edges) else scale.reach)
    if side == LEFT:
        return Breakpoint(place, place - scale.overshoot, high)
    return Breakpoint(place, low, place + scale.overshoot)


def _furthest(edges: Ints, overshoot: int) -> int:
    """The largest, leaving out a few that lie well beyond the rest: one misplaced read can lengthen a piece."""
    ordered = np.sort(edges)[::-1][: len(edges) // EDGES_PER_STRAY + 1]
    leaps = np.flatnonzero(-np.diff(ordered) > overshoot)
    return int(ordered[leaps[-1] + 1 if len(leaps) else 0])
