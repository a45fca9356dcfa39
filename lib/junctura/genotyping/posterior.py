"""From the scores of one sample's genotypes to what the sample says of each allele."""

import math
from collections.abc import Sequence

import numpy as np

from junctura.arrays import Flags, Floats, Ints
from junctura.genotyping import thresholds
from junctura.genotyping.alleles import Label, LocusAllele
from junctura.genotyping.doubts import Doubts
from junctura.genotyping.likelihood import LocusReads
from junctura.genotyping.scoring import Scores
from junctura.genotyping.shares import Shares
from junctura.genotyping.support import support_for
from junctura.genotyping.verdicts import Reading, phred

_HIGHEST_LIKELIHOOD_GAP = 9999  # in PL
_CREDIBLE = 0.05  # of the best genotype's chance: the others whose lengths an interval takes in


def either(one: float, other: float) -> float:
    return min(one + other - one * other, 1)


def phred_gaps(log_likelihoods: Floats) -> tuple[int, ...]:
    """As PL: how far each is behind the best."""
    gaps = 10 * (log_likelihoods.max() - log_likelihoods) / math.log(10)
    return tuple(round(min(gap, _HIGHEST_LIKELIHOOD_GAP)) for gap in gaps.tolist())


class Posterior:
    """Of the genotypes that carry the same alleles, the best speaks for all."""

    def __init__(
        self, reads: LocusReads, scores: Scores, labels: Sequence[Label], alleles: Sequence[LocusAllele], ploidy: int
    ) -> None:
        self._reads, self._scores, self._alleles, self._ploidy = reads, scores, alleles, ploidy
        self._carries = np.array([[allele in label for allele in range(len(alleles))] for label in labels], bool)
        order = (-scores.log_likelihoods).argsort(kind="stable")
        kinds = np.sort(np.array([labels.index(label) for label in labels])[scores.genotypes[order]], axis=1)
        kept = order[np.unique(kinds @ (len(labels), 1), return_index=True)[1]]
        has: Flags = np.logical_or(*self._carries[scores.genotypes[kept].T])
        weights = scores.log_likelihoods[kept] + has @ np.log([allele.prior for allele in alleles])
        weights += math.log(thresholds.SECOND_ALLELE_GAIN) * (has.sum(axis=1) > 1)
        ranks = (-weights).argsort(kind="stable")
        # From the likeliest down.
        self._genotypes, self._log_likelihoods = scores.genotypes[kept[ranks]], scores.log_likelihoods[kept[ranks]]
        self._chances: Floats = np.exp(weights[ranks] - np.logaddexp.reduce(weights))
        self.best = Shares.of(self._weights(self._genotypes[0].tolist()))
        self.called: list[int] = np.flatnonzero(has[ranks[0]]).tolist()

    def reading(self, allele: int, doubts: Doubts) -> Reading:
        change, is_called = self._alleles[allele].change, allele in self.called
        alike = [n for n, one in enumerate(self._alleles) if n == allele or (is_called and change.is_like(one.change))]
        # Alleles of about its length that lost to it count as it, or a redundant panel would leave every copy in doubt.
        carries = self._carrying([n for n in alike if n == allele or n not in self.called])
        copies = carries[self._genotypes].sum(axis=1) * self._ploidy // 2
        support = support_for(self._reads, self._scores, *self._sides(carries))
        risk = 0 if not is_called else thresholds.MISFIT_RISK if support.is_too_rare else doubts.risk(change)
        absence = self._chances[~self._carrying(alike)[self._genotypes].any(axis=1)].sum()
        is_rough = is_called and doubts.is_rough(change)
        return Reading(
            copies=int(copies[0]) if support.depth or self._reads.bystanders else None,
            copies_quality=round(phred(either(self._chances[copies != copies[0]].sum(), risk))),
            absence=either(absence, risk),
            likelihoods=self._likelihoods(copies),
            support=(support.against, support.in_favour),
            depth=support.depth,
            share=support.share,
            is_misfit=risk == thresholds.MISFIT_RISK,
            is_one_sided=change in doubts.one_sided,
            growths=self._growths(change.growth, doubts) if is_rough else None,
            may_be_longer=is_rough and change.growth > 0 and doubts.may_be_longer,
        )

    def _carrying(self, alleles: Sequence[int]) -> Flags:
        """Which haplotypes carry any of them."""
        return np.asarray(self._carries[:, list(alleles)].any(axis=1))

    def _likelihoods(self, copies: Ints) -> tuple[int, ...]:
        """As PL: of the best genotype with each number of copies."""
        best = np.array([self._log_likelihoods[copies == n].max(initial=-math.inf) for n in range(self._ploidy + 1)])
        return phred_gaps(best)

    def _sides(self, carries: Flags) -> tuple[Floats, Floats]:
        """The called haplotypes with an allele and without it. Failing those, its likeliest and the reference's."""
        ranked, is_plain, best = self._genotypes.ravel(), ~self._carrying(range(len(self._alleles))), self._genotypes[0]
        carriers = best[carries[best]].tolist() or ranked[carries[ranked]][:1].tolist() or [0]
        others = best[~carries[best]].tolist() or ranked[is_plain[ranked]][:1].tolist()
        return self._weights(carriers), self._weights(others)

    def _weights(self, haplotypes: list[int]) -> Floats:
        return np.bincount(haplotypes, minlength=len(self._carries)) / len(haplotypes)

    def _growths(self, growth: int, doubts: Doubts) -> tuple[int, int]:
        """From what the credible genotypes have in the allele's place."""
        by_haplotype = self._carries @ np.array([allele.change.growth for allele in self._alleles])
        credible = by_haplotype[self._genotypes[self._chances >= _CREDIBLE * self._chances[0]]].tolist()
        return doubts.growth_range(growth, [min(pair, key=lambda other: abs(other - growth)) for pair in credible])
