"""Finds where the graph leaves one strand of the reference, and follows each branch for a short way.

Run on the other strand, the same kernels find where the graph comes back.
"""

from typing import NamedTuple

from junctura.alignment import prefix_distance
from junctura.arrays import Bytes, Floats, Ints
from junctura.dna import UNKNOWN
from junctura.graph.segments import (
    SampleChoice,
    Topology,
    count_in,
    is_solid,
    kmer_rank,
    offset_of,
    step,
    successor,
    successor_count,
    total_count,
)
from junctura.runtime.intrinsics import unsigned
from junctura.runtime.jit import inlined, kernel

NO_BASE, NO_KMER = -1, -1
# The columns of Branches.table.
KMER, BASE, STEPS, NOVEL_KMERS, REJOINS, RUNS_BESIDE, LANDING, LANDING_STEPS = range(8)
COLUMNS = 8

_COMPARED_BASES = 60
_MOST_DIFFERENT_COPY = 0.33  # edits per base; unrelated sequence has about a half
_ERROR_SHARE = 0.02  # a branch under this share of its parent is errors piled up over the copies of a repeat


class Strand(NamedTuple):
    """A stretch of the reference, traced through the graph. K-mers that the chosen samples lack are absent."""

    codes: Bytes
    segments: Ints
    ranks: Ints


class Entries(NamedTuple):
    """The k-mers at which a branch can come onto a strand: those that follow an absent one or start a segment."""

    nodes: Ints  # sorted; 2 * rank + the strand of the segment
    kmers: Ints  # their indices


class Search(NamedTuple):
    samples: SampleChoice
    strong: SampleChoice  # the same, with the thresholds that a branch must reach to be followed
    copies: Bytes
    max_copies: int
    farthest: int  # how far from its start a branch may rejoin


class Branches(NamedTuple):
    """One row for each branch.

    KMER is the index of the last k-mer before it, and BASE its first base, or NO_BASE where the reference's path ends
    and nothing else goes on. It was followed for STEPS bases. REJOINS is the index of the k-mer that it came to, or
    NO_KMER. RUNS_BESIDE is 1 if it reads much like the reference that it left, as another copy of a repeat does.
    LANDING is the node of the first k-mer that any part of the reference holds, reached after LANDING_STEPS, if not 0.
    """

    table: Ints
    bases: Bytes  # (branches, most steps)
    support: Floats  # (branches, chosen samples): the mean count of its novel k-mers


@inlined
def _is_branch(graph: Topology, search: Search, parent: int, rank: int, reference_goes_on: bool) -> bool:
    if not reference_goes_on:
        return is_solid(graph, search.samples, rank)
    if search.copies[unsigned(rank)] or not is_solid(graph, search.strong, rank):
        return False
    return total_count(graph, search.samples, rank) >= _ERROR_SHARE * total_count(graph, search.samples, parent)


@kernel
def list_branches(graph: Topology, search: Search, strand: Strand, table: Ints) -> int:
    """Fills KMER and BASE. Returns the number of branches, which may be more than the table holds."""
    codes, segments, ranks = strand
    found = 0
    for index in range(len(ranks) - 1):
        if segments[index] == segments[index + 1] and abs(ranks[index] - ranks[index + 1]) == 1:
            continue
        if ranks[index] < 0 or codes[index + graph.k] == UNKNOWN or search.copies[ranks[index]] > search.max_copies:
            continue
        segment, offset = segments[index], offset_of(graph, segments[index], ranks[index])
        before, reference_goes_on = found, ranks[index + 1] >= 0
        for which in range(successor_count(graph, segment, offset)):
            following, at, code = successor(graph, segment, offset, which)
            if code == codes[index + graph.k]:
                continue
            if _is_branch(graph, search, ranks[index], kmer_rank(graph, following, at), reference_goes_on):
                found = _note(table, found, index, code)
        if found == before and not reference_goes_on:
            found = _note(table, found, index, NO_BASE)
    return found


@inlined
def _note(table: Ints, row: int, kmer: int, base: int) -> int:
    if row < len(table):
        table[row, KMER], table[row, BASE] = kmer, base
    return row + 1


@inlined
def _best_base(graph: Topology, search: Search, segment: int, offset: int, reference_base: int) -> int:
    """The next base of a greedy walk: the one that keeps step with the reference, or else the most frequent."""
    best, best_count = NO_BASE, 0
    for which in range(successor_count(graph, segment, offset)):
        following, at, code = successor(graph, segment, offset, which)
        rank = kmer_rank(graph, following, at)
        if code == reference_base and is_solid(graph, search.strong, rank):
            return code
        if is_solid(graph, search.samples, rank) and total_count(graph, search.samples, rank) > best_count:
            best, best_count = code, total_count(graph, search.samples, rank)
    return best


@inlined
def _nearest_entry(entries: Entries, node: int, around: int, farthest: int) -> int:
    nearest, low, high = NO_KMER, 0, len(entries.nodes)
    while low < high:
        middle = low + high >> 1
        low, high = (middle + 1, high) if entries.nodes[middle] < node else (low, middle)
    while low < len(entries.nodes) and entries.nodes[low] == node:
        if abs(entries.kmers[low] - around) <= farthest:
            nearest, farthest = entries.kmers[low], abs(entries.kmers[low] - around)
        low += 1
    return nearest


@inlined
def _follow(graph: Topology, search: Search, strand: Strand, entries: Entries, branches: Branches, index: int) -> None:
    row, bases, support = branches.table[index], branches.bases[index], branches.support[index]
    segment = strand.segments[row[KMER]]
    offset = offset_of(graph, segment, strand.ranks[row[KMER]])
    code = row[BASE]
    while code != NO_BASE and row[STEPS] < len(bases) and row[REJOINS] == NO_KMER:
        segment, offset = step(graph, segment, offset, code)
        rank = kmer_rank(graph, segment, offset)
        bases[row[STEPS]] = code
        row[STEPS] += 1
        level_with = row[KMER] + row[STEPS]
        if search.copies[rank]:
            if row[NOVEL_KMERS] and not row[LANDING_STEPS]:
                row[LANDING], row[LANDING_STEPS] = 2 * rank + (segment & 1), row[STEPS]
            farthest = search.farthest if search.copies[rank] == 1 else len(bases)  # a repeat names no far place
            row[REJOINS] = _nearest_entry(entries, 2 * rank + (segment & 1), level_with, farthest)
        else:
            row[NOVEL_KMERS] += 1
            for chosen in range(len(support)):
                support[chosen] += count_in(graph, rank, search.samples.columns[chosen])
        ahead = level_with + graph.k
        code = _best_base(graph, search, segment, offset, strand.codes[ahead] if ahead < len(strand.codes) else UNKNOWN)
    for chosen in range(len(support)):
        support[chosen] /= max(row[NOVEL_KMERS], 1)
    compared, left_at = min(row[STEPS], _COMPARED_BASES), row[KMER] + graph.k
    edits = prefix_distance(bases[:compared], strand.codes[left_at : left_at + 2 * compared])
    row[RUNS_BESIDE] = edits < _MOST_DIFFERENT_COPY * compared


@kernel
def follow_branches(graph: Topology, search: Search, strand: Strand, entries: Entries, branches: Branches) -> None:
    """Fills the rest of `branches`, which starts as zeros."""
    for index in range(len(branches.table)):
        branches.table[index, REJOINS] = NO_KMER
        _follow(graph, search, strand, entries, branches, index)
