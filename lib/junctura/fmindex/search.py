"""Exact search. A pattern is an array of base codes, and its matches are the rows [low, high)."""

from typing import Any

import numpy as np

from junctura.arrays import Bytes, Records
from junctura.dna import UNKNOWN
from junctura.fmindex.bwt import SAMPLED, Bwt, prefetch_row, samples_before, step_back, symbol_at
from junctura.fmindex.index import FmIndex
from junctura.runtime.intrinsics import count_trailing_zeros, signed, unsigned
from junctura.runtime.jit import inlined, kernel, subroutine

# pattern[start:end] matches the rows [low, high). The seed may grow back as far as `floor`.
SEED = np.dtype([(name, np.int64) for name in ("floor", "start", "end", "low", "high")])

_SEEDS_TOGETHER = 32


@inlined
def _prepend(bwt: Bwt, code: int, low: int, high: int) -> tuple[int, int]:
    if code == UNKNOWN:
        return low, low
    return step_back(bwt, low, signed(code)), step_back(bwt, high, signed(code))


@subroutine
def match_back(bwt: Bwt, pattern: Bytes, end: int, low: int, high: int, enough: int) -> tuple[int, int, int]:
    """Puts the bases before `end` in front of the rows [low, high), one by one, while some row still matches.

    It also stops once `enough` bases leave a single row, since the text is then quicker to compare than the index.
    Returns (start, low, high): the rows that match from pattern[start] on.
    """
    start = end
    while start > 0 and (high - low > 1 or end - start < enough):
        next_low, next_high = _prepend(bwt, pattern[unsigned(start - 1)], low, high)
        if next_low == next_high:
            break
        start, low, high = start - 1, next_low, next_high
    return start, low, high


@kernel
def grow_seeds(bwt: Bwt, pattern: Bytes, seeds: Records, enough: int) -> None:
    """`match_back` from each seed's `end`. A group of seeds takes its steps in turn, so their cache misses overlap."""
    for first in range(0, len(seeds), _SEEDS_TOGETHER):
        group = seeds[first : first + _SEEDS_TOGETHER]
        for seed in group:
            seed.start, seed.low, seed.high = seed.end, 0, bwt.rows
        growing = (1 << len(group)) - 1  # a bit for each seed
        while growing:
            waiting = growing
            while waiting:
                number = count_trailing_zeros(unsigned(waiting))
                waiting &= waiting - 1
                if not _grow(bwt, pattern, group[unsigned(number)], enough):
                    growing ^= 1 << number


@inlined
def _grow(bwt: Bwt, pattern: Bytes, seed: Any, enough: int) -> bool:
    """Takes one step, and tells whether to try another."""
    low, high = _prepend(bwt, pattern[unsigned(seed.start - 1)], seed.low, seed.high)
    if low == high:
        return False
    seed.start, seed.low, seed.high = seed.start - 1, low, high
    prefetch_row(bwt, low)
    prefetch_row(bwt, high)
    return (seed.start > seed.floor) & ((high - low > 1) | (seed.end - seed.start < enough))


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
