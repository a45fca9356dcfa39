"""Aligns one sample's fragments to the haplotypes of a locus, and scores every genotype."""

from functools import cache, partial
from typing import NamedTuple

import numpy as np

from junctura import dna
from junctura.arrays import Flags, Floats, Ints
from junctura.composition import Composition
from junctura.genotyping import thresholds
from junctura.genotyping.aligning import align
from junctura.genotyping.changes import Haplotype
from junctura.genotyping.library import ANCHORED, RECRUITED
from junctura.genotyping.likelihood import LocusReads, log_likelihoods
from junctura.genotyping.placements import NONE, Fit, fit_of

_NO_FIT = 1_000  # edits
# Among more haplotypes than this, a genotype must hold one of the best so many, or the pairs would be too many.
_LEADERS = 24


class _Segment(NamedTuple):
    fit: Fit
    edits: Ints
    exposures: Floats


class Scores(NamedTuple):
    chances: Floats  # (haplotypes, fragments)
    edits: Ints  # (haplotypes, fragments): of the likeliest placement, or more than any has
    exposures: Floats  # (haplotypes, RECRUITED and ANCHORED)
    strays: Floats  # (fragments): the chance that it is a chimera, or comes from another place
    genotypes: Ints  # (genotypes, 2): haplotypes. A haploid's is its one, twice.
    log_likelihoods: Floats

    def ranked_haplotypes(self) -> list[int]:
        """Each once, by the best genotype that it is in."""
        ranked = self.genotypes[(-self.log_likelihoods).argsort(kind="stable")]
        return list(dict.fromkeys(ranked.ravel().tolist()))


class Scorer:
    def __init__(self, reads: LocusReads, composition: Composition) -> None:
        self._reads, self._ploidy = reads, composition.written_ploidy
        self._stray_share = min(thresholds.STRAY_SHARE, thresholds.STRAYS_PER_RAREST / composition.haplotypes)
        self._segment = cache(partial(_aligned, reads))

    def fit(self, segment: str) -> Fit:
        return self._segment(segment).fit

    def scores(self, haplotypes: list[Haplotype]) -> Scores:
        """The first haplotype is the reference's."""
        aligned = [list(map(self._segment, haplotype)) for haplotype in haplotypes]
        chances = np.array([sum(segment.fit.chances for segment in segments) for segments in aligned])
        exposures = np.array([sum(segment.exposures for segment in segments) for segments in aligned])
        edits = np.array([np.min([segment.edits for segment in segments], axis=0) for segments in aligned])
        elsewhere = self._reads.library.most_edits(self._reads.fragments.markers)
        as_chimera = self._stray_share * thresholds.EDIT_CHANCE ** edits.min(axis=0)
        strays = np.maximum(as_chimera, thresholds.EDIT_CHANCE**elsewhere)

        def scored(is_wanted: Flags) -> Scores:
            genotypes = np.argwhere(np.triu(is_wanted | is_wanted.T))
            return Scores(
                chances, edits, exposures, strays, genotypes, self._weigh(chances, exposures, strays, genotypes)
            )

        is_wanted = np.eye(len(haplotypes), dtype=bool)
        if self._ploidy == 1:
            return scored(is_wanted)
        if len(haplotypes) <= _LEADERS:
            return scored(np.ones_like(is_wanted))
        is_wanted[0] = True
        leaders = scored(is_wanted).ranked_haplotypes()[:_LEADERS]
        is_wanted[leaders] = True
        return scored(is_wanted)

    def _weigh(self, chances: Floats, exposures: Floats, strays: Floats, genotypes: Ints) -> Floats:
        reads, is_explained = self._reads, chances.max(axis=0) > strays

        def weigh(among: Flags, kind: int) -> Floats:
            means = chances[:, among][genotypes].mean(axis=1), exposures[genotypes, kind].mean(axis=1)
            return log_likelihoods(reads.library, *means, strays[among], int(among.sum()) + reads.bystanders)

        anchored = weigh(is_explained & reads.fragments.is_anchored, ANCHORED)
        unanchored = weigh(is_explained, RECRUITED) - anchored
        return np.asarray(anchored + np.maximum(unanchored - unanchored.max(), -thresholds.UNANCHORED_CAP))


def _aligned(reads: LocusReads, segment: str) -> _Segment:
    codes, fragments = dna.encode(segment), reads.fragments
    fit = fit_of(fragments, align(fragments, codes), reads.library.length_chances)
    return _Segment(fit, np.where(fit.edits == NONE, _NO_FIT, fit.edits), reads.exposures(codes))
