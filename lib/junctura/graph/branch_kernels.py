"""Finds where the graph leaves one strand of the reference, and follows each branch for a short way.

Run on the other strand, the same kernels find where the graph comes back.
"""

from typing import NamedTuple

from junctura.alignment import prefix_distance
from junctura.arrays import Bytes, Flags, Floats, Ints
from junctura.dna import UNKNOWN
from junctura.graph.segments import (
    NO_SEGMENT,
    SampleChoice,
    Topology,
    count_in,
    is_solid,
    kmer_rank,
    kmers_in,
    linked_segment,
    links_from,
    offset_of,
    rank_step,
    step,
    successor,
    successor_count,
    text_base,
    text_span,
    total_count,
)
from junctura.runtime.intrinsics import unsigned
from junctura.runtime.jit import inlined, kernel, subroutine
from junctura.runtime.slots import home_slot

NO_BASE, NO_KMER = -1, -1
# The columns of Branches.table.
KMER, BASE, STEPS, NOVEL_KMERS, REJOINS, RUNS_BESIDE, LANDING, LANDING_STEPS, IS_OTHER_COPY = range(9)
COLUMNS = 9

_COMPARED_BASES = 60
_MOST_DIFFERENT_COPY = 0.33  # edits per base; unrelated sequence has about a half
_LEAST_SHARE_IN_STEP = 0.1  # of a branch, for a fork of it: a population's graph keeps the errors of deep branches
ERROR_SHARE = 0.02  # a branch under this share of its parent is errors piled up over the copies of a repeat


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


class _Cursor(NamedTuple):
    """A k-mer, with all that a step along its segment needs."""

    segment: int
    rank: int
    position: int  # in the text, of its last base
    kmers_left: int


@inlined
def _is_branch(graph: Topology, search: Search, parent: int, rank: int, reference_goes_on: bool) -> bool:
    if not reference_goes_on:
        return is_solid(graph, search.samples, rank)
    if search.copies[unsigned(rank)] or not is_solid(graph, search.strong, rank):
        return False
    return total_count(graph, search.samples, rank) >= ERROR_SHARE * total_count(graph, search.samples, parent)


@kernel
def mark_forks(graph: Topology, search: Search, first: int, stop: int) -> None:
    """Fills a run of `search.forks`. The reference passes a segment of a repeat many times, and few are forks."""
    for segment in range(first, stop):
        last, is_fork = kmer_rank(graph, segment, kmers_in(graph, segment) - 1), False
        if 0 < search.copies[last] <= search.max_copies:
            for link in links_from(graph, segment):
                is_fork |= _is_branch(graph, search, last, kmer_rank(graph, linked_segment(graph, link), 0), True)
        search.forks[segment] = is_fork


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


@inlined
def _cursor(graph: Topology, segment: int, offset: int) -> _Cursor:
    start, end = text_span(graph, segment)
    position = end - graph.k - offset if segment & 1 else start + offset + graph.k - 1
    return _Cursor(segment, kmer_rank(graph, segment, offset), position, kmers_in(graph, segment) - 1 - offset)


@inlined
def _last_base(graph: Topology, at: _Cursor) -> int:
    return text_base(graph, at.position) ^ 3 * (at.segment & 1)


@inlined
def _advanced(graph: Topology, search: Search, at: _Cursor, reference_base: int) -> _Cursor:
    """The next k-mer of a greedy walk: the one that keeps step with the reference, or else the most frequent."""
    best, best_count = _Cursor(NO_SEGMENT, 0, 0, 0), 0
    if at.kmers_left:
        stride = rank_step(at.segment)
        following = _Cursor(at.segment, at.rank + stride, at.position + stride, at.kmers_left - 1)
        return following if is_solid(graph, search.samples, following.rank) else best
    least_novel = _LEAST_SHARE_IN_STEP * total_count(graph, search.samples, at.rank)
    for link in links_from(graph, at.segment):
        following = _cursor(graph, linked_segment(graph, link), 0)
        count = total_count(graph, search.samples, following.rank)
        is_no_error = is_solid(graph, search.strong, following.rank) and (
            count >= least_novel or search.copies[following.rank] > 0
        )
        if _last_base(graph, following) == reference_base and is_no_error:
            return following
        if count > best_count and is_solid(graph, search.samples, following.rank):
            best, best_count = following, count
    return best


@inlined
def _nearest_entry(strand: Strand, entries: Entries, at: _Cursor, around: int, farthest: int) -> int:
    nearest, kmer = NO_KMER, entries.latest[home_slot(at.rank, len(entries.latest))]
    while kmer != NO_KMER and kmer >= around - farthest:
        if abs(kmer - around) <= farthest and strand.ranks[kmer] == at.rank and strand.segments[kmer] == at.segment:
            nearest, farthest = kmer, abs(kmer - around) - 1
        kmer = entries.earlier[kmer]
    return nearest


@subroutine
def _runs_beside(bases: Bytes, reference: Bytes) -> bool:
    return prefix_distance(bases, reference[: 2 * len(bases)]) < _MOST_DIFFERENT_COPY * len(bases)


@inlined
def _follow(graph: Topology, search: Search, strand: Strand, entries: Entries, branches: Branches, index: int) -> None:
    row, bases, support = branches.table[index], branches.bases[index], branches.support[index]
    kmer, code, steps, novel_kmers, rejoins = row[KMER], row[BASE], 0, 0, NO_KMER
    segment, rank, left_behind = strand.segments[kmer], strand.ranks[kmer], strand.codes[kmer + graph.k :]
    is_shared = search.copies[rank] > 1 and strand.ranks[kmer + 1] >= 0
    segment, offset = step(graph, segment, offset_of(graph, segment, rank), code)
    at = _cursor(graph, segment, offset) if code != NO_BASE else _Cursor(NO_SEGMENT, 0, 0, 0)
    while at.segment != NO_SEGMENT and steps < len(bases) and rejoins == NO_KMER:
        bases[steps] = _last_base(graph, at)
        steps += 1
        copies = search.copies[unsigned(at.rank)]
        if copies:
            if novel_kmers and not row[LANDING_STEPS]:
                row[LANDING], row[LANDING_STEPS] = 2 * at.rank + (at.segment & 1), steps
            farthest = search.farthest if copies == 1 else len(bases)  # a repeat names no far place
            rejoins = _nearest_entry(strand, entries, at, kmer + steps, farthest)
        else:
            novel_kmers += 1
            for chosen in range(len(support)):
                support[chosen] += count_in(graph, at.rank, search.samples.columns[chosen])
        if is_shared and steps == _COMPARED_BASES and _runs_beside(bases[:steps], left_behind):
            break
        at = _advanced(graph, search, at, left_behind[steps] if steps < len(left_behind) else UNKNOWN)
    for chosen in range(len(support)):
        support[chosen] /= max(novel_kmers, 1)
    row[STEPS], row[NOVEL_KMERS], row[REJOINS] = steps, novel_kmers, rejoins
    row[RUNS_BESIDE] = _runs_beside(bases[: min(steps, _COMPARED_BASES)], left_behind)
    row[IS_OTHER_COPY] = is_shared and row[RUNS_BESIDE] == 1


@kernel
def follow_branches(graph: Topology, search: Search, strand: Strand, entries: Entries, branches: Branches) -> None:
    """Fills the rest of `branches`, which starts as zeros."""
    for index in range(len(branches.table)):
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
