"""Stretches of the genome in which reads cannot be placed: assembly gaps and duplicons.

A piece of a clone stops at the edge of such a stretch, wherever in it the breakpoint lies. Cutting the stretches out
of the axis ("squeezing") brings those pieces together, so one rule for "near" serves inside and outside duplicons.
"""

from __future__ import annotations

import numpy as np

from junctura.arrays import Ints
from junctura.clones.axis import TILE, Axis
from junctura.clones.thresholds import AMBIGUOUS_SHARE, BRIDGED_TILES, SHORTEST_DUPLICON
from junctura.formats.bed import Regions
from junctura.formats.reference import Reference


class Stretches:
    """Sorted, disjoint intervals on the axis."""

    def __init__(self, starts: Ints, ends: Ints, bridge: int = 0) -> None:
        """From any intervals. Those at most `bridge` apart are joined."""
        order = starts.argsort()
        starts, reach = starts[order], np.maximum.accumulate(ends[order])
        is_break = starts[1:] > reach[:-1] + bridge
        self.starts = starts[np.r_[True, is_break][: len(starts)]]
        self.ends = reach[np.r_[is_break, True][: len(starts)]]
        self._cut_before = np.r_[0, np.cumsum(self.ends - self.starts)]
        self.points = self.starts - self._cut_before[:-1]  # where each lies on the squeezed axis

    def __or__(self, other: Stretches) -> Stretches:
        return Stretches(np.r_[self.starts, other.starts], np.r_[self.ends, other.ends])

    def __len__(self) -> int:
        return len(self.starts)

    def squeezed(self, places: Ints) -> Ints:
        if not len(self):
            return places
        rank = self.starts.searchsorted(places, "right")
        inside = np.where(rank > 0, (self.ends[rank - 1] - places).clip(0), 0)
        return places - self._cut_before[rank] + inside

    def widened(self, low: int, high: int, margin: int = 0) -> tuple[int, int]:
        """[low, high] with `margin` bases outside the stretches on each side, and all of any stretch it touches."""
        first, last = self.squeezed(np.array([low, high])) + np.array([-margin, margin])
        cut = self._cut_before[[self.points.searchsorted(first), self.points.searchsorted(last, "right")]]
        return int(first + cut[0]), int(last + cut[1])

    def covered(self, start: int, end: int) -> int:
        return end - start - int(np.diff(self.squeezed(np.array([start, end])))[0])

    def touches(self, lows: Ints | int, highs: Ints | int) -> Ints:
        """How many stretches each interval meets."""
        return np.asarray(self.starts.searchsorted(highs, "right") - self.ends.searchsorted(lows))


NOWHERE = Stretches(np.empty(0, np.int64), np.empty(0, np.int64))


def from_regions(regions: Regions, axis: Axis) -> Stretches:
    placed = np.concatenate([regions.on(contig) + axis.starts[contig] for contig in range(len(axis.contigs))])
    return Stretches(placed[:, 0], placed[:, 1])


def runs_of_n(reference: Reference, axis: Axis) -> Stretches:
    """The axis must have the reference's contigs, in its order."""
    starts, ends, _ = reference.unknown_runs
    contigs = reference.offsets.searchsorted(starts, "right") - 1
    shift = axis.starts[contigs] - reference.offsets[contigs]
    return Stretches(starts + shift, ends + shift)


def seen_duplicons(tiles: Ints, axis: Axis) -> Stretches:
    """Where many reads have a low mapping quality. `tiles` are as in the .clones file."""
    numbers, fragments, ambiguous = tiles.T
    starts = axis.tile_starts(numbers[(ambiguous >= AMBIGUOUS_SHARE * fragments) & (ambiguous > 1)])
    runs = Stretches(starts, starts + TILE, BRIDGED_TILES * TILE)
    is_long = runs.ends - runs.starts >= SHORTEST_DUPLICON
    return Stretches(runs.starts[is_long], runs.ends[is_long])
