"""The settings of genotype-calls."""

from dataclasses import dataclass

from junctura.composition import Composition


@dataclass(frozen=True)
class GenotypeSettings(Composition):
    max_fragment: int = 800
    discover: bool = False  # also report the alleles that the reads spell at a locus or in any long tandem repeat
    inverted_repeats: bool = False  # also seek inversions between inverted repeats, in a pass of their own
    min_length: int = 0
    keep_rejected: bool = False
