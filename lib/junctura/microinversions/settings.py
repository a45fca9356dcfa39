"""The settings of anchor-match: those that shape the evidence, and those that only turn it into calls."""

from dataclasses import dataclass

from junctura.composition import Composition

LONGEST_READ = 1000


@dataclass(frozen=True)
class MatchSettings:
    match_bonus: int = 1
    mismatch_penalty: int = 4
    gap_open: int = 6
    gap_extend: int = 1
    junction_penalty: int = 8
    min_gain: int = 6  # by which an inversion must outscore every alignment without one
    max_differences: int = 4  # in a read that matches plainly
    exact_seed: int = 16
    max_hits: int = 100
    anchor_length: int = 18
    anchor_mismatches: int = 1  # muInvert's d2
    inverted_differences: int = 4  # muInvert's d1
    max_size: int = 1000
    max_fragment: int = 1000


@dataclass(frozen=True)
class CallSettings(Composition):
    min_size: int = 15
    min_reads: int = 3
    max_copies: int = 3  # a read that fits more places equally well is left out of the BED file
