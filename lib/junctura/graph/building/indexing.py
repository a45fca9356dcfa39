"""Builds the minimizer index that lookup.py reads.

An entry is two words: bucket << 16 | k-mers << 8 | offset, and a position in the text. It says that a run of `k-mers`
k-mers has its minimizer at that position, and that the first starts `offset` bases before it.
"""

import math
from collections.abc import Callable, Iterable
from typing import BinaryIO

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Ints, Words
from junctura.formats.container import GrowingArray
from junctura.graph.hashing import bucket_of, kmer_hash, roll, scramble
from junctura.graph.lookup import crowded_mark
from junctura.graph.narrow import NarrowWriter, length_of, widened
from junctura.graph.segments import BLOCK_BASES, Topology, text_base
from junctura.runtime.bins import BINS, CACHE_BYTES, BinStore, Records, Run, add_record, empty_records, run_of
from junctura.runtime.intrinsics import store_word, unsigned
from junctura.runtime.jit import inlined, kernel
from junctura.runtime.resources import Resources
from junctura.runtime.threads import ordered_map, split_range

_ENTRY_BYTES = 16
_CROWDED = 12  # a bucket with more entries is indexed by whole k-mers instead, so that repeats cannot slow a look-up
_BASES_AT_ONCE = 1 << 20
_RUNS_AT_ONCE = 1 << 14


def choose_minimizer_size(k: int, kmers: int) -> int:
    """Long enough that few minimizers recur by chance, and short enough that k-mers share them."""
    return min(math.ceil(math.log(kmers + 1, 4)) + 4, k - 2)


def build_index(graph: Topology, resources: Resources, scratch: Callable[[], BinaryIO]) -> dict[str, GrowingArray]:
    """The arrays `bucket_starts`, `positions`, `crowded_starts` and `crowded_positions`."""
    kmers = len(graph.abundances)
    buckets = 2 * kmers // (graph.k - graph.minimizer_size + 2) + 1

    def minimizer_entries(unitigs: range) -> Run:
        starts = widened(graph.starts, unitigs.start, unitigs.stop + 1)
        codes = dna.unpack(graph.text, starts[0], starts[-1])
        records = empty_records(_ENTRY_BYTES * len(codes), len(codes))
        hashes = np.empty(np.diff(starts).max(), np.uint64)
        _list_minimizers(codes, starts, graph.k, graph.minimizer_size, buckets, hashes, records)
        return run_of(records)

    entries = ordered_map(minimizer_entries, _unitig_ranges(graph), resources.threads)
    starts, positions, crowded = _fill_buckets(graph, entries, buckets, _CROWDED, resources, scratch)
    crowded_buckets = int((crowded[:, 0] >> 8 & 0xFF).sum()) // 2 + 1

    def kmer_entries(part: range) -> Run:
        records = empty_records(_ENTRY_BYTES * graph.k * len(part), graph.k * len(part))
        _list_kmers(graph, crowded[part.start : part.stop], crowded_buckets, np.empty(2 * graph.k, np.uint8), records)
        return run_of(records)

    entries = ordered_map(kmer_entries, split_range(range(len(crowded)), _RUNS_AT_ONCE), resources.threads)
    crowded_starts, crowded_positions, _ = _fill_buckets(graph, entries, crowded_buckets, kmers, resources, scratch)
    return {
        "bucket_starts": starts,
        "positions": positions,
        "crowded_starts": crowded_starts,
        "crowded_positions": crowded_positions,
    }


def _unitig_ranges(graph: Topology) -> list[range]:
    """Runs of unitigs with about _BASES_AT_ONCE bases."""
    marks = graph.block_unitigs[:: _BASES_AT_ONCE // BLOCK_BASES]
    cuts = sorted({*widened(marks, 0, len(marks)).tolist(), length_of(graph.starts) - 1})
    return list(map(range, cuts, cuts[1:]))


def _fill_buckets(
    graph: Topology,
    entries: Iterable[Run],
    buckets: int,
    most_entries: int,
    resources: Resources,
    scratch: Callable[[], BinaryIO],
) -> tuple[GrowingArray, GrowingArray, Ints]:
    """The starts and the positions, and the entries that were left out because their buckets were too full."""
    with BinStore(resources.spare_memory() // 4, resources) as store:
        for run in entries:
            store.add_run(run)
        starts = NarrowWriter(int(store.sizes.sum()) // _ENTRY_BYTES, scratch())
        positions = NarrowWriter(crowded_mark(graph), scratch())

        def fill(bins: range) -> tuple[Ints, Ints, Ints]:
            rows = store.read(bins).view(np.int64).reshape(-1, 2)
            first, end = (-(-bin_ * buckets // BINS) for bin_ in (bins.start, bins.stop))
            bucket = (rows[:, 0] >> 16) - first
            sizes = np.bincount(bucket, minlength=end - first)
            is_crowded = sizes > most_entries
            kept = ~is_crowded[bucket]
            sizes[is_crowded] = 1
            firsts, ordered = sizes.cumsum() - sizes, np.full(sizes.sum(), crowded_mark(graph))
            _place(bucket[kept], rows[kept, 1], firsts.copy(), ordered)
            return firsts, ordered, rows[~kept]

        left_out, done = [], 0
        for firsts, ordered, surplus in ordered_map(fill, store.ranges(CACHE_BYTES), resources.threads):
            starts.append(done + firsts)
            positions.append(ordered)
            left_out.append(surplus)
            done += len(ordered)
    starts.append(np.array([done]))
    crowded = np.concatenate(left_out)
    return starts.finish(), positions.finish(), crowded[np.lexsort((crowded[:, 0], crowded[:, 1]))]


@inlined
def _add_entry(records: Records, bucket: int, buckets: int, kmers: int, offset: int, position: int) -> None:
    at = add_record(records, bucket * BINS // buckets, _ENTRY_BYTES)
    store_word(records.data, at, unsigned(bucket << 16 | kmers << 8 | offset))
    store_word(records.data, at + 8, unsigned(position))


@inlined
def _leftmost_least(hashes: Words, start: int, end: int) -> int:
    best = start
    for index in range(start + 1, end):
        best = index if hashes[unsigned(index)] < hashes[unsigned(best)] else best
    return best


@kernel
def _list_minimizers(codes: Bytes, starts: Ints, k: int, size: int, buckets: int, hashes: Words, out: Records) -> None:
    """`codes` are the bases from starts[0] on."""
    window = k - size + 1
    for unitig in range(len(starts) - 1):
        bases = codes[starts[unitig] - starts[0] : starts[unitig + 1] - starts[0]]
        forward = reverse = unsigned(0)
        for end in range(len(bases)):
            forward, reverse = roll(forward, reverse, bases[end], size)
            hashes[unsigned(max(end - size + 1, 0))] = scramble(min(forward, reverse))
        kmers, first = len(bases) - k + 1, 0
        while first < kmers:
            best, end = _leftmost_least(hashes, first, first + window), first + 1
            while end <= min(best, kmers - 1) and hashes[unsigned(end + window - 1)] >= hashes[unsigned(best)]:
                end += 1
            _add_entry(out, bucket_of(hashes[best], buckets), buckets, end - first, best - first, starts[unitig] + best)
            first = end


@kernel
def _list_kmers(graph: Topology, entries: Ints, buckets: int, codes: Bytes, out: Records) -> None:
    for entry in entries:
        kmers, start = entry[0] >> 8 & 0xFF, entry[1] - (entry[0] & 0xFF)
        for offset in range(kmers + graph.k - 1):
            codes[offset] = text_base(graph, start + offset)
        for offset in range(kmers):
            _add_entry(out, bucket_of(kmer_hash(codes, offset, graph.k), buckets), buckets, 1, 0, start + offset)


@kernel
def _place(buckets: Ints, positions: Ints, cursors: Ints, ordered: Ints) -> None:
    for entry in range(len(buckets)):
        ordered[cursors[buckets[entry]]] = positions[entry]
        cursors[buckets[entry]] += 1
