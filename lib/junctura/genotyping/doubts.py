"""How far to trust the best of the genotypes that were tried, given that the true one may not be among them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from junctura import dna
from junctura.arrays import Flags, Ints
from junctura.genotyping import thresholds
from junctura.genotyping.bystanders import PLAIN_EDITS
from junctura.genotyping.changes import Change, Haplotype, are_similar_growths
from junctura.genotyping.library import RECRUITED
from junctura.genotyping.likelihood import LocusReads
from junctura.genotyping.loci import Locus
from junctura.genotyping.search import Search
from junctura.genotyping.spanning import has_unspanned_place
from junctura.tandem_repeats import is_made_of


@dataclass(frozen=True)
class Doubts:
    """About one sample at one locus."""

    is_misfit: bool = False
    may_be_longer: bool = False  # reads are left over, or none can be recruited from the allele's middle
    sequence_risk: float = thresholds.LEAST_RISK  # from the repeats in its haplotypes
    searched_growths: tuple[tuple[int, ...], ...] = ()  # of each search's two haplotypes
    one_sided: frozenset[Change] = frozenset()  # inversions that fragments show at one junction alone

    def rival_growths(self, growth: int) -> list[int]:
        """What each search has in the place of an allele."""
        return [min(growths, key=lambda other: abs(other - growth)) for growths in self.searched_growths]

    def is_rough(self, change: Change) -> bool:
        """Whether the length of a called allele is better given as a range."""
        return change.action == "replace" and self.length_risk(change.growth) > thresholds.REPEAT_RISK

    def growth_range(self, growth: int, rivals: Sequence[int]) -> tuple[int, int]:
        """Around the allele, its rivals, and what the searches have in its place."""
        growths, slack = [growth, *rivals, *self.rival_growths(growth)], round(thresholds.LENGTH_SLACK * abs(growth))
        return min(growths) - slack, max(growths) + slack

    def length_risk(self, growth: int) -> float:
        """The chance that a called allele has another length, although no rival that was tried is better."""
        if abs(growth) < thresholds.NEARLY_LARGE:
            return self.sequence_risk
        if self.is_misfit:
            return thresholds.MISFIT_RISK
        # Outside repeats, a haplotype may hold two alleles, and then has the length of neither.
        is_agreed = all(are_similar_growths(growth, other) for other in self.rival_growths(growth))
        is_disputed = not is_agreed and self.sequence_risk > thresholds.LEAST_RISK
        return thresholds.DISPUTED_RISK if is_disputed else self.sequence_risk

    def risk(self, change: Change) -> float:
        """That, or the chance that true junctions belong to some other event, as they may if no pair spans both."""
        if change in self.one_sided:
            return thresholds.MISFIT_RISK
        is_long = change.size >= thresholds.LONG_CHANGE or change.action == "unclosed"
        return max(self.length_risk(change.growth), thresholds.LONG_CHANGE_RISK * is_long)


@dataclass(frozen=True)
class Examination:
    """Of one sample's called genotype, at a locus with one window."""

    locus: Locus
    given: Sequence[Haplotype]  # the reference's, then the candidates'
    called: Mapping[str, float]  # the share of each haplotype
    edits: Ints  # of each fragment, on the one that it fits better
    reads: LocusReads
    searches: Sequence[Search]

    def doubts(self, depth_deviation: float) -> Doubts:
        large = [one for one in self.called if abs(self._growth(one)) >= thresholds.NEARLY_LARGE]
        flanks = self.locus.flanks(len(self.given[0][0]))
        # Of sequence that is no repeat's, a finder has seen all the reads, which the search has not.
        assembled = [one for one in large if self._has_other_units(one) or not self._is_proposed(one)]
        # No haplotype has the neighbour's allele, so the fragments that reach into it are lost to all.
        is_counted = bool(assembled) or not self.locus.has_neighbour
        is_short = is_counted and (depth_deviation > thresholds.MOST_DEPTH_DEVIATION or self._leaves_reads())
        is_misfit = (
            is_short
            or (is_counted and depth_deviation < -thresholds.MOST_DEPTH_DEVIATION)
            or any(has_unspanned_place(self.reads, one, flanks, self.called[one]) for one in large)
        )
        is_out_of_reach = any(map(self._is_out_of_reach, assembled))
        return Doubts(
            is_misfit,
            is_short or is_out_of_reach,
            thresholds.DISPUTED_RISK if is_out_of_reach or self.locus.is_satellite else self._repeat_risk(assembled),
            tuple(tuple(map(self._growth, search.best)) for search in self.searches),
        )

    def _growth(self, haplotype: str) -> int:
        return len(haplotype) - len(self.given[0][0])

    def _core(self, haplotype: str) -> str:
        left, right = self.locus.flanks(len(self.given[0][0]))
        return haplotype[left : len(haplotype) - right]

    def _has_other_units(self, haplotype: str) -> bool:
        """It differs from the reference by units of the locus's repeat, and not by foreign sequence."""
        plain = self._core(self.given[0][0])
        return self.locus.is_tandem_repeat and is_made_of(self._core(haplotype), plain, beyond=len(plain))

    def _is_proposed(self, haplotype: str) -> bool:
        return any(are_similar_growths(self._growth(haplotype), self._growth(other[0])) for other in self.given)

    def _leaves_reads(self) -> bool:
        """No haplotype has the variants of the flanks, so the fragments that may hold one do not count."""
        counts = self.reads.fragments.is_anchored & ~self.reads.differs_in_flank
        excused = self._fit_but_for_snps()
        unexplained = min(int((counts & ~excused & ~search.is_explained).sum()) for search in self.searches)
        share = 1 - (1 - thresholds.MOST_UNEXPLAINED) * (1 - self.reads.library.unfit_share)
        return unexplained > share * int(counts.sum()) + thresholds.LEAST_SUPPORT

    def _fit_but_for_snps(self) -> Flags:
        """In a distant strain most fragments hold some. In a repeat, a few edits are what a wrong length leaves."""
        most = PLAIN_EDITS * np.diff(self.reads.fragments.starts[::4]) / 2
        return np.asarray((self.edits <= most) & (not self.locus.is_tandem_repeat))

    def _is_out_of_reach(self, haplotype: str) -> bool:
        """It has few markers, and is longer than the pairs from both flanks reach."""
        core, span = self._core(haplotype), self.reads.library.span
        is_long = len(core) > 2 * span and self._growth(haplotype) > span
        return is_long and 2 * self.reads.exposures(dna.encode(core))[RECRUITED] < len(core) - span

    def _repeat_risk(self, assembled: Sequence[str]) -> float:
        """By what it takes to order the units of the haplotypes: reads, pairs, or more than there is."""
        searched = [one for search in self.searches for one in search.best] if self.locus.is_tandem_repeat else []
        cores, library = set(map(self._core, (*assembled, *searched))), self.reads.library
        if any(_repeats_a_word(core, library.span) for core in cores):
            return thresholds.DISPUTED_RISK
        if not self.locus.is_tandem_repeat:
            return thresholds.LEAST_RISK
        is_beyond_reads = any(_repeats_a_word(core, library.read_length) for core in cores)
        return thresholds.LONG_REPEAT_RISK if is_beyond_reads else thresholds.REPEAT_RISK


def _repeats_a_word(bases: str, length: int) -> bool:
    starts = range(0, len(bases) - length, length // 8 + 1)
    return any(bases.find(bases[start : start + length], start + 1) >= 0 for start in starts)
