"""Judges one locus in all samples."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

from junctura.formats.alleles import Edit
from junctura.formats.reference import Reference
from junctura.genotyping import thresholds
from junctura.genotyping.alleles import Alleles, Label
from junctura.genotyping.assembler import Window
from junctura.genotyping.bystanders import without_bystanders
from junctura.genotyping.changes import Change, Haplotype
from junctura.genotyping.doubts import Doubts, doubts_about
from junctura.genotyping.likelihood import LocusReads
from junctura.genotyping.loci import Locus
from junctura.genotyping.posterior import Posterior
from junctura.genotyping.scoring import Scorer
from junctura.genotyping.search import Search, search_window
from junctura.genotyping.support import depth_deviation
from junctura.genotyping.verdicts import Verdict, verdict_on
from junctura.indels import indel_in


class _Sample:
    """Its reads at the locus, and the haplotypes that they make."""

    def __init__(self, locus: Locus, given: list[Haplotype], reads: LocusReads, ploidy: int) -> None:
        self._locus, self._given, self._ploidy = locus, given, ploidy
        self._reads = without_bystanders(reads, locus, given[0])
        self._scorer = Scorer(self._reads, ploidy)
        self._searches = [self._search(window) for window in range(len(given[0]) if self._reads.fragments.size else 0)]
        self._haplotypes = list(dict.fromkeys([*given, *self._assembled()]))

    @property
    def has_large_change(self) -> bool:
        return any(len(searches) > 1 for searches in self._searches)

    @cached_property
    def ranked_haplotypes(self) -> list[Haplotype]:
        """By the best genotype that each is in."""
        scores = self._scorer.scores(self._haplotypes)
        ranked = scores.genotypes[(-scores.log_likelihoods).argsort(kind="stable")].ravel().tolist()
        return [self._haplotypes[index] for index in dict.fromkeys(ranked)]

    def labelled(self, others: Iterable[Haplotype], alleles: Alleles) -> dict[Haplotype, Label]:
        """Its own, the best first, and those of other samples."""
        return {one: alleles.label(one) for one in (self._given[0], *self.ranked_haplotypes, *others)}

    def judge(self, labels: dict[Haplotype, Label], alleles: Alleles) -> tuple[Posterior, Doubts]:
        scores = self._scorer.scores(list(labels))
        posterior = Posterior(self._reads, scores, list(labels.values()), alleles.all, self._ploidy)
        if not posterior.called or len(self._searches) != 1 or not self._locus.is_open_to_new:
            return posterior, Doubts()
        best = [list(labels)[index] for index in posterior.best]
        deviation = depth_deviation(self._reads, scores, posterior.best)
        return posterior, doubts_about(self._locus, self._given, best, self._reads, self._searches[0], deviation)

    def _search(self, number: int) -> list[Search]:
        bases = self._given[0][number]
        candidates = [haplotype[0] for haplotype in self._given[1:] if len(haplotype) == len(self._given[0]) == 1]
        window = Window(bases, *self._locus.flanks(len(bases), number))
        return search_window(self._reads, window, candidates, self._ploidy)

    def _assembled(self) -> list[Haplotype]:
        """With two windows, they only give the reference's haplotype the sample's other variants."""
        if len(self._searches) == 1:
            return [(bases,) for search in self._searches[0] for bases in search.finalists]
        return list(zip(*(searches[0].best for searches in self._searches), strict=True))


def judge_locus(
    locus: Locus, reference: Reference, reads: Sequence[LocusReads], ploidy: int, discovers: bool
) -> list[Verdict]:
    """One for each of its changes and, if it `discovers`, for each new allele that a sample carries."""
    given, discovers = locus.haplotypes(reference), discovers and locus.is_open_to_new
    samples = [_Sample(locus, given, one, ploidy) for one in reads]
    if not locus.changes and not any(sample.has_large_change for sample in samples):
        return []
    alleles = Alleles(locus, given, discovers)
    # The best haplotypes are labelled first, so that it is they that spell the new alleles.
    shared = {alleles.label(one): one for sample in samples for one in sample.ranked_haplotypes[:ploidy]}
    labels = [sample.labelled(shared.values(), alleles) for sample in samples]
    judged = [sample.judge(own, alleles) for sample, own in zip(samples, labels, strict=True)]
    called = sorted({allele for posterior, _ in judged for allele in posterior.called})
    new = [number for number in called if discovers and number >= len(locus.changes) and alleles.is_reported(number)]
    return [
        verdict_on(
            alleles.all[number].change
            if number < len(locus.changes)
            else _simplest(alleles.all[number].change, reference),
            alleles.origin_of(number),
            [posterior.reading(number, doubts) for posterior, doubts in judged],
        )
        for number in (*range(len(locus.changes)), *new)
    ]


def _simplest(change: Change, reference: Reference) -> Change:
    """A pure insertion or deletion, if that leaves out no more than small variants."""
    free_cost = thresholds.FREE_COST + thresholds.COST_PER_CHANGED_BASE * abs(change.growth)
    edit = Edit(change.start, change.end, change.bases)
    edit = indel_in(reference, change.contig, edit, free_cost, thresholds.COST_PER_KEPT_BASE)
    return replace(change, start=edit.start, end=edit.end, bases=edit.bases)
