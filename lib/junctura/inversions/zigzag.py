"""The search for four paths, from one *seed*: a short run of segments that not every haplotype holds.

    A ---- seed ----> W        From the fork before the seed, go forward to U, and back from there into a partner.
    A --------------> U        From the merge after it, do the same on the other strand, through C.
    C -- partner ---> U        A partner that both zigzags enter closes the pattern.
    C --------------> W

Paths need not be k steps long, so variants beside a breakpoint and ragged junctions are found as clean ones are. Only
the seed and its partner must be free of repeats. If one sample lacks them both, the other allele may run through any
repeat; if they only look heterozygous, as many copies of a repeat do by chance, the search stays close.
"""

from typing import NamedTuple

import numpy as np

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
from junctura.inversions.settings import RAGGED_BASES
from junctura.runtime import heap
from junctura.runtime.jit import inlined, kernel, subroutine

# A unitig's marks. Above these two is a bit for each sample that lacks it; the last few of 64 samples share theirs.
STRONG, HALF_DEEP, LACKED = 1, 2, -4
SAMPLE_BITS = 61
SEEDS, TRUNCATED, TOO_COMPLEX, DROPPED, FILLED = range(5)  # Found.tallies
NO_ENTRY = -1
END_OF_PATH = -1

_HALF_DEEP_SHARE, _REPEAT_SHARE = 0.85, 2.2  # of a sample's coverage
_LACKED_SHARE = 0.4  # of the least count that is no error
_LONGEST_SEED_IN_KMERS = 4  # times k
_SHARED_KMERS = 10  # a junction's first k-mers may occur in another copy of a repeat, which moves its fork
_MOST_PATTERNS_PER_SEED = 16
_TANGLE = 200  # entries; past so many, a search looks only for a path about as long as the seed
_CLOSE_SEARCH = 48  # entries of a zigzag


class Rules(NamedTuple):
    marks: Ints
    all_samples: int  # their bits
    max_complexity: int
    max_similarity: float  # a share


class Zigzag(NamedTuple):
    """Segments near one end of a seed, each with the entry that it was reached from.

    Entry 0 is the seed's own end. Then come the segments before it, those after them, and those before these.
    """

    segments: Ints
    parents: Ints
    distances: Ints  # in k-mers, to the far end of the segment
    slots: Ints
    table: Ints  # a hash table of entries, all NO_ENTRY between seeds
    heap: Ints
    ends: Ints  # of each of the three legs; then 1 if a leg ran out of room


def empty_zigzag(size: int) -> Zigzag:
    segments, parents, distances, slots, waiting = np.empty((5, size), np.int64)
    table = np.full(2 << size.bit_length(), NO_ENTRY)
    return Zigzag(segments, parents, distances, slots, table, waiting, np.zeros(4, np.int64))


class _Scope(NamedTuple):
    """A path must lie in a sample that has its allele. 0 stands for any sample."""

    room: int  # entries of a zigzag
    carriers: int  # of the seed
    others: int


class Found(NamedTuple):
    paths: Ints  # four lists per pattern, each closed by END_OF_PATH: the seed, its partner reversed, and both zigzags
    tallies: Ints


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
            mark |= STRONG * (total >= depths.least[chosen] * kmers) | HALF_DEEP * (share <= _HALF_DEEP_SHARE)
            mark |= (total <= _LACKED_SHARE * depths.least[chosen] * kmers) << 2 + chosen % SAMPLE_BITS
            is_repeated |= share > _REPEAT_SHARE
        marks[index] = mark & STRONG if is_repeated else mark


@inlined
def _strong_successors(graph: Topology, marks: Ints, segment: int) -> tuple[int, int]:
    """Their number, and the first."""
    count, first = 0, NO_SEGMENT
    for link in links_from(graph, segment):
        following = linked_segment(graph, link)
        if marks[following >> 1] & STRONG:
            count, first = count + 1, following if count == 0 else first
    return count, first


@inlined
def _next_before_merge(graph: Topology, marks: Ints, segment: int) -> int:
    """The segment that carries a junction on, or NO_SEGMENT where another path comes in."""
    _, following = _strong_successors(graph, marks, segment)
    if following == NO_SEGMENT or _strong_successors(graph, marks, following ^ 1)[0] > 1:
        return NO_SEGMENT
    return following


@subroutine
def _seed_end(graph: Topology, marks: Ints, first: int) -> tuple[int, int, int]:
    """The last segment, the length and all marks of the seed that starts here, or NO_SEGMENT if none does."""
    _, before = _strong_successors(graph, marks, first ^ 1)
    if before == NO_SEGMENT or _strong_successors(graph, marks, before ^ 1)[0] < 2:
        return NO_SEGMENT, 0, 0
    last, length, seen_marks = first, kmers_in(graph, first), marks[first >> 1]
    while length <= _LONGEST_SEED_IN_KMERS * graph.k:
        following = _next_before_merge(graph, marks, last)
        if following == NO_SEGMENT:
            merges = _strong_successors(graph, marks, last)[0] > 0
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
def _has_twin(graph: Topology, rules: Rules, first: int, length: int) -> bool:
    """Another path from its fork reads much like the seed up to the seed's end: a SNP, or a copy of a repeat."""
    fork, steps = _strong_successors(graph, rules.marks, first ^ 1)[1] ^ 1, max(length, graph.k)
    for link in links_from(graph, fork):
        twin, twin_offset, segment, offset, matches = linked_segment(graph, link), 0, first, 0, 0
        if twin == first or not rules.marks[twin >> 1] & STRONG:
            continue
        for done in range(1, steps):
            segment, offset, code = _step_like(graph, rules.marks, segment, offset, 0)
            twin, twin_offset, twin_code = _step_like(graph, rules.marks, twin, twin_offset, code)
            if twin == NO_SEGMENT or segment == NO_SEGMENT:
                break
            matches += twin_code == code and done >= steps - graph.k
        if matches > rules.max_similarity * graph.k:
            return True
    return False


@inlined
def _slot(zigzag: Zigzag, segment: int) -> int:
    slot = segment * 0x9E3779B1 >> 12 & len(zigzag.table) - 1
    while zigzag.table[slot] != NO_ENTRY and zigzag.segments[zigzag.table[slot]] != segment:
        slot = slot + 1 & len(zigzag.table) - 1
    return slot


@inlined
def _add(zigzag: Zigzag, entry: int, slot: int, segment: int, parent: int, distance: int) -> None:
    zigzag.segments[entry], zigzag.parents[entry], zigzag.distances[entry] = segment, parent, distance
    zigzag.slots[entry], zigzag.table[slot] = slot, entry


@subroutine
def _leg(graph: Topology, marks: Ints, zigzag: Zigzag, scope: _Scope, leg: int, reach: int, stop_at: int) -> bool:
    """Spreads from the leg before, nearest first: backwards in legs 0 and 2. False if it met `stop_at`."""
    sources = range(0 if leg == 0 else 1 if leg == 1 else zigzag.ends[0], 1 if leg == 0 else zigzag.ends[leg - 1])
    size, waiting, turn = sources.stop, 0, 1 - leg % 2
    capacity = scope.room * (1, 5, 8)[leg] // 8  # each leg leaves room for the next
    holders = scope.others if leg == 1 else scope.carriers
    for entry in sources:
        zigzag.distances[entry] = 0
        zigzag.heap[waiting] = entry
        waiting += 1
    while waiting and size + 4 <= capacity:
        parent = heap.pop(zigzag.heap, waiting, zigzag.distances)
        waiting -= 1
        if size > _TANGLE and zigzag.distances[parent] > reach - graph.k * 3 // 2 * (leg == 1):
            zigzag.ends[3] = 1
            break
        for link in links_from(graph, zigzag.segments[parent] ^ turn):
            segment = linked_segment(graph, link) ^ turn
            if segment == stop_at:
                zigzag.ends[leg] = zigzag.ends[2] = size
                return False
            slot = _slot(zigzag, segment)
            is_held = marks[segment >> 1] & STRONG and (holders == 0 or ~marks[segment >> 1] & holders)
            if is_held and zigzag.table[slot] == NO_ENTRY:
                _add(zigzag, size, slot, segment, parent, zigzag.distances[parent] + kmers_in(graph, segment))
                if zigzag.distances[size] <= reach:
                    heap.push(zigzag.heap, waiting, size, zigzag.distances)
                    waiting += 1
                size += 1
    zigzag.ends[leg] = zigzag.ends[2] = size
    zigzag.ends[3] |= waiting > 0
    return True


@subroutine
def _spread(graph: Topology, marks: Ints, zigzag: Zigzag, scope: _Scope, first: int, last: int, length: int) -> int:
    """Returns how many k-mers lie k steps from the fork, or 0 if the seed is one side of a bubble."""
    for entry in range(zigzag.ends[2]):
        zigzag.table[zigzag.slots[entry]] = NO_ENTRY
    zigzag.ends[3] = 0
    _add(zigzag, 0, _slot(zigzag, first), first, NO_ENTRY, 0)
    _leg(graph, marks, zigzag, scope, 0, _SHARED_KMERS, NO_SEGMENT)
    if not _leg(graph, marks, zigzag, scope, 1, length + 2 * graph.k, _strong_successors(graph, marks, last)[1]):
        return 0
    ways = 0
    for entry in range(zigzag.ends[0], zigzag.ends[1]):
        ways += zigzag.distances[entry] - kmers_in(graph, zigzag.segments[entry]) < graph.k <= zigzag.distances[entry]
    _leg(graph, marks, zigzag, scope, 2, _SHARED_KMERS, NO_SEGMENT)
    return ways


@subroutine
def _surplus(graph: Topology, zigzag: Zigzag, entry: int) -> int:
    """The k-mers that a zigzag adds to the other allele, less those that it adds to the seed's."""
    surplus, leg, entry = 0, 2, zigzag.parents[entry]
    while entry > 0:
        is_corner, leg = _leg_of(zigzag, entry) != leg, _leg_of(zigzag, entry)
        surplus += 0 if is_corner else kmers_in(graph, zigzag.segments[entry]) * (1 if leg == 1 else -1)
        entry = zigzag.parents[entry]
    return surplus


@inlined
def _leg_of(zigzag: Zigzag, entry: int) -> int:
    return (entry >= zigzag.ends[0]) + (entry >= zigzag.ends[1])


@inlined
def _put(found: Found, value: int) -> None:
    if found.tallies[FILLED] < len(found.paths):
        found.paths[found.tallies[FILLED]] = value
    found.tallies[FILLED] += 1


@subroutine
def _put_lineage(zigzag: Zigzag, entry: int, found: Found) -> None:
    """From a partner's end back to the seed's end: each segment with its leg, as 4 * segment + leg."""
    while entry != NO_ENTRY:
        _put(found, 4 * zigzag.segments[entry] + _leg_of(zigzag, entry))
        entry = zigzag.parents[entry]
    _put(found, END_OF_PATH)


@subroutine
def _put_run(graph: Topology, marks: Ints, first: int, last: int, found: Found) -> None:
    _put(found, first)
    while first != last:
        first = _next_before_merge(graph, marks, first)
        _put(found, first)
    _put(found, END_OF_PATH)


@subroutine
def _partner_start(
    graph: Topology, marks: Ints, behind: Zigzag, reversed_end: int, wanted_marks: int
) -> tuple[int, int]:
    """Follows a possible partner backwards, to the entry by which the other zigzag enters it. Also gives its length."""
    segment, length, seen_marks = reversed_end, 0, 0
    while segment != NO_SEGMENT and length + kmers_in(graph, segment) <= _LONGEST_SEED_IN_KMERS * graph.k:
        length, seen_marks = length + kmers_in(graph, segment), seen_marks | marks[segment >> 1]
        entry = behind.table[_slot(behind, segment)]
        if entry >= behind.ends[1] and seen_marks & wanted_marks:
            return entry, length
        segment = _next_before_merge(graph, marks, segment)
    return NO_ENTRY, 0


@kernel
def search(graph: Topology, rules: Rules, seeds: Ints, ahead: Zigzag, behind: Zigzag, found: Found) -> None:
    """Tries each segment as the start of a seed. If tallies[FILLED] passes the room in `paths`, some were not kept."""
    marks = rules.marks
    for first in seeds:
        last, length, seen_marks = _seed_end(graph, marks, first) if marks[first >> 1] & STRONG else (NO_SEGMENT, 0, 0)
        if last == NO_SEGMENT:
            continue
        found.tallies[SEEDS] += 1
        if _has_twin(graph, rules, first, length) or _has_twin(graph, rules, last ^ 1, length):
            continue
        lacked_by = seen_marks & LACKED
        scope = _Scope(len(ahead.segments) if lacked_by else _CLOSE_SEARCH, rules.all_samples & ~lacked_by, lacked_by)
        ways = _spread(graph, marks, ahead, scope, first, last, length)
        ways *= _spread(graph, marks, behind, scope, last ^ 1, first ^ 1, length) if ways else 0
        found.tallies[TOO_COMPLEX] += ways > rules.max_complexity
        if not 0 < ways <= rules.max_complexity:
            continue
        is_truncated = ahead.ends[3] | behind.ends[3]
        found.tallies[TRUNCATED] += is_truncated
        if is_truncated and not lacked_by:
            continue
        patterns = 0
        for entry in range(ahead.ends[1], ahead.ends[2]):
            other, partner_length = _partner_start(
                graph, marks, behind, ahead.segments[entry] ^ 1, lacked_by or HALF_DEEP
            )
            if other == NO_ENTRY:
                continue
            imbalance = _surplus(graph, ahead, entry) + _surplus(graph, behind, other) - length - partner_length
            patterns += abs(imbalance) <= RAGGED_BASES
            if abs(imbalance) <= RAGGED_BASES and patterns <= _MOST_PATTERNS_PER_SEED:
                _put_run(graph, marks, first, last, found)
                _put_run(graph, marks, ahead.segments[entry] ^ 1, behind.segments[other], found)
                _put_lineage(ahead, entry, found)
                _put_lineage(behind, other, found)
        found.tallies[DROPPED] += patterns > _MOST_PATTERNS_PER_SEED
