"""Counts the fragments behind a genotype."""

import math
from typing import NamedTuple

import numpy as np

from junctura.arrays import Ints
from junctura.genotyping import thresholds
from junctura.genotyping.library import ANCHORED, RECRUITED
from junctura.genotyping.likelihood import LocusReads, log_likelihoods
from junctura.genotyping.scoring import Scores

_TELLING = 10  # times as likely under one side as under the other
_FRACTIONS = np.linspace(0, 1, 101)


class Support(NamedTuple):
    """Only anchored fragments count: those inside a long insertion would swamp the rest."""

    against: int
    in_favour: int
    depth: int
    fraction: float | None
    is_too_rare: bool = False  # for one haplotype in two


def support_for(reads: LocusReads, scores: Scores, carriers: list[int], others: list[int]) -> Support:
    """`carriers` and `others` are haplotypes with and without an allele."""
    with_it, without = (scores.chances[side].max(axis=0) for side in (carriers, others))
    counted = reads.fragments.is_anchored & (np.maximum(with_it, without) > scores.strays)
    with_it, without = with_it[counted], without[counted]
    against, in_favour = int((without > _TELLING * with_it).sum()), int((with_it > _TELLING * without).sum())
    if not counted.any():
        return Support(0, 0, 0, None)
    # A long insertion has two junctions to show itself at and the reference has one, so the counts' ratio will not do.
    shares = np.column_stack([_FRACTIONS, 1 - _FRACTIONS])
    chances = shares @ [scores.chances[side][:, counted].mean(axis=0) for side in (carriers, others)]
    exposures = shares @ [scores.exposures[side, ANCHORED].mean() for side in (carriers, others)]
    fits = log_likelihoods(reads.library, chances, exposures, scores.strays[counted], len(with_it) + reads.bystanders)
    fraction, half = float(_FRACTIONS[fits.argmax()]), len(_FRACTIONS) // 2
    is_too_rare = fraction < thresholds.RAREST_ALLELE and fits.max() > fits[half] + thresholds.RARITY_EVIDENCE
    return Support(against, in_favour, len(with_it), fraction, bool(is_too_rare))


def depth_deviation(reads: LocusReads, scores: Scores, genotype: Ints) -> float:
    """In standard deviations: of the fragments at the core from the number that the genotype would give.

    The genome's depth and the flanks' own give two expectations, and the nearer counts.
    """
    library, count = reads.library, int((scores.chances[genotype].max(axis=0) > scores.strays).sum())
    exposure = scores.exposures[genotype, RECRUITED].mean() - reads.flank_exposure
    if library.is_amplicons or exposure <= 0:
        return 0

    def deviation(rate: float, evenness: float) -> float:
        expected = rate * exposure
        return (count - expected) / math.sqrt(expected + expected**2 * (1 / evenness + thresholds.DEPTH_BIAS**2))

    flanks = reads.bystanders + 1
    own = deviation(flanks / max(reads.flank_exposure, 1), flanks)
    return min(deviation(library.rate, library.evenness), own, key=abs)
