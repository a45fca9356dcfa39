"""What the depth on the two sides of one breakpoint allows. It is quick to look at, and refutes most junctions."""

from dataclasses import dataclass

import numpy as np

from junctura.arrays import Floats, Ints
from junctura.deletions.depth import PROBE_SPACING, Depths, Track
from junctura.deletions.thresholds import ANCHOR_KMERS, ANCHOR_SHARE, FAR, NEAR, THICK_SHARE, THIN_SHARE


@dataclass(frozen=True)
class End:
    """Counts, as (probes, samples), by their distance from it. Where there are none, the depth allows a deletion."""

    depths: Depths
    lost: Ints  # in the direction of what a deletion takes
    lost_nearby: Ints  # the first of those
    kept: Ints  # in the other direction, which a duplication doubles

    @classmethod
    def at(cls, depths: Depths, probes: Track, position: int, is_arrival: bool) -> "End":
        """`position` is where the sample leaves the reference, or where it comes back."""
        split = position if is_arrival else position - depths.graph.k + 1
        bounds = split - FAR, split - NEAR, split, split + NEAR, split + FAR
        first, near_before, middle, near_after, stop = probes.positions.searchsorted(bounds).tolist()
        before, after = probes.counts[first:middle][::-1], probes.counts[middle:stop]
        if is_arrival:
            return cls(depths, before, before[: middle - near_before], after)
        return cls(depths, after, after[: near_after - middle], before)

    @property
    def is_anchored(self) -> bool:
        anchor, usual = self.kept[: ANCHOR_KMERS // PROBE_SPACING], self.depths.overlay.found_share * self.depths.lowest
        return bool((anchor.sum(axis=0) >= len(anchor) * ANCHOR_SHARE * usual).any())

    def is_thin(self, far: bool, share: float = THIN_SHARE) -> bool:
        counts = self.lost if far else self.lost_nearby
        return bool((counts.sum(axis=0) <= len(counts) * share * self.depths.coverage).any())

    @property
    def is_thick(self) -> bool:
        return bool(len(self.lost)) and bool((_depth(self.kept) > THICK_SHARE * _depth(self.lost)).any())


def end_at(depths: Depths, contig: int, position: int, is_arrival: bool) -> End:
    """For one that may lie outside the survey."""
    reach = FAR + depths.graph.k
    probes = depths.along(contig, position - reach, position + reach, PROBE_SPACING)
    return End.at(depths, probes, position, is_arrival)


def _depth(counts: Ints) -> Floats:
    """Absent k-mers are left out, as small variants make them."""
    return np.asarray(counts.sum(axis=0) / np.maximum((counts > 0).sum(axis=0), 1))
