"""Exact search. A pattern is an array of base codes, and its matches are the rows [low, high)."""

from junctura.arrays import Bytes
from junctura.dna import UNKNOWN
from junctura.fmindex.bwt import SAMPLED, Bwt, samples_before, step_back, symbol_at
from junctura.fmindex.index import FmIndex
from junctura.runtime.intrinsics import signed, unsigned
from junctura.runtime.jit import subroutine


@subroutine
def match_back(bwt: Bwt, pattern: Bytes, end: int, low: int, high: int, enough: int) -> tuple[int, int, int]:
    """Puts the bases before `end` in front of the rows [low, high), one by one, while some row still matches.

    It also stops once `enough` bases leave a single row, since the text is then quicker to compare than the index.
    Returns (start, low, high): the rows that match from pattern[start] on.
    """
    start = end
    while start > 0 and (high - low > 1 or end - start < enough):
        base = signed(pattern[unsigned(start - 1)])
        if base == UNKNOWN:
            break
        next_low, next_high = step_back(bwt, low, base), step_back(bwt, high, base)
        if next_low == next_high:
            break
        start, low, high = start - 1, next_low, next_high
    return start, low, high


@subroutine
def position_of(index: FmIndex, row: int) -> int:
    """Where the row's suffix starts in the text; fewer than `sampling` steps lead to a row that knows."""
    steps = 0
    symbol = symbol_at(index.bwt, row)
    while symbol < SAMPLED:
        row = step_back(index.bwt, row, symbol)
        symbol = symbol_at(index.bwt, row)
        steps += 1
    return signed(index.samples[unsigned(samples_before(index.bwt, row))]) * index.sampling + steps
