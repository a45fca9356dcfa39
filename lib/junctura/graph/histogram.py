"""Reads the coverage, the genome size and the threshold for solid k-mers from a histogram of k-mer counts.

`histogram[c]` is the number of distinct k-mers that were seen c times. Errors fall away from c = 1 into a valley, and
the genome rises from it to a peak.
"""

import math
from dataclasses import dataclass

import numpy as np

from junctura.arrays import Ints
from junctura.graph.settings import LARGEST_COUNT

LEAST_THRESHOLD = 2
# Error k-mers that the threshold may let in, as a share of the genome's: always, where it would otherwise lose
# heterozygous k-mers, and where it would lose homozygous ones too.
_TOLERATED_ERRORS = (0.05, 0.2, 0.5)
_TOLERATED_LOSS = 1e-4
# Counts are pooled in bands 12% wide, so that a sparse histogram of a deep sample is smooth too.
_BAND_EDGES = np.unique(np.geomspace(1, LARGEST_COUNT + 1, 100).round()).astype(np.int64)


@dataclass(frozen=True)
class Spectrum:
    has_peak: bool
    valley: int
    kmer_coverage: float
    genome_size: int


def read_spectrum(histogram: Ints) -> Spectrum:
    counts = np.arange(len(histogram))
    occurrences = counts * histogram
    valley, peak = _valley_and_peak(histogram)
    if peak:
        coverage = float(peak)
        for _ in range(2):
            spread = max(coverage / 4, 2.5 * math.sqrt(coverage))  # deep heterozygous k-mers stay outside
            single_copy = slice(max(valley, round(coverage - spread)), round(coverage + spread) + 1)
            coverage = occurrences[single_copy].sum() / max(histogram[single_copy].sum(), 1) or coverage
        return Spectrum(True, valley, coverage, round(occurrences[valley:].sum() / coverage))
    # Errors hide the singletons, but for a Poisson count the next two give the mean: h(3) / h(2) = mean / 3.
    coverage = max(3 * histogram[3] / max(histogram[2], 1), 1) if histogram.any() else 0
    return Spectrum(False, 1, float(coverage), round(occurrences.sum() / max(coverage, 1)))


def choose_threshold(histogram: Ints) -> int:
    """Starts in the valley and moves down: a lost k-mer breaks a walk, while a kept error only adds a weak branch."""
    spectrum = read_spectrum(histogram)
    genomic = histogram[spectrum.valley :].sum()
    threshold = max(spectrum.valley, LEAST_THRESHOLD)
    while threshold > LEAST_THRESHOLD:
        coverages = spectrum.kmer_coverage / 2, spectrum.kmer_coverage
        at_risk = sum(_poisson_below(threshold, coverage) > _TOLERATED_LOSS for coverage in coverages)
        if histogram[threshold - 1 : spectrum.valley].sum() > _TOLERATED_ERRORS[at_risk] * genomic:
            break
        threshold -= 1
    return threshold


def _valley_and_peak(histogram: Ints) -> tuple[int, int]:
    """(1, 0) where there is no peak."""
    starts = _BAND_EDGES[:-1]
    occurrences = np.arange(len(histogram)) * histogram
    density = np.add.reduceat(histogram, starts) / np.diff(_BAND_EDGES)
    rises = np.flatnonzero(np.diff(density) > 0)
    # A rise with little behind it is a repeat family or an organelle in a shallow sample.
    if not len(rises) or occurrences[starts[rises[0] + 1] :].sum() < occurrences[2:].sum() / 3:
        return 1, 0
    weight = np.add.reduceat(occurrences, starts) / np.diff(np.log(_BAND_EDGES))
    top = rises[0] + 1 + weight[rises[0] + 1 :].argmax()
    peak = round(
        np.average(np.arange(starts[top], _BAND_EDGES[top + 1]), weights=histogram[starts[top] : _BAND_EDGES[top + 1]])
    )
    # Heterozygous k-mers peak at half the coverage, and the dip after them is not the valley.
    below_heterozygous = max(int(starts.searchsorted(0.4 * peak, "right")), 1)
    return int(starts[density[:below_heterozygous].argmin()]), peak


def _poisson_below(count: int, mean: float) -> float:
    return sum(math.exp(seen * math.log(mean) - mean - math.lgamma(seen + 1)) for seen in range(count))
