import math
from itertools import product

import numpy as np
import pytest

from junctura.graph.histogram import choose_threshold, read_spectrum

GENOME = 1_000_000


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
    spectrum, threshold = read_spectrum(histogram), choose_threshold(histogram)
    assert spectrum.kmer_coverage == pytest.approx(coverage, rel=0.2 if heterozygous else 0.03)
    assert spectrum.genome_size == pytest.approx(GENOME, rel=0.25 if heterozygous else 0.03)
    assert genomic[:threshold].sum() < 0.04 * GENOME
    assert errors(coverage)[threshold:].sum() < 0.25 * GENOME


def test_an_organelle_in_a_shallow_sample_is_not_taken_for_the_genome():
    histogram = poisson(1.5, GENOME) + errors(1.5) + poisson(200, 1000)
    assert not read_spectrum(histogram).has_peak
    assert choose_threshold(histogram) == 2
