"""Finds a short pattern with a few mismatches and no gaps.

Every variant of the pattern's last word is looked up among the shortcuts. All that occur then take each further step
together, so that their waits for memory overlap.
"""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Ints, Records
from junctura.dna import UNKNOWN
from junctura.fmindex.bwt import Bwt, narrow, prefetch_row
from junctura.fmindex.index import FmIndex
from junctura.fmindex.search import list_rows, locate
from junctura.fmindex.shortcuts import Shortcuts, longest_end, prefetch_word
from junctura.fmindex.text import stretch_around
from junctura.runtime.intrinsics import signed, unsigned
from junctura.runtime.jit import inlined, subroutine

_VARIANT = np.dtype([(name, np.int64) for name in ("word", "low", "high", "mismatches")])
_MOST_VARIANTS = 1 << 15  # enough for three mismatches in a human genome; a search with more drops the rest


class Variants(NamedTuple):
    """Scratch arrays for one thread: the ways to match the pattern's end, before and after a step."""

    before: Records
    after: Records


def new_variants() -> Variants:
    return Variants(np.empty(_MOST_VARIANTS, _VARIANT), np.empty(_MOST_VARIANTS, _VARIANT))


@subroutine
def find_with_mismatches(
    index: FmIndex, shortcuts: Shortcuts, pattern: Bytes, most: int, variants: Variants, starts: Ints
) -> int:
    """Fills `starts` with as many matches as fit, the fewest mismatches first, and returns how many."""
    before, after = variants
    remaining = len(pattern) - shortcuts.length
    count = _vary_word(pattern[remaining:], most, before)
    count = _look_up(index.bwt, shortcuts, before[:count])
    while remaining and count:
        remaining -= 1
        count = _step(index.bwt, signed(pattern[remaining]), most, before[:count], after)
        before, after = after, before

    found = 0
    for mismatches in range(most + 1):
        for variant in before[:count]:
            if variant.mismatches == mismatches:
                found = list_rows(variant.low, variant.high, starts, found)
    locate(index, starts[:found])
    kept = 0
    for start in starts[:found]:
        starts[kept] = start
        kept += start + len(pattern) <= stretch_around(index.text, start)[1]
    return kept


@inlined
def _vary_word(codes: Bytes, most: int, variants: Records) -> int:
    """Lists the words within `most` mismatches of `codes`. An N starts out as an A, and is always a mismatch."""
    word = unknown = 0
    for code in codes:
        word, unknown = word << 2 | signed(code) & 3, unknown + (code == UNKNOWN)
    variants[0].word, variants[0].mismatches = word, unknown
    count = signed(unknown <= most)
    for at in range(len(codes)):
        cost, shift = signed(codes[at] != UNKNOWN), 2 * (len(codes) - 1 - at)
        for variant in variants[:count]:
            if variant.mismatches + cost <= most and count + 3 <= len(variants):
                for change in range(1, 4):
                    varied = variants[unsigned(count)]
                    varied.word, varied.mismatches = variant.word ^ change << shift, variant.mismatches + cost
                    count += 1
    return count


@inlined
def _look_up(bwt: Bwt, shortcuts: Shortcuts, variants: Records) -> int:
    """Keeps the variants that occur, and returns how many."""
    for variant in variants:
        prefetch_word(shortcuts, variant.word)
    kept = 0
    for variant in variants:
        length, low, high = longest_end(shortcuts, variant.word)
        kept = _keep(bwt, low, high * (length == shortcuts.length), variant.mismatches, variants, kept)
    return kept


@inlined
def _step(bwt: Bwt, code: int, most: int, before: Records, after: Records) -> int:
    """Puts `code` in front of each variant, or any base where a mismatch is to spare."""
    kept = 0
    for variant in before:
        if kept + 4 > len(after):
            break
        first, last = (0, 3) if variant.mismatches < most else (code, min(code, 3))
        for base in range(first, last + 1):
            low, high = narrow(bwt, variant.low, variant.high, base)
            kept = _keep(bwt, low, high, variant.mismatches + (base != code), after, kept)
    return kept


@inlined
def _keep(bwt: Bwt, low: int, high: int, mismatches: int, variants: Records, kept: int) -> int:
    """Always writes, and counts only a variant that has rows: a branch here could not be predicted."""
    variant = variants[unsigned(kept)]
    variant.low, variant.high, variant.mismatches = low, high, mismatches
    prefetch_row(bwt, low * (low < high))
    return kept + (low < high)
