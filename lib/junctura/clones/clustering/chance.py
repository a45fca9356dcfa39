"""How often split clones would agree with no variant there, because two clones happen to share a pool."""

import math
from collections.abc import Sequence

import numpy as np

from junctura.arrays import Floats, Ints
from junctura.clones.clustering.evidence import CohortEvidence
from junctura.clones.clustering.pieces import Sides


def chance_of(evidence: CohortEvidence, sides: Sides, split_clones: Ints) -> float:
    """log10 of the chance that so many of the pieces that stop at the two places are of one pool."""
    if not len(split_clones):
        return 0
    pieces, points = evidence.pieces, evidence.edges_of(sides, split_clones)
    # The window holds the split clones, and is as wide as the tolerance however close they lie.
    margins = (evidence.scale.tolerance - np.ptp(points, axis=0)).clip(0) // 2
    windows = zip(sides, points.min(axis=0) - margins, points.max(axis=0) + margins, strict=True)
    lower, upper = (np.bincount(pieces.sample[pieces.between(*w)], minlength=len(pieces.sharing)) for w in windows)
    return float(log_poisson_tail(len(split_clones), (lower * upper * pieces.sharing).sum()))


def log_poisson_tail(counts: Ints | int, means: Floats | float) -> Floats:
    """log10 of the chance of so many or more, from above: the terms fall at least as fast as a geometric series."""
    counts, means = np.asarray(counts), np.maximum(means, 1e-300)
    log_factorials = np.r_[0, np.cumsum(np.log(np.arange(1, counts.max(initial=0) + 1)))]
    first = counts * np.log(means) - means - log_factorials[counts]
    bound = first - np.log1p(-np.minimum(means, counts) / (counts + 1))
    return np.where(counts > means, np.minimum(bound, 0) / math.log(10), 0)


class Places:
    """At how many pairs of places chance could have struck. All counts are log10."""

    def __init__(self, evidence: CohortEvidence) -> None:
        starts, max_size = evidence.duplicons.starts, evidence.settings.max_size
        contig_ends = evidence.axis.starts[evidence.axis.contig_at(starts) + 1]
        later = starts.searchsorted(np.minimum(starts + max_size, contig_ends)) - np.arange(len(starts)) - 1
        self._duplicons, self._duplicon_pairs = len(starts), int(later.sum())
        self._cells = evidence.cells
        self._cells_in_range = min(max_size / evidence.scale.tolerance, self._cells / 2)
        # Reads are sought in four cells, and fall into any of four orientations.
        self._stray_reads = evidence.reads.count / (self._cells**2 / 2)
        self._read_clusters = evidence.reads.clusters(evidence.scale.tolerance)

    def between_duplicons(self, in_range: bool, is_copy: bool) -> float:
        """Reads do not narrow these down, since there they are misplaced all the time."""
        pairs = self._duplicon_pairs if in_range else self._duplicons**2 / 2
        return math.log10(max(pairs * (self._duplicons if is_copy else 1), 1))

    def with_reads(self, reads: Sequence[int], in_range: bool, is_copy: bool) -> float:
        """Those that have as many reads as these junctions do."""
        pairs = self._cells * (self._cells_in_range if in_range else self._cells / 2)
        anywhere = math.log10(max(pairs * (self._cells_in_range if is_copy else 1), 1))
        by_chimeras = anywhere + float(log_poisson_tail(np.array(reads), self._stray_reads).sum())
        # Mobile elements and repeats leave clusters of reads, but hardly two that fit together.
        by_repeats = math.log10(max(self._read_clusters, 1)) if np.count_nonzero(reads) == 1 else 0
        return max(by_chimeras, by_repeats)
