"""Finds k-mers in the graph: by minimizer, after Pibiri's SSHash (2022)."""

from junctura.arrays import Bytes, Ints
from junctura.dna import UNKNOWN
from junctura.graph.hashing import bucket_of, kmer_hash, roll, scramble
from junctura.graph.narrow import SPARE_ROWS, number_at
from junctura.graph.segments import (
    BLOCK_BASES,
    NO_SEGMENT,
    Topology,
    kmer_rank,
    rank_step,
    step,
    text_base,
    text_span,
    unitig_count,
)
from junctura.runtime.intrinsics import unsigned
from junctura.runtime.jit import inlined, kernel, subroutine


@inlined
def _minimizer(codes: Bytes, start: int, k: int, size: int) -> tuple[int, int, int]:
    """The smallest hash of a canonical word in a k-mer, and the first and last offset that have it."""
    forward = reverse = unsigned(0)
    for offset in range(size - 1):
        forward, reverse = roll(forward, reverse, codes[unsigned(start + offset)], size)
    least, first, last = unsigned(-1), 0, 0
    for offset in range(k - size + 1):
        forward, reverse = roll(forward, reverse, codes[unsigned(start + offset + size - 1)], size)
        hash_ = scramble(min(forward, reverse))
        first = offset if hash_ < least else first
        last = offset if hash_ <= least else last
        least = min(least, hash_)
    return least, first, last


@kernel
def crowded_mark(graph: Topology) -> int:
    """The lone entry of a bucket whose k-mers are in the second index: a position past the text."""
    return 4 * len(graph.text)


@inlined
def _bucket(starts: Bytes, hash_: int) -> tuple[int, int]:
    bucket = bucket_of(hash_, len(starts) - SPARE_ROWS - 1)
    return number_at(starts, bucket), number_at(starts, bucket + 1)


@inlined
def _match(graph: Topology, position: int, strand: int, codes: Bytes, start: int) -> tuple[int, int]:
    """The k-mer at a position of the text, if on that strand it is the query and lies within one unitig."""
    k = graph.k
    if position < 0 or position + k > number_at(graph.starts, unitig_count(graph)):
        return NO_SEGMENT, 0
    for offset in range(k):
        wanted = 3 - codes[unsigned(start + k - 1 - offset)] if strand else codes[unsigned(start + offset)] + 0
        if text_base(graph, position + offset) != wanted:
            return NO_SEGMENT, 0
    unitig = number_at(graph.block_unitigs, position // BLOCK_BASES)
    while number_at(graph.starts, unitig + 1) <= position:
        unitig += 1
    to_end = number_at(graph.starts, unitig + 1) - position - k
    if to_end < 0:
        return NO_SEGMENT, 0
    return 2 * unitig + strand, to_end if strand else position - number_at(graph.starts, unitig)


@subroutine
def locate(graph: Topology, codes: Bytes, start: int) -> tuple[int, int]:
    """The segment and offset of the k-mer at `start`, or NO_SEGMENT. The k-mer must hold no UNKNOWN."""
    least, first, last = _minimizer(codes, start, graph.k, graph.minimizer_size)
    # The index holds each k-mer's leftmost minimizer as the text reads, which on the other strand is the rightmost.
    shifts = first, graph.k - graph.minimizer_size - last
    positions = graph.positions
    low, high = _bucket(graph.bucket_starts, least)
    if high == low + 1 and number_at(positions, low) == crowded_mark(graph):
        shifts, positions = (0, 0), graph.crowded_positions
        low, high = _bucket(graph.crowded_starts, kmer_hash(codes, start, graph.k))
    for candidate in range(2 * low, 2 * high):
        strand = candidate & 1
        segment, offset = _match(graph, number_at(positions, candidate >> 1) - shifts[strand], strand, codes, start)
        if segment != NO_SEGMENT:
            return segment, offset
    return NO_SEGMENT, 0


@inlined
def _shared_run(graph: Topology, segment: int, offset: int, codes: Bytes) -> int:
    """How many of the first `codes` are the segment's bases from an offset on."""
    start, end = text_span(graph, segment)
    first, complement = (end - 1 - offset, 3) if segment & 1 else (start + offset, 0)
    run, most = 0, min(end - start - offset, len(codes))
    while run < most and text_base(graph, first + run * rank_step(segment)) ^ complement == codes[unsigned(run)]:
        run += 1
    return run


@kernel
def trace(graph: Topology, codes: Bytes, stride: int, segments: Ints, offsets: Ints, ranks: Ints) -> None:
    """Locates every k-mer of a sequence; the rank of an absent one is -1. Only a k-mer after a miss is looked up.

    A `stride` above 1 looks up only so many of those, and may overlook the first few k-mers after a miss.
    """
    k = graph.k
    segment, offset, next_lookup = NO_SEGMENT, 0, 0
    end = 0
    while end < len(codes):
        start = end - k + 1
        if codes[end] == UNKNOWN:
            segment, next_lookup = NO_SEGMENT, end + 1
        elif segment != NO_SEGMENT:
            segment, offset = step(graph, segment, offset, codes[end])
        elif start >= next_lookup:
            segment, offset = locate(graph, codes, start)
            next_lookup = start + stride if segment == NO_SEGMENT else start
        if start >= 0:
            segments[start], offsets[start] = segment, offset
            ranks[start] = -1 if segment == NO_SEGMENT else kmer_rank(graph, segment, offset)
        end += 1
        if segment != NO_SEGMENT:
            run, rank = _shared_run(graph, segment, offset + k, codes[end:]), ranks[start]
            for ahead in range(1, run + 1):
                at = unsigned(start + ahead)
                segments[at], offsets[at], ranks[at] = segment, offset + ahead, rank + ahead * rank_step(segment)
            end, offset = end + run, offset + run
