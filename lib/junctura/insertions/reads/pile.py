"""The reads that lie on a growing contig.

A read's say in the next base is large if it, or its mate, covers a k-mer that occurs nowhere else; it falls with each
base at which the read has disagreed, steeply if that base was no sequencing error.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from junctura.arrays import Bytes, Floats, Ints, Words
from junctura.dna import UNKNOWN
from junctura.insertions.reads.pool import TRUSTED, Pool, base_from, base_of, first_base_at, mate_of, read_length
from junctura.runtime.intrinsics import unsigned
from junctura.runtime.jit import inlined, subroutine

NOT_PLACED = -1
FULL_VOTE = 1 << 30  # votes are integers, so that their sum does not depend on the order of the reads
SEED_BASES = 14
# Indices into Pile.sizes.
PLACED, ACTIVE, AWAITED = range(3)

# Which reads a full pile leaves out depends on their order, so these are well above what a thinned sample needs.
_CAPACITY = 1 << 16
_MOST_AWAITED = 2048
_SEEDS_PER_MATE = 3
_VARIANT_PENALTY, _ERROR_PENALTY = 0.03, 0.7
_FORGOTTEN = 1e-7  # the fit below which a read leaves the pile
_REUSE_PENALTY = 0.1  # a read that fits a second place is in a tandem repeat, and cannot tell how long that is
_LOST_MATE_PENALTY = 0.2
_FULL_OVERLAP = 100


class Contig(NamedTuple):
    codes: Bytes
    rarity: Floats  # of the k-mer that ends at each base: 1 if it occurs nowhere else, and far less if it does


class Pile(NamedTuple):
    """`strands` to `fit` have one entry for each placement of a read, in the order in which they were made."""

    strands: Ints
    starts: Ints  # in the contig
    lengths: Ints
    firsts: Ints  # in Pool.bases
    variants: Ints  # trusted bases that disagree
    mates: Ints  # the placement of the mate, if that came first and agrees with the contig
    rarity: Floats  # the highest under the read or that mate
    fit: Floats
    latest: NDArray[np.int32]  # a hash table of placements, by strand
    active: Words  # the placements that reach the contig's end
    awaited: NDArray[np.int32]  # rows: a placement whose mate should come, its start, and that mate's first seeds
    sizes: Ints


def empty_pile() -> Pile:
    return Pile(
        strands=np.empty(_CAPACITY, np.int64),
        starts=np.empty(_CAPACITY, np.int64),
        lengths=np.empty(_CAPACITY, np.int64),
        firsts=np.empty(_CAPACITY, np.int64),
        variants=np.empty(_CAPACITY, np.int64),
        mates=np.empty(_CAPACITY, np.int64),
        rarity=np.empty(_CAPACITY),
        fit=np.empty(_CAPACITY),
        latest=np.full(2 * _CAPACITY, NOT_PLACED, np.int32),
        active=np.empty(_CAPACITY, np.uint64),
        awaited=np.empty((_MOST_AWAITED, 2 + _SEEDS_PER_MATE), np.int32),
        sizes=np.zeros(3, np.int64),
    )


@inlined
def _slot(pile: Pile, strand: int) -> int:
    mask = len(pile.latest) - 1
    slot = strand * 0x9E3779B1 >> 15 & mask
    while pile.latest[slot] != NOT_PLACED and pile.strands[pile.latest[slot]] != strand:
        slot = slot + 1 & mask
    return slot


@inlined
def _base_in(pool: Pool, pile: Pile, entry: int, offset: int) -> int:
    return base_from(pool, pile.strands[entry], pile.firsts[entry], offset)


@inlined
def _compare(pile: Pile, entry: int, base: int, code: int) -> None:
    if base & ~TRUSTED != code:
        pile.variants[entry] += base >= TRUSTED
        pile.fit[entry] *= _VARIANT_PENALTY if base >= TRUSTED else _ERROR_PENALTY


@inlined
def _await_mate(pool: Pool, pile: Pile, entry: int) -> None:
    mate = mate_of(pile.strands[entry])
    if pile.sizes[AWAITED] == _MOST_AWAITED or read_length(pool, mate) < _SEEDS_PER_MATE * SEED_BASES:
        return
    row = pile.awaited[pile.sizes[AWAITED]]
    pile.sizes[AWAITED] += 1
    row[0], row[1] = entry, pile.starts[entry]
    for seed in range(_SEEDS_PER_MATE):
        word = 0
        for offset in range(seed * SEED_BASES, (seed + 1) * SEED_BASES):
            word = word << 2 | base_of(pool, mate, offset) & 3
        row[2 + seed] = word


@subroutine
def place(pool: Pool, pile: Pile, contig: Contig, length: int, strand: int, start: int, k: int) -> None:
    """Lays a read on the contig's first `length` bases, unless it lies there already."""
    slot, entry = _slot(pile, strand), pile.sizes[PLACED]
    earlier = pile.latest[slot]
    if entry == _CAPACITY or (earlier != NOT_PLACED and pile.starts[earlier] == start):
        return
    pile.strands[entry], pile.starts[entry], pile.variants[entry] = strand, start, 0
    pile.mates[entry], pile.rarity[entry], pile.fit[entry] = NOT_PLACED, 0, 1
    pile.lengths[entry], pile.firsts[entry] = read_length(pool, strand), first_base_at(pool, strand)
    for position in range(max(start, 0), length):
        _compare(pile, entry, _base_in(pool, pile, entry, position - start), contig.codes[position])
        if position >= start + k - 1:
            pile.rarity[entry] = max(pile.rarity[entry], contig.rarity[position])
    if earlier != NOT_PLACED and pile.variants[earlier] == 0:
        pile.fit[entry] *= _REUSE_PENALTY
    if strand & 1 == 0:
        if pile.variants[entry] <= 1:
            _await_mate(pool, pile, entry)
    elif read_length(pool, mate_of(strand)):
        mate = pile.latest[_slot(pile, mate_of(strand))]
        if mate != NOT_PLACED and pile.variants[mate] <= 1:
            pile.mates[entry] = mate
            pile.rarity[entry] = max(pile.rarity[entry], pile.rarity[mate] * _VARIANT_PENALTY ** pile.variants[mate])
        else:
            pile.fit[entry] *= _LOST_MATE_PENALTY
    pile.latest[slot] = pile.active[pile.sizes[ACTIVE]] = entry
    pile.sizes[PLACED] += 1
    pile.sizes[ACTIVE] += 1


@inlined
def place_mates(pool: Pool, pile: Pile, contig: Contig, length: int, last_seed: int, k: int, max_fragment: int) -> None:
    """Places the awaited mates that start with the contig's last bases. They need no rare k-mer of their own."""
    index = 0
    while index < pile.sizes[AWAITED]:
        row = pile.awaited[unsigned(index)]
        entry, seed = row[0], 0
        while seed < _SEEDS_PER_MATE and row[2 + seed] != last_seed:
            seed += 1
        if seed < _SEEDS_PER_MATE:
            place(pool, pile, contig, length, mate_of(pile.strands[entry]), length - (seed + 1) * SEED_BASES, k)
        if seed < _SEEDS_PER_MATE or length - row[1] > max_fragment:
            pile.sizes[AWAITED] -= 1
            for column in range(len(row)):
                row[column] = pile.awaited[pile.sizes[AWAITED], column]
        else:
            index += 1


@inlined
def advance(pool: Pool, pile: Pile, contig: Contig, position: int, k: int) -> None:
    """Holds the active reads against a new base of the contig, and retires those that have ended or strayed."""
    kept = 0
    for entry in pile.active[: pile.sizes[ACTIVE]]:
        offset = position - pile.starts[entry]
        if offset < pile.lengths[entry] and pile.fit[entry] > _FORGOTTEN:
            _compare(pile, entry, _base_in(pool, pile, entry, offset), contig.codes[position])
            if offset >= k - 1:
                pile.rarity[entry] = max(pile.rarity[entry], contig.rarity[position])
            pile.active[unsigned(kept)] = entry
            kept += 1
    pile.sizes[ACTIVE] = kept


@inlined
def add_votes(pool: Pool, pile: Pile, position: int, votes: Ints) -> None:
    for entry in pile.active[: pile.sizes[ACTIVE]]:
        offset = position - pile.starts[entry]
        if offset < pile.lengths[entry]:
            base = _base_in(pool, pile, entry, offset)
            reach = 1.0 if pile.mates[entry] != NOT_PLACED else min(offset / _FULL_OVERLAP, 1.0)
            say = pile.rarity[entry] * pile.fit[entry] * reach * reach * (1.0 if base >= TRUSTED else 0.1)
            if base != UNKNOWN:
                votes[base & 3] += int(say * FULL_VOTE)
