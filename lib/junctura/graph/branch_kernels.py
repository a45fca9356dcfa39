"""Finds where the graph leaves one strand of the reference, and follows each branch for a short way.

Run on the other strand, the same kernels find where the graph comes back.
"""

from typing import NamedTuple

from junctura.alignment import prefix_distance
from junctura.arrays import Bytes, Floats, Ints
from junctura.dna import UNKNOWN
from junctura.graph.segments import (
    NO_SEGMENT,
    SampleChoice,
    Topology,
    count_in,
    is_solid,
    kmer_rank,
    linked_segment,
    links_from,
    offset_of,
    step,
    successor,
    successor_count,
    total_count,
)
from junctura.runtime.intrinsics import unsigned
from junctura.runtime.jit import inlined, kernel, subroutine

NO_BASE, NO_KMER = -1, -1
# The columns of Branches.table.
KMER, BASE, STEPS, NOVEL_KMERS, REJOINS, RUNS_BESIDE, LANDING, LANDING_STEPS, IS_OTHER_COPY = range(9)
COLUMNS = 9

_COMPARED_BASES = 60
_MOST_DIFFERENT_COPY = 0.33  # edits per base; unrelated sequence has about a half
_ERROR_SHARE = 0.02  # a branch under this share of its parent is errors piled up over the copies of a repeat


class Strand(NamedTuple):
    """A stretch of the reference, traced through the graph. K-mers that the chosen samples lack are absent."""

    codes: Bytes
    segments: Ints
    ranks: Ints


class Entries(NamedTuple):
    """The k-mers at which a branch can come onto a strand: those that follow an absent one or start a segment.

    They are chained by a hash of their ranks. NO_KMER ends a chain.
    """

    latest: Ints  # for each hash; a power of two long
    earlier: Ints  # for each k-mer that is an entry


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
    IS_OTHER_COPY is 1 if it runs beside a repeat that goes on. Such a branch is not followed to its end.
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


@inlined
def _chain_of(entries: Entries, rank: int) -> int:
    return rank * 0x9E3779B1 >> 12 & len(entries.latest) - 1


@inlined
def _may_branch(graph: Topology, search: Search, strand: Strand, index: int) -> bool:
    """In repeats a segment ends every few bases, and nearly all that follows is the reference's too."""
    if strand.ranks[index] < 0 or strand.codes[index + graph.k] == UNKNOWN:
        return False
    if strand.ranks[index + 1] < 0:
        return True
    for link in links_from(graph, strand.segments[index]):
        following = linked_segment(graph, link)
        if following != strand.segments[index + 1] and not search.copies[unsigned(kmer_rank(graph, following, 0))]:
            return True
    return False


@subroutine
def _list_branches_after(graph: Topology, search: Search, strand: Strand, index: int, table: Ints, found: int) -> int:
    segment, rank = strand.segments[index], strand.ranks[index]
    offset, before, reference_goes_on = offset_of(graph, segment, rank), found, strand.ranks[index + 1] >= 0
    for which in range(successor_count(graph, segment, offset)):
        following, at, code = successor(graph, segment, offset, which)
        if code == strand.codes[index + graph.k]:
            continue
        if _is_branch(graph, search, rank, kmer_rank(graph, following, at), reference_goes_on):
            found = _note(table, found, index, code)
    if found == before and not reference_goes_on:
        found = _note(table, found, index, NO_BASE)
    return found


@kernel
def list_branches(graph: Topology, search: Search, strand: Strand, entries: Entries, table: Ints) -> int:
    """Fills `entries`, KMER and BASE. Returns the number of branches, which may be more than the table holds."""
    _, segments, ranks = strand
    found = 0
    for chain in range(len(entries.latest)):
        entries.latest[chain] = NO_KMER
    for index in range(len(ranks) - 1):
        here, ahead = unsigned(index), unsigned(index + 1)
        if segments[here] == segments[ahead] and abs(ranks[here] - ranks[ahead]) == 1:
            continue
        if ranks[ahead] >= 0:
            chain = _chain_of(entries, ranks[ahead])
            entries.earlier[ahead], entries.latest[chain] = entries.latest[chain], index + 1
        if _may_branch(graph, search, strand, index) and search.copies[ranks[here]] <= search.max_copies:
            found = _list_branches_after(graph, search, strand, index, table, found)
    return found


@inlined
def _note(table: Ints, row: int, kmer: int, base: int) -> int:
    if row < len(table):
        table[row, KMER], table[row, BASE] = kmer, base
    return row + 1


@inlined
def _best_step(graph: Topology, search: Search, segment: int, offset: int, reference_base: int) -> tuple[int, int, int]:
    """The next k-mer and base of a greedy walk: the one that keeps step with the reference, or the most frequent."""
    best, best_count = (NO_SEGMENT, 0, NO_BASE), 0
    for which in range(successor_count(graph, segment, offset)):
        following, at, code = successor(graph, segment, offset, which)
        rank = kmer_rank(graph, following, at)
        if code == reference_base and is_solid(graph, search.strong, rank):
            return following, at, code
        if is_solid(graph, search.samples, rank) and total_count(graph, search.samples, rank) > best_count:
            best, best_count = (following, at, code), total_count(graph, search.samples, rank)
    return best


@inlined
def _nearest_entry(strand: Strand, entries: Entries, segment: int, rank: int, around: int, farthest: int) -> int:
    nearest, kmer = NO_KMER, entries.latest[_chain_of(entries, rank)]
    while kmer != NO_KMER and kmer >= around - farthest:
        if abs(kmer - around) <= farthest and strand.ranks[kmer] == rank and strand.segments[kmer] == segment:
            nearest, farthest = kmer, abs(kmer - around) - 1
        kmer = entries.earlier[kmer]
    return nearest


@subroutine
def _runs_beside(bases: Bytes, reference: Bytes) -> bool:
    return prefix_distance(bases, reference[: 2 * len(bases)]) < _MOST_DIFFERENT_COPY * len(bases)


@inlined
def _follow(graph: Topology, search: Search, strand: Strand, entries: Entries, branches: Branches, index: int) -> None:
    row, bases, support = branches.table[index], branches.bases[index], branches.support[index]
    kmer, code = row[KMER], row[BASE]
    segment, rank, left_behind = strand.segments[kmer], strand.ranks[kmer], strand.codes[kmer + graph.k :]
    is_shared = search.copies[rank] > 1 and strand.ranks[kmer + 1] >= 0
    segment, offset = step(graph, segment, offset_of(graph, segment, rank), code)
    while code != NO_BASE and row[STEPS] < len(bases) and row[REJOINS] == NO_KMER:
        rank = kmer_rank(graph, segment, offset)
        bases[row[STEPS]] = code
        row[STEPS] += 1
        if search.copies[rank]:
            if row[NOVEL_KMERS] and not row[LANDING_STEPS]:
                row[LANDING], row[LANDING_STEPS] = 2 * rank + (segment & 1), row[STEPS]
            farthest = search.farthest if search.copies[rank] == 1 else len(bases)  # a repeat names no far place
            row[REJOINS] = _nearest_entry(strand, entries, segment, rank, kmer + row[STEPS], farthest)
        else:
            row[NOVEL_KMERS] += 1
            for chosen in range(len(support)):
                support[chosen] += count_in(graph, rank, search.samples.columns[chosen])
        if is_shared and row[STEPS] == _COMPARED_BASES and _runs_beside(bases[:_COMPARED_BASES], left_behind):
            break
        reference_base = left_behind[row[STEPS]] if row[STEPS] < len(left_behind) else UNKNOWN
        segment, offset, code = _best_step(graph, search, segment, offset, reference_base)
    for chosen in range(len(support)):
        support[chosen] /= max(row[NOVEL_KMERS], 1)
    row[RUNS_BESIDE] = _runs_beside(bases[: min(row[STEPS], _COMPARED_BASES)], left_behind)
    row[IS_OTHER_COPY] = is_shared and row[RUNS_BESIDE] == 1


@kernel
def follow_branches(graph: Topology, search: Search, strand: Strand, entries: Entries, branches: Branches) -> None:
    """Fills the rest of `branches`, which starts as zeros."""
    for index in range(len(branches.table)):
        branches.table[index, REJOINS] = NO_KMER
        _follow(graph, search, strand, entries, branches, index)


@kernel
def reverse_strand(strand: Strand, other: Strand) -> None:
    for index in range(len(strand.codes)):
        code = strand.codes[unsigned(len(strand.codes) - 1 - index)]
        other.codes[unsigned(index)] = UNKNOWN if code == UNKNOWN else 3 - code
    for index in range(len(strand.ranks)):
        mirrored = unsigned(len(strand.ranks) - 1 - index)
        other.segments[unsigned(index)] = strand.segments[mirrored] ^ 1
        other.ranks[unsigned(index)] = strand.ranks[mirrored]
