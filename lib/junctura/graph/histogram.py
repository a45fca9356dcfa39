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
_TOLERATED_RARE_LOSS = 1e-3  # of the k-mers of a population's rarest variant, whatever errors that lets in
_ERROR_RECURRENCE = 0.01  # the share of a k-mer's reads that may misread it in the same way
_ERRORS_PER_BASE = 4  # distinct k-mers: three substitutions, and some more from the other haplotype
_BEYOND_HETEROZYGOUS = 2.5  # peaks further apart than this factor are not those of one diploid genome
# Counts are pooled in bands 12% wide, so that a sparse histogram of a deep sample is smooth too.
_BAND_EDGES = np.array(sorted({round(edge) for edge in np.geomspace(1, LARGEST_COUNT + 1, 100).tolist()}))


@dataclass(frozen=True)
class Spectrum:
    has_peak: bool
    valley: int
    kmer_coverage: float
    genome_size: int


def read_spectrum(histogram: Ints, k: int) -> Spectrum:
    counts = np.arange(len(histogram))
    occurrences = counts * histogram
    valley, peak = _valley_and_peak(histogram, k)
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


def choose_threshold(histogram: Ints, k: int, rarest_share: float | None = None) -> int:
    """Starts in the valley and moves down: a lost k-mer breaks a walk, while a kept error only adds a weak branch.

    In a population, `rarest_share` is that of the rarest variant whose k-mers are to be kept.
    """
    spectrum = read_spectrum(histogram, k)
    genomic = histogram[spectrum.valley :].sum()
    # Where the depth is uneven, the valley may lie far above any error.
    beyond_errors = 3 + math.ceil(3 * _ERROR_RECURRENCE * spectrum.kmer_coverage)
    threshold = start = max(min(spectrum.valley, beyond_errors), LEAST_THRESHOLD)
    while threshold > LEAST_THRESHOLD:
        coverages = spectrum.kmer_coverage / 2, spectrum.kmer_coverage
        at_risk = sum(_poisson_below(threshold, coverage) > _TOLERATED_LOSS for coverage in coverages)
        if histogram[threshold - 1 : start].sum() > _TOLERATED_ERRORS[at_risk] * genomic:
            break
        threshold -= 1
    rare = rarest_share and rarest_share * spectrum.kmer_coverage
    while rare and threshold > LEAST_THRESHOLD and _poisson_below(threshold, rare) > _TOLERATED_RARE_LOSS:
        threshold -= 1
    return threshold


def _valley_and_peak(histogram: Ints, k: int) -> tuple[int, int]:
    """(1, 0) where there is no peak."""
    starts = _BAND_EDGES[:-1]
    occurrences = np.arange(len(histogram)) * histogram
    density = np.add.reduceat(histogram, starts) / np.diff(_BAND_EDGES)
    rises = np.flatnonzero(np.diff(density) > 0)
    # A rise with little behind it is a repeat family or an organelle in a shallow sample.
    if not len(rises) or occurrences[starts[rises[0] + 1] :].sum() < occurrences[2:].sum() / 3:
        return 1, 0
    weight = np.add.reduceat(occurrences, starts) / np.diff(np.log(_BAND_EDGES))
    first = rises[0] + 1
    top = first + weight[first:].argmax()
    summits = [int(starts[band + 1]) for band in rises if band + 1 not in rises]
    while lower := _richer_peak_below(histogram, summits, int(starts[top]), k):
        top = first + weight[first : starts.searchsorted(_BEYOND_HETEROZYGOUS * lower)].argmax()
    peak = round(
        np.average(np.arange(starts[top], _BAND_EDGES[top + 1]), weights=histogram[starts[top] : _BAND_EDGES[top + 1]])
    )
    # Heterozygous k-mers peak at half the coverage, and the dip after them is not the valley.
    below_heterozygous = max(int(starts.searchsorted(0.4 * peak, "right")), 1)
    return int(starts[density[:below_heterozygous].argmin()]), peak


def _richer_peak_below(histogram: Ints, summits: list[int], peak: int, k: int) -> int:
    """A plasmid, an organelle or a satellite may have most of the reads, but the genome has more distinct k-mers.

    So do the errors of a very deep sample. Returns 0 if no summit has more, other than those.
    """

    def kmers_around(count: int) -> int:
        return int(histogram[count * 2 // 3 : count * 3 // 2 + 1].sum())

    richer = [
        count
        for count in summits
        if count * _BEYOND_HETEROZYGOUS < peak
        and kmers_around(count) > kmers_around(peak) * (1 if count > _ERROR_RECURRENCE * peak else _ERRORS_PER_BASE * k)
    ]
    return max(richer, key=kmers_around, default=0)


def _poisson_below(count: int, mean: float) -> float:
    return sum(math.exp(seen * math.log(mean) - mean - math.lgamma(seen + 1)) for seen in range(count))
