"""How far to trust the best of the genotypes that were tried, given that the true one may not be among them."""

from collections.abc import Sequence
from typing import NamedTuple

from junctura import dna
from junctura.genotyping import thresholds
from junctura.genotyping.changes import are_similar_growths
from junctura.genotyping.likelihood import LocusReads
from junctura.genotyping.loci import Locus
from junctura.genotyping.search import Search

LOG = []


class Doubts(NamedTuple):
    """About one sample at one locus."""

    leaves_reads: bool = False  # unexplained, as an allele that is too short does
    has_odd_depth: bool = False
    repeat_risk: float = thresholds.LEAST_RISK
    searched_growths: tuple[tuple[int, ...], ...] = ()  # of each search's two haplotypes

    @property
    def is_misfit(self) -> bool:
        return self.leaves_reads or self.has_odd_depth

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


def doubts_about(locus: Locus, plain: str, reads: LocusReads, searches: Sequence[Search], deviation: float) -> Doubts:
    """`deviation` is that of the number of fragments from what the best genotype leads one to expect."""
    is_judged = reads.fragments.is_anchored & ~reads.differs_in_flank
    unexplained = min(int((is_judged & ~search.is_explained).sum()) for search in searches)
    left, right = locus.flanks(len(plain))
    cores = {haplotype[left : len(haplotype) - right] for search in searches for haplotype in search.best}
    LOG.append(
        dict(
            uf=round(unexplained / max(is_judged.sum(), 1), 2),
            z=round(deviation, 1),
            un=unexplained,
            cores=cores,
            g=[[len(one) - len(plain) for one in search.best] for search in searches],
        )
    )
    return Doubts(
        unexplained > thresholds.MOST_UNEXPLAINED * is_judged.sum() + 2,
        abs(deviation) > thresholds.MOST_DEPTH_DEVIATION,
        _repeat_risk(cores, len(plain) - left - right, reads) if locus.repeats else thresholds.LEAST_RISK,
        tuple(tuple(len(one) - len(plain) for one in search.best) for search in searches),
    )


def _repeat_risk(cores: set[str], plain_length: int, reads: LocusReads) -> float:
    """By what it takes to order the units of the haplotypes: reads, pairs, or more than there is."""
    library = reads.library
    if any(_repeats_a_word(core, library.span) or _is_out_of_reach(core, plain_length, reads) for core in cores):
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
