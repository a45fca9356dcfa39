"""How far to trust the best of the genotypes that were tried, given that the true one may not be among them."""

from collections.abc import Sequence
from typing import NamedTuple

from junctura import dna
from junctura.genotyping import thresholds
from junctura.genotyping.changes import Haplotype, are_similar_growths
from junctura.genotyping.library import Library
from junctura.genotyping.likelihood import LocusReads
from junctura.genotyping.loci import Locus
from junctura.genotyping.search import Search
from junctura.genotyping.spanning import has_unspanned_place

LOG = []


class Doubts(NamedTuple):
    """About one sample at one locus."""

    is_misfit: bool = False
    repeat_risk: float = thresholds.LEAST_RISK
    searched_growths: tuple[tuple[int, ...], ...] = ()  # of each search's two haplotypes

    def rival_growths(self, growth: int) -> list[int]:
        """What each search has in the place of an allele."""
        return [min(growths, key=lambda other: abs(other - growth)) for growths in self.searched_growths]

    def risk(self, growth: int) -> float:
        """The chance that a called allele is wrong although no rival that was tried is better."""
        if abs(growth) < thresholds.NEARLY_LARGE:
            return self.repeat_risk
        if self.is_misfit:
            return thresholds.MISFIT_RISK
        is_agreed = all(are_similar_growths(growth, other) for other in self.rival_growths(growth))
        is_disputed = not is_agreed and self.repeat_risk > thresholds.LEAST_RISK
        return thresholds.DISPUTED_RISK if is_disputed else self.repeat_risk


def doubts_about(
    locus: Locus,
    given: Sequence[Haplotype],
    best: Sequence[Haplotype],
    reads: LocusReads,
    searches: Sequence[Search],
    deviation: float,
) -> Doubts:
    """`best` is the called genotype, and `deviation` that of the number of fragments from what it would give."""
    plain = given[0][0]
    left, right = flanks = locus.flanks(len(plain))
    large = [one[0] for one in best if len(one) == 1 and abs(len(one[0]) - len(plain)) >= thresholds.NEARLY_LARGE]
    is_judged = reads.fragments.is_anchored & ~reads.differs_in_flank
    unexplained = min(int((is_judged & ~search.is_explained).sum()) for search in searches)
    is_misfit = all(len(one) == 1 for one in best) and (
        unexplained > thresholds.MOST_UNEXPLAINED * is_judged.sum() + thresholds.LEAST_SUPPORT
        or abs(deviation) > thresholds.MOST_DEPTH_DEVIATION
        or any(has_unspanned_place(reads, one, flanks, large.count(one) / 2) for one in set(large))
    )
    cores = {one[left : len(one) - right] for one in (*large, *(h for search in searches for h in search.best))}
    assembled = [
        one[left : len(one) - right]
        for one in large
        if locus.repeats or all(abs(len(one) - len(other[0])) > 0.1 * abs(len(one) - len(plain)) for other in given)
    ]
    risk = _repeat_risk(cores, reads.library) if locus.repeats else thresholds.LEAST_RISK
    if assembled and not locus.repeats and any(_repeats_a_word(core, reads.library.span) for core in assembled):
        risk = thresholds.DISPUTED_RISK
    if any(_is_out_of_reach(core, len(plain) - left - right, reads) for core in assembled):
        risk = thresholds.DISPUTED_RISK
    LOG.append(
        dict(
            uf=round(unexplained / max(is_judged.sum(), 1), 2),
            z=round(deviation, 1),
            un=unexplained,
            cores=cores,
            g=[[len(one) - len(plain) for one in search.best] for search in searches],
        )
    )
    return Doubts(is_misfit, risk, tuple(tuple(len(one) - len(plain) for one in search.best) for search in searches))


def _repeat_risk(cores: set[str], library: Library) -> float:
    """By what it takes to order the units of the haplotypes: reads, pairs, or more than there is."""
    if any(_repeats_a_word(core, library.span) for core in cores):
        return thresholds.DISPUTED_RISK
    if any(_repeats_a_word(core, library.read_length) for core in cores):
        return thresholds.LONG_REPEAT_RISK
    return thresholds.REPEAT_RISK


def _is_out_of_reach(core: str, plain_length: int, reads: LocusReads) -> bool:
    """It has few markers, and is longer than the pairs from both flanks reach."""
    is_long = len(core) > max(2 * reads.library.span, plain_length + reads.library.span)
    return is_long and 2 * reads.exposures(dna.encode(core))[0] < len(core) - reads.library.span


def _repeats_a_word(bases: str, length: int) -> bool:
    return any(bases.find(bases[at : at + length], at + 1) >= 0 for at in range(0, len(bases) - length, length // 8))
