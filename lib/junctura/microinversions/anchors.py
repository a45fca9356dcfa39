"""Finds the places in the reference where a read that is not plain may belong."""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Records
from junctura.fmindex.index import FmIndex
from junctura.fmindex.inexact import Limits, Scoring, SearchSpace, find_matches
from junctura.fmindex.search import match_back, position_of
from junctura.fmindex.text import base_at
from junctura.microinversions.outcomes import Rules
from junctura.runtime.intrinsics import unsigned
from junctura.runtime.jit import subroutine

# `position` is a base that the anchor matches; `score` is that of its best extension without gaps.
ANCHOR = np.dtype([(name, np.int64) for name in ("position", "diagonal", "score")])

_MISMATCHES_BEHIND = 2  # an anchor is kept while it trails the best by no more than this
_ANY_COST = 1 << 30


class _Strand(NamedTuple):
    packed: Bytes
    codes: Bytes
    scoring: Scoring


@subroutine
def find_anchors(
    index: FmIndex, strands: tuple[Bytes, Bytes], rules: Rules, space: SearchSpace, anchors: Records
) -> int:
    """Fills `anchors`, best first, and returns how many there are.

    The two ends of the read are muInvert's anchors. Exact seeds from all along it serve where both ends are
    repetitive, short or misread, and may as well lie in the inverted part as in a flank.
    """
    count, size = 0, rules.anchor_length
    limits = Limits(rules.anchor_mismatches, False, 0, _ANY_COST)
    for codes in strands:
        strand = _Strand(index.text.packed, codes, rules.scoring)
        for offset in (0, len(codes) - size):
            for found in range(find_matches(index, codes[offset : offset + size], rules.scoring, limits, space)):
                count = _add(strand, space.matches[found].start, offset, anchors, count)
        end = len(codes)
        while end >= size:
            start, low, high = match_back(index.bwt, codes, end, 0, index.bwt.rows, size)
            if end - start >= size and high - low <= rules.max_hits:
                for row in range(low, high):
                    count = _add(strand, position_of(index, row), start, anchors, count)
            end = start - 1
    return count


@subroutine
def _add(strand: _Strand, position: int, offset: int, anchors: Records, count: int) -> int:
    """Inserts the anchor that puts codes[offset] at `position`, drops those that trail, and returns the new count."""
    diagonal = position - offset
    for known in range(count):
        if anchors[known].diagonal == diagonal:
            return count
    score = _best_extension(strand, diagonal)
    place = count
    while place and anchors[place - 1].score < score:
        anchors[place] = anchors[place - 1]
        place -= 1
    anchors[place].position, anchors[place].diagonal, anchors[place].score = position, diagonal, score
    count = min(count + 1, len(anchors) - 1)
    lowest = anchors[0].score - _MISMATCHES_BEHIND * (strand.scoring.match + strand.scoring.mismatch)
    while anchors[count - 1].score < lowest:
        count -= 1
    return count


@subroutine
def _best_extension(strand: _Strand, diagonal: int) -> int:
    """The score of the best stretch of the read when its first base is put at `diagonal`."""
    best = score = 0
    for at in range(max(-diagonal, 0), min(len(strand.codes), 4 * len(strand.packed) - diagonal)):
        is_same = strand.codes[unsigned(at)] == base_at(strand.packed, diagonal + at)
        score = max(score + (strand.scoring.match if is_same else -strand.scoring.mismatch), 0)
        best = max(best, score)
    return best
