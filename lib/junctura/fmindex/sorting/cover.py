"""Ranks the suffixes of the cover, which are about 3% of all."""

import numpy as np
from numpy.typing import NDArray

from junctura.arrays import Flags, Ints
from junctura.fmindex.sorting.buckets import Run, are_tied, map_sorted_runs, position_in
from junctura.fmindex.sorting.comparing import PERIOD, SLOTS_PER_PERIOD, Suffixes, compare, slot_of
from junctura.runtime.jit import kernel


def with_ranks(suffixes: Suffixes, slice_length: int, threads: int) -> Suffixes:
    """Sorts them by their first PERIOD bases, and then doubles that reach for the few that tie."""
    ranks = np.zeros((suffixes.length // PERIOD + 1) * SLOTS_PER_PERIOD, np.uint32)

    def rank(run: Run) -> Ints:
        slots, opens_tie = np.empty(len(run.entries), np.int64), np.ones(len(run.entries), bool)
        _find_ties(suffixes, run, slots, opens_tie)
        ranks[slots] = run.first + _tie_starts(opens_tie)
        return _still_tied(slots, opens_tie)

    tied, reach = np.concatenate(list(map_sorted_runs(rank, suffixes, slice_length, threads))), SLOTS_PER_PERIOD
    while len(tied):
        tied, reach = _refine(ranks, tied, reach), 2 * reach
    return suffixes._replace(ranks=ranks)


@kernel
def _find_ties(suffixes: Suffixes, run: Run, slots: Ints, opens_tie: Flags) -> None:
    previous = 0
    for number, entry in enumerate(run.entries):
        position = position_in(entry, run.low_bits)
        slots[number] = slot_of(position)
        if number and are_tied(run.entries[number - 1], entry, run.low_bits):
            opens_tie[number] = compare(suffixes, previous, position) != 0
        previous = position


def _refine(ranks: NDArray[np.uint32], tied: Ints, reach: int) -> Ints:
    """Orders each tie by the ranks `reach` slots further on, and returns the slots that still tie."""
    tied = tied[np.lexsort([ranks[tied + reach], ranks[tied]])]
    own, further = ranks[tied], ranks[tied + reach]
    opens_old = np.r_[True, own[1:] != own[:-1]]
    opens_new = opens_old | np.r_[True, further[1:] != further[:-1]]
    ranks[tied] = own + _tie_starts(opens_new) - _tie_starts(opens_old)
    return _still_tied(tied, opens_new)


def _tie_starts(opens_tie: Flags) -> Ints:
    """For each of some sorted suffixes, the first that it ties with. Suffixes that tie share that one's rank."""
    return np.maximum.accumulate(np.arange(len(opens_tie)) * opens_tie)


def _still_tied(slots: Ints, opens_tie: Flags) -> Ints:
    return slots[~(opens_tie & np.r_[opens_tie[1:], True])] if len(slots) else slots
