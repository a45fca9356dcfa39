"""One sample's reads at one locus, and the haplotypes that they make."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from junctura.composition import Composition
from junctura.genotyping.alleles import Alleles, Label
from junctura.genotyping.assembler import Window
from junctura.genotyping.bystanders import without_bystanders
from junctura.genotyping.changes import Change, Haplotype
from junctura.genotyping.doubts import Doubts, Examination
from junctura.genotyping.junctions import lacks_a_junction
from junctura.genotyping.likelihood import LocusReads
from junctura.genotyping.loci import Locus
from junctura.genotyping.mixture import Mixture
from junctura.genotyping.posterior import Posterior
from junctura.genotyping.scoring import Scorer, Scores
from junctura.genotyping.search import Search, search_window
from junctura.genotyping.shares import Shares
from junctura.genotyping.support import depth_deviation


class SampleAtLocus:
    def __init__(self, locus: Locus, given: list[Haplotype], reads: LocusReads, composition: Composition) -> None:
        """`given` are the locus's haplotypes."""
        self._locus, self._given, self._composition = locus, given, composition
        self._reads = without_bystanders(reads, locus, given[0])
        self._scorer = Scorer(self._reads, composition)
        windows = range(len(given[0]) if self._reads.fragments.size and not self._is_plain_at_both_ends() else 0)
        self._searches = [self._search(window) for window in windows]

    @property
    def has_large_change(self) -> bool:
        return any(len(searches) > 1 for searches in self._searches)

    @cached_property
    def ranked_haplotypes(self) -> list[Haplotype]:
        """The given and the assembled ones, by the best genotype that each is in."""
        haplotypes = list(dict.fromkeys([*self._given, *self._assembled()]))
        return [haplotypes[index] for index in self._scorer.scores(haplotypes).ranked_haplotypes()]

    def labelled(self, of_other_samples: Iterable[Haplotype], alleles: Alleles) -> dict[Haplotype, Label]:
        """The reference's comes first."""
        return {one: alleles.label(one) for one in (self._given[0], *self.ranked_haplotypes, *of_other_samples)}

    def judge(self, labels: dict[Haplotype, Label], alleles: Alleles) -> tuple[Posterior | Mixture, Doubts]:
        haplotypes = list(labels)
        scores = self._scorer.scores(haplotypes)
        given = self._reads, scores, list(labels.values()), alleles.all
        model = Mixture(*given) if self._composition.population else Posterior(*given, self._composition.ploidy)
        doubts = self._examined(haplotypes, scores, model.best) if model.called else Doubts()
        return model, replace(doubts, one_sided=frozenset(self._one_sided()))

    def _examined(self, haplotypes: list[Haplotype], scores: Scores, best: Shares) -> Doubts:
        """A search cannot spell a change with two cores or with an open middle, so it says nothing of such a call."""
        called = [haplotypes[index] for index in best.haplotypes]
        if not (self._searches and self._locus.is_open_to_new and all(len(one) == 1 for one in called)):
            return Doubts()
        shares = {one[0]: share for one, share in zip(called, best.shares.tolist(), strict=True)}
        edits = scores.edits[best.haplotypes].min(axis=0)
        examination = Examination(self._locus, self._given, shares, edits, self._reads, self._searches[0])
        return examination.doubts(depth_deviation(self._reads, scores, best))

    def _one_sided(self) -> Iterator[Change]:
        plain, *changed = self._given
        for change, haplotype in zip(self._locus.changes, changed, strict=True):
            if change.action == "invert" and lacks_a_junction(change, haplotype, plain, self._locus, self._scorer):
                yield change

    def _is_plain_at_both_ends(self) -> bool:
        """With two windows, a search could only make the reference's haplotype better still."""
        return len(self._given[0]) > 1 and self._scorer.scores(self._given).log_likelihoods.argmax() == 0

    def _search(self, number: int) -> list[Search]:
        bases = self._given[0][number]
        candidates = [haplotype[0] for haplotype in self._given[1:] if len(haplotype) == len(self._given[0]) == 1]
        window = Window(bases, *self._locus.flanks(len(bases), number))
        return search_window(self._reads, window, candidates, self._composition.written_ploidy)

    def _assembled(self) -> list[Haplotype]:
        """With two windows, they only give the reference's haplotype the sample's other variants."""
        if len(self._searches) == 1:
            return [(bases,) for search in self._searches[0] for bases in search.finalists]
        return list(zip(*(searches[0].best for searches in self._searches), strict=True))
