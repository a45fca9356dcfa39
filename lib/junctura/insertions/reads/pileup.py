"""The reads that lie on a growing contig, and their votes for its next base.

In a repeat most of these reads come from other copies, so a majority would lead the contig astray. Each read's vote is
therefore weighted by how surely it belongs here:

    weight = rarity * fit * overlap ** 2

rarity    1 if the read or its mate covers a k-mer of the contig that occurs nowhere else; else 0.1 / the fewest copies
fit       starts at 1, and shrinks at each base where the read differs from the contig: steeply if the base is trusted
overlap   the bases that the read has on the contig, as a share of 100; 1 if its mate lies on the contig too

For example, a contig has left unique sequence (U) and is 60 bases into a repeat (r) that has two copies:

    contig   UUUUUUUUUUUUrrrrrrrrrrrr?    rarity   fit      overlap   weight
    read 1         ------------------A    1        1        0.9       0.81
    read 2                 ----------C    0.05     1        0.5       0.0125     either copy could have given it
    read 3               --------xx--C    0.05     0.0009   0.6       0.000016   it has the variants of a third copy

A wins, though more reads say C. A read comes onto the contig by one of its k-mers (see read_index.py). A mate that is
awaited needs only its first bases to match, so it can be placed in a repeat that is too common to be indexed.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from junctura.arrays import Bytes, Floats, Ints, Words
from junctura.dna import UNKNOWN
from junctura.insertions.reads.read_index import (
    TRUSTED,
    ReadIndex,
    base_from,
    base_of,
    first_base_at,
    mate_of,
    read_length,
)
from junctura.insertions.thresholds import (
    ERROR_PENALTY,
    FULL_OVERLAP,
    LOST_MATE_PENALTY,
    MOST_MATE_VARIANTS,
    REUSE_PENALTY,
    UNTRUSTED_WEIGHT,
    VARIANT_PENALTY,
)
from junctura.runtime.intrinsics import unsigned
from junctura.runtime.jit import inlined, subroutine
from junctura.runtime.slots import home_slot, next_slot

NOT_PLACED = -1
FULL_VOTE = 1 << 30  # votes are integers, so that their sum does not depend on the order of the reads
SEED_BASES = 14  # of an awaited mate; three such seeds are tried, so two errors cannot hide it
# Indices into Pileup.sizes.
PLACED, ACTIVE, AWAITED = range(3)

_CAPACITY = 1 << 16  # placements; 10 kb at 120x takes 12,000 reads of 100 bases
_SEEDS_PER_MATE = 3
_FORGOTTEN = 1e-7  # the fit below which a read leaves the pileup, to save time: five trusted bases that disagree


class Contig(NamedTuple):
    codes: Bytes
    rarity: Floats  # of the k-mer that ends at each base: 1 if it occurs nowhere else, and far less if it does


class Pileup(NamedTuple):
    """`oriented` to `fit` have one entry for each placement of a read, in the order in which they were made."""

    oriented: Ints
    starts: Ints  # in the contig
    lengths: Ints  # 0 for a placement that was withdrawn
    firsts: Ints  # in ReadIndex.bases
    variants: Ints  # trusted bases that disagree
    mates: Ints  # the placement of the mate, if that came first and agrees with the contig
    rarity: Floats  # the highest under the read or that mate
    fit: Floats
    latest: NDArray[np.int32]  # a hash table of placements, by oriented read
    active: Words  # the placements that overlap the contig's end
    awaited: NDArray[np.int32]  # rows: a placement whose mate should come, its start, and that mate's first seeds
    sizes: Ints


def empty_pileup(capacity: int = _CAPACITY) -> Pileup:
    """`capacity` is a power of two."""
    return Pileup(
        oriented=np.empty(capacity, np.int64),
        starts=np.empty(capacity, np.int64),
        lengths=np.empty(capacity, np.int64),
        firsts=np.empty(capacity, np.int64),
        variants=np.empty(capacity, np.int64),
        mates=np.empty(capacity, np.int64),
        rarity=np.empty(capacity),
        fit=np.empty(capacity),
        latest=np.full(2 * capacity, NOT_PLACED, np.int32),
        active=np.empty(capacity, np.uint64),
        awaited=np.empty((capacity, 2 + _SEEDS_PER_MATE), np.int32),
        sizes=np.zeros(3, np.int64),
    )


@inlined
def _slot(pileup: Pileup, oriented: int) -> int:
    slot = home_slot(oriented, len(pileup.latest))
    while pileup.latest[slot] != NOT_PLACED and pileup.oriented[pileup.latest[slot]] != oriented:
        slot = next_slot(slot, len(pileup.latest))
    return slot


@inlined
def _base_in(reads: ReadIndex, pileup: Pileup, entry: int, offset: int) -> int:
    return base_from(reads, pileup.oriented[entry], pileup.firsts[entry], offset)


@inlined
def _compare(pileup: Pileup, entry: int, base: int, code: int) -> None:
    if base & ~TRUSTED != code:
        pileup.variants[entry] += base >= TRUSTED
        pileup.fit[entry] *= VARIANT_PENALTY if base >= TRUSTED else ERROR_PENALTY


@inlined
def _await_mate(reads: ReadIndex, pileup: Pileup, entry: int) -> None:
    mate = mate_of(pileup.oriented[entry])
    if read_length(reads, mate) < _SEEDS_PER_MATE * SEED_BASES:
        return
    row = pileup.awaited[pileup.sizes[AWAITED]]
    pileup.sizes[AWAITED] += 1
    row[0], row[1] = entry, pileup.starts[entry]
    for seed in range(_SEEDS_PER_MATE):
        word = 0
        for offset in range(seed * SEED_BASES, (seed + 1) * SEED_BASES):
            word = word << 2 | base_of(reads, mate, offset) & 3
        row[2 + seed] = word


@subroutine
def place(reads: ReadIndex, pileup: Pileup, contig: Contig, length: int, oriented: int, start: int, k: int) -> None:
    """Lays a read on the contig's first `length` bases, unless it lies there already."""
    slot, entry = _slot(pileup, oriented), pileup.sizes[PLACED]
    earlier = pileup.latest[slot]
    if entry == len(pileup.oriented) or (earlier != NOT_PLACED and pileup.starts[earlier] == start):
        return
    pileup.oriented[entry], pileup.starts[entry], pileup.variants[entry] = oriented, start, 0
    pileup.mates[entry], pileup.rarity[entry], pileup.fit[entry] = NOT_PLACED, 0, 1
    pileup.lengths[entry], pileup.firsts[entry] = read_length(reads, oriented), first_base_at(reads, oriented)
    for position in range(max(start, 0), length):
        _compare(pileup, entry, _base_in(reads, pileup, entry, position - start), contig.codes[position])
        if position >= start + k - 1:
            pileup.rarity[entry] = max(pileup.rarity[entry], contig.rarity[position])
    if earlier != NOT_PLACED and pileup.variants[earlier] == 0:
        pileup.fit[entry] *= REUSE_PENALTY
    if oriented & 1 == 0:
        if pileup.variants[entry] <= MOST_MATE_VARIANTS:
            _await_mate(reads, pileup, entry)
    elif read_length(reads, mate_of(oriented)):
        mate = pileup.latest[_slot(pileup, mate_of(oriented))]
        if mate != NOT_PLACED and pileup.variants[mate] <= MOST_MATE_VARIANTS:
            pileup.mates[entry] = mate
            pileup.rarity[entry] = max(
                pileup.rarity[entry], pileup.rarity[mate] * VARIANT_PENALTY ** pileup.variants[mate]
            )
        else:
            pileup.fit[entry] *= LOST_MATE_PENALTY
    pileup.latest[slot] = pileup.active[pileup.sizes[ACTIVE]] = entry
    pileup.sizes[PLACED] += 1
    pileup.sizes[ACTIVE] += 1


@inlined
def place_mates(
    reads: ReadIndex, pileup: Pileup, contig: Contig, length: int, last_seed: int, k: int, max_fragment: int
) -> None:
    """Places the awaited mates that start with the contig's last bases. They need no rare k-mer of their own."""
    index = 0
    while index < pileup.sizes[AWAITED]:
        row = pileup.awaited[unsigned(index)]
        entry, seed = row[0], 0
        while seed < _SEEDS_PER_MATE and row[2 + seed] != last_seed:
            seed += 1
        if seed < _SEEDS_PER_MATE:
            place(reads, pileup, contig, length, mate_of(pileup.oriented[entry]), length - (seed + 1) * SEED_BASES, k)
        if seed < _SEEDS_PER_MATE or length - row[1] > max_fragment:
            pileup.sizes[AWAITED] -= 1
            for column in range(len(row)):
                row[column] = pileup.awaited[pileup.sizes[AWAITED], column]
        else:
            index += 1


@inlined
def withdraw_if_full(pileup: Pileup, first: int) -> None:
    """Withdraws the placements from `first` on, which were made at one base, if they filled the pileup.

    Which of that base's reads found room depends on their order. Whether it filled does not.
    """
    if pileup.sizes[PLACED] == len(pileup.oriented):
        for entry in range(first, len(pileup.oriented)):
            pileup.lengths[entry] = 0


@inlined
def advance(reads: ReadIndex, pileup: Pileup, contig: Contig, position: int, k: int) -> None:
    """Holds the active reads against a new base of the contig, and retires those that have ended or strayed."""
    kept = 0
    for entry in pileup.active[: pileup.sizes[ACTIVE]]:
        offset = position - pileup.starts[entry]
        if offset < pileup.lengths[entry] and pileup.fit[entry] > _FORGOTTEN:
            _compare(pileup, entry, _base_in(reads, pileup, entry, offset), contig.codes[position])
            if offset >= k - 1:
                pileup.rarity[entry] = max(pileup.rarity[entry], contig.rarity[position])
            pileup.active[unsigned(kept)] = entry
            kept += 1
    pileup.sizes[ACTIVE] = kept


@inlined
def add_votes(reads: ReadIndex, pileup: Pileup, position: int, votes: Ints) -> None:
    for entry in pileup.active[: pileup.sizes[ACTIVE]]:
        offset = position - pileup.starts[entry]
        if offset < pileup.lengths[entry]:
            base = _base_in(reads, pileup, entry, offset)
            overlap = 1.0 if pileup.mates[entry] != NOT_PLACED else min(offset / FULL_OVERLAP, 1.0)
            weight = (
                pileup.rarity[entry]
                * pileup.fit[entry]
                * overlap
                * overlap
                * (1.0 if base >= TRUSTED else UNTRUSTED_WEIGHT)
            )
            if base != UNKNOWN:
                votes[base & 3] += int(weight * FULL_VOTE)
