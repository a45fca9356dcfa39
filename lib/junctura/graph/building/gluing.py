"""Glues fragments into unitigs, a range of bins at a time.

Two fragments that share a k-mer both wait in the first bin that any of their tags names. Bins are taken in order, so
when a tag's bin comes, both its fragments are there. What is still open afterwards moves on to a later bin.

A finished unitig is a fragment record in a standard form, whose tags are the hashes of its first and last k-mer.
"""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Flags, Ints
from junctura.graph.building.chains import UNJOINED, follow_chain
from junctura.graph.building.fragments import (
    CLOSED,
    HEADER_BYTES,
    Shape,
    abundances_start,
    bin_of,
    file_fragment,
    fragment_starts,
    kmers_at,
    next_record_start,
    tag_at,
    tag_of,
)
from junctura.runtime.bins import BinStore, Records, empty_records
from junctura.runtime.intrinsics import copy_bytes, prefetch, signed, unsigned
from junctura.runtime.jit import inlined, kernel, subroutine

_PREFETCH_DISTANCE = 16


class _Round(NamedTuple):
    data: Bytes
    starts: Ints  # of the fragments in `data`; chains.py's items are indices into this
    partners: Ints
    chained: Flags
    entries: Ints


def glue(fragments: BinStore, shape: Shape, bytes_at_once: int, unitigs: BinStore) -> None:
    for bins in fragments.ranges(bytes_at_once):
        data = fragments.read(bins)
        starts = fragment_starts(data, shape)
        count = len(starts)
        round_ = _Round(data, starts, np.full(2 * count, UNJOINED), np.zeros(count, bool), np.empty(count, np.int64))
        _pair_ends(round_, shape.k, bins.stop, np.full(2 << count.bit_length(), UNJOINED))
        # Finishing a ring needs room for a second copy of it.
        still_open, finished = empty_records(len(data), count), empty_records(2 * len(data), count)
        _join_chains(round_, shape, still_open, finished)
        del data, round_
        fragments.add(still_open)
        unitigs.add(finished)


@inlined
def _tag(round_: _Round, end: int) -> int:
    return tag_at(round_.data, round_.starts[end >> 1], end & 1)


@inlined
def _base_from(round_: _Round, k: int, end: int, offset: int) -> int:
    """A base of a fragment, on the strand that starts at this end."""
    start = round_.starts[end >> 1]
    if end & 1:
        return 3 - round_.data[start + HEADER_BYTES + kmers_at(round_.data, start) + k - 2 - offset]
    return signed(round_.data[start + HEADER_BYTES + offset])


@inlined
def _share_kmer(round_: _Round, k: int, one: int, other: int) -> bool:
    if _tag(round_, one) != _tag(round_, other):
        return False
    differences = 0
    for offset in range(k):
        differences |= _base_from(round_, k, one, offset) ^ 3 ^ _base_from(round_, k, other, k - 1 - offset)
    return differences == 0


@kernel
def _pair_ends(round_: _Round, k: int, end_bin: int, waiting: Ints) -> None:
    """Joins the open ends whose bins have come. `waiting` is a hash table of ends, all UNJOINED."""
    mask, ends = len(waiting) - 1, len(round_.partners)
    for end in range(ends):
        prefetch(waiting, 8 * (signed(_tag(round_, min(end + _PREFETCH_DISTANCE, ends - 1))) >> 8 & mask))
        tag = _tag(round_, end)
        if tag == CLOSED or bin_of(tag) >= end_bin:
            continue
        slot = signed(tag) >> 8 & mask
        while waiting[slot] != UNJOINED and not _share_kmer(round_, k, waiting[slot], end):
            slot = slot + 1 & mask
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
def _spell_chain(round_: _Round, shape: Shape, count: int, records: Records) -> int:
    """Writes a chain's bases and abundances at the next record, and returns its number of k-mers."""
    total = 1
    for entry in round_.entries[:count]:
        total += kmers_at(round_.data, round_.starts[entry >> 1]) - 1
    first = 0
    for entry in round_.entries[:count]:
        start = round_.starts[entry >> 1]
        kmers = kmers_at(round_.data, start)
        if entry & 1:
            _turn_over(round_.data, shape, start, kmers)
        _copy_kmers(shape, round_.data, start, kmers, records.data, next_record_start(records), first, total)
        first += kmers - 1
    return total


@kernel
def _join_chains(round_: _Round, shape: Shape, still_open: Records, finished: Records) -> None:
    for item in range(len(round_.starts)):
        if round_.chained[item]:
            continue
        count, is_ring = follow_chain(round_.partners, item, round_.chained, round_.entries)
        first_tag, last_tag = _tag(round_, round_.entries[0]), _tag(round_, round_.entries[count - 1] ^ 1)
        is_finished = is_ring or (first_tag == CLOSED and last_tag == CLOSED)
        records = finished if is_finished else still_open
        start, kmers = next_record_start(records), _spell_chain(round_, shape, count, records)
        if is_ring:
            kmers -= 1
            _standardise_ring(records.data, shape, start, kmers)
        elif is_finished and _other_strand_is_smaller(records.data, start + HEADER_BYTES, kmers + shape.k - 1):
            _turn_over(records.data, shape, start, kmers)
        if is_finished:
            first_tag = tag_of(records.data, start + HEADER_BYTES, shape.k)
            last_tag = tag_of(records.data, start + HEADER_BYTES + kmers - 1, shape.k)
        file_fragment(records, shape, kmers, first_tag, last_tag)
