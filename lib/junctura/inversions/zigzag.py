"""A zigzag: the segments near one end of a seed, reached in three legs.

A seed is one of the four paths of an inversion (see search_kernel.py). Say that it is `a-rc(v)`. The path `a-u` leaves
the same fork, and ends at a merge that `rc(b)-u` also enters. That last path is the seed's *partner*: the second
junction of the seed's own allele. So the way from a seed to its partner goes back, forward, and back again:

    leg 0   back from the seed to its possible forks
    leg 1   forward from those, along the other allele
    leg 2   back from there, into a possible partner

For example, take a clean inversion with k = 31, whose four paths are unitigs of 30 k-mers. A ends with the k-mer a, U
starts with u, and both are 500 k-mers long.

    A ---- seed ----> W        entry   segment   leg   parent   distance
    A ---- a-u -----> U          0     seed       0      -          0
    C --- partner --> U          1     A          0      0        500
                                 2     a-u        1      1         30
                                 3     U          1      2        530
                                 4     partner    2      3         30

Each leg is Dijkstra's search from all entries of the leg before, whose distances it first sets to 0. It does not go on
from an entry that is beyond its reach: 10 k-mers for legs 0 and 2, and the seed's length plus 2k for leg 1. Had leg 1
met W, the two paths from A would be a bubble, as at a SNP, and the search would end there.

In a repeat a leg finds hundreds of segments, and stops when its room is used up: the zigzag is *truncated*. A *guided*
zigzag gets through such a tangle, since its leg 1 enters only the segments that spell given bases.
"""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.graph.segments import (
    NO_SEGMENT,
    Topology,
    base_at,
    kmers_in,
    linked_segment,
    links_from,
)
from junctura.inversions.seeds import STRONG, next_before_merge, strong_successors
from junctura.inversions.thresholds import SHARED_KMERS, TANGLE
from junctura.runtime import heap
from junctura.runtime.jit import inlined, subroutine
from junctura.runtime.slots import home_slot, next_slot

NO_ENTRY = -1
TRUNCATED = 3  # an index into Zigzag.ends


class Zigzag(NamedTuple):
    """Each entry has the entry that it was reached from. Entry 0 is the seed's own end."""

    segments: Ints
    parents: Ints
    distances: Ints  # in k-mers from the start of its leg, to the far end of the segment
    slots: Ints  # where each is in `table`, which is emptied through them
    table: Ints  # a hash table of entries
    heap: Ints  # the entries that a leg has yet to go on from
    ends: Ints  # of each of the three legs; then 1 if a leg ran out of room
    guide: Bytes  # see Scope.guided


class Scope(NamedTuple):
    """A path must lie in a sample that has its allele. 0 stands for any sample."""

    room: int  # entries
    carriers: int  # the bits of the samples that have the seed
    others: int  # and of those that lack it
    guided: int  # leg 1 must spell so many bases of the guide


def empty_zigzag(size: int, k: int) -> Zigzag:
    segments, parents, distances, slots, waiting = np.empty((5, size), np.int64)
    table, guide = np.full(2 << size.bit_length(), NO_ENTRY), np.empty(k, np.uint8)
    return Zigzag(segments, parents, distances, slots, table, waiting, np.zeros(4, np.int64), guide)


@inlined
def slot_of(zigzag: Zigzag, segment: int) -> int:
    slot = home_slot(segment, len(zigzag.table))
    while zigzag.table[slot] != NO_ENTRY and zigzag.segments[zigzag.table[slot]] != segment:
        slot = next_slot(slot, len(zigzag.table))
    return slot


@inlined
def leg_of(zigzag: Zigzag, entry: int) -> int:
    return (entry >= zigzag.ends[0]) + (entry >= zigzag.ends[1])


@inlined
def _add(zigzag: Zigzag, entry: int, slot: int, segment: int, parent: int, distance: int) -> None:
    zigzag.segments[entry], zigzag.parents[entry], zigzag.distances[entry] = segment, parent, distance
    zigzag.slots[entry], zigzag.table[slot] = slot, entry


@inlined
def _spells_guide(graph: Topology, zigzag: Zigzag, guided: int, segment: int, distance: int) -> bool:
    for offset in range(min(kmers_in(graph, segment), guided - distance)):
        if base_at(graph, segment, graph.k - 1 + offset) != zigzag.guide[distance + offset]:
            return False
    return True


@subroutine
def _leg(graph: Topology, marks: Ints, zigzag: Zigzag, scope: Scope, leg: int, reach: int, stop_at: int) -> bool:
    """Spreads from the leg before, nearest first. False if it met `stop_at`.

    To go back from a segment is to go forward from its reverse complement, which `turn` takes and undoes.
    """
    sources = range(0 if leg == 0 else 1 if leg == 1 else zigzag.ends[0], 1 if leg == 0 else zigzag.ends[leg - 1])
    size, waiting, turn = sources.stop, 0, 1 - leg % 2
    capacity = scope.room * (1, 5, 8)[leg] // 8  # each leg leaves room for the next
    holders, guided = (scope.others, scope.guided) if leg == 1 else (scope.carriers, 0)
    for entry in sources:
        zigzag.distances[entry] = 0
        zigzag.heap[waiting] = entry
        waiting += 1
    while waiting and size + 4 <= capacity:  # a segment has up to four successors
        if leg == 1 and not guided and size > TANGLE and zigzag.distances[zigzag.heap[0]] > reach - graph.k * 3 // 2:
            break
        parent = heap.pop(zigzag.heap, waiting, zigzag.distances)
        waiting -= 1
        for link in links_from(graph, zigzag.segments[parent] ^ turn):
            segment, distance = linked_segment(graph, link) ^ turn, zigzag.distances[parent]
            if segment == stop_at:
                zigzag.ends[leg] = zigzag.ends[2] = size
                return False
            slot = slot_of(zigzag, segment)
            is_held = marks[segment >> 1] & STRONG and (holders == 0 or ~marks[segment >> 1] & holders)
            if is_held and zigzag.table[slot] == NO_ENTRY and _spells_guide(graph, zigzag, guided, segment, distance):
                _add(zigzag, size, slot, segment, parent, distance + kmers_in(graph, segment))
                if zigzag.distances[size] <= reach:
                    heap.push(zigzag.heap, waiting, size, zigzag.distances)
                    waiting += 1
                size += 1
    zigzag.ends[leg] = zigzag.ends[2] = size
    zigzag.ends[TRUNCATED] |= waiting > 0
    return True


@subroutine
def fill_zigzag(graph: Topology, marks: Ints, zigzag: Zigzag, scope: Scope, first: int, last: int, length: int) -> int:
    """Fills the zigzag from the seed that runs from segment `first` to `last`, and has `length` k-mers.

    Returns how many k-mers lie k steps from the fork, or 0 if the seed is one side of a bubble.
    """
    for entry in range(zigzag.ends[2]):
        zigzag.table[zigzag.slots[entry]] = NO_ENTRY
    zigzag.ends[TRUNCATED] = 0
    _add(zigzag, 0, slot_of(zigzag, first), first, NO_ENTRY, 0)
    _leg(graph, marks, zigzag, scope, 0, SHARED_KMERS, NO_SEGMENT)
    reach = scope.guided + SHARED_KMERS if scope.guided else length + 2 * graph.k
    if not _leg(graph, marks, zigzag, scope, 1, reach, strong_successors(graph, marks, last)[1]):
        return 0
    ways = 0
    for entry in range(zigzag.ends[0], zigzag.ends[1]):
        ways += zigzag.distances[entry] - kmers_in(graph, zigzag.segments[entry]) < graph.k <= zigzag.distances[entry]
    _leg(graph, marks, zigzag, scope, 2, SHARED_KMERS, NO_SEGMENT)
    return max(ways, 1)


@subroutine
def spell_partner(graph: Topology, marks: Ints, zigzag: Zigzag, entry: int, guide: Bytes) -> int:
    """Writes the first bases that a partner adds after its fork, on the other strand. Returns their number."""
    segment, length = zigzag.segments[entry] ^ 1, zigzag.distances[entry]
    while leg_of(zigzag, entry) == 2:
        earlier = zigzag.segments[entry] ^ 1
        _copy_added_bases(graph, earlier, zigzag.distances[entry] - kmers_in(graph, earlier), guide)
        entry = zigzag.parents[entry]
    segment = next_before_merge(graph, marks, segment)
    while segment != NO_SEGMENT and length < len(guide):
        _copy_added_bases(graph, segment, length, guide)
        segment, length = next_before_merge(graph, marks, segment), length + kmers_in(graph, segment)
    return min(length, len(guide))


@inlined
def _copy_added_bases(graph: Topology, segment: int, at: int, guide: Bytes) -> None:
    for offset in range(min(kmers_in(graph, segment), len(guide) - at)):
        guide[at + offset] = base_at(graph, segment, graph.k - 1 + offset)


@subroutine
def length_difference(graph: Topology, zigzag: Zigzag, entry: int) -> int:
    """The k-mers that the way to an entry adds to the other allele, less those that it adds to the seed's."""
    total, leg, entry = 0, 2, zigzag.parents[entry]
    while entry > 0:
        is_corner, leg = leg_of(zigzag, entry) != leg, leg_of(zigzag, entry)
        total += 0 if is_corner else kmers_in(graph, zigzag.segments[entry]) * (1 if leg == 1 else -1)
        entry = zigzag.parents[entry]
    return total
