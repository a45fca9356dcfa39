"""Dijkstra's search over segments, with costs that favour k-mers whose counts the reference does not explain."""

import math
from typing import NamedTuple

from junctura.arrays import Bytes, Floats, Ints
from junctura.graph.segments import (
    NO_SEGMENT,
    SampleChoice,
    Topology,
    is_solid,
    kmer_rank,
    kmers_in,
    linked_segment,
    links_from,
    rank_step,
    total_count,
)
from junctura.runtime import heap
from junctura.runtime.intrinsics import unsigned
from junctura.runtime.jit import inlined, kernel, subroutine
from junctura.runtime.slots import home_slot, next_slot

NO_PARENT = -1
_LENGTH_COST = 0.002  # per k-mer, so that the shorter of two equal paths wins
_REPEAT_COST = 0.3  # per k-mer that other places hold too: their counts cannot show that the path passes there
_COVERAGE_SPREAD = 0.1  # how much coverage varies along a genome, beyond chance
_KMERS_WEIGHED = 24  # in a segment; neighbours come from the same reads and add little


class Scoring(NamedTuple):
    samples: SampleChoice
    copies: Bytes  # Overlay.copies
    coverage: float  # the count that one copy in the reference explains
    allele_coverage: float  # the count that the path itself should add


class Bounds(NamedTuple):
    longest: int  # bases
    goal: int  # a segment; the search ends once costs pass its own by `slack`
    slack: float


class Tree(NamedTuple):
    """The segments reached, cheapest first. A root starts at an offset, and may be reached again as a whole."""

    segments: Ints
    offsets: Ints
    parents: Ints
    cost_before: Floats
    cost_after: Floats
    length_after: Ints  # in k-mers


class Frontier(NamedTuple):
    """Work space: a binary heap of the entries whose links are still to follow, and a hash set of segments."""

    heap: Ints
    seen: Ints  # a power of two long, and at least twice the tree


@inlined
def _kmer_cost(graph: Topology, scoring: Scoring, rank: int) -> float:
    count, explained = total_count(graph, scoring.samples, rank), scoring.copies[unsigned(rank)] * scoring.coverage
    expected = explained + scoring.allele_coverage
    shortfall = (expected - count) / math.sqrt(expected + (_COVERAGE_SPREAD * expected) ** 2)
    is_repeat = explained > 0 or count > 2 * scoring.coverage
    return _LENGTH_COST + _REPEAT_COST * is_repeat + min(max(shortfall - 1, 0.0), 3.0) ** 2 / 2


@subroutine
def _segment_cost(graph: Topology, scoring: Scoring, segment: int, offset: int) -> float:
    """Of its k-mers from `offset` on. Infinite if the chosen samples lack one."""
    kmers, first, step = kmers_in(graph, segment) - offset, kmer_rank(graph, segment, offset), rank_step(segment)
    if len(scoring.samples.columns) < graph.abundances.shape[1]:
        for index in range(kmers):
            if not is_solid(graph, scoring.samples, first + index * step):
                return math.inf
    weighed, cost = min(kmers, _KMERS_WEIGHED), 0.0
    for index in range(weighed):
        cost += _kmer_cost(graph, scoring, first + (2 * index + 1) * kmers // (2 * weighed) * step)
    return cost * kmers / weighed


@inlined
def _is_new(seen: Ints, segment: int) -> bool:
    """Adds the segment to the set."""
    slot = home_slot(segment, len(seen))
    while seen[slot] != NO_SEGMENT and seen[slot] != segment:
        slot = next_slot(slot, len(seen))
    is_new, seen[slot] = seen[slot] == NO_SEGMENT, segment
    return is_new


@inlined
def _weigh(graph: Topology, scoring: Scoring, tree: Tree, entry: int) -> None:
    segment, offset, parent = tree.segments[entry], tree.offsets[entry], tree.parents[entry]
    tree.cost_before[entry] = 0.0 if parent == NO_PARENT else tree.cost_after[parent]
    tree.cost_after[entry] = tree.cost_before[entry] + _segment_cost(graph, scoring, segment, offset)
    tree.length_after[entry] = (
        (0 if parent == NO_PARENT else tree.length_after[parent]) + kmers_in(graph, segment) - offset
    )


@kernel
def explore(graph: Topology, scoring: Scoring, bounds: Bounds, roots: int, tree: Tree, frontier: Frontier) -> int:
    """Grows a tree whose first entries hold the roots' segments and offsets. Returns its size.

    Costs lie on segments and not on links, so the first way to reach a segment is the cheapest.
    """
    size = waiting = 0
    ceiling = math.inf
    for root in range(roots):
        tree.parents[root] = NO_PARENT
        _weigh(graph, scoring, tree, root)
        heap.push(frontier.heap, waiting, root, tree.cost_after)
        size, waiting = size + 1, waiting + 1
    while waiting:
        parent = heap.pop(frontier.heap, waiting, tree.cost_after)
        waiting -= 1
        if tree.cost_after[parent] >= ceiling:
            break
        if tree.length_after[parent] > bounds.longest:
            continue
        for link in links_from(graph, tree.segments[parent]):
            segment = linked_segment(graph, link)
            if size == len(tree.segments):
                return size
            if _is_new(frontier.seen, segment):
                tree.segments[size], tree.offsets[size], tree.parents[size] = segment, 0, parent
                _weigh(graph, scoring, tree, size)
                heap.push(frontier.heap, waiting, size, tree.cost_after)
                size, waiting = size + 1, waiting + 1
                if segment == bounds.goal:
                    ceiling = tree.cost_after[parent] + bounds.slack
    return size
