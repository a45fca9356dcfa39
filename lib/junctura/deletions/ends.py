"""What the depth on the two sides of one breakpoint allows. It is quick to look at, and refutes most junctions."""

from dataclasses import dataclass

import numpy as np

from junctura.arrays import Floats, Ints
from junctura.deletions import thresholds
from junctura.deletions.depth import PROBE_SPACING, Depths, Track

_REACH = 8_000  # bases within which single-copy k-mers are sought; a survey's margin is wider


@dataclass(frozen=True)
class End:
    """`lost` runs from it into what a deletion takes, and `kept` the other way. A duplication doubles `kept`.

    Where all k-mers are repeated, the depth allows a deletion.
    """

    depths: Depths
    lost: Ints  # (probes, samples)
    kept: Ints

    @classmethod
    def at(cls, depths: Depths, probes: Track, position: int, is_arrival: bool) -> "End":
        """`position` is where the sample leaves the reference, or where it comes back."""
        split = position if is_arrival else position - depths.graph.k + 1
        low, middle, high = probes.positions.searchsorted([split - _REACH, split, split + _REACH])
        before, after = probes.counts[low:middle][::-1], probes.counts[middle:high]
        return cls(depths, *((before, after) if is_arrival else (after, before)))

    @property
    def is_anchored(self) -> bool:
        usual = self.depths.overlay.found_share * self.depths.lowest
        return not len(self.kept) or bool(
            (_mean(self.kept, thresholds.ANCHOR_KMERS) >= thresholds.ANCHOR_SHARE * usual).any()
        )

    def is_thin(self, kmers: int, share: float = thresholds.THIN_SHARE) -> bool:
        return not len(self.lost) or bool((_mean(self.lost, kmers) < share * self.depths.coverage).any())

    @property
    def is_thick(self) -> bool:
        """Absent k-mers are left out, as small variants make them."""
        inside, outside = (side[side.any(axis=1)] for side in (self.kept, self.lost))
        if not (len(inside) and len(outside)):
            return False
        return bool((_mean(inside, thresholds.FAR) > thresholds.THICK_SHARE * _mean(outside, thresholds.FAR)).any())


def end_at(depths: Depths, contig: int, position: int, is_arrival: bool) -> End:
    """For one that may lie outside the survey."""
    reach = thresholds.FAR + depths.graph.k
    return End.at(depths, depths.along(contig, position - reach, position + reach, PROBE_SPACING), position, is_arrival)


def _mean(counts: Ints, kmers: int) -> Floats:
    return np.asarray(counts[: kmers // PROBE_SPACING].mean(axis=0))
