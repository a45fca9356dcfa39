"""A quick look at the reads across one junction, which spares most sites their assembly.

Nine in ten of a person's sites are a small variant in a repeat, or a branch that belongs to another copy of the repeat.
Only the reads *of this place* are asked: those that follow the flank exactly and far, or whose mates lie in it.

    reference   ======flank======|====ahead====
    read 1             ----------|AA-----          plain: it follows the reference again, at most two bases late
    read 2           ------------|xxxxxx           telling: it goes its own way
    read 3         x--x---x------|xxx              from another place
"""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.graph.lookup import locate
from junctura.graph.segments import NO_SEGMENT, Topology, base_at, kmer_rank
from junctura.insertions.reads.read_index import (
    TRUSTED,
    ReadIndex,
    base_of,
    mate_of,
    posting_at,
    postings_under,
    read_length,
)
from junctura.insertions.settings import SHORTEST_INSERTION
from junctura.insertions.thresholds import FOREIGN_VARIANTS, JUNCTION_BASES, LEAST_JUNCTION_READS, SMALL_DELETION
from junctura.runtime.intrinsics import unsigned
from junctura.runtime.jit import inlined, kernel, subroutine
from junctura.runtime.slots import home_slot, next_slot
from junctura.runtime.words import with_base

AHEAD = 200  # bases of the reference beyond the junction that reads are held against

_KMERS = 120  # of the flank, under which reads are looked up: as many as a read has
_MOST_READS = 1 << 11  # more are left to the assembly
_SEED, _SEEDS = 14, 4  # of a mate
_NO_READ = -1


class Glance(NamedTuple):
    telling: int  # counted only until there are enough to assemble
    plain: int


class _Space(NamedTuple):
    nodes: Ints  # of the flank's last k-mers, backwards
    seen: Ints  # a hash table of oriented reads
    seeds: Ints  # by their end: the flank's words of a seed's length


def glance_at(graph: Topology, copies: Bytes, reads: ReadIndex, codes: Bytes, junction: int) -> Glance:
    """`codes` are the flank, which has no unknown base, and from `junction` on what lies ahead."""
    space = _Space(np.empty(_KMERS, np.int64), np.full(2 * _MOST_READS, _NO_READ), np.empty(junction + 1, np.int64))
    return Glance(*_glance(graph, copies, reads, codes.copy(), junction, space))


@inlined
def _follow_flank(graph: Topology, copies: Bytes, flank: Bytes, nodes: Ints) -> None:
    """Where the sample lacks the reference's k-mers, it follows the sample's unitig, and writes its bases in."""
    segment, offset, is_own = NO_SEGMENT, 0, False
    for back in range(len(nodes)):
        start, goes_on = len(flank) - graph.k - back, segment != NO_SEGMENT and offset > 0
        if goes_on and base_at(graph, segment, offset - 1) == flank[start]:
            offset -= 1
        else:
            found, at = locate(graph, flank, start)
            if found == NO_SEGMENT and goes_on and is_own:
                offset -= 1
                flank[start] = base_at(graph, segment, offset)
            else:
                segment, offset = found, at
                is_own = found != NO_SEGMENT and copies[kmer_rank(graph, found, at)] == 1
        nodes[back] = -1 if segment == NO_SEGMENT else 2 * kmer_rank(graph, segment, offset) + (segment & 1)


@subroutine
def _differs(reads: ReadIndex, oriented: int, first: int, codes: Bytes, most: int) -> bool:
    """Whether more than so many trusted bases of a read, from `first` on, are not the codes."""
    for offset in range(min(read_length(reads, oriented) - first, len(codes))):
        base = base_of(reads, oriented, first + offset)
        most -= (base >= TRUSTED) & (base & 3 != codes[offset])
        if most < 0:
            return True
    return False


@inlined
def _lies_in_flank(reads: ReadIndex, oriented: int, flank: Bytes, seeds: Ints) -> bool:
    for seed_end in range(_SEED, min(_SEEDS * _SEED, read_length(reads, oriented)) + 1, _SEED):
        word = hits = 0
        for offset in range(seed_end - _SEED, seed_end):
            word = with_base(word, base_of(reads, oriented, offset) & 3, _SEED)
        for seed in seeds:
            hits += seed == word
        for end in range(seed_end, len(seeds) if hits else 0):
            if seeds[end] == word and not _differs(reads, oriented, 0, flank[end - seed_end :], FOREIGN_VARIANTS - 1):
                return True
    return False


@inlined
def _is_plain(reads: ReadIndex, oriented: int, first: int, ahead: Bytes) -> bool:
    """From its base `first` on, but for a small deletion or a few bases that are too few for an insertion."""
    gained = SHORTEST_INSERTION - 1
    for shift in range(min(gained + SMALL_DELETION, len(ahead) - JUNCTION_BASES)):
        if not _differs(reads, oriented, first + gained, ahead[shift:], 1):
            return True
    return False


@inlined
def _is_new(seen: Ints, oriented: int) -> bool:
    slot = home_slot(oriented, len(seen))
    while seen[unsigned(slot)] not in (_NO_READ, oriented):
        slot = next_slot(slot, len(seen))
    is_new, seen[unsigned(slot)] = seen[unsigned(slot)] == _NO_READ, oriented
    return is_new


@inlined
def _judge(reads: ReadIndex, oriented: int, start: int, codes: Bytes, junction: int, k: int, seeds: Ints) -> Glance:
    """One read, which starts at `start` in the codes."""
    flank, overlap = codes[:junction], junction - start
    if start < 0 or read_length(reads, oriented) - overlap < JUNCTION_BASES:
        return Glance(0, 0)
    if oriented & 1 and read_length(reads, mate_of(oriented)) >= k:
        if not _lies_in_flank(reads, mate_of(oriented), flank, seeds):
            return Glance(0, 0)
        may_tell = True
    elif overlap < k + 2 * JUNCTION_BASES or _differs(reads, oriented, 0, flank[start:], 0):
        return Glance(0, 0)
    else:  # another copy may share so much, and leave the reference further on
        may_tell = base_of(reads, oriented, overlap) & 3 != codes[junction]
    is_plain = _is_plain(reads, oriented, overlap, codes[junction:])
    return Glance(int(may_tell and not is_plain), int(is_plain))


@kernel
def _glance(
    graph: Topology, copies: Bytes, reads: ReadIndex, codes: Bytes, junction: int, space: _Space
) -> tuple[int, int]:
    nodes, seeds = space.nodes[: max(junction - graph.k + 1, 0)], space.seeds
    _follow_flank(graph, copies, codes[:junction], nodes)
    seeds[0] = 0
    for end in range(1, junction + 1):
        seeds[end] = with_base(seeds[end - 1], codes[end - 1], _SEED)
    telling = plain = looked_at = 0
    for back, node in enumerate(nodes):
        for posting in postings_under(reads, node):
            oriented, offset = posting_at(reads, posting)
            if _is_new(space.seen, oriented):
                one = _judge(reads, oriented, junction - graph.k - back - offset, codes, junction, graph.k, seeds)
                telling, plain, looked_at = telling + one.telling, plain + one.plain, looked_at + 1
            if telling == LEAST_JUNCTION_READS or looked_at == _MOST_READS:
                return LEAST_JUNCTION_READS, 0
    return telling, plain
