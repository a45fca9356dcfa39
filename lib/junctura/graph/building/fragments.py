"""Fragments: stretches of unitigs, as records in bins.

    word 0, 1    a tag for the first and for the last k-mer
    word 2       number of k-mers
    then         the bases, one code to a byte, and the abundances, (k-mers, samples)

An end is *open* if the unitig goes on in another cell. The end's k-mer is then also an end of exactly one other
fragment, or the other end of this one, and its tag is the k-mer's hash with the lowest bit set. A closed end has the
tag 0. A fragment lies in the first bin that one of its tags names.
"""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Ints, Words
from junctura.graph.hashing import kmer_hash
from junctura.runtime.bins import BINS, Records, add_record
from junctura.runtime.intrinsics import load_word, signed, store_word, unsigned
from junctura.runtime.jit import inlined, kernel

HEADER_BYTES = 24
CLOSED = 0


class Shape(NamedTuple):
    k: int
    samples: int

    def smallest_fragment(self) -> int:
        return HEADER_BYTES + self.k + self.samples


@inlined
def fragment_size(shape: Shape, kmers: int) -> int:
    return HEADER_BYTES + kmers + shape.k - 1 + kmers * shape.samples


@inlined
def kmers_at(data: Bytes, fragment: int) -> int:
    return signed(load_word(data, fragment + 16))


@inlined
def abundances_start(shape: Shape, fragment: int, kmers: int) -> int:
    return fragment + HEADER_BYTES + kmers + shape.k - 1


@inlined
def tag_of(codes: Bytes, start: int, k: int) -> int:
    return kmer_hash(codes, start, k) | unsigned(1)


@inlined
def bin_of(tag: int) -> int:
    return signed((tag >> unsigned(32)) * unsigned(BINS) >> unsigned(32))


@inlined
def next_record_start(records: Records) -> int:
    """Where to write a fragment's bases and abundances before `file_fragment`."""
    return records.starts[records.filled[0]]


@inlined
def file_fragment(records: Records, shape: Shape, kmers: int, first_tag: int, last_tag: int) -> None:
    """Completes the record at `next_record_start`. One with no open end goes where its first k-mer says."""
    if first_tag == CLOSED and last_tag == CLOSED:
        bin_ = bin_of(tag_of(records.data, next_record_start(records) + HEADER_BYTES, shape.k))
    else:
        bin_ = min(bin_of(first_tag) if first_tag else BINS, bin_of(last_tag) if last_tag else BINS)
    at = add_record(records, bin_, fragment_size(shape, kmers))
    store_word(records.data, at, first_tag)
    store_word(records.data, at + 8, last_tag)
    store_word(records.data, at + 16, unsigned(kmers))


def fragment_starts(data: Bytes, shape: Shape) -> Ints:
    starts = np.empty(len(data) // shape.smallest_fragment(), np.int64)
    return starts[: _find_fragments(data, shape, starts)]


def headers_at(data: Bytes, starts: Ints) -> Words:
    """(fragments, the three words)."""
    return np.lib.stride_tricks.as_strided(data, (len(data), HEADER_BYTES), (1, 1))[starts].view("<u8")


@kernel
def _find_fragments(data: Bytes, shape: Shape, starts: Ints) -> int:
    count = at = 0
    while at < len(data):
        starts[count] = at
        at += fragment_size(shape, kmers_at(data, at))
        count += 1
    return count
