"""Follows each branch from the reference for a short way, to see whether and where it comes back."""

from typing import NamedTuple

import numpy as np

from junctura.alignment import prefix_distance
from junctura.arrays import Bytes, Ints
from junctura.dna import UNKNOWN
from junctura.graph.branch_kernels import (
    BASE,
    IS_OTHER_COPY,
    KMER,
    LANDING,
    LANDING_STEPS,
    NO_BASE,
    NO_KMER,
    NOVEL_KMERS,
    REJOINS,
    RUNS_BESIDE,
    STEPS,
    Branches,
    Entries,
    Search,
    Strand,
    stays_on_segment,
)
from junctura.graph.segments import (
    NO_SEGMENT,
    STEP_STAGES,
    Topology,
    count_in,
    is_solid,
    kmer_rank,
    kmers_in,
    linked_segment,
    links_from,
    links_that_may_add,
    offset_of,
    prefetch_step,
    rank_step,
    step,
    text_base,
    text_span,
    total_count,
)
from junctura.runtime.intrinsics import prefetch, unsigned
from junctura.runtime.jit import inlined, kernel, subroutine
from junctura.runtime.slots import home_slot

_COMPARED_BASES = 60
_MOST_DIFFERENT_COPY = 0.33  # edits per base; unrelated sequence has about a half
_LEAST_SHARE_IN_STEP = 0.1  # of a branch, for a fork of it: a population's graph keeps the errors of deep branches
_LANES = 16  # branches that take turns, as the parts of a sequence do in tracing.py
_BRANCH, _SEGMENT, _STAGE = range(3)  # a lane's columns
_FREE = -1


class _Cursor(NamedTuple):
    """A k-mer, with all that a step along its segment needs."""

    segment: int
    rank: int
    position: int  # in the text, of its last base
    kmers_left: int


def follow_branches(graph: Topology, search: Search, strand: Strand, entries: Entries, branches: Branches) -> None:
    """Fills the rest of `branches`, which starts as zeros."""
    _follow(graph, search, strand, entries, branches, np.full((_LANES, 3), _FREE))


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
    for link in links_that_may_add(graph, at.segment, reference_base):
        following = _cursor(graph, linked_segment(graph, link), 0)
        if (
            _last_base(graph, following) == reference_base
            and is_solid(graph, search.strong, following.rank)
            and (search.copies[following.rank] > 0 or total_count(graph, search.samples, following.rank) >= least_novel)
        ):
            return following
    for link in links_from(graph, at.segment):
        following = _cursor(graph, linked_segment(graph, link), 0)
        count = total_count(graph, search.samples, following.rank)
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


@inlined
def _entry_close_by(strand: Strand, at: _Cursor, around: int, farthest: int) -> int:
    """The same, by a look at each k-mer: the chain of a common repeat is as long as the strand has copies."""
    first, stop = max(around - farthest, 1), min(around + farthest + 1, len(strand.ranks))
    nearest, hits = NO_KMER, 0
    for kmer in range(first, stop):
        hits += strand.ranks[unsigned(kmer)] == at.rank
    for kmer in range(first, stop if hits else 0):
        is_hit = strand.ranks[kmer] == at.rank and strand.segments[kmer] == at.segment
        if is_hit and abs(kmer - around) <= farthest and not stays_on_segment(strand, kmer - 1):
            nearest, farthest = kmer, abs(kmer - around)
    return nearest


@subroutine
def _runs_beside(bases: Bytes, reference: Bytes) -> bool:
    return prefix_distance(bases, reference[: 2 * len(bases)]) < _MOST_DIFFERENT_COPY * len(bases)


@inlined
def _base_in_step(graph: Topology, strand: Strand, row: Ints) -> int:
    """The reference's, as far from the fork as the branch has come."""
    ahead = row[KMER] + graph.k + row[STEPS]
    return strand.codes[ahead] if ahead < len(strand.codes) else UNKNOWN


@inlined
def _is_shared(search: Search, strand: Strand, kmer: int) -> bool:
    return search.copies[strand.ranks[kmer]] > 1 and strand.ranks[kmer + 1] >= 0


@inlined
def _visit(
    graph: Topology, search: Search, strand: Strand, entries: Entries, branches: Branches, index: int, at: _Cursor
) -> bool:
    """Adds a k-mer to a branch. Returns whether that is to be followed further."""
    row, bases, copies = branches.table[index], branches.bases[index], search.copies[unsigned(at.rank)]
    bases[row[STEPS]] = _last_base(graph, at)
    row[STEPS] += 1
    if copies:
        if row[NOVEL_KMERS] and not row[LANDING_STEPS]:
            row[LANDING], row[LANDING_STEPS] = 2 * at.rank + (at.segment & 1), row[STEPS]
        if copies == 1:
            row[REJOINS] = _nearest_entry(strand, entries, at, row[KMER] + row[STEPS], search.farthest)
        else:  # a repeat names no far place
            row[REJOINS] = _entry_close_by(strand, at, row[KMER] + row[STEPS], len(bases))
    else:
        row[NOVEL_KMERS] += 1
        for chosen in range(len(search.samples.columns)):
            branches.support[index, chosen] += count_in(graph, at.rank, search.samples.columns[chosen])
    is_other_copy = (
        row[STEPS] == _COMPARED_BASES
        and _is_shared(search, strand, row[KMER])
        and _runs_beside(bases[:_COMPARED_BASES], strand.codes[row[KMER] + graph.k :])
    )
    return row[STEPS] < len(bases) and row[REJOINS] == NO_KMER and not is_other_copy


@inlined
def _conclude(graph: Topology, search: Search, strand: Strand, branches: Branches, index: int) -> None:
    row = branches.table[index]
    for chosen in range(len(search.samples.columns)):
        branches.support[index, chosen] /= max(row[NOVEL_KMERS], 1)
    compared = branches.bases[index, : min(row[STEPS], _COMPARED_BASES)]
    row[RUNS_BESIDE] = _runs_beside(compared, strand.codes[row[KMER] + graph.k :])
    row[IS_OTHER_COPY] = _is_shared(search, strand, row[KMER]) and row[RUNS_BESIDE] == 1


@inlined
def _first_of(graph: Topology, strand: Strand, row: Ints) -> _Cursor:
    segment = strand.segments[row[KMER]]
    if row[BASE] == NO_BASE:
        return _Cursor(NO_SEGMENT, 0, 0, 0)
    segment, offset = step(graph, segment, offset_of(graph, segment, strand.ranks[row[KMER]]), row[BASE])
    return _cursor(graph, segment, offset)


@inlined
def _prefetch_turn(graph: Topology, search: Search, lane: Ints, code: int) -> None:
    prefetch_step(graph, lane[_SEGMENT], code, lane[_STAGE])
    lane[_STAGE] += 1
    if lane[_STAGE] == STEP_STAGES:
        for link in links_that_may_add(graph, lane[_SEGMENT], code):
            rank = kmer_rank(graph, linked_segment(graph, link), 0)
            prefetch(search.copies, rank)
            prefetch(graph.abundances, rank * graph.abundances.shape[1])


@inlined
def _take_turn(
    graph: Topology, search: Search, strand: Strand, entries: Entries, branches: Branches, lane: Ints
) -> None:
    """Follows a branch to the end of its next segment. Frees the lane if it goes no further."""
    index, segment = lane[_BRANCH], lane[_SEGMENT]
    row = branches.table[index]
    if row[STEPS]:
        at = _cursor(graph, segment, kmers_in(graph, segment) - 1)
        at = _advanced(graph, search, at, _base_in_step(graph, strand, row))
    else:
        at, row[REJOINS] = _first_of(graph, strand, row), NO_KMER
    while at.segment != NO_SEGMENT and _visit(graph, search, strand, entries, branches, index, at):
        if not at.kmers_left:
            lane[_SEGMENT], lane[_STAGE] = at.segment, 0
            return
        at = _advanced(graph, search, at, UNKNOWN)
    _conclude(graph, search, strand, branches, index)
    lane[_BRANCH] = _FREE


@kernel
def _follow(graph: Topology, search: Search, strand: Strand, entries: Entries, branches: Branches, lanes: Ints) -> None:
    started = concluded = 0
    while concluded < len(branches.table):
        for lane in lanes:
            if lane[_BRANCH] == _FREE and started < len(branches.table):
                lane[_BRANCH], lane[_STAGE], started = started, STEP_STAGES, started + 1
            if lane[_BRANCH] == _FREE:
                continue
            if lane[_STAGE] < STEP_STAGES:
                _prefetch_turn(graph, search, lane, _base_in_step(graph, strand, branches.table[lane[_BRANCH]]))
            else:
                _take_turn(graph, search, strand, entries, branches, lane)
                concluded += lane[_BRANCH] == _FREE
