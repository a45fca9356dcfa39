"""The branches by which the graph leaves a stretch of the reference."""

from collections.abc import Sequence

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.graph.branch_kernels import (
    COLUMNS,
    IS_OTHER_COPY,
    KMER,
    Branches,
    Entries,
    Search,
    Strand,
    list_branches,
    mark_forks,
    reverse_strand,
)
from junctura.graph.following import follow_branches
from junctura.graph.overlay import Overlay
from junctura.graph.segments import NO_SEGMENT
from junctura.graph.storage import Graph
from junctura.runtime.threads import for_each, split_range

STEPS_IN_KMERS = 6  # a branch is followed for this many times k bases
_BRANCH_SHARE = 0.2  # of one haplotype's coverage: what the first k-mer of a branch must reach
_SEGMENTS_AT_ONCE = 1 << 16


def branch_search(
    graph: Graph,
    overlay: Overlay,
    columns: Sequence[int],
    haplotypes: int,
    max_copies: int,
    farthest: int,
    threads: int = 1,
) -> Search:
    samples, strong = graph.choose(columns), graph.choose(columns, _BRANCH_SHARE / haplotypes)
    forks = np.empty(2 * graph.unitig_count, bool)
    search = Search(samples, strong, overlay.copies, overlay.misread_starts, max_copies, farthest, forks)
    parts = split_range(range(len(search.forks)), _SEGMENTS_AT_ONCE)
    for_each(lambda part: mark_forks(graph.topology, search, part.start, part.stop), parts, threads)
    return search


def trace_strand(graph: Graph, search: Search, codes: Bytes) -> Strand:
    segments, _, ranks = graph.trace(codes)
    if len(search.samples.columns) < len(graph.samples) and graph.kmer_count:
        abundances = graph.topology.abundances[ranks[:, None], search.samples.columns]
        absent = (abundances < search.samples.least_bytes).all(axis=1)
        segments[absent], ranks[absent] = NO_SEGMENT, -1
    return Strand(codes, segments, ranks)


def other_strand(strand: Strand) -> Strand:
    other = Strand._make(map(np.empty_like, strand))
    reverse_strand(strand, other)
    return other


def branch_points(graph: Graph, search: Search, strand: Strand) -> Ints:
    """The k-mers after which a branch leaves, on either strand."""
    forward, backward = (_listed(graph, search, one)[1][:, KMER] for one in (strand, other_strand(strand)))
    return np.concatenate([forward, len(strand.ranks) - 1 - backward])


def _listed(graph: Graph, search: Search, strand: Strand) -> tuple[Entries, Ints]:
    kmers = len(strand.ranks)
    entries = Entries(np.empty(1 << (kmers // 8).bit_length(), np.int64), np.empty(kmers, np.int64))
    table = np.zeros((kmers // 64 + 1, COLUMNS), np.int64)
    while (count := list_branches(graph.topology, search, strand, entries, table)) > len(table):
        table = np.zeros((count, COLUMNS), np.int64)
    return entries, table[:count]


def branches_from(graph: Graph, search: Search, strand: Strand) -> Branches:
    entries, table = _listed(graph, search, strand)
    bases = np.zeros((len(table), STEPS_IN_KMERS * graph.k), np.uint8)
    branches = Branches(table, bases, np.zeros((len(table), len(search.samples.columns))))
    follow_branches(graph.topology, search, strand, entries, branches)
    # Most branches in a repeat are its other copies. They tell nothing about this place.
    telling = branches.table[:, IS_OTHER_COPY] == 0
    return Branches(branches.table[telling], branches.bases[telling], branches.support[telling])
