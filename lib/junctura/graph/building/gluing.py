"""Glues fragments into unitigs, a range of bins at a time.

Two fragments that share a k-mer both wait in the first bin that any of their tags names. Bins are taken in order, so
when a tag's bin comes, both its fragments are there. What is still open afterwards moves on to a later bin.

A finished unitig is a fragment record in a standard form, whose tags are the hashes of its first and last k-mer.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Flags, Ints, Words
from junctura.graph.building.chains import UNJOINED, follow_chain, starts_open_chain
from junctura.graph.building.fragments import (
    CLOSED,
    HEADER_BYTES,
    Shape,
    abundances_start,
    bin_of,
    file_fragment,
    fragment_starts,
    headers_at,
    kmers_at,
    next_record_start,
    tag_of,
)
from junctura.runtime.bins import BinStore, Records, Run, empty_records, run_of
from junctura.runtime.intrinsics import copy_bytes, prefetch, signed, unsigned
from junctura.runtime.jit import inlined, kernel, subroutine
from junctura.runtime.slots import home_slot, next_slot
from junctura.runtime.threads import for_each, ordered_map, split_range

_PREFETCH_DISTANCE = 16
_FEWEST_PARTS = 8  # so that a table of ends stays near the cache
_FRAGMENTS_AT_ONCE = 1 << 16


class _Round(NamedTuple):
    data: Bytes
    starts: Ints  # of the fragments in `data`; chains.py's items are indices into this
    tags: Words  # of their ends
    partners: Ints
    chained: Flags


def glue(fragments: BinStore, shape: Shape, bytes_at_once: int, unitigs: BinStore, threads: int) -> None:
    for bins in fragments.ranges(bytes_at_once):
        for still_open, finished in _glue_round(fragments.read(bins), bins, shape, threads):
            fragments.add_run(still_open)
            unitigs.add_run(finished)


def _glue_round(data: Bytes, bins: range, shape: Shape, threads: int) -> Iterator[tuple[Run, Run]]:
    """Threads pair the ends of different bins, and then spell different chains."""
    starts = fragment_starts(data, shape)
    count = len(starts)
    round_ = _Round(
        data, starts, headers_at(data, starts)[:, :2].ravel(), np.full(2 * count, UNJOINED), np.zeros(count, bool)
    )

    def pair(part: range) -> None:
        ends = np.empty(2 * count + 1, np.int64)
        ends = ends[: _list_ends(round_.tags, part.start, part.stop, ends)]
        _pair_ends(round_, shape.k, ends, np.full(1 << len(ends).bit_length(), UNJOINED))

    def join(items: range, rings: bool = False) -> tuple[Run, Run]:
        # Finishing a ring needs room for a second copy of it.
        still_open, finished = empty_records(len(data), count), empty_records(2 * len(data), count)
        _join_chains(round_, shape, items.start, items.stop, rings, np.empty(count, np.int64), still_open, finished)
        return run_of(still_open), run_of(finished)

    for_each(pair, split_range(bins, -(-len(bins) // max(threads, _FEWEST_PARTS))), threads)
    yield from ordered_map(join, split_range(range(count), _FRAGMENTS_AT_ONCE), threads)
    yield join(range(count), rings=True)


@inlined
def _base_from(round_: _Round, k: int, end: int, offset: int) -> int:
    """A base of a fragment, on the strand that starts at this end."""
    start = round_.starts[end >> 1]
    if end & 1:
        return 3 - round_.data[start + HEADER_BYTES + kmers_at(round_.data, start) + k - 2 - offset]
    return signed(round_.data[start + HEADER_BYTES + offset])


@inlined
def _share_kmer(round_: _Round, k: int, one: int, other: int) -> bool:
    if round_.tags[one] != round_.tags[other]:
        return False
    differences = 0
    for offset in range(k):
        differences |= _base_from(round_, k, one, offset) ^ 3 ^ _base_from(round_, k, other, k - 1 - offset)
    return differences == 0


@kernel
def _list_ends(tags: Words, first_bin: int, end_bin: int, ends: Ints) -> int:
    count = 0
    for end in range(len(tags)):
        ends[unsigned(count)] = end
        count += (tags[end] != CLOSED) & (first_bin <= bin_of(tags[end])) & (bin_of(tags[end]) < end_bin)
    return count


@kernel
def _pair_ends(round_: _Round, k: int, ends: Ints, waiting: Ints) -> None:
    """`waiting` is a hash table of ends, all UNJOINED."""
    for index, end in enumerate(ends):
        ahead = ends[min(index + _PREFETCH_DISTANCE, len(ends) - 1)]
        prefetch(waiting, 8 * home_slot(round_.tags[ahead], len(waiting)))
        prefetch(round_.data, round_.starts[ahead >> 1] + HEADER_BYTES)
        slot = home_slot(round_.tags[end], len(waiting))
        while waiting[slot] != UNJOINED and not _share_kmer(round_, k, waiting[slot], end):
            slot = next_slot(slot, len(waiting))
        if waiting[slot] == UNJOINED:
            waiting[slot] = end
        else:
            round_.partners[end], round_.partners[waiting[slot]] = waiting[slot], end


@subroutine
def _copy_kmers(
    shape: Shape, source: Bytes, start: int, kmers: int, target: Bytes, target_start: int, first: int, total: int
) -> None:
    """Copies a record's `kmers` k-mers into one of `total`, from k-mer `first` on."""
    copy_bytes(target, target_start + HEADER_BYTES + first, source, start + HEADER_BYTES, kmers + shape.k - 1)
    to = abundances_start(shape, target_start, total) + first * shape.samples
    copy_bytes(target, to, source, abundances_start(shape, start, kmers), kmers * shape.samples)


@subroutine
def _turn_over(data: Bytes, shape: Shape, start: int, kmers: int) -> None:
    """Puts a record's bases and abundances on the other strand."""
    bases, abundances = start + HEADER_BYTES, abundances_start(shape, start, kmers)
    for offset in range((kmers + shape.k) // 2):
        low, high = unsigned(bases + offset), unsigned(abundances - 1 - offset)
        data[low], data[high] = 3 - data[high], 3 - data[low]
    for kmer in range(kmers // 2):
        for sample in range(shape.samples):
            low = unsigned(abundances + kmer * shape.samples + sample)
            high = unsigned(abundances + (kmers - 1 - kmer) * shape.samples + sample)
            data[low], data[high] = data[high], data[low]


@inlined
def _other_strand_is_smaller(data: Bytes, start: int, length: int) -> bool:
    for offset in range(length):
        forward, reverse = signed(data[start + offset]), 3 - data[start + length - 1 - offset]
        if forward != reverse:
            return reverse < forward
    return False


@inlined
def _standardise_ring(data: Bytes, shape: Shape, start: int, kmers: int) -> None:
    """Rewrites a ring, whose last k-mer repeats its first, to start at its smallest hash and hold each once."""
    k, bases = shape.k, start + HEADER_BYTES
    first = 0
    for kmer in range(1, kmers):
        if tag_of(data, bases + kmer, k) < tag_of(data, bases + first, k):
            first = kmer
    if _other_strand_is_smaller(data, bases + first, k):
        _turn_over(data, shape, start, kmers + 1)
        first = kmers - first
    abundances = abundances_start(shape, start, kmers + 1)
    spare = abundances + (kmers + 1) * shape.samples
    for offset in range(kmers + k - 1):
        data[spare + offset] = data[bases + (first + offset) % kmers]
    for offset in range(kmers * shape.samples):
        data[spare + kmers + k - 1 + offset] = data[
            abundances + (first * shape.samples + offset) % (kmers * shape.samples)
        ]
    copy_bytes(data, bases, data, spare, kmers + k - 1 + kmers * shape.samples)


@inlined
def _spell_chain(round_: _Round, shape: Shape, entries: Ints, records: Records) -> int:
    """Writes a chain's bases and abundances at the next record, and returns its number of k-mers."""
    total = 1
    for entry in entries:
        total += kmers_at(round_.data, round_.starts[entry >> 1]) - 1
    first = 0
    for entry in entries:
        start = round_.starts[entry >> 1]
        kmers = kmers_at(round_.data, start)
        if entry & 1:
            _turn_over(round_.data, shape, start, kmers)
        _copy_kmers(shape, round_.data, start, kmers, records.data, next_record_start(records), first, total)
        first += kmers - 1
    return total


@kernel
def _join_chains(
    round_: _Round,
    shape: Shape,
    first: int,
    end: int,
    rings: bool,
    entries: Ints,
    still_open: Records,
    finished: Records,
) -> None:
    """Spells the open chains that start at some items or, once all those are done, the `rings`."""
    for item in range(first, end):
        if round_.chained[item] or not (rings or starts_open_chain(round_.partners, item)):
            continue
        count, is_ring = follow_chain(round_.partners, item, round_.chained, entries)
        first_tag, last_tag = round_.tags[entries[0]], round_.tags[entries[count - 1] ^ 1]
        is_finished = is_ring or (first_tag == CLOSED and last_tag == CLOSED)
        records = finished if is_finished else still_open
        start, kmers = next_record_start(records), _spell_chain(round_, shape, entries[:count], records)
        if is_ring:
            kmers -= 1
            _standardise_ring(records.data, shape, start, kmers)
        elif is_finished and _other_strand_is_smaller(records.data, start + HEADER_BYTES, kmers + shape.k - 1):
            _turn_over(records.data, shape, start, kmers)
        if is_finished:
            first_tag = tag_of(records.data, start + HEADER_BYTES, shape.k)
            last_tag = tag_of(records.data, start + HEADER_BYTES + kmers - 1, shape.k)
        file_fragment(records, shape, kmers, first_tag, last_tag)
