"""The junctions in one window of the reference: the points where the sample leaves it or comes back."""

from dataclasses import dataclass

import numpy as np

from junctura import dna
from junctura.arrays import Bytes
from junctura.graph.segments import NO_SEGMENT
from junctura.graph.storage import Graph
from junctura.insertions.finding.branches import (
    COLUMNS,
    KMER,
    NO_KMER,
    RUNS_BESIDE,
    Branches,
    Search,
    Strand,
    entries_of,
    follow_branches,
    list_branches,
)

STEPS_IN_KMERS = 6  # a branch is followed for this many times k bases


@dataclass(frozen=True)
class Detour:
    """The sample reads `bases` where the reference has [leaves, rejoins), which is backwards for a duplication.

    `bases` ends with the k bases from `rejoins` on, or with as many of them as lie after `leaves` in the sample.
    """

    leaves: int
    rejoins: int
    bases: str
    growth: int  # bases gained


@dataclass(frozen=True)
class Junction:
    position: int  # between two bases of the contig
    copies: int  # in the reference, of the k-mer on the reference's side
    at_gap: bool  # the reference's next k-mer is missing from the sample
    runs_beside: bool  # it reads much like the reference that it left
    steps: int  # how far the branch could be followed
    novel_kmers: int
    support: tuple[float, ...]  # for each chosen sample
    detour: Detour | None  # if the branch came back


def trace_strand(graph: Graph, search: Search, codes: Bytes) -> Strand:
    segments, _, ranks = graph.trace(codes)
    if len(search.samples.columns) < len(graph.samples) and graph.kmer_count:
        abundances = graph.topology.abundances[ranks[:, None], search.samples.columns]
        absent = (abundances < search.samples.least_bytes).all(axis=1)
        segments[absent], ranks[absent] = NO_SEGMENT, -1
    return Strand(codes, segments, ranks)


def departures(graph: Graph, search: Search, strand: Strand, origin: int) -> list[Junction]:
    """`origin` is where the strand starts in its contig."""
    return _junctions(graph, search, strand, origin, is_reversed=False)


def arrivals(graph: Graph, search: Search, strand: Strand, origin: int) -> list[Junction]:
    codes = np.where(strand.codes == dna.UNKNOWN, strand.codes, 3 - strand.codes)[::-1].copy()
    other = Strand(codes, strand.segments[::-1] ^ 1, strand.ranks[::-1].copy())
    return _junctions(graph, search, other, origin, is_reversed=True)[::-1]


def _junctions(graph: Graph, search: Search, strand: Strand, origin: int, is_reversed: bool) -> list[Junction]:
    k, branches = graph.k, _branches(graph, search, strand)

    def position(offset: int) -> int:
        return origin + (len(strand.codes) - offset if is_reversed else offset)

    def detour(kmer: int, rejoins: int, bases: Bytes) -> Detour:
        growth = kmer + len(bases) - rejoins
        if not is_reversed:
            return Detour(position(kmer + k), position(rejoins), dna.decode(bases), growth)
        forward = 3 - np.concatenate([strand.codes[kmer : kmer + k], bases])[::-1]
        return Detour(position(rejoins), position(kmer + k), dna.decode(forward[k:]), growth)

    kmers = branches.table[:, KMER]
    columns = search.copies[strand.ranks[kmers]], strand.ranks[kmers + 1] < 0, branches.support, branches.table
    return [
        Junction(
            position(kmer + k),
            copies,
            at_gap,
            bool(runs_beside),
            steps,
            novel_kmers,
            tuple(support),
            None if rejoins == NO_KMER else detour(kmer, rejoins, bases[:steps]),
        )
        for copies, at_gap, support, (kmer, _, steps, novel_kmers, rejoins, runs_beside), bases in zip(
            *(column.tolist() for column in columns), branches.bases, strict=True
        )
    ]


def _branches(graph: Graph, search: Search, strand: Strand) -> Branches:
    table = np.zeros((len(strand.ranks) // 64, COLUMNS), np.int64)
    while (count := list_branches(graph.topology, search, strand, table)) > len(table):
        table = np.zeros((count, COLUMNS), np.int64)
    bases = np.zeros((count, STEPS_IN_KMERS * graph.k), np.uint8)
    branches = Branches(table[:count], bases, np.zeros((count, len(search.samples.columns))))
    follow_branches(graph.topology, search, strand, entries_of(strand), branches)
    # Most branches in a repeat are its other copies. They tell nothing about this place.
    kmers = branches.table[:, KMER]
    is_shared = (search.copies[strand.ranks[kmers]] > 1) & (strand.ranks[kmers + 1] >= 0)
    return Branches(*(array[~(is_shared & (branches.table[:, RUNS_BESIDE] == 1))] for array in branches))
