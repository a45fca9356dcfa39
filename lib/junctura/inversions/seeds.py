"""Seeds: short runs of segments, from a fork to a merge, that not every haplotype holds and that may be junctions."""

from typing import NamedTuple

from junctura.arrays import Floats, Ints
from junctura.graph.segments import (
    NO_SEGMENT,
    Topology,
    count_in,
    kmer_rank,
    kmers_in,
    linked_segment,
    links_from,
    successor,
    successor_count,
)
from junctura.inversions.thresholds import (
    HALF_DEEP_SHARE,
    LACKED_SHARE,
    LONGEST_SEED_IN_KMERS,
    REPEAT_SHARE,
    WELL_COVERED_SHARE,
)
from junctura.runtime.jit import inlined, kernel, subroutine

# A unitig's marks. Above these is a bit for each sample that lacks it; the last few of 64 samples share theirs.
# LACKED is the mask of all those bits.
STRONG, HALF_DEEP, WELL_COVERED, LACKED = 1, 2, 4, -8
FIRST_SAMPLE_BIT, SAMPLE_BITS = 3, 60


class Depths(NamedTuple):
    """For each chosen sample."""

    columns: Ints
    coverages: Floats
    least: Floats  # the mean count that is no error


@kernel
def mark_unitigs(graph: Topology, depths: Depths, first: int, marks: Ints) -> None:
    for index in range(len(marks)):
        start, kmers = kmer_rank(graph, 2 * (first + index), 0), kmers_in(graph, 2 * (first + index))
        mark, is_repeated = 0, False
        for chosen in range(len(depths.columns)):
            total = 0
            for rank in range(start, start + kmers):
                total += count_in(graph, rank, depths.columns[chosen])
            share = total / kmers / depths.coverages[chosen]
            mark |= STRONG * (total >= depths.least[chosen] * kmers) | HALF_DEEP * (share <= HALF_DEEP_SHARE)
            mark |= WELL_COVERED * (share >= WELL_COVERED_SHARE)
            mark |= (total <= LACKED_SHARE * depths.least[chosen] * kmers) << FIRST_SAMPLE_BIT + chosen % SAMPLE_BITS
            is_repeated |= share > REPEAT_SHARE
        marks[index] = mark & STRONG if is_repeated else mark


@inlined
def strong_successors(graph: Topology, marks: Ints, segment: int) -> tuple[int, int]:
    """Their number, and the first."""
    count, first = 0, NO_SEGMENT
    for link in links_from(graph, segment):
        following = linked_segment(graph, link)
        if marks[following >> 1] & STRONG:
            count, first = count + 1, following if count == 0 else first
    return count, first


@inlined
def next_before_merge(graph: Topology, marks: Ints, segment: int) -> int:
    """The segment that carries a junction on, or NO_SEGMENT where another path comes in."""
    _, following = strong_successors(graph, marks, segment)
    if following == NO_SEGMENT or strong_successors(graph, marks, following ^ 1)[0] > 1:
        return NO_SEGMENT
    return following


@subroutine
def seed_end(graph: Topology, marks: Ints, first: int) -> tuple[int, int, int]:
    """The last segment, the length and all marks of the seed that starts here, or NO_SEGMENT if none does."""
    _, before = strong_successors(graph, marks, first ^ 1)
    if before == NO_SEGMENT or strong_successors(graph, marks, before ^ 1)[0] < 2:
        return NO_SEGMENT, 0, 0
    last, length, seen_marks = first, kmers_in(graph, first), marks[first >> 1]
    while length <= LONGEST_SEED_IN_KMERS * graph.k:
        following = next_before_merge(graph, marks, last)
        if following == NO_SEGMENT:
            merges = strong_successors(graph, marks, last)[0] > 0
            return last if merges and seen_marks & HALF_DEEP else NO_SEGMENT, length, seen_marks
        last, length, seen_marks = following, length + kmers_in(graph, following), seen_marks | marks[following >> 1]
    return NO_SEGMENT, 0, 0


@inlined
def _step_like(graph: Topology, marks: Ints, segment: int, offset: int, code: int) -> tuple[int, int, int]:
    """The next strong k-mer and its base: the one that adds `code` if there is one."""
    best = NO_SEGMENT, 0, 0
    for which in range(successor_count(graph, segment, offset)):
        following, at, base = successor(graph, segment, offset, which)
        if marks[following >> 1] & STRONG and (base == code or best[0] == NO_SEGMENT):
            best = following, at, base
    return best


@subroutine
def has_similar_branch(graph: Topology, marks: Ints, first: int, length: int, max_similarity: float) -> bool:
    """Another path from its fork reads much like the seed up to the seed's end: a SNP, or a copy of a repeat."""
    fork, steps = strong_successors(graph, marks, first ^ 1)[1] ^ 1, max(length, graph.k)
    for link in links_from(graph, fork):
        other, other_offset, segment, offset, matches = linked_segment(graph, link), 0, first, 0, 0
        if other == first or not marks[other >> 1] & STRONG:
            continue
        for done in range(1, steps):
            segment, offset, code = _step_like(graph, marks, segment, offset, 0)
            other, other_offset, other_code = _step_like(graph, marks, other, other_offset, code)
            if other == NO_SEGMENT or segment == NO_SEGMENT:
                break
            matches += other_code == code and done >= steps - graph.k
        if matches > max_similarity * graph.k:
            return True
    return False
