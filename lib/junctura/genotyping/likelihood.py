"""How well each pair of haplotypes explains the fragments of a locus, and their number."""

from dataclasses import dataclass

import numpy as np

from junctura.arrays import Bytes, Floats
from junctura.genotyping.fragments import Fragments
from junctura.genotyping.library import Library
from junctura.genotyping.markers import Markers, marker_ends


@dataclass(frozen=True)
class LocusReads:
    """One sample at one locus."""

    fragments: Fragments
    library: Library
    markers: Markers
    locus: int
    bystanders: int = 0  # fragments that lie in the outer flanks, which count only by their number

    def exposures(self, codes: Bytes) -> Floats:
        return self.library.exposures(marker_ends(self.markers, self.locus, codes), len(codes))


def log_likelihoods(library: Library, chances: Floats, exposures: Floats, strays: Floats, explained: int) -> Floats:
    """`chances` is (genotypes, fragments) and `exposures` (genotypes), each the mean over a genotype's haplotypes."""
    shape = library.evenness
    return np.log(chances + strays).sum(axis=-1) - (explained + shape) * np.log(exposures + shape / library.rate)
