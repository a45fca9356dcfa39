"""The settings of genotype-calls."""

from dataclasses import dataclass


@dataclass(frozen=True)
class GenotypeSettings:
    ploidy: int = 2
    max_fragment: int = 800
    discover: bool = False  # also report the alleles that the reads spell at a locus or in any long tandem repeat
    min_length: int = 0
    keep_rejected: bool = False
