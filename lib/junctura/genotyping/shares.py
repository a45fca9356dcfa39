"""The share of a sample's cells that some haplotypes have.

The ratio of the fragments for each allele will not do: a long insertion has two junctions to show itself at, and the
reference has one. The likelihood allows for that, as each haplotype pays for its own exposure.
"""

from typing import NamedTuple, Self

import numpy as np

from junctura.arrays import Flags, Floats, Ints
from junctura.genotyping import thresholds
from junctura.genotyping.library import ANCHORED, RECRUITED
from junctura.genotyping.likelihood import LocusReads, log_likelihoods
from junctura.genotyping.scoring import Scores

SHARES = np.sin(np.linspace(0, np.pi / 2, 129)) ** 2  # as close together as a share's error is small
_HALF_CHI_SQUARE = 1.92  # of log-likelihood under the best, for 95% confidence
_FAINT = 0.01  # of a stray's chance. At full strength, strays would take a point off every share.
_FORGIVEN_EDITS = 2  # the smallest allele makes three


class Shares(NamedTuple):
    """The haplotypes that a sample is called to have."""

    haplotypes: Ints
    shares: Floats

    @classmethod
    def of(cls, weights: Floats) -> Self:
        """From a weight for every haplotype."""
        haplotypes = np.flatnonzero(weights)
        return cls(haplotypes, weights[haplotypes] / weights.sum())


class ShareInterval(NamedTuple):
    low: float
    best: float
    high: float
    against_half: float  # by how much log-likelihood one haplotype in two fits worse than the best share


def fits_by_share(reads: LocusReads, scores: Scores, one: Floats, other: Floats, among: int = ANCHORED) -> Floats:
    """The log-likelihood for each of SHARES of one mixture in another. Each has a weight for every haplotype."""
    return _fits(reads, scores, np.array([one, other]), _counted(reads, scores, scores.chances, among), among, 1)


def interval_of(reads: LocusReads, scores: Scores, one: Floats, other: Floats) -> ShareInterval | None:
    """Of the share of the first, from the anchored fragments that either explains. None if there are none."""
    sides = np.array([one, other])
    counted = _counted(reads, scores, scores.chances[sides.any(axis=0)], ANCHORED)
    if not counted.any():
        return None
    fits = _fits(reads, scores, sides, counted, ANCHORED, _FAINT)
    top, floor = int(fits.argmax()), fits.max() - _HALF_CHI_SQUARE
    low = np.interp(floor, fits[: top + 1], SHARES[: top + 1])
    high = np.interp(floor, fits[top:][::-1], SHARES[top:][::-1])
    return ShareInterval(float(low), float(SHARES[top]), float(high), float(fits.max() - fits[len(SHARES) // 2]))


def with_small_variants_forgiven(scores: Scores) -> Scores:
    """The search cannot give a rare haplotype the SNPs that all cells have, and that must not count against it."""
    excess = (scores.edits - scores.edits.min(axis=0)).astype(float)
    excess[excess > _FORGIVEN_EDITS] = 0
    return scores._replace(chances=scores.chances / thresholds.EDIT_CHANCE**excess)


def _counted(reads: LocusReads, scores: Scores, chances: Floats, among: int) -> Flags:
    return np.asarray((chances.max(axis=0) > scores.strays) & (reads.fragments.is_anchored | (among == RECRUITED)))


def _fits(reads: LocusReads, scores: Scores, sides: Floats, counted: Flags, among: int, of_strays: float) -> Floats:
    """Fragments that both sides explain alike add the same to every share, and are only counted."""
    chances, strays = sides @ scores.chances[:, counted], of_strays * scores.strays[counted]
    differs, shares = chances[0] != chances[1], np.column_stack([SHARES, 1 - SHARES])
    exposures, count = shares @ sides @ scores.exposures[:, among], int(counted.sum()) + reads.bystanders
    alike = np.log(chances[0, ~differs] + strays[~differs]).sum()
    return np.asarray(
        alike + log_likelihoods(reads.library, shares @ chances[:, differs], exposures, strays[differs], count)
    )
