"""The fast exit: most reads match the reference with a few mismatches, and one exact seed shows where.

A group of reads goes through each stage together (seeds, their positions, the comparison), so that the waits for
memory overlap. A read that is not placed gets another seed on each strand, from where the last one stopped.
"""

from typing import Any, NamedTuple

import numpy as np

from junctura.arrays import Bytes, Ints, Records
from junctura.fmindex.index import FmIndex
from junctura.fmindex.search import SEED, grow_seeds, list_rows, locate, position_of
from junctura.fmindex.shortcuts import Shortcuts
from junctura.fmindex.text import Text, count_mismatches
from junctura.microinversions.gapped import fit_with_gap
from junctura.microinversions.outcomes import NOWHERE, PLACEMENT, PLAIN, Rules
from junctura.microinversions.strands import Strands, strands_of
from junctura.runtime.jit import inlined, kernel, subroutine

_SEEDS_PER_STRAND = 3  # enough to get past two mismatches
_COPIES_TRIED = 4  # of a seed that has too many to try all
_READS_TOGETHER = 192  # for speed alone


class _Group(NamedTuple):
    """Scratch arrays for a group of reads. The seeds of each round follow those of the last."""

    seeds: Records
    owners: Ints  # the strand of each seed
    places: Ints  # the seeds that still grow; then their rows; then those rows' positions


def place_plain_reads(index: FmIndex, shortcuts: Shortcuts, strands: Strands, mapped_at: Ints, rules: Rules) -> Records:
    """A PLACEMENT for each read. A mapper's position is checked before it is believed, and then saves the search.

    Both strands are always searched: a repeat's best copy may lie on either.
    """
    placements, most_seeds = np.zeros(len(mapped_at), PLACEMENT), 2 * _READS_TOGETHER * _SEEDS_PER_STRAND
    places = np.empty(2 * _READS_TOGETHER * rules.max_hits, np.int64)
    group = _Group(np.empty(most_seeds, SEED), np.empty(most_seeds, np.int64), places)
    _place_groups(index, shortcuts, strands, mapped_at, rules, group, placements)
    return placements


@kernel
def _place_groups(
    index: FmIndex,
    shortcuts: Shortcuts,
    strands: Strands,
    mapped_at: Ints,
    rules: Rules,
    group: _Group,
    placements: Records,
) -> None:
    seeds, owners = group.seeds, group.owners
    for first_read in range(0, len(placements), _READS_TOGETHER):
        done = count = 0
        for read in range(first_read, min(first_read + _READS_TOGETHER, len(placements))):
            placements[read].differences = rules.max_differences
            if mapped_at[read] != NOWHERE:
                _check_mapped(index.text, strands, read, mapped_at[read], placements[read])
            for strand in range(2 * read, 2 * read + 2):
                end = strands.starts[strand] + strands.lengths[read]
                count = _add_seed(strands, strand, end, rules, placements, group, count)
        for round_number in range(1, _SEEDS_PER_STRAND + 1):
            newest = _Group(seeds[done:count], owners[done:count], group.places)
            grow_seeds(index.bwt, shortcuts, strands.codes, newest.seeds, rules.anchor_length, group.places)
            _check_seeds(index, strands, newest, rules, placements)
            done = count
            for which in range(len(newest.seeds) if round_number < _SEEDS_PER_STRAND else 0):
                end = newest.seeds[which].start - 1  # past the base at which the seed stopped
                count = _add_seed(strands, newest.owners[which], end, rules, placements, group, count)
        _check_common_seeds(index, strands, _Group(seeds[:count], owners[:count], group.places), rules, placements)


@inlined
def _add_seed(
    strands: Strands, strand: int, end: int, rules: Rules, placements: Records, group: _Group, count: int
) -> int:
    """Only for a read that is not yet placed, and has room. Returns the new number of seeds."""
    floor = strands.starts[strand]
    group.seeds[count].floor, group.seeds[count].end, group.owners[count] = floor, end, strand
    return count + ((placements[strand >> 1].state != PLAIN) & (end - floor >= rules.anchor_length))


@inlined
def _offer(placement: Any, start: int, length: int, mismatches: int, copies: int) -> None:
    if mismatches == placement.differences and placement.state == PLAIN:
        placement.copies += copies * (start != placement.start)  # a palindrome fits one place on both strands
    elif mismatches <= placement.differences:
        placement.state, placement.copies, placement.differences = PLAIN, copies, mismatches
        placement.start, placement.end = start, start + length


@inlined
def _check_mapped(text: Text, strands: Strands, read: int, start: int, placement: Any) -> None:
    for codes in strands_of(strands, read):
        _offer(placement, start, len(codes), count_mismatches(text, codes, start, placement.differences), 1)
    for codes in strands_of(strands, read):
        _try_gap(text, codes, start, placement)


@inlined
def _try_gap(text: Text, codes: Bytes, start: int, placement: Any) -> None:
    if placement.state != PLAIN:
        differences, start, end = fit_with_gap(text, codes, start, placement.differences)
        _offer(placement, start, end - start, differences, 1)


@inlined
def _rows_to_try(seed: Any, rules: Rules) -> int:
    rows = seed.high - seed.low
    return rows * ((rows <= rules.max_hits) & (seed.end - seed.start >= rules.anchor_length))


@subroutine
def _check_seeds(index: FmIndex, strands: Strands, group: _Group, rules: Rules, placements: Records) -> None:
    """Compares each strand with the text wherever its seed lies."""
    count = 0
    for seed in group.seeds:
        count = list_rows(seed.low, seed.low + _rows_to_try(seed, rules), group.places, count)
    locate(index, group.places[:count])
    count = 0
    for which, seed in enumerate(group.seeds):
        read = group.owners[which] >> 1
        codes, placement = strands.codes[seed.floor : seed.floor + strands.lengths[read]], placements[read]
        if seed.high - seed.low > rules.max_hits and seed.end - seed.start == len(codes):
            _offer(placement, NOWHERE, len(codes), 0, seed.high - seed.low)
        for _ in range(_rows_to_try(seed, rules)):
            start, count = group.places[count] - (seed.start - seed.floor), count + 1
            _offer(placement, start, len(codes), count_mismatches(index.text, codes, start, placement.differences), 1)
            if seed.high - seed.low == 1:
                _try_gap(index.text, codes, start, placement)


@subroutine
def _check_common_seeds(index: FmIndex, strands: Strands, group: _Group, rules: Rules, placements: Records) -> None:
    """A read of a satellite that no seed could place, and that fits one copy plainly, is spared the full search."""
    count = 0
    for which, seed in enumerate(group.seeds):
        is_common = seed.high - seed.low > rules.max_hits and seed.end - seed.start >= rules.anchor_length
        if is_common and placements[group.owners[which] >> 1].state != PLAIN:
            group.seeds[count], group.owners[count] = seed, group.owners[which]
            count += 1
    for which, seed in enumerate(group.seeds[:count]):
        read, copies = group.owners[which] >> 1, seed.high - seed.low
        codes, placement = strands.codes[seed.floor : seed.floor + strands.lengths[read]], placements[read]
        for tried in range(_COPIES_TRIED):
            start = position_of(index, seed.low + copies * tried // _COPIES_TRIED) - (seed.start - seed.floor)
            mismatches = count_mismatches(index.text, codes, start, placement.differences)
            _offer(placement, NOWHERE, len(codes), mismatches, copies)
