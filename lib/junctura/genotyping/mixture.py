"""What a population says of each allele, with no ploidy assumed.

The sample is a mixture of the locus's haplotypes. The best one starts it. Another joins, at the share that fits best,
if the fragments gain more by it than its alleles' priors cost. As strays explain any fragment a little, errors and
chimeras gain too little for that. An allele's share is then varied alone, which gives its interval.
"""

import math
from collections.abc import Sequence

import numpy as np

from junctura.arrays import Flags, Floats
from junctura.genotyping import thresholds
from junctura.genotyping.alleles import Label, LocusAllele
from junctura.genotyping.doubts import Doubts
from junctura.genotyping.library import ANCHORED, RECRUITED
from junctura.genotyping.likelihood import LocusReads
from junctura.genotyping.posterior import either, phred_gaps
from junctura.genotyping.scoring import Scores
from junctura.genotyping.shares import SHARES, Shares, fits_by_share, with_small_variants_forgiven
from junctura.genotyping.support import support_for
from junctura.genotyping.verdicts import Reading, phred

_ROUNDS = 2  # in which each share is fitted again, once a third haplotype has joined


class Mixture:
    """Of the haplotypes that carry the same alleles, the best speaks for all."""

    def __init__(
        self, reads: LocusReads, scores: Scores, labels: Sequence[Label], alleles: Sequence[LocusAllele]
    ) -> None:
        self._reads, self._scores, self._alleles = reads, with_small_variants_forgiven(scores), alleles
        self._carries = np.array([[allele in label for allele in range(len(alleles))] for label in labels], bool)
        self._log_priors = self._carries @ np.log([allele.prior for allele in alleles])
        self._alone = np.eye(len(labels))
        ranked = scores.ranked_haplotypes()
        self._ranked = list({labels[index]: index for index in reversed(ranked)}.values())
        self._ranked.sort(key=ranked.index)
        self._weights = self._fitted()
        self.best = Shares.of(self._weights)
        self.called: list[int] = np.flatnonzero(self._carries[self.best.haplotypes].any(axis=0)).tolist()

    def reading(self, allele: int, doubts: Doubts) -> Reading:
        change, is_called = self._alleles[allele].change, allele in self.called
        with_it, without = self._sides(self._carries[:, allele])
        support = support_for(self._reads, self._scores, with_it, without)
        fits = fits_by_share(self._reads, self._scores, with_it, without)
        absence = _against(fits.max() - fits[0] + math.log(self._alleles[allele].prior))
        fixation = _against(fits.max() - fits[-1] + math.log(thresholds.CANDIDATE_PRIOR))
        copies = is_called * (1 + (fixation > 0.5))
        risk = doubts.risk(change) if is_called else 0
        wrong = 1 - absence if not is_called else either(absence, min(fixation, 1 - fixation))
        is_rough = is_called and doubts.is_rough(change)
        return Reading(
            copies=copies if support.depth or self._reads.bystanders else None,
            copies_quality=round(phred(either(wrong, risk))),
            absence=either(absence if is_called else max(absence, 0.5), risk),
            likelihoods=phred_gaps(np.array([fits[0], fits[1:-1].max(), fits[-1]])),
            support=(support.against, support.in_favour),
            depth=support.depth,
            share=support.share,
            is_misfit=risk == thresholds.MISFIT_RISK,
            is_one_sided=change in doubts.one_sided,
            growths=doubts.growth_range(change.growth, []) if is_rough else None,
            may_be_longer=is_rough and change.growth > 0 and doubts.may_be_longer,
        )

    def _fitted(self) -> Floats:
        """The share of each haplotype."""
        alone = [self._fits(index, self._alone[index])[0] + self._log_priors[index] for index in self._ranked]
        weights: Floats = self._alone[self._ranked[int(np.argmax(alone))]]
        while (joined := self._with_one_more(weights)) is not None:
            weights = joined
            members = np.flatnonzero(weights).tolist()
            for member in members * _ROUNDS if len(members) > 2 else ():
                weights = self._at_best_share(member, weights)
        return weights

    def _with_one_more(self, weights: Floats) -> Floats | None:
        """Only anchored fragments can let a haplotype in. All of them choose among those that may come in."""
        gains = {}
        for index in self._ranked if np.count_nonzero(weights) < thresholds.MOST_IN_MIXTURE else ():
            cost = -min(self._log_priors[index], math.log(thresholds.CANDIDATE_PRIOR))
            if not weights[index] and (fits := self._fits(index, weights))[:-1].max() - fits[0] > cost:
                gains[index] = self._fits(index, weights, RECRUITED).max() - cost
        return self._at_best_share(max(gains, key=gains.__getitem__), weights) if gains else None

    def _at_best_share(self, index: int, weights: Floats) -> Floats:
        """The others keep their proportions. No member drops out, so that the fitting ends."""
        others = weights * (1 - self._alone[index])
        others /= others.sum()
        share = SHARES[1 + self._fits(index, others)[1:-1].argmax()]
        return np.asarray(share * self._alone[index] + (1 - share) * others)

    def _fits(self, index: int, others: Floats, among: int = ANCHORED) -> Floats:
        return fits_by_share(self._reads, self._scores, self._alone[index], others, among)

    def _sides(self, carries: Flags) -> tuple[Floats, Floats]:
        """The members with an allele and those without it. Failing those, the best other haplotype."""

        def side(is_on_it: Flags) -> Floats:
            weights = self._weights * is_on_it
            first = next((index for index in self._ranked if is_on_it[index]), 0)
            return np.asarray(weights / weights.sum() if weights.any() else self._alone[first])

        is_plain = np.asarray(~self._carries.any(axis=1))
        return side(carries), side(~carries if (self._weights * ~carries).any() else is_plain)


def _against(log_odds: float) -> float:
    """The chance that a claim with these odds is false."""
    return float(np.exp(-np.logaddexp(0, log_odds)))
