"""Deals suffixes into buckets by their first bases, and sorts each bucket.

An entry is a uint64 that stands for a suffix. From its highest bit down, it holds as many as fit of the bases after the
bucket's, then the suffix's position, and then two bits for the base before it.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from junctura.arrays import Ints, Words
from junctura.fmindex.sorting.comparing import (
    PERIOD,
    SIDE,
    SLOTS_PER_PERIOD,
    WORD,
    Suffixes,
    bases_at,
    compare,
    prefetch_bases,
)
from junctura.runtime.intrinsics import count_trailing_zeros, prefetch, signed, unsigned
from junctura.runtime.jit import inlined, kernel, subroutine
from junctura.runtime.progress import progress
from junctura.runtime.threads import for_each, ordered_map, split_range

Result = TypeVar("Result")

_BUCKET_SIZE = 1 << 16  # about; a much smaller one is sorted faster than the GIL changes hands
_FEWEST_BUCKET_BITS, _MOST_BUCKET_BITS = 8, 12  # the end of each bucket should stay in the cache while they fill
_TASKS_PER_THREAD = 8  # in each slice, so that the threads finish together
_LARGEST_RUN = 1 << 18  # entries, unless one bucket has more
_LOOK_AHEAD = 32  # entries


class Layout(NamedTuple):
    """Which suffixes are sorted, and how an entry is made."""

    cover_only: bool
    bucket_bits: int  # two for each base that chooses the bucket
    low_bits: int  # of the position and the base before


class Run(NamedTuple):
    """Some consecutive buckets, sorted."""

    first: int  # how many suffixes sort before them
    entries: Words
    low_bits: int


def map_sorted_runs(
    use: Callable[[Run], Result], suffixes: Suffixes, slice_length: int, threads: int
) -> Iterator[Result]:
    """Sorts the cover's suffixes if they have no ranks yet, or else all. `use` is called on many threads.

    Entries are held for `slice_length` suffixes at a time, or for one bucket if that has more.
    """
    layout = _layout_for(suffixes)
    words, tasks = range(-(-suffixes.length // WORD)), _TASKS_PER_THREAD * threads
    parts = split_range(words, -(-len(words) // tasks))
    counts = np.zeros((len(parts), 1 << layout.bucket_bits), np.int64)

    def count(part: int) -> None:
        _count(suffixes, layout, parts[part].start, parts[part].stop, counts[part])

    for_each(count, range(len(parts)), threads)
    bounds = np.r_[0, counts.sum(axis=0).cumsum()]
    cursors = bounds[:-1] + counts.cumsum(axis=0) - counts  # where each part of the text writes in each bucket
    slices = _group(bounds, range(1 << layout.bucket_bits), slice_length)
    entries = np.empty(max(bounds[each.stop] - bounds[each.start] for each in slices), np.uint64)

    def sort_slice(buckets: range) -> Iterator[Result]:
        offset = bounds[buckets.start]

        def deal(part: int) -> None:
            start, stop = parts[part].start, parts[part].stop
            _deal(suffixes, layout, start, stop, buckets.start, cursors[part, buckets] - offset, entries)

        def sort(some: range) -> Result:
            edges = bounds[some.start : some.stop + 1] - offset
            _sort_buckets(suffixes, layout, entries, edges)
            return use(Run(int(bounds[some.start]), entries[edges[0] : edges[-1]], layout.low_bits))

        for_each(deal, range(len(parts)), threads)
        return ordered_map(sort, _group(bounds, buckets, min(len(entries) // tasks, _LARGEST_RUN)), threads)

    for buckets in progress(slices, "ranking a sample" if layout.cover_only else "sorting", unit="slices"):
        yield from sort_slice(buckets)


def _layout_for(suffixes: Suffixes) -> Layout:
    cover_only = not len(suffixes.ranks)
    count = suffixes.length * SLOTS_PER_PERIOD // PERIOD if cover_only else suffixes.length
    bucket_bits = min(max((count // _BUCKET_SIZE).bit_length(), _FEWEST_BUCKET_BITS), _MOST_BUCKET_BITS)
    return Layout(cover_only, bucket_bits, suffixes.length.bit_length() + 2)


def _group(bounds: Ints, buckets: range, most: int) -> list[range]:
    """Consecutive buckets with up to `most` suffixes. A larger bucket stands alone."""
    edges = [buckets.start]
    while edges[-1] < buckets.stop:
        fitting = int(bounds.searchsorted(bounds[edges[-1]] + most, "right")) - 1
        edges.append(min(max(fitting, edges[-1] + 1), buckets.stop))
    return [range(*pair) for pair in pairwise(edges)]


def _sort_buckets(suffixes: Suffixes, layout: Layout, entries: Words, edges: Ints) -> None:
    """Numpy sorts words with vector instructions, and lets go of the GIL."""
    for start, end in pairwise(np.unique(edges).tolist()):
        entries[start:end].sort()
    _break_ties(suffixes, layout.low_bits, entries, edges, np.empty(np.diff(edges).max(), np.uint64))


@inlined
def position_in(entry: int, low_bits: int) -> int:
    return (signed(entry) & (1 << low_bits) - 1) >> 2


@inlined
def _wanted_in(suffixes: Suffixes, layout: Layout, word: int) -> int:
    """A bit for each position of a word of the text whose suffix is to be sorted."""
    start = word * WORD
    if layout.cover_only and start % PERIOD >= SIDE:
        return signed(start % SIDE == 0)
    return (1 << min(suffixes.length - start, WORD)) - 1


@inlined
def _bucket_of(bases: int, layout: Layout) -> int:
    return signed(bases >> unsigned(64 - layout.bucket_bits))


@kernel
def _count(suffixes: Suffixes, layout: Layout, first_word: int, end_word: int, counts: Ints) -> None:
    for word in range(first_word, end_word):
        wanted = _wanted_in(suffixes, layout, word)
        while wanted:
            position = word * WORD + count_trailing_zeros(unsigned(wanted))
            wanted &= wanted - 1
            counts[unsigned(_bucket_of(bases_at(suffixes, position), layout))] += 1


@inlined
def _in_buckets(suffixes: Suffixes, layout: Layout, word: int, first_bucket: int, buckets: int) -> int:
    """A bit for each position of a word whose suffix belongs in one of these buckets. It has no branch to guess."""
    found = 0
    for half in (0, WORD // 2):
        bases = bases_at(suffixes, word * WORD + half)
        for at in range(WORD // 2):
            bucket = _bucket_of(bases << unsigned(2 * at), layout)
            found |= (unsigned(bucket - first_bucket) < unsigned(buckets)) << half + at
    return found


@kernel
def _deal(
    suffixes: Suffixes, layout: Layout, first_word: int, end_word: int, first_bucket: int, cursors: Ints, entries: Words
) -> None:
    """Writes the entries of the buckets that have `cursors`."""
    for word in range(first_word, end_word):
        wanted = _wanted_in(suffixes, layout, word)
        if wanted:
            wanted &= _in_buckets(suffixes, layout, word, first_bucket, len(cursors))
        while wanted:
            position = word * WORD + count_trailing_zeros(unsigned(wanted))
            wanted &= wanted - 1
            bases = bases_at(suffixes, position)
            base_before = signed(bases_at(suffixes, position - 1) >> unsigned(62)) if position else 0
            bucket = unsigned(_bucket_of(bases, layout) - first_bucket)
            place, cursors[bucket] = cursors[bucket], cursors[bucket] + 1
            next_bases = signed(bases) << layout.bucket_bits & -1 << layout.low_bits
            entries[unsigned(place)] = next_bases | position << 2 | base_before
            prefetch(entries, 8 * place + 64)


@inlined
def are_tied(one: int, other: int, low_bits: int) -> bool:
    return signed(one ^ other) >> low_bits == 0


@kernel
def _break_ties(suffixes: Suffixes, low_bits: int, entries: Words, edges: Ints, spare: Words) -> None:
    """Sorts the entries of each bucket that hold the same bases."""
    for number in range(len(edges) - 1):
        bucket, start = entries[edges[number] : edges[number + 1]], 0
        for end in range(1, len(bucket) + 1):
            ahead = end + _LOOK_AHEAD
            if ahead < len(bucket) and are_tied(bucket[unsigned(ahead - 1)], bucket[unsigned(ahead)], low_bits):
                prefetch_bases(suffixes, position_in(bucket[unsigned(ahead - 1)], low_bits))
                prefetch_bases(suffixes, position_in(bucket[unsigned(ahead)], low_bits))
            if end == len(bucket) or not are_tied(bucket[unsigned(start)], bucket[unsigned(end)], low_bits):
                if end - start > 1:
                    _merge_sort(suffixes, low_bits, bucket[start:end], spare)
                start = end


@subroutine
def _merge_sort(suffixes: Suffixes, low_bits: int, entries: Words, spare: Words) -> None:
    width = 1
    while width < len(entries):
        for start in range(0, len(entries) - width, 2 * width):
            for at in range(width):
                spare[unsigned(at)] = entries[unsigned(start + at)]
            left, right, end = 0, start + width, min(start + 2 * width, len(entries))
            while left < width:
                entry, place = spare[unsigned(left)], left + right - width
                if right < end and _precedes(suffixes, low_bits, entries[unsigned(right)], entry):
                    entries[unsigned(place)], right = entries[unsigned(right)], right + 1
                else:
                    entries[unsigned(place)], left = entry, left + 1
        width *= 2


@inlined
def _precedes(suffixes: Suffixes, low_bits: int, one: int, other: int) -> bool:
    return compare(suffixes, position_in(one, low_bits), position_in(other, low_bits)) < 0
