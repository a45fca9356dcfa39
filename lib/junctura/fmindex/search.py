"""Exact search. A pattern is an array of base codes, and its matches are the rows [low, high).

Each step of a search waits for memory. So the functions that take many seeds or rows let them take their steps in
turn, and fetch what each needs while the others run.
"""

from typing import Any

import numpy as np

from junctura.arrays import Bytes, Ints, Records
from junctura.dna import UNKNOWN
from junctura.fmindex.bwt import SAMPLED, Bwt, narrow, prefetch_row, samples_before, step_back, symbol_at
from junctura.fmindex.index import FmIndex
from junctura.fmindex.shortcuts import NO_WORD, Shortcuts, longest_end, prefetch_word, word_before
from junctura.fmindex.text import prefetch_text
from junctura.runtime.intrinsics import count_trailing_zeros, prefetch, signed, unsigned
from junctura.runtime.jit import inlined, subroutine

# pattern[start:end] matches the rows [low, high). The seed may grow back as far as `floor`.
SEED = np.dtype([(name, np.int64) for name in ("floor", "start", "end", "low", "high")])

_STEP_BITS = 30
_ROWS_TOGETHER = 62  # a bit of one integer stands for each


@inlined
def _prepend(bwt: Bwt, code: int, low: int, high: int) -> tuple[int, int]:
    if code == UNKNOWN:
        return low, low
    return narrow(bwt, low, high, signed(code))


@subroutine
def match_back(bwt: Bwt, pattern: Bytes, end: int, low: int, high: int) -> tuple[int, int, int]:
    """Puts the bases before `end` in front of the rows [low, high), one by one, while some row still matches.

    Returns (start, low, high): the rows that match from pattern[start] on.
    """
    start = end
    while start > 0:
        next_low, next_high = _prepend(bwt, pattern[unsigned(start - 1)], low, high)
        if next_low == next_high:
            break
        start, low, high = start - 1, next_low, next_high
    return start, low, high


@subroutine
def grow_seeds(bwt: Bwt, shortcuts: Shortcuts, pattern: Bytes, seeds: Records, enough: int, growing: Ints) -> None:
    """Grows each seed back from its `end` while some row still matches.

    It also stops once `enough` bases leave a single row, since the text is then quicker to compare than the index.
    `growing` is scratch, with room for each seed.
    """
    for seed in seeds:
        seed.low = word_before(shortcuts, pattern, seed.floor, seed.end)
        prefetch_word(shortcuts, seed.low)
    count = 0
    for number, seed in enumerate(seeds):
        growing[unsigned(count)] = number
        count += _take_shortcut(bwt, shortcuts, seed, seed.low, enough)
    while count:
        waiting, count = growing[:count], 0
        for number in waiting:
            growing[unsigned(count)] = number
            count += _grow(bwt, pattern, seeds[unsigned(number)], enough)


@inlined
def _take_shortcut(bwt: Bwt, shortcuts: Shortcuts, seed: Any, word: int, enough: int) -> bool:
    """Starts the seed, and tells whether to try a step."""
    length, low, high = (0, 0, bwt.rows) if word == NO_WORD else longest_end(shortcuts, word)
    seed.start, seed.low, seed.high = seed.end - length, low, high
    prefetch_row(bwt, low)
    prefetch_row(bwt, high)
    return ((word == NO_WORD) | (length == shortcuts.length)) & _may_grow(seed, enough)


@inlined
def _may_grow(seed: Any, enough: int) -> bool:
    return (seed.start > seed.floor) & ((seed.high - seed.low > 1) | (seed.end - seed.start < enough))


@inlined
def _grow(bwt: Bwt, pattern: Bytes, seed: Any, enough: int) -> bool:
    """Takes one step, and tells whether to try another."""
    low, high = _prepend(bwt, pattern[unsigned(seed.start - 1)], seed.low, seed.high)
    if low == high:
        return False
    seed.start, seed.low, seed.high = seed.start - 1, low, high
    prefetch_row(bwt, low)
    prefetch_row(bwt, high)
    return _may_grow(seed, enough)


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


@subroutine
def locate(index: FmIndex, rows: Ints) -> None:
    """Replaces each row by its `position_of`, and starts to fetch the text there."""
    for first in range(0, len(rows), _ROWS_TOGETHER):
        group = rows[first : first + _ROWS_TOGETHER]
        for row in group:
            prefetch_row(index.bwt, row)
        walking, steps = (1 << len(group)) - 1, 0
        while walking:
            waiting = walking
            while waiting:
                number = count_trailing_zeros(unsigned(waiting))
                waiting &= waiting - 1
                row = group[unsigned(number)]
                symbol = symbol_at(index.bwt, row)
                if symbol < SAMPLED:
                    row = group[unsigned(number)] = step_back(index.bwt, row, symbol)
                    prefetch_row(index.bwt, row)
                else:
                    sample = samples_before(index.bwt, row)
                    prefetch(index.samples, 4 * sample)
                    group[unsigned(number)] = sample << _STEP_BITS | steps  # until the sample has arrived
                    walking ^= 1 << number
            steps += 1
        for number in range(len(group)):
            sample, steps = group[number] >> _STEP_BITS, group[number] & (1 << _STEP_BITS) - 1
            group[number] = signed(index.samples[unsigned(sample)]) * index.sampling + steps
            prefetch_text(index.text, group[number])


@inlined
def list_rows(low: int, high: int, rows: Ints, count: int) -> int:
    """Appends as many of [low, high) as fit after the `count` in `rows`, and returns the new count."""
    taken = min(high - low, len(rows) - count)
    for number in range(taken):
        rows[unsigned(count + number)] = low + number
    return count + taken
