"""Finds the places in the reference where a read that is not plain may belong."""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Ints, Records
from junctura.fmindex.bwt import lowest_bits
from junctura.fmindex.index import FmIndex
from junctura.fmindex.inexact import Scoring
from junctura.fmindex.mismatches import Variants, find_with_mismatches, new_variants
from junctura.fmindex.search import SEED, grow_seeds, list_rows, locate
from junctura.fmindex.shortcuts import Shortcuts
from junctura.fmindex.text import Text, base_at, mismatches_in_eight
from junctura.microinversions.outcomes import Rules
from junctura.runtime.intrinsics import count_trailing_zeros, unsigned
from junctura.runtime.jit import inlined, subroutine

MOST_ANCHORS = 64  # of one read; each costs an alignment

# `position` is a base that the anchor matches; `score` is that of its best extension without gaps.
_ANCHOR = np.dtype([(name, np.int64) for name in ("position", "diagonal", "score")])
_BASES_PER_MASK = 56  # whole groups of eight that fit a signed word
_MISMATCHES_BEHIND = 2  # an anchor is kept while it trails the best by no more than this


class AnchorSpace(NamedTuple):
    """Scratch arrays for one thread."""

    anchors: Records
    variants: Variants
    seed: Records  # one
    positions: Ints  # of one end of the read, or of one seed


class _Strand(NamedTuple):
    text: Text
    codes: Bytes
    scoring: Scoring


def new_anchor_space(rules: Rules) -> AnchorSpace:
    anchors, positions = np.empty(MOST_ANCHORS + 1, _ANCHOR), np.empty(rules.max_hits, np.int64)
    return AnchorSpace(anchors, new_variants(), np.zeros(1, SEED), positions)


@subroutine
def find_anchors(
    index: FmIndex, shortcuts: Shortcuts, strands: tuple[Bytes, Bytes], rules: Rules, space: AnchorSpace
) -> int:
    """Fills `space.anchors`, best first, and returns how many there are.

    The two ends of the read are muInvert's anchors. Exact seeds from all along it serve where both ends are
    repetitive, short or misread, and may as well lie in the inverted part as in a flank.
    """
    count, size, seed, positions = 0, rules.anchor_length, space.seed[0], space.positions
    for codes in strands:
        strand = _Strand(index.text, codes, rules.scoring)
        for offset in (0, len(codes) - size):
            end = codes[offset : offset + size]
            found = find_with_mismatches(index, shortcuts, end, rules.anchor_mismatches, space.variants, positions)
            for position in positions[:found]:
                count = _add(strand, position, offset, space.anchors, count)
        seed.end = len(codes)
        while seed.end >= size:
            grow_seeds(index.bwt, shortcuts, codes, space.seed, size, positions)
            if seed.end - seed.start >= size and seed.high - seed.low <= rules.max_hits:
                found = list_rows(seed.low, seed.high, positions, 0)
                locate(index, positions[:found])
                for position in positions[:found]:
                    count = _add(strand, position, seed.start, space.anchors, count)
            seed.end = seed.start - 1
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


@inlined
def _best_extension(strand: _Strand, diagonal: int) -> int:
    """The score of the best stretch of the read when its first base is put at `diagonal`."""
    start, end = max(-diagonal, 0), min(len(strand.codes), 4 * len(strand.text.packed) - diagonal)
    scoring = strand.scoring
    best, score, scored = 0, 0, start  # `score` is that of the best stretch that ends before `scored`
    for first in range(start, end, _BASES_PER_MASK):
        mismatches = _mismatch_mask(strand, diagonal, first, min(first + _BASES_PER_MASK, end))
        while mismatches:
            mismatch = first + count_trailing_zeros(unsigned(mismatches))
            mismatches &= mismatches - 1
            score += (mismatch - scored) * scoring.match
            best, score, scored = max(best, score), max(score - scoring.mismatch, 0), mismatch + 1
    return max(best, score + (end - scored) * scoring.match)


@inlined
def _mismatch_mask(strand: _Strand, diagonal: int, start: int, end: int) -> int:
    """A bit for each of the bases [start, end) of the read."""
    packed, mask, at = strand.text.packed, 0, start
    while at + 8 <= end:
        mask |= lowest_bits(mismatches_in_eight(packed, diagonal + at, strand.codes, at)) << at - start
        at += 8
    while at < end:
        mask |= (strand.codes[unsigned(at)] != base_at(packed, diagonal + at)) << at - start
        at += 1
    return mask
