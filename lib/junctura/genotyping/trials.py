"""The haplotypes that one search has tried, and the best genotype that any two of them make."""

import numpy as np

from junctura.arrays import Bytes, Flags, Floats, Ints
from junctura.genotyping import thresholds
from junctura.genotyping.library import RECRUITED
from junctura.genotyping.likelihood import LocusReads, log_likelihoods

_STRAYS = np.array(thresholds.STRAY_SHARE)  # errors are masked here, so a stray's chance is the same for all fragments
_CLEAR_DIFFERENCE = 0.05  # of the growth, between the lengths of two finalists


class Trials:
    """The first haplotype is the reference's."""

    def __init__(self, reads: LocusReads, ploidy: int, room: int) -> None:
        self._reads, self._ploidy = reads, ploidy
        self.haplotypes: list[Bytes] = []
        self.best = 0, 0
        self._seen: set[bytes] = set()
        self._chances, self._exposures = np.empty((room, reads.fragments.size)), np.empty(room)
        self._partners: list[int] = []  # of each haplotype: the best of those tried before it, or itself
        self._is_explained = np.zeros(reads.fragments.size, bool)

    def is_new(self, haplotype: Bytes) -> bool:
        return haplotype.tobytes() not in self._seen

    def explains(self, index: int) -> Flags:
        return self._chances[index] > thresholds.STRAY_SHARE

    def add(self, haplotype: Bytes, chances: Floats) -> float:
        """Returns by how much the log-likelihood of the best genotype has risen."""
        new = len(self.haplotypes)
        self._seen.add(haplotype.tobytes())
        self.haplotypes.append(haplotype)
        self._chances[new], self._exposures[new] = chances, self._reads.exposures(haplotype)[RECRUITED]
        self._is_explained |= self.explains(new)
        genotypes = np.array([self.best, *((new, other) for other in range(0 if self._ploidy == 2 else new, new + 1))])
        scores = self._scores(genotypes)
        self._partners.append(int(genotypes[1 + scores[1:].argmax(), 1]))
        self.best = int(genotypes[scores.argmax(), 0]), int(genotypes[scores.argmax(), 1])
        return float(scores.max() - scores[0])

    def finalists(self) -> list[Bytes]:
        """Those of the best genotype, and of the next best ones whose lengths differ from all before."""
        genotypes = np.array([self.best, *enumerate(self._partners)])
        growths = np.sort(np.array(list(map(len, self.haplotypes)))[genotypes] - len(self.haplotypes[0]), axis=1)
        scores, chosen = self._scores(genotypes), [0]
        for index in (-scores).argsort(kind="stable").tolist():
            if len(chosen) == thresholds.FINALISTS or scores[index] < scores[0] - thresholds.FINALISTS_REACH:
                break
            if (abs(growths[chosen] - growths[index]) > _CLEAR_DIFFERENCE * abs(growths[index])).any(axis=1).all():
                chosen.append(index)
        return [self.haplotypes[index] for index in dict.fromkeys(genotypes[chosen].ravel().tolist())]

    def _scores(self, genotypes: Ints) -> Floats:
        explained = int(self._is_explained.sum()) + self._reads.bystanders
        chances, exposures = (
            (of[genotypes[:, 0]] + of[genotypes[:, 1]]) / 2 for of in (self._chances, self._exposures)
        )
        return log_likelihoods(self._reads.library, chances, exposures, _STRAYS, explained)
