"""How well a genotype explains the fragments of a locus, and their number.

Fragments start at random along both haplotypes. A genotype gains for each fragment that it explains, up to the ratio
to a stray's chance, and pays for its *exposure*: the number of places from which a fragment would have been recruited.

    log-likelihood = sum over fragments of log(chance under the genotype + chance as a stray) - rate * exposure

So an allele that is too short loses the reads of its missing part, or has too many for its length. One that is too
long, or false, pays for places that no read comes from. The rate is not known exactly, and is integrated out.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from junctura.arrays import Bytes, Flags, Floats
from junctura.genotyping.fragments import Fragments
from junctura.genotyping.library import Library
from junctura.genotyping.markers import Markers, marker_ends

# One locus in a hundred is taken to have a depth of its own, as on a plasmid, a male's X or in a copy-number variant.
_LOG_UNUSUAL, _BROAD = math.log(0.01), 0.5


@dataclass(frozen=True)
class LocusReads:
    """One sample at one locus."""

    fragments: Fragments
    library: Library
    markers: Markers
    locus: int
    bystanders: int = 0  # fragments that lie in the outer flanks, which count only by their number
    flank_exposure: float = 0  # of those flanks
    differs_in_flank: Flags = field(default_factory=lambda: np.empty(0, bool))  # by fragment

    def exposures(self, codes: Bytes) -> Floats:
        return self.library.exposures(marker_ends(self.markers, self.locus, codes), len(codes))


def log_likelihoods(library: Library, chances: Floats, exposures: Floats, strays: Floats, explained: int) -> Floats:
    """`chances` is (genotypes, fragments) and `exposures` (genotypes), each the mean over a genotype's haplotypes."""
    usual, unusual = (
        _log_count_chance(explained, exposures, library.rate, shape) for shape in (library.evenness, _BROAD)
    )
    return np.log(chances + strays).sum(axis=-1) + np.logaddexp(usual, unusual + _LOG_UNUSUAL)


def _log_count_chance(count: int, exposures: Floats, rate: float, shape: float) -> Floats:
    """Of a Poisson process whose rate has a gamma distribution."""
    scale = shape / rate
    return (
        math.lgamma(count + shape)
        - math.lgamma(shape)
        + shape * math.log(scale)
        - (count + shape) * np.log(exposures + scale)
    )
