"""What the kernels are told, and what they find out about each read. Positions are in the index's text."""

from typing import NamedTuple

import numpy as np

from junctura.fmindex.inexact import Scoring
from junctura.microinversions.settings import MatchSettings

NOWHERE = -1

# The states of a read.
UNPLACED = 0
PARTIAL = 1  # placed well enough to guide its mate, but it supports neither allele
PLAIN = 2  # it matches the reference
INVERTED = 3
FOLDED = 4  # it changes strand but goes over the same bases twice, as a hairpin or an inverted copy does

# `copies` is the number of places that fit equally well. Only reads with one count as evidence.
# `differences` is set by the fast exit alone.
PLACEMENT = np.dtype([(name, np.int64) for name in ("state", "copies", "start", "end", "differences")])

# A read that changes strand, turned so that its flanks run forward:
#
#     left_start ----> left_end    inner_end <---- inner_start    right_start ----> right_end
#                      left junction                      right junction
#
# A flank that the read does not reach is NOWHERE. Bases that fit both sides of a junction belong to the inner part,
# and bases that fit neither are `inserted`. The score and the differences are those of the inner part.
HIT_FIELDS = (
    "state", "copies", "left_start", "left_end", "inner_start", "inner_end", "right_start", "right_end",
    "left_inserted", "right_inserted", "score", "differences",
)  # fmt: skip
HIT = np.dtype([(name, np.int64) for name in HIT_FIELDS])


class Rules(NamedTuple):
    """MatchSettings for kernels."""

    scoring: Scoring
    junction_penalty: int
    min_gain: int
    max_differences: int
    exact_seed: int
    max_hits: int
    anchor_length: int
    anchor_mismatches: int
    inverted_differences: int
    max_size: int
    max_fragment: int


def rules_from(settings: MatchSettings) -> Rules:
    scoring = Scoring(settings.match_bonus, settings.mismatch_penalty, settings.gap_open, settings.gap_extend)
    return Rules(scoring, *(getattr(settings, name) for name in Rules._fields[1:]))
