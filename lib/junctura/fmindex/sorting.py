"""Sorts the suffixes of a text in slices, from its end, so that memory and 32-bit positions bound only a slice.

libdivsufsort orders the suffixes that start in a slice. Backward search in the transform so far then tells where each
goes among the later ones, and the two are merged in place (Ferragina, Gagie and Manzini, Algorithmica 63:707, 2012).
"""

import contextlib
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from junctura import dna
from junctura.arrays import Bytes, Ints
from junctura.fmindex.bwt import SAMPLED, Bwt, pack_bwt, step_back
from junctura.fmindex.settings import IndexSettings
from junctura.fmindex.text import base_at
from junctura.runtime.jit import kernel
from junctura.runtime.progress import progress

LONGEST_SLICE = 2**31 - 2
WHOLE_BYTES_PER_BASE = 5  # to sort a text as one slice: its codes and their 32-bit order
SLICE_BYTES_PER_BASE = 13  # for one slice of several: its 64-bit ranks too


class _Sorted(NamedTuple):
    """Room for the whole result. The suffixes sorted so far fill the start of each array."""

    symbols: Bytes  # as `pack_bwt` takes them
    samples: NDArray[np.uint32]  # in row order: the positions that are multiples of `sampling`, divided by it
    sampling: int
    length: int  # of the text


def sort_suffixes(
    packed: Bytes, settings: IndexSettings, slice_length: int, threads: int
) -> tuple[Bwt, NDArray[np.uint32]]:
    """The transform and the sampled suffix array. They do not depend on `slice_length`."""
    length, sampling = 4 * len(packed), settings.sa_sampling
    done = _Sorted(np.zeros(length + 1, np.uint8), np.zeros(-(-length // sampling), np.uint32), sampling, length)
    first_row = 0  # of the longest suffix sorted so far
    for end in progress(range(length, 0, -slice_length), "sorting", unit="slices"):
        start = max(end - slice_length, 0)
        if end == length:
            keys, ranks = dna.unpack(packed, start, end), np.empty(0, np.int64)
        else:
            keys, ranks = np.empty(end - start + 1, np.uint8), np.empty(end - start, np.int64)
            _rank_slice(pack_bwt(done.symbols[: length - end + 1], first_row, 64), packed, start, keys, ranks)
        done.symbols[first_row] |= dna.unpack(packed, end - 1, end)[0]
        first_row = _merge_slice(done, packed, start, end, _suffix_order(keys, threads), ranks)
        del keys, ranks
    return pack_bwt(done.symbols, first_row, settings.occ_sampling), done.samples


def _suffix_order(keys: Bytes, threads: int) -> NDArray[np.int32]:
    from pydivsufsort import divsufsort, dll

    with contextlib.suppress(AttributeError):  # not every wheel is built with OpenMP
        dll.libdivsufsort.omp_set_num_threads(threads)
    return np.asarray(divsufsort(keys), np.int32)


@kernel
def _rank_slice(later: Bwt, packed: Bytes, start: int, keys: Bytes, ranks: Ints) -> None:
    """Ranks each suffix of the slice among the later ones, and writes keys that sort as the whole suffixes do.

    A key is a base and whether its suffix sorts before or after the one that follows the slice. That one is the last
    key, between the two, so no comparison needs to read past it.
    """
    keys[len(ranks)] = 3 * base_at(packed, start + len(ranks)) + 1
    rank = later.whole_text_row
    for offset in range(len(ranks) - 1, -1, -1):
        base = base_at(packed, start + offset)
        rank = ranks[offset] = step_back(later, rank, base)
        keys[offset] = 3 * base + 2 * (rank > later.whole_text_row)


@kernel
def _merge_slice(done: _Sorted, packed: Bytes, start: int, end: int, order: NDArray[np.int32], ranks: Ints) -> int:
    """Merges from the back, and returns the row of the suffix at `start`. The text's last slice has no `ranks`."""
    old_rows, rows = done.length - end + 1, done.length - start + 1
    old_samples = len(done.samples) - (end + done.sampling - 1) // done.sampling
    samples = len(done.samples) - (start + done.sampling - 1) // done.sampling
    first_row = 0
    for place in range(len(order) - 1, -1, -1):
        position = start + order[place]
        if position == end:
            continue
        while len(ranks) and old_rows > ranks[order[place]]:
            old_rows, rows = old_rows - 1, rows - 1
            done.symbols[rows] = done.symbols[old_rows]
            if done.symbols[rows] & SAMPLED:
                old_samples, samples = old_samples - 1, samples - 1
                done.samples[samples] = done.samples[old_samples]
        rows -= 1
        if position == start:
            first_row, done.symbols[rows] = rows, 0
        else:
            done.symbols[rows] = base_at(packed, position - 1)
        if position % done.sampling == 0:
            samples -= 1
            done.samples[samples] = position // done.sampling
            done.symbols[rows] |= SAMPLED
    return first_row
