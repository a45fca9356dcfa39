import math
from itertools import product

import numpy as np
import pytest

from junctura.graph.histogram import choose_threshold, read_spectrum

GENOME, K = 1_000_000, 31


def poisson(mean, kmers):
    counts = np.arange(65536)
    log_factorials = np.r_[0, np.log(counts[1:]).cumsum()]
    histogram = (kmers * np.exp(counts * math.log(mean) - mean - log_factorials)).round().astype(np.int64)
    histogram[0] = 0
    return histogram


def errors(coverage):
    return poisson(coverage * 0.003, 93 * GENOME)


@pytest.mark.parametrize(("coverage", "heterozygous"), [(12, 0), (12, 0.1), *product([30, 100, 1000], [0, 0.3])])
def test_coverage_size_and_threshold(coverage, heterozygous):
    genomic = poisson(coverage, GENOME * (1 - heterozygous)) + poisson(coverage / 2, 2 * GENOME * heterozygous)
    histogram = genomic + errors(coverage)
    spectrum, threshold = read_spectrum(histogram, K), choose_threshold(histogram, K)
    assert spectrum.kmer_coverage == pytest.approx(coverage, rel=0.2 if heterozygous else 0.03)
    assert spectrum.genome_size == pytest.approx(GENOME, rel=0.25 if heterozygous else 0.03)
    assert genomic[:threshold].sum() < 0.04 * GENOME
    assert errors(coverage)[threshold:].sum() < 0.25 * GENOME


def test_an_organelle_in_a_shallow_sample_is_not_taken_for_the_genome():
    histogram = poisson(1.5, GENOME) + errors(1.5) + poisson(200, 1000)
    assert not read_spectrum(histogram, K).has_peak
    assert choose_threshold(histogram, K) == 2


@pytest.mark.parametrize(("copies", "kmers"), [(3, GENOME // 2), (50, GENOME // 10), (300, 5000), (1000, 2000)])
def test_a_plasmid_or_satellite_with_most_of_the_reads_is_not_taken_for_the_genome(copies, kmers):
    histogram = poisson(30, GENOME) + errors(30) + poisson(30 * copies, kmers)
    assert read_spectrum(histogram, K).kmer_coverage == pytest.approx(30, rel=0.03)
    assert choose_threshold(histogram, K) <= 4


def test_the_errors_of_a_very_deep_sample_are_not_taken_for_the_genome():
    histogram = poisson(10_000, GENOME) + errors(10_000)
    assert read_spectrum(histogram, K).kmer_coverage == pytest.approx(10_000, rel=0.03)
