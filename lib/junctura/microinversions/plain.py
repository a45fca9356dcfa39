"""The fast exit: most reads match the reference with a few mismatches, and one exact seed shows where."""

from typing import Any

import numpy as np

from junctura.arrays import Ints, Records
from junctura.fmindex.index import FmIndex
from junctura.fmindex.search import SEED, grow_seeds, position_of
from junctura.fmindex.text import count_mismatches
from junctura.microinversions.outcomes import NOWHERE, PLACEMENT, PLAIN, Rules
from junctura.microinversions.strands import Strands, strands_of
from junctura.runtime.jit import inlined, kernel

_SEEDS_PER_STRAND = 3
_COPIES_TRIED = 4  # of a seed that has too many to try all


def place_plain_reads(index: FmIndex, strands: Strands, mapped_at: Ints, rules: Rules) -> Records:
    """A PLACEMENT for each read. A mapper's position is checked before it is believed, and then saves the search.

    Both strands are always searched: a repeat's best copy may lie on either.
    """
    placements = np.zeros(len(mapped_at), PLACEMENT)
    placements["differences"] = rules.max_differences
    if (mapped_at != NOWHERE).any():
        _check_mapped(index, strands, mapped_at, placements)
    numbers, ends = np.arange(len(strands.bounds) - 1), strands.bounds[1:]
    rounds = []
    for _ in range(_SEEDS_PER_STRAND):
        goes_on = (placements["state"][numbers >> 1] != PLAIN) & (ends - strands.bounds[numbers] >= rules.anchor_length)
        numbers, seeds = numbers[goes_on], np.empty(goes_on.sum(), SEED)
        seeds["floor"], seeds["end"] = strands.bounds[numbers], ends[goes_on]
        grow_seeds(index.bwt, strands.codes, seeds, rules.anchor_length)
        _check_seeds(index, strands, numbers, seeds, rules, placements)
        ends = seeds["start"] - 1  # past the base at which the seed stopped
        rounds.append((numbers, seeds))
    is_open = placements["state"] != PLAIN
    for numbers, seeds in rounds:
        is_common = is_open[numbers >> 1] & (seeds["high"] - seeds["low"] > rules.max_hits)
        is_common &= seeds["end"] - seeds["start"] >= rules.anchor_length
        _check_common_seeds(index, strands, numbers[is_common], seeds[is_common], placements)
    return placements


@inlined
def _offer(placement: Any, start: int, length: int, mismatches: int, copies: int) -> None:
    if mismatches == placement.differences and placement.state == PLAIN:
        placement.copies += copies * (start != placement.start)  # a palindrome fits one place on both strands
    elif mismatches <= placement.differences:
        placement.state, placement.copies, placement.differences = PLAIN, copies, mismatches
        placement.start, placement.end = start, start + length


@kernel
def _check_mapped(index: FmIndex, strands: Strands, mapped_at: Ints, placements: Records) -> None:
    for read in range(len(mapped_at)):
        start, placement = mapped_at[read], placements[read]
        for codes in strands_of(strands, read):
            _offer(placement, start, len(codes), count_mismatches(index.text, codes, start, placement.differences), 1)


@kernel
def _check_seeds(
    index: FmIndex, strands: Strands, numbers: Ints, seeds: Records, rules: Rules, placements: Records
) -> None:
    """Compares each strand with the text wherever its seed lies."""
    for which in range(len(seeds)):
        read, strand = divmod(numbers[which], 2)
        seed, codes, placement = seeds[which], strands_of(strands, read)[strand], placements[read]
        if seed.high - seed.low > rules.max_hits:
            if seed.end - seed.start == len(codes):
                _offer(placement, NOWHERE, len(codes), 0, seed.high - seed.low)
        elif seed.end - seed.start >= rules.anchor_length:
            for row in range(seed.low, seed.high):
                start = position_of(index, row) - (seed.start - seed.floor)
                _offer(
                    placement, start, len(codes), count_mismatches(index.text, codes, start, placement.differences), 1
                )


@kernel
def _check_common_seeds(index: FmIndex, strands: Strands, numbers: Ints, seeds: Records, placements: Records) -> None:
    """A read of a satellite that no seed could place, and that fits one copy plainly, is spared the full search."""
    for which in range(len(seeds)):
        read, strand = divmod(numbers[which], 2)
        seed, codes, placement = seeds[which], strands_of(strands, read)[strand], placements[read]
        copies = seed.high - seed.low
        for tried in range(_COPIES_TRIED):
            start = position_of(index, seed.low + copies * tried // _COPIES_TRIED) - (seed.start - seed.floor)
            mismatches = count_mismatches(index.text, codes, start, placement.differences)
            _offer(placement, NOWHERE, len(codes), mismatches, copies)
