"""Finds the links between unitigs: a segment leads to those that start with its last k - 1 bases.

Each segment files its first and its last joint under their hashes, and sorting brings the equal ones together. Looking
the successors up in the index would wait for memory eight times a segment.
"""

from collections.abc import Callable
from typing import BinaryIO

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.formats.container import GrowingArray
from junctura.graph.hashing import scramble
from junctura.graph.narrow import NarrowWriter, length_of
from junctura.graph.segments import Topology, base_at, copy_bases, kmers_in
from junctura.runtime.bins import BINS, CACHE_BYTES, BinStore, Records, Run, add_record, empty_records, run_of
from junctura.runtime.intrinsics import signed, store_word, unsigned
from junctura.runtime.jit import inlined, kernel
from junctura.runtime.resources import Resources
from junctura.runtime.threads import ordered_map, split_range

_SEGMENTS_AT_ONCE = 1 << 16
_RECORD_BYTES = 16
_WORD_BASES = 32  # the hash of so many is one to one; longer joints are compared base by base
_IS_LAST = 4  # A joint's record is its hash, then 8 * the segment plus this, or plus the base that follows a first one.


def build_links(graph: Topology, resources: Resources, scratch: Callable[[], BinaryIO]) -> dict[str, GrowingArray]:
    """The arrays `link_starts` and `links`."""
    segments, memory = 2 * (length_of(graph.starts) - 1), resources.spare_memory() // 8

    def joints_of(part: range) -> Run:
        records = empty_records(2 * _RECORD_BYTES * len(part), 2 * len(part))
        _list_joints(graph, part.start, part.stop, np.empty(graph.k - 1, np.uint8), records)
        return run_of(records)

    def links_in(bins: range) -> Run:
        rows = _sorted_rows(joints, bins)
        records = empty_records(4 * _RECORD_BYTES * len(rows), 4 * len(rows))
        _list_links(graph, rows, segments, records)
        return run_of(records)

    with BinStore(memory, resources) as joints, BinStore(memory, resources) as links:
        for run in ordered_map(joints_of, split_range(range(segments), _SEGMENTS_AT_ONCE), resources.threads):
            joints.add_run(run)
        for run in ordered_map(links_in, joints.ranges(CACHE_BYTES), resources.threads):
            links.add_run(run)
        return _written(links, segments, scratch)


def _sorted_rows(store: BinStore, bins: range) -> Ints:
    rows = store.read(bins).view(np.int64).reshape(-1, 2)
    return rows.take(rows[:, 0].argsort(), axis=0)


def _written(store: BinStore, segments: int, scratch: Callable[[], BinaryIO]) -> dict[str, GrowingArray]:
    starts, links, done = NarrowWriter(4 * segments, scratch()), NarrowWriter(segments, scratch()), 0
    for bins in store.ranges(CACHE_BYTES):
        rows, (first, end) = _sorted_rows(store, bins), (-(-at * segments // BINS) for at in (bins.start, bins.stop))
        starts.append(done + rows[:, 0].searchsorted(4 * np.arange(first, end)))
        links.append(rows[:, 1])
        done += len(rows)
    starts.append(np.array([done]))
    return {"link_starts": starts.finish(), "links": links.finish()}


@inlined
def _add(records: Records, bin_: int, key: int, value: int) -> None:
    at = add_record(records, bin_, _RECORD_BYTES)
    store_word(records.data, at, unsigned(key))
    store_word(records.data, at + 8, unsigned(value))


@inlined
def _hash_of(codes: Bytes) -> int:
    hash_ = unsigned(0)
    for first in range(0, len(codes), _WORD_BASES):
        word = unsigned(0)
        for code in codes[first : first + _WORD_BASES]:
            word = word << unsigned(2) | unsigned(code)
        hash_ = scramble(hash_ ^ word)
    return signed(hash_)


@kernel
def _list_joints(graph: Topology, first_segment: int, end_segment: int, joint: Bytes, records: Records) -> None:
    for segment in range(first_segment, end_segment):
        for offset, kind in ((0, base_at(graph, segment, graph.k - 1)), (kmers_in(graph, segment), _IS_LAST)):
            copy_bases(graph, segment, offset, graph.k - 1, joint, 0)
            hash_ = _hash_of(joint)
            _add(records, hash_ >> 40 & BINS - 1, hash_, 8 * segment + kind)


@inlined
def _leads_to(graph: Topology, segment: int, other: int) -> bool:
    is_same = True
    for offset in range(graph.k - 1 if graph.k - 1 > _WORD_BASES else 0):
        is_same &= base_at(graph, segment, kmers_in(graph, segment) + offset) == base_at(graph, other, offset)
    return is_same


@kernel
def _list_links(graph: Topology, joints: Ints, segments: int, records: Records) -> None:
    """A link's record is 4 * the segment plus the base that it adds, then the successor."""
    first = end = 0
    while end < len(joints):
        first = end
        while end < len(joints) and joints[end, 0] == joints[first, 0]:
            end += 1
        for last in joints[first:end, 1]:
            for start in joints[first:end, 1]:
                if last & _IS_LAST and not start & _IS_LAST and _leads_to(graph, last >> 3, start >> 3):
                    _add(records, (last >> 3) * BINS // segments, (last >> 3) * 4 + (start & 3), start >> 3)
