"""All that a search for junctions looks at, and the distances that it goes by."""

from dataclasses import dataclass

import numpy as np

from junctura.arrays import Ints
from junctura.clones.clustering.cohort import Cohort
from junctura.clones.clustering.pieces import Pieces, Sides, expanded, mended
from junctura.clones.clustering.read_links import ReadLinks
from junctura.clones.clustering.stretches import Stretches
from junctura.clones.settings import ClusterSettings
from junctura.clones.statistics import covered_bases, physical_coverage
from junctura.clones.thresholds import COVERAGE_PER_SPLIT_CLONE
from junctura.variants.ploidy import Ploidies


@dataclass(frozen=True)
class Scale:
    """The widest of the samples' distances."""

    overshoot: int
    reach: int
    extension: int
    longest_clone: int

    @property
    def tolerance(self) -> int:
        """How far apart the edges of two pieces at one breakpoint may lie."""
        return self.overshoot + self.reach


class CohortEvidence:
    def __init__(self, cohort: Cohort, duplicons: Stretches, gaps: Stretches, settings: ClusterSettings) -> None:
        self.axis, self.duplicons, self.gaps, self.settings = cohort.axis, duplicons, gaps, settings
        self.ploidies = Ploidies(settings, [sample.name for sample in cohort.samples], cohort.axis.contigs)
        self.blind = duplicons | gaps
        self.samples = [mended(sample, self.blind) for sample in cohort.samples]
        self.pieces = Pieces(self.samples, self.blind)
        self.reads = ReadLinks(cohort.samples, self.blind)
        self.coverages = [physical_coverage(sample.clones) for sample in cohort.samples]
        filled = [sample for sample in cohort.samples if len(sample.clones)] or cohort.samples
        self.scale = Scale(
            max(sample.library.overshoot for sample in filled),
            max(sample.library.reach for sample in filled),
            max(sample.library.extension for sample in filled),
            max(lengths.longest for lengths in self.pieces.lengths),
        )
        covered = max(covered_bases(sample.clones) for sample in cohort.samples)
        self.cells = max(covered / self.scale.tolerance, 1)  # places along the genome that can be told apart
        least_coverage = min((coverage for coverage in self.coverages if coverage), default=0)
        self.min_clones = settings.min_clones or max(int(least_coverage / COVERAGE_PER_SPLIT_CLONE), 1)

    def edges_of(self, sides: Sides, split_clones: Ints) -> Ints:
        """Rows of the two squeezed edges that face the junction. A split clone is a row of two pieces."""
        return self.pieces.squeezed.take(split_clones + np.array(sides) * len(self.pieces.pool))

    def split_clones_near(self, sides: Sides, centre: Ints) -> Ints:
        """Those whose facing edges are within the tolerance of a point on the squeezed axis."""
        pieces, tolerance = self.pieces, self.scale.tolerance
        lower, upper = (pieces.between(s, at - tolerance, at + tolerance) for s, at in zip(sides, centre, strict=True))
        upper = np.sort(upper)
        firsts = pieces.pool[upper].searchsorted(pieces.pool[lower])
        rows, ranks = expanded(firsts, pieces.pool[upper].searchsorted(pieces.pool[lower], "right") - firsts)
        lower, upper = lower[rows], upper[ranks]
        return np.column_stack([lower, upper])[pieces.could_be_one_clone(lower, upper)]

    def clones_that_return(self, sides: Sides, centre: Ints) -> Ints:
        """Pairs of which one piece stops at a breakend and the other spans the other: a clone across a short copy."""
        pieces, tolerance, found = self.pieces, self.scale.tolerance, []
        for side, here, there in zip(sides, centre, centre[::-1], strict=True):
            stopping = pieces.between(side, here - tolerance, here + tolerance)
            firsts = pieces.pool.searchsorted(pieces.pool[stopping])
            rows, mates = expanded(firsts, stopping + pieces.later_in_pool[stopping] + 1 - firsts)
            ends, starts = pieces.squeezed[:, mates]
            spans = (starts < there - self.scale.reach // 2) & (there + self.scale.reach // 2 < ends)
            found.append(np.column_stack([stopping[rows], mates])[spans])
        return np.sort(np.concatenate(found), axis=1)
