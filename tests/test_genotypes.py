"""Genotypes against the binomial and Poisson probabilities written out in full."""

from itertools import product
from math import comb, exp, factorial, log10

import pytest

from junctura.clones.clustering.genotyping import with_a_carrier
from junctura.genotypes import call_genotype, genotype_from_depth, is_too_deep
from junctura.variants import Genotype

SHARES = {1: {"0": 0.02, "1": 0.98}, 2: {"0/0": 0.02, "0/1": 0.5, "1/1": 0.98}}


def assert_likeliest(genotype, chances):
    second, best = sorted(chances.values())[-2:]
    assert chances[genotype.call] == pytest.approx(best)
    assert genotype.quality == pytest.approx(min(10 * log10(best / second), 99), abs=0.501)


@pytest.mark.parametrize("ploidy", SHARES)
def test_two_alleles_share_the_reads_binomially(ploidy):
    for plain, changed in list(product(range(40), repeat=2))[1:]:
        ways = comb(plain + changed, changed)
        genotype = call_genotype(plain, changed, ploidy)
        assert_likeliest(genotype, {call: ways * p**changed * (1 - p) ** plain for call, p in SHARES[ploidy].items()})
        assert (genotype.support, genotype.ploidy) == ((plain, changed), ploidy)


def test_no_support_gives_no_genotype():
    assert [call_genotype(0.4, 0.2, ploidy) for ploidy in (1, 2)] == [
        Genotype(call, 0, (0, 0)) for call in (".", "./.")
    ]
    assert not call_genotype(0, 0, 2).carries_variant


@pytest.mark.parametrize(("ploidy", "means"), [(1, {"0": 0.6, "1": 30}), (2, {"0/0": 0.6, "0/1": 15, "1/1": 30})])
def test_the_support_of_a_duplication_is_a_poisson_count(ploidy, means):
    for count in range(60):
        genotype = genotype_from_depth(count, 30, ploidy)
        assert_likeliest(genotype, {call: mean**count * exp(-mean) / factorial(count) for call, mean in means.items()})
        assert genotype.support == (max(30 - count, 0), count)


@pytest.mark.parametrize(
    ("support", "coverage", "expected"),
    [
        ((63, 62), 100, False),  # a quarter more is allowed
        ((63, 63), 100, True),
        ((12, 12), 16, False),  # at low coverage, two standard deviations
        ((12, 13), 16, True),
        ((0, 300), 100, False),  # with no reference allele, there is no second copy to blame
    ],
)
def test_a_heterozygote_may_be_only_a_little_deeper_than_one_locus(support, coverage, expected):
    assert is_too_deep(call_genotype(*support, 2), coverage) == expected


@pytest.mark.parametrize(
    ("supports", "expected"),
    [
        ([(9, 1)], ["0/1"]),
        ([(20, 1)], ["0/0"]),  # surely not a carrier
        ([(3, 0)], ["0/0"]),  # doubtful, but with no split clone
        ([(9, 1), (7, 1), (0, 0)], ["0/0", "0/1", "./."]),
        ([(7, 1), (0, 9)], ["0/0", "1/1"]),
    ],
)
def test_a_variant_from_clones_that_nobody_carries_goes_to_the_likeliest_sample(supports, expected):
    before = [call_genotype(*support, 2) for support in supports]
    after = with_a_carrier(before)
    assert [genotype.call for genotype in after] == expected
    assert all(
        new == old or (new.quality, new.support) == (0, old.support) for old, new in zip(before, after, strict=True)
    )
