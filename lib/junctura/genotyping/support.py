"""Counts the fragments behind a genotype."""

import math
from typing import NamedTuple

import numpy as np

from junctura.arrays import Floats
from junctura.genotyping import thresholds
from junctura.genotyping.library import RECRUITED
from junctura.genotyping.likelihood import LocusReads
from junctura.genotyping.scoring import Scores
from junctura.genotyping.shares import ShareInterval, Shares, interval_of


class Support(NamedTuple):
    """Only anchored fragments count: those inside a long insertion would swamp the rest."""

    against: int
    in_favour: int
    depth: int
    share: ShareInterval | None

    @property
    def is_too_rare(self) -> bool:
        """For one haplotype in two."""
        share = self.share
        return bool(share and share.best < thresholds.RAREST_ALLELE and share.against_half > thresholds.RARITY_EVIDENCE)


def support_for(reads: LocusReads, scores: Scores, carriers: Floats, others: Floats) -> Support:
    """`carriers` and `others` are weights of the haplotypes with and without an allele."""
    with_it, without = (scores.chances[side > 0].max(axis=0) for side in (carriers, others))
    counted = reads.fragments.is_anchored & (np.maximum(with_it, without) > scores.strays)
    with_it, without, telling = with_it[counted], without[counted], thresholds.TELLING
    against, in_favour = int((without > telling * with_it).sum()), int((with_it > telling * without).sum())
    return Support(against, in_favour, len(with_it), interval_of(reads, scores, carriers, others))


def depth_deviation(reads: LocusReads, scores: Scores, called: Shares) -> float:
    """In standard deviations: of the fragments at the core from the number that the genotype would give.

    The genome's depth and the flanks' own give two expectations, and the nearer counts.
    """
    library, count = reads.library, int((scores.chances[called.haplotypes].max(axis=0) > scores.strays).sum())
    exposure = float(called.shares @ scores.exposures[called.haplotypes, RECRUITED]) - reads.flank_exposure
    if library.is_amplicons or exposure <= 0:
        return 0

    def deviation(rate: float, evenness: float) -> float:
        expected = rate * exposure
        return (count - expected) / math.sqrt(expected + expected**2 * (1 / evenness + thresholds.DEPTH_BIAS**2))

    flanks = reads.bystanders + 1
    own = deviation(flanks / max(reads.flank_exposure, 1), flanks)
    return min(deviation(library.rate, library.evenness), own, key=abs)
