"""Aligns one sample's fragments to the haplotypes of a locus, and scores every genotype."""

from functools import cache
from typing import NamedTuple

import numpy as np

from junctura import dna
from junctura.arrays import Floats, Ints
from junctura.genotyping import thresholds
from junctura.genotyping.aligning import align
from junctura.genotyping.changes import Haplotype
from junctura.genotyping.likelihood import LocusReads, log_likelihoods
from junctura.genotyping.placements import NONE, fit_of

_NO_FIT = 1_000


class _Segment(NamedTuple):
    chances: Floats
    edits: Ints
    exposures: Floats


class Scores(NamedTuple):
    chances: Floats  # (haplotypes, fragments)
    exposures: Floats  # (haplotypes, 2)
    strays: Floats  # (fragments): the chance that it is a chimera, or comes from another place
    genotypes: Ints  # (genotypes, 2): haplotypes. A haploid's is its one, twice.
    log_likelihoods: Floats


class Scorer:
    def __init__(self, reads: LocusReads, ploidy: int) -> None:
        self.reads, self._ploidy = reads, ploidy
        self._segment = cache(self._align)

    def scores(self, haplotypes: list[Haplotype]) -> Scores:
        fragments, library = self.reads.fragments, self.reads.library
        aligned = [list(map(self._segment, haplotype)) for haplotype in haplotypes]
        chances = np.array([sum(segment.chances for segment in segments) for segments in aligned])
        exposures = np.array([sum(segment.exposures for segment in segments) for segments in aligned])
        edits = np.min([segment.edits for segments in aligned for segment in segments], axis=0)
        elsewhere = library.most_edits(fragments.markers)
        strays = np.maximum(thresholds.STRAY_SHARE * thresholds.EDIT_CHANCE**edits, thresholds.EDIT_CHANCE**elsewhere)
        count = len(haplotypes)
        genotypes = np.column_stack(np.triu_indices(count) if self._ploidy == 2 else np.diag_indices(count))
        is_explained = chances.max(axis=0) > strays

        def score(among: np.ndarray, column: int) -> Floats:
            mean_chances, mean_exposures = (
                chances[:, among][genotypes].mean(axis=1),
                exposures[genotypes, column].mean(axis=1),
            )
            return log_likelihoods(
                library, mean_chances, mean_exposures, strays[among], int(among.sum()) + self.reads.bystanders
            )

        anchored = score(is_explained & fragments.is_anchored, 1)
        unanchored = score(is_explained, 0) - anchored
        total = anchored + np.maximum(unanchored - unanchored.max(), -thresholds.UNANCHORED_CAP)
        return Scores(chances, exposures, strays, genotypes, total)

    def _align(self, segment: str) -> _Segment:
        codes, fragments = dna.encode(segment), self.reads.fragments
        fit = fit_of(fragments, align(fragments, codes), self.reads.library.length_chances)
        return _Segment(fit.chances, np.where(fit.edits == NONE, _NO_FIT, fit.edits), self.reads.exposures(codes))
