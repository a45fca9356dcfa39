"""The branches by which the graph leaves a stretch of the reference."""

from collections.abc import Sequence

import numpy as np

from junctura import dna
from junctura.arrays import Bytes
from junctura.graph.branch_kernels import (
    COLUMNS,
    KMER,
    RUNS_BESIDE,
    Branches,
    Entries,
    Search,
    Strand,
    follow_branches,
    list_branches,
)
from junctura.graph.overlay import Overlay
from junctura.graph.segments import NO_SEGMENT
from junctura.graph.storage import Graph

STEPS_IN_KMERS = 6  # a branch is followed for this many times k bases
_BRANCH_SHARE = 0.2  # of one haplotype's coverage: what the first k-mer of a branch must reach


def branch_search(
    graph: Graph, overlay: Overlay, columns: Sequence[int], ploidy: int, max_copies: int, farthest: int
) -> Search:
    return Search(
        graph.choose(columns), graph.choose(columns, _BRANCH_SHARE / ploidy), overlay.copies, max_copies, farthest
    )


def trace_strand(graph: Graph, search: Search, codes: Bytes) -> Strand:
    segments, _, ranks = graph.trace(codes)
    if len(search.samples.columns) < len(graph.samples) and graph.kmer_count:
        abundances = graph.topology.abundances[ranks[:, None], search.samples.columns]
        absent = (abundances < search.samples.least_bytes).all(axis=1)
        segments[absent], ranks[absent] = NO_SEGMENT, -1
    return Strand(codes, segments, ranks)


def other_strand(strand: Strand) -> Strand:
    codes = np.where(strand.codes == dna.UNKNOWN, strand.codes, 3 - strand.codes)[::-1].copy()
    return Strand(codes, strand.segments[::-1] ^ 1, strand.ranks[::-1].copy())


def branches_from(graph: Graph, search: Search, strand: Strand) -> Branches:
    table = np.zeros((len(strand.ranks) // 64, COLUMNS), np.int64)
    while (count := list_branches(graph.topology, search, strand, table)) > len(table):
        table = np.zeros((count, COLUMNS), np.int64)
    bases = np.zeros((count, STEPS_IN_KMERS * graph.k), np.uint8)
    branches = Branches(table[:count], bases, np.zeros((count, len(search.samples.columns))))
    follow_branches(graph.topology, search, strand, _entries_of(strand), branches)
    # Most branches in a repeat are its other copies. They tell nothing about this place.
    kmers = branches.table[:, KMER]
    is_shared = (search.copies[strand.ranks[kmers]] > 1) & (strand.ranks[kmers + 1] >= 0)
    telling = ~(is_shared & (branches.table[:, RUNS_BESIDE] == 1))
    return Branches(branches.table[telling], branches.bases[telling], branches.support[telling])


def _entries_of(strand: Strand) -> Entries:
    _, segments, ranks = strand
    kmers = np.flatnonzero((ranks[1:] >= 0) & ((segments[1:] != segments[:-1]) | (abs(np.diff(ranks)) != 1))) + 1
    nodes = 2 * ranks[kmers] + (segments[kmers] & 1)
    order = nodes.argsort(kind="stable")
    return Entries(nodes[order], kmers[order])
