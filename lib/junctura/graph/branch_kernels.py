"""Finds where the graph leaves one strand of the reference.

Run on the other strand, the same kernels, and those of following.py, find where the graph comes back.
"""

from typing import NamedTuple

from junctura.arrays import Bytes, Flags, Floats, Ints
from junctura.dna import UNKNOWN
from junctura.graph.segments import (
    SampleChoice,
    Topology,
    is_solid,
    kmer_rank,
    kmers_in,
    linked_segment,
    links_from,
    offset_of,
    successor,
    successor_count,
    total_count,
)
from junctura.runtime.intrinsics import unsigned
from junctura.runtime.jit import inlined, kernel, subroutine
from junctura.runtime.slots import home_slot

NO_BASE, NO_KMER = -1, -1
# The columns of Branches.table.
KMER, BASE, STEPS, NOVEL_KMERS, REJOINS, RUNS_BESIDE, LANDING, LANDING_STEPS, IS_OTHER_COPY = range(9)
COLUMNS = 9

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
    misread_starts: Flags
    max_copies: int
    farthest: int  # how far from its start a branch may rejoin
    forks: Flags  # for each segment, whether a branch leaves its end where the reference goes on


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
def _is_fork(graph: Topology, search: Search, parent: int, segment: int) -> bool:
    """Whether a segment counts as a branch from the k-mer before it, though the reference goes on there."""
    rank = kmer_rank(graph, segment, 0)
    if search.copies[unsigned(rank)] or search.misread_starts[segment] or not is_solid(graph, search.strong, rank):
        return False
    return total_count(graph, search.samples, rank) >= _ERROR_SHARE * total_count(graph, search.samples, parent)


@kernel
def mark_forks(graph: Topology, search: Search, first: int, stop: int) -> None:
    """Fills a run of `search.forks`. The reference passes a segment of a repeat many times, and few are forks."""
    for segment in range(first, stop):
        last, is_fork = kmer_rank(graph, segment, kmers_in(graph, segment) - 1), False
        if 0 < search.copies[last] <= search.max_copies:
            for link in links_from(graph, segment):
                is_fork |= _is_fork(graph, search, last, linked_segment(graph, link))
        search.forks[segment] = is_fork


@subroutine
def _list_branches_after(graph: Topology, search: Search, strand: Strand, index: int, table: Ints, found: int) -> int:
    segment, rank = strand.segments[index], strand.ranks[index]
    offset, before, reference_goes_on = offset_of(graph, segment, rank), found, strand.ranks[index + 1] >= 0
    for which in range(successor_count(graph, segment, offset)):
        following, at, code = successor(graph, segment, offset, which)
        if code == strand.codes[index + graph.k]:
            continue
        is_present = is_solid(graph, search.samples, kmer_rank(graph, following, at))
        if _is_fork(graph, search, rank, following) if reference_goes_on else is_present:
            found = _note(table, found, index, code)
    if found == before and not reference_goes_on:
        found = _note(table, found, index, NO_BASE)
    return found


@inlined
def stays_on_segment(strand: Strand, index: int) -> bool:
    here, ahead = unsigned(index), unsigned(index + 1)
    return strand.segments[here] == strand.segments[ahead] and abs(strand.ranks[here] - strand.ranks[ahead]) == 1


@kernel
def list_branches(graph: Topology, search: Search, strand: Strand, entries: Entries, table: Ints) -> int:
    """Fills `entries`, KMER and BASE. Returns the number of branches, which may be more than the table holds."""
    _, segments, ranks = strand
    found = 0
    for chain in range(len(entries.latest)):
        entries.latest[chain] = NO_KMER
    for index in range(len(ranks) - 1):
        here, ahead = unsigned(index), unsigned(index + 1)
        if stays_on_segment(strand, index):
            continue
        if ranks[ahead] >= 0:
            chain = home_slot(ranks[ahead], len(entries.latest))
            entries.earlier[ahead], entries.latest[chain] = entries.latest[chain], index + 1
        if ranks[here] < 0 or strand.codes[index + graph.k] == UNKNOWN:
            continue
        if search.forks[segments[here]] if ranks[ahead] >= 0 else search.copies[ranks[here]] <= search.max_copies:
            found = _list_branches_after(graph, search, strand, index, table, found)
    return found


@inlined
def _note(table: Ints, row: int, kmer: int, base: int) -> int:
    if row < len(table):
        table[row, KMER], table[row, BASE] = kmer, base
    return row + 1


@kernel
def reverse_strand(strand: Strand, other: Strand) -> None:
    for index in range(len(strand.codes)):
        code = strand.codes[unsigned(len(strand.codes) - 1 - index)]
        other.codes[unsigned(index)] = UNKNOWN if code == UNKNOWN else 3 - code
    for index in range(len(strand.ranks)):
        mirrored = unsigned(len(strand.ranks) - 1 - index)
        other.segments[unsigned(index)] = strand.segments[mirrored] ^ 1
        other.ranks[unsigned(index)] = strand.ranks[mirrored]
