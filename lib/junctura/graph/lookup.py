"""Finds k-mers in the graph: by minimizer, after Pibiri's SSHash (2022)."""

from junctura.arrays import Bytes
from junctura.graph.hashing import bucket_of, kmer_hash, roll, scramble
from junctura.graph.narrow import SPARE_ROWS, number_at
from junctura.graph.segments import BLOCK_BASES, NO_SEGMENT, Topology, text_base, unitig_count
from junctura.runtime.intrinsics import unsigned
from junctura.runtime.jit import inlined, kernel, subroutine


@inlined
def minimizer(graph: Topology, codes: Bytes, start: int) -> tuple[int, tuple[int, int]]:
    """The smallest hash of a canonical word in a k-mer, and how far into the k-mer it lies on each strand.

    The index holds each k-mer's leftmost minimizer as the text reads, which on the other strand is the rightmost.
    """
    k, size = graph.k, graph.minimizer_size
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
    return least, (first, k - size - last)


@kernel
def crowded_mark(graph: Topology) -> int:
    """The lone entry of a bucket whose k-mers are in the second index: a position past the text."""
    return 4 * len(graph.text)


@inlined
def bucket_in(starts: Bytes, hash_: int) -> int:
    return bucket_of(hash_, len(starts) - SPARE_ROWS - 1)


@inlined
def is_crowded(graph: Topology, bucket: int) -> bool:
    low, high = number_at(graph.bucket_starts, bucket), number_at(graph.bucket_starts, bucket + 1)
    return high == low + 1 and number_at(graph.positions, low) == crowded_mark(graph)


@inlined
def _match(graph: Topology, position: int, strand: int, kmer: Bytes) -> tuple[int, int]:
    """The k-mer at a position of the text, if on that strand it is the query and lies within one unitig."""
    k = graph.k
    if position < 0 or position + k > number_at(graph.starts, unitig_count(graph)):
        return NO_SEGMENT, 0
    for offset in range(k):
        wanted = 3 - kmer[unsigned(k - 1 - offset)] if strand else kmer[unsigned(offset)] + 0
        if text_base(graph, position + offset) != wanted:
            return NO_SEGMENT, 0
    unitig = number_at(graph.block_unitigs, position // BLOCK_BASES)
    while number_at(graph.starts, unitig + 1) <= position:
        unitig += 1
    to_end = number_at(graph.starts, unitig + 1) - position - k
    if to_end < 0:
        return NO_SEGMENT, 0
    return 2 * unitig + strand, to_end if strand else position - number_at(graph.starts, unitig)


@inlined
def match_in(
    graph: Topology, starts: Bytes, positions: Bytes, bucket: int, shifts: tuple[int, int], kmer: Bytes
) -> tuple[int, int]:
    """Tries each position of a bucket, of either index, on both strands."""
    for candidate in range(2 * number_at(starts, bucket), 2 * number_at(starts, bucket + 1)):
        strand = candidate & 1
        segment, offset = _match(graph, number_at(positions, candidate >> 1) - shifts[strand], strand, kmer)
        if segment != NO_SEGMENT:
            return segment, offset
    return NO_SEGMENT, 0


@subroutine
def locate(graph: Topology, codes: Bytes, start: int) -> tuple[int, int]:
    """The segment and offset of the k-mer at `start`, or NO_SEGMENT. The k-mer must hold no UNKNOWN."""
    least, shifts = minimizer(graph, codes, start)
    starts, positions, bucket = graph.bucket_starts, graph.positions, bucket_in(graph.bucket_starts, least)
    if is_crowded(graph, bucket):
        starts, positions, shifts = graph.crowded_starts, graph.crowded_positions, (0, 0)
        bucket = bucket_in(starts, kmer_hash(codes, start, graph.k))
    return match_in(graph, starts, positions, bucket, shifts, codes[start:])
