"""Tells the novel k-mers that are only misreadings of a common repeat.

An error in a k-mer that the genome holds a thousand times is read as often as a true allele. If it imitates one copy's
private variant, that copy gains a branch. The number of such branches grows with the square of the genome, as both the
copies and the errors do. A *misread* k-mer is one base away from another that is far more frequent, in every sample.
"""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Flags, Words
from junctura.graph.lookup import locate
from junctura.graph.segments import NO_SEGMENT, Topology, copy_bases, count_in, kmer_rank, kmers_in, unitig_count
from junctura.graph.storage import Graph
from junctura.runtime.intrinsics import prefetch, signed, unsigned
from junctura.runtime.jit import inlined, kernel
from junctura.runtime.resources import Resources
from junctura.runtime.slots import GOLDEN, three_bits
from junctura.runtime.threads import for_each, split_range

# Reads of a k-mer for each that may have one given wrong base. That is four times the mean, at four errors in 1,000
# bases. At 30x, it takes a hundred copies to hide a heterozygous branch.
_READS_PER_MISREAD = 200
_COMMON = 10  # copies in the reference. Fewer have few relatives to imitate, and a deep sample would fill the filter.
_SPAN, _ENTRIES_PER_WORD, _SEGMENTS_AT_ONCE = 4, 3, 1 << 16  # for speed alone


class _Sources(NamedTuple):
    """A Bloom filter of the frequent k-mers, with an entry for each *level*, or power of two, that their errors reach.

    A hash is the exclusive or of one word for each base. An entry is made once for each *span* of the k-mer, at a place
    that the bases outside the span choose. So all neighbours that differ in one span are tested by one read of memory.
    """

    words: Words  # (k, 4): by offset and code
    bits: Words  # a power of two long; an entry sets three bits of one word
    lowest_level: int  # that a k-mer of the graph can have


def misread_starts(graph: Graph, copies: Bytes, resources: Resources) -> Flags:
    """For each segment, whether its first k-mer is novel and misread."""
    is_misread = np.zeros(2 * graph.unitig_count, bool)
    lowest_level = min(sample.min_count for sample in graph.samples).bit_length() - 1
    if entries := _count_entries(graph.topology, copies, lowest_level):
        words = np.random.default_rng(0).integers(1 << 64, size=(graph.k, 4), dtype=np.uint64)
        bits = resources.zeros(1 << (entries * graph.k // _SPAN // _ENTRIES_PER_WORD).bit_length(), np.uint64)
        sources = _Sources(words, bits, lowest_level)
        _add_sources(graph.topology, copies, np.empty(graph.k, np.uint8), sources)

        def mark(part: range) -> None:
            kmer, marks = np.empty(graph.k, np.uint8), is_misread[part.start : part.stop]
            _mark(graph.topology, copies, sources, kmer, part.start, marks)

        for_each(mark, split_range(range(len(is_misread)), _SEGMENTS_AT_ONCE), resources.threads)
    return is_misread


@inlined
def _level(graph: Topology, rank: int, divisor: int) -> int:
    """The binary logarithm, rounded down, of a k-mer's highest count over a divisor; -1 for under one."""
    level, most = -1, 0
    for sample in range(graph.abundances.shape[1]):
        most = max(most, count_in(graph, rank, sample))
    while most >= divisor << level + 1:
        level += 1
    return level


@inlined
def _level_of_errors(graph: Topology, copies: Bytes, rank: int) -> int:
    return _level(graph, rank, _READS_PER_MISREAD) if copies[unsigned(rank)] >= _COMMON else -1


@inlined
def _hash_of(sources: _Sources, kmer: Bytes) -> int:
    hash_ = unsigned(0)
    for offset in range(len(kmer)):
        hash_ ^= sources.words[offset, kmer[offset]]
    return hash_


@inlined
def _at_level(hash_: int, level: int) -> int:
    return hash_ ^ unsigned(level) * GOLDEN


@inlined
def _place(sources: _Sources, kmer: Bytes, hash_: int, span: int) -> int:
    for offset in range(span, min(span + _SPAN, len(kmer))):
        hash_ ^= sources.words[offset, kmer[offset]]
    return hash_ & unsigned(len(sources.bits) - 1)


@kernel
def _count_entries(graph: Topology, copies: Bytes, lowest_level: int) -> int:
    entries = 0
    for rank in range(len(graph.abundances)):
        entries += 2 * max(_level_of_errors(graph, copies, rank) - lowest_level + 1, 0)
    return entries


@inlined
def _add(sources: _Sources, kmer: Bytes, hash_: int) -> None:
    for span in range(0, len(kmer), _SPAN):
        sources.bits[_place(sources, kmer, hash_, span)] |= three_bits(hash_)


@kernel
def _add_sources(graph: Topology, copies: Bytes, kmer: Bytes, sources: _Sources) -> None:
    for unitig in range(unitig_count(graph)):
        kmers, first_rank = kmers_in(graph, 2 * unitig), kmer_rank(graph, 2 * unitig, 0)
        for offset in range(kmers):
            highest_level = _level_of_errors(graph, copies, first_rank + offset)
            if highest_level < sources.lowest_level:
                continue
            for strand in range(2):
                copy_bases(graph, 2 * unitig + strand, kmers - 1 - offset if strand else offset, graph.k, kmer, 0)
                hash_ = _hash_of(sources, kmer)
                for level in range(sources.lowest_level, highest_level + 1):
                    _add(sources, kmer, _at_level(hash_, level))


@inlined
def _accounts_for(graph: Topology, source: Bytes, rank: int) -> bool:
    segment, offset = locate(graph, source, 0)
    if segment == NO_SEGMENT:
        return False
    is_enough, source_rank = True, kmer_rank(graph, segment, offset)
    for sample in range(graph.abundances.shape[1]):
        is_enough &= _READS_PER_MISREAD * count_in(graph, rank, sample) <= count_in(graph, source_rank, sample)
    return is_enough


@inlined
def _is_misread(graph: Topology, sources: _Sources, kmer: Bytes, rank: int) -> bool:
    hash_, bits = _at_level(_hash_of(sources, kmer), _level(graph, rank, 1)), unsigned(0)
    for span in range(0, graph.k, _SPAN):
        prefetch(sources.bits, 8 * signed(_place(sources, kmer, hash_, span)))
    for offset in range(graph.k):
        if offset % _SPAN == 0:
            bits = sources.bits[_place(sources, kmer, hash_, offset)]
        own = kmer[offset]
        for flip in range(1, 4 if bits else 0):
            mask = three_bits(hash_ ^ sources.words[offset, own] ^ sources.words[offset, own ^ flip])
            if bits & mask == mask:
                kmer[offset] = own ^ flip
                if _accounts_for(graph, kmer, rank):
                    return True
                kmer[offset] = own
    return False


@kernel
def _mark(graph: Topology, copies: Bytes, sources: _Sources, kmer: Bytes, first: int, is_misread: Flags) -> None:
    for index in range(len(is_misread)):
        rank = kmer_rank(graph, first + index, 0)
        if copies[rank] == 0:
            copy_bases(graph, first + index, 0, graph.k, kmer, 0)
            is_misread[index] = _is_misread(graph, sources, kmer, rank)
