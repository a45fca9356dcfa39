"""Turns sorted suffixes into the Burrows-Wheeler transform and the sampled suffix array."""

import numpy as np
from numpy.typing import NDArray

from junctura.arrays import Bytes
from junctura.fmindex.bwt import SAMPLED, Bwt, pack_bwt
from junctura.fmindex.settings import IndexSettings
from junctura.fmindex.sorting.buckets import Run, map_sorted_runs, position_in
from junctura.fmindex.sorting.comparing import suffixes_of
from junctura.fmindex.sorting.cover import with_ranks
from junctura.runtime.intrinsics import signed, unsigned
from junctura.runtime.jit import kernel

SLICE_BYTES_PER_SUFFIX = 8


def sort_suffixes(
    packed: Bytes, settings: IndexSettings, slice_length: int, threads: int
) -> tuple[Bwt, NDArray[np.uint32]]:
    """The transform and the sampled suffix array. They depend neither on `slice_length` nor on `threads`."""
    suffixes, sampling = with_ranks(suffixes_of(packed), slice_length, threads), settings.sa_sampling
    rows = suffixes.length + 1
    symbols, samples = np.zeros(rows + 64, np.uint8), np.empty(-(-suffixes.length // sampling), np.uint32)
    symbols[0] = packed[-1] >> 6  # the empty suffix follows the last base

    def write(run: Run) -> tuple[NDArray[np.uint32], int]:
        found = np.empty(len(run.entries), np.uint32)
        count, row = _write_rows(run, sampling, symbols[1 + run.first :], found)
        return found[:count], row

    filled = whole_text_row = 0
    for found, row in map_sorted_runs(write, suffixes, slice_length, threads):
        samples[filled : filled + len(found)] = found
        filled, whole_text_row = filled + len(found), max(whole_text_row, row)
    del suffixes
    return pack_bwt(symbols, rows, whole_text_row, settings.occ_sampling), samples


@kernel
def _write_rows(run: Run, sampling: int, symbols: Bytes, samples: NDArray[np.uint32]) -> tuple[int, int]:
    """Returns the number of samples, and the row of the whole text or 0."""
    count = whole_text_row = 0
    for number, entry in enumerate(run.entries):
        position = position_in(entry, run.low_bits)
        sample = signed(position * (1 / sampling) + 0.5)  # exact for a multiple, and far quicker than dividing
        is_sampled = sample * sampling == position
        symbols[unsigned(number)], samples[unsigned(count)] = signed(entry) & 3 | is_sampled * SAMPLED, sample
        count += is_sampled
        if position == 0:
            whole_text_row = 1 + run.first + number
    return count, whole_text_row
