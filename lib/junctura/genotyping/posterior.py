"""From the scores of one sample's genotypes to what it says of each allele."""

import math
from collections.abc import Sequence

import numpy as np

from junctura.arrays import Flags, Floats
from junctura.genotyping import tuning
from junctura.genotyping.alleles import Label, LocusAllele, are_similar
from junctura.genotyping.likelihood import LocusReads, log_likelihoods
from junctura.genotyping.scoring import Scores
from junctura.genotyping.verdicts import Reading

_PHRED = 10 / math.log(10)
_TELLING = 10
_FRACTIONS = np.linspace(0, 1, 101)


def _log_prior(allele: LocusAllele) -> float:
    if allele.origin is not None:
        return math.log(tuning.CANDIDATE_PRIOR)
    return math.log(tuning.SMALL_PRIOR if abs(allele.change.growth) < 50 else tuning.NEW_PRIOR)


def _log_sum(values: Floats) -> float:
    return float(np.logaddexp.reduce(values)) if len(values) else -math.inf


class Posterior:
    """Of the haplotypes that carry the same alleles, the best speak for all."""

    def __init__(
        self, reads: LocusReads, scores: Scores, labels: Sequence[Label], alleles: Sequence[LocusAllele], ploidy: int
    ) -> None:
        self._reads, self._scores, self._alleles, self._ploidy = reads, scores, alleles, ploidy
        self._carries = np.zeros((len(labels), len(alleles)), bool)
        for row, label in zip(self._carries, labels, strict=True):
            row[list(label)] = True
        order = (-scores.log_likelihoods).argsort(kind="stable")
        kinds = np.sort(np.array([labels.index(label) for label in labels])[scores.genotypes[order]], axis=1)
        kept = order[np.sort(np.unique(kinds @ (len(labels), 1), return_index=True)[1])]
        self._genotypes, self._log_likelihoods = scores.genotypes[kept], scores.log_likelihoods[kept]
        copies = self._carries[self._genotypes].sum(axis=1)
        priors = (copies > 0) @ np.array(list(map(_log_prior, alleles)), float).reshape(-1)
        priors += math.log(tuning.SECOND_ALLELE_GAIN) * ((copies > 0).sum(axis=1) > 1)
        self._log_chances = self._log_likelihoods + priors - _log_sum(self._log_likelihoods + priors)
        self._best = int(self._log_chances.argmax())
        self.called = np.flatnonzero(copies[self._best]).tolist()

    def reading(self, allele: int) -> Reading:
        change, is_called = self._alleles[allele].change, allele in self.called
        similar = [
            n
            for n, other in enumerate(self._alleles)
            if n == allele or (is_called and are_similar(change, other.change))
        ]
        own = [n for n in similar if n == allele or n not in self.called]
        is_present = self._carries[:, similar].any(axis=1)[self._genotypes].any(axis=1)
        carries = self._carries[:, own].any(axis=1)
        copies = carries[self._genotypes].sum(axis=1) * self._ploidy // 2
        best = int(copies[self._best])
        likelihoods = np.array(
            [self._log_likelihoods[copies == n].max(initial=-math.inf) for n in range(self._ploidy + 1)]
        )
        with_it, without = self._sides(carries)
        return Reading(
            best,
            round(min(-_PHRED * _log_sum(self._log_chances[copies != best]), 99)),
            min(-_PHRED * _log_sum(self._log_chances[~is_present]), 999),
            tuple(np.minimum(_PHRED * (likelihoods.max() - likelihoods), 9999).round().astype(int).tolist()),
            support := self._support(with_it, without),
            sum(support),
            self._fraction(with_it[0], without[0]),
        )

    def _sides(self, carries: Flags) -> tuple[list[int], list[int]]:
        """The haplotypes that stand for the allele and for its absence: the called ones, or else the likeliest."""
        ranked = self._genotypes[(-self._log_chances).argsort(kind="stable")].ravel()
        called = self._genotypes[self._best]
        sides = [
            called[wanted[called]].tolist() or ranked[wanted[ranked]][:1].tolist() or [0]
            for wanted in (carries, ~carries)
        ]
        return sides[0], sides[1]

    def _support(self, with_it: list[int], without: list[int]) -> tuple[int, int]:
        chances, strays = self._scores.chances, self._scores.strays
        ours, theirs = chances[with_it].max(axis=0), chances[without].max(axis=0)
        is_anchored = self._reads.fragments.is_anchored
        counts = (
            is_anchored & (one > strays) & (one > _TELLING * other) for one, other in ((theirs, ours), (ours, theirs))
        )
        against, in_favour = (int(flags.sum()) for flags in counts)
        return against, in_favour

    def _fraction(self, with_it: int, without: int) -> float | None:
        chances, exposures, strays = (
            self._scores.chances[[with_it, without]],
            self._scores.exposures,
            self._scores.strays,
        )
        among = self._reads.fragments.is_anchored & (chances.max(axis=0) > strays)
        shares = np.column_stack([_FRACTIONS, 1 - _FRACTIONS])
        scores = log_likelihoods(
            self._reads.library,
            shares @ chances[:, among],
            shares @ exposures[[with_it, without], 1],
            strays[among],
            int(among.sum()) + self._reads.bystanders,
        )
        return float(_FRACTIONS[scores.argmax()]) if among.any() else None
