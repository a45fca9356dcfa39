"""The graph as kernels see it.

A *segment* is a unitig read on one strand: 2 * unitig, plus 1 for the reverse strand, so `segment ^ 1` is its reverse
complement. A k-mer is a segment and an offset along it. Linked segments overlap by k - 1 bases.
"""

from typing import NamedTuple

from junctura.arrays import Bytes, Ints
from junctura.graph.abundance import COUNT_OF_BYTE
from junctura.graph.narrow import SPARE_ROWS, number_at, prefetch_number
from junctura.runtime.intrinsics import prefetch, signed, unsigned
from junctura.runtime.jit import inlined, kernel

NO_SEGMENT = -1
BLOCK_BASES = 128  # the spacing of Topology.block_unitigs
STEP_STAGES = 4  # of prefetch_step


class Topology(NamedTuple):
    """All arrays but `text` and `abundances` are narrow."""

    k: int
    minimizer_size: int
    text: Bytes  # the unitigs end to end, as by dna.pack
    starts: Bytes  # where each unitig starts in the text, and where the last ends
    block_unitigs: Bytes  # the unitig that holds every BLOCK_BASES-th base
    abundances: Bytes  # (k-mers, samples), in text order, as by abundance.BYTE_OF_COUNT
    link_starts: Bytes  # for each segment, where its successors start in `links`
    links: Bytes  # successors, in the order of the base that they add
    bucket_starts: Bytes  # for each bucket of minimizers, where it starts in `positions`
    positions: Bytes  # of minimizers in the text
    crowded_starts: Bytes  # the same two for whole k-mers, whose minimizers' buckets were too full
    crowded_positions: Bytes


@inlined
def unitig_count(graph: Topology) -> int:
    return len(graph.starts) - SPARE_ROWS - 1


@inlined
def text_base(graph: Topology, position: int) -> int:
    return signed(graph.text[unsigned(position >> 2)]) >> 2 * (position & 3) & 3


@inlined
def text_span(graph: Topology, segment: int) -> tuple[int, int]:
    return number_at(graph.starts, segment >> 1), number_at(graph.starts, (segment >> 1) + 1)


@inlined
def kmers_in(graph: Topology, segment: int) -> int:
    start, end = text_span(graph, segment)
    return end - start - graph.k + 1


@inlined
def base_at(graph: Topology, segment: int, offset: int) -> int:
    start, end = text_span(graph, segment)
    return 3 - text_base(graph, end - 1 - offset) if segment & 1 else text_base(graph, start + offset)


@inlined
def copy_bases(graph: Topology, segment: int, offset: int, count: int, codes: Bytes, at: int) -> None:
    start, end = text_span(graph, segment)
    if segment & 1:
        for done in range(count):
            codes[unsigned(at + done)] = 3 - text_base(graph, end - 1 - offset - done)
    else:
        for done in range(count):
            codes[unsigned(at + done)] = text_base(graph, start + offset + done)


@inlined
def kmer_rank(graph: Topology, segment: int, offset: int) -> int:
    """A k-mer's number, the same on both strands: its row of `abundances`."""
    start, end = text_span(graph, segment)
    return (end - graph.k - offset if segment & 1 else start + offset) - (segment >> 1) * (graph.k - 1)


@inlined
def offset_of(graph: Topology, segment: int, rank: int) -> int:
    return abs(rank - kmer_rank(graph, segment, 0))


@inlined
def rank_step(segment: int) -> int:
    """How the rank changes from one k-mer of a segment to the next."""
    return 1 - 2 * (segment & 1)


@inlined
def count_in(graph: Topology, rank: int, sample: int) -> int:
    return COUNT_OF_BYTE[graph.abundances[unsigned(rank), unsigned(sample)]]


@inlined
def links_from(graph: Topology, segment: int) -> range:
    """Indices for `linked_segment`. The predecessors of s are the successors of s ^ 1, each reversed."""
    return range(number_at(graph.link_starts, segment), number_at(graph.link_starts, segment + 1))


@inlined
def links_that_may_add(graph: Topology, segment: int, code: int) -> range:
    """Links are in the order of their bases, so of four only one may add a given base, and of fewer at most two."""
    first, stop = number_at(graph.link_starts, segment), number_at(graph.link_starts, segment + 1)
    return range(max(first, stop - 4 + code), min(stop, first + code + 1))


@inlined
def linked_segment(graph: Topology, link: int) -> int:
    return number_at(graph.links, link)


@inlined
def step(graph: Topology, segment: int, offset: int, code: int) -> tuple[int, int]:
    """The k-mer that follows when a base is added, or NO_SEGMENT."""
    if offset + 1 < kmers_in(graph, segment):
        return (segment, offset + 1) if base_at(graph, segment, offset + graph.k) == code else (NO_SEGMENT, 0)
    for link in links_that_may_add(graph, segment, code):
        if base_at(graph, linked_segment(graph, link), graph.k - 1) == code:
            return linked_segment(graph, link), 0
    return NO_SEGMENT, 0


@inlined
def prefetch_step(graph: Topology, segment: int, code: int, stage: int) -> None:
    """For a `step` from a segment's end. Each of the STEP_STAGES reads what the one before it fetched."""
    if stage == 0:
        prefetch_number(graph.link_starts, segment)
    elif stage == 1:
        prefetch_number(graph.links, number_at(graph.link_starts, segment))
    else:
        for link in links_that_may_add(graph, segment, code):
            following = linked_segment(graph, link)
            if stage == 2:
                prefetch_number(graph.starts, following >> 1)
            else:
                start, end = text_span(graph, following)
                prefetch(graph.text, (end - graph.k if following & 1 else start + graph.k - 1) >> 2)


@inlined
def successor_count(graph: Topology, segment: int, offset: int) -> int:
    return 1 if offset + 1 < kmers_in(graph, segment) else len(links_from(graph, segment))


@inlined
def successor(graph: Topology, segment: int, offset: int, which: int) -> tuple[int, int, int]:
    """The segment and offset of one of the k-mers that follow, and the base that it adds."""
    if offset + 1 < kmers_in(graph, segment):
        offset += 1
    else:
        segment, offset = linked_segment(graph, number_at(graph.link_starts, segment) + which), 0
    return segment, offset, base_at(graph, segment, offset + graph.k - 1)


@kernel
def path_length(graph: Topology, segments: Ints) -> int:
    bases = graph.k - 1
    for segment in segments:
        bases += kmers_in(graph, segment)
    return bases


@kernel
def inner_span(graph: Topology, segments: Ints) -> tuple[int, int]:
    """The offset of the first segment's last k-mer, and the bases from there to the end of the last one's first."""
    return kmers_in(graph, segments[0]) - 1, path_length(graph, segments[1:-1]) + 2


@kernel
def copy_path(graph: Topology, segments: Ints, offset: int, codes: Bytes) -> None:
    """Fills `codes` with the bases of linked segments, from an offset in the first."""
    filled = 0
    for segment in segments:
        count = min(kmers_in(graph, segment) + graph.k - 1 - offset, len(codes) - filled)
        copy_bases(graph, segment, offset, count, codes, filled)
        filled, offset = filled + count, graph.k - 1


class SampleChoice(NamedTuple):
    """Some of a graph's samples. A k-mer is solid for them if it reaches the threshold of any one."""

    columns: Ints
    least_bytes: Bytes  # each one's threshold, as an abundance byte


@inlined
def is_solid(graph: Topology, samples: SampleChoice, rank: int) -> bool:
    solid = False
    for chosen in range(len(samples.columns)):
        solid |= graph.abundances[unsigned(rank), unsigned(samples.columns[chosen])] >= samples.least_bytes[chosen]
    return solid


@inlined
def total_count(graph: Topology, samples: SampleChoice, rank: int) -> int:
    total = 0
    for chosen in range(len(samples.columns)):
        total += count_in(graph, rank, samples.columns[chosen])
    return total
