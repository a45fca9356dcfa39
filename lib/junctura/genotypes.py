"""Genotypes from the support that a sample gives to two alleles."""

import math

from junctura.composition import DIPLOID
from junctura.variants import Genotype

CALLS = {1: ("0", "1"), 2: ("0/0", "0/1", "1/1")}  # VCF's GT, by ploidy and then by copies of the variant
MAX_QUALITY = 99
_STRAY_SUPPORT = 0.02  # the share of a homozygote's support that errors and repeats lend to the other allele
_STRAYS_PER_RAREST = 0.1  # less, if an allele that is wanted could be nearly as rare


def call_genotype(reference_support: float, variant_support: float, haplotypes: int) -> Genotype:
    """The most likely genotype if each read is drawn from one of the haplotypes at random."""
    support = round(reference_support), round(variant_support)
    if not any(support) or not haplotypes:
        return Genotype.missing(min(haplotypes, DIPLOID))
    shares = _shares(haplotypes, variant_support / (reference_support + variant_support))
    shares[-1] = 1 - shares[0]
    scores = [reference_support * math.log10(1 - share) + variant_support * math.log10(share) for share in shares]
    return _most_likely(scores, support)


def genotype_from_depth(variant_support: float, coverage: float, haplotypes: int) -> Genotype:
    """For a variant that leaves the reference allele no sequence of its own, as a duplication does.

    Its support is taken as a Poisson count, whose mean is the share of the coverage that its copies make up.
    """
    if not haplotypes:
        return Genotype.missing(0)
    means = [share * max(coverage, 1) for share in _shares(haplotypes, variant_support / max(coverage, 1))]
    scores = [(variant_support * math.log(mean) - mean) / math.log(10) for mean in means]
    return _most_likely(scores, (round(max(coverage - variant_support, 0)), round(variant_support)))


def _shares(haplotypes: int, seen: float) -> list[float]:
    """Of the variant, in each genotype. In a population, 0/1 is any share from the rarest allele's to all but that."""
    rarest = 1 / haplotypes
    mixed = [min(max(seen, rarest), 1 - rarest)] * (haplotypes > 1)
    return [min(_STRAY_SUPPORT, _STRAYS_PER_RAREST * rarest), *mixed, 1]


def is_too_deep(genotype: Genotype, coverage: float) -> bool:
    """A heterozygote whose alleles add up to more than one locus is more likely two copies of a repeat."""
    return "0" in genotype.call and sum(genotype.support) > coverage + max(0.25 * coverage, 2 * math.sqrt(coverage))


def _most_likely(scores: list[float], support: tuple[int, int]) -> Genotype:
    """`scores` are log10 likelihoods, by the number of copies of the variant."""
    ploidy = len(scores) - 1
    second, best = sorted(scores)[-2:]
    return Genotype(CALLS[ploidy][scores.index(best)], min(round(10 * (best - second)), MAX_QUALITY), support)
