"""A hash table that numbers k-mers as they first come, so that what is known of them can lie in dense arrays."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from junctura.arrays import Words
from junctura.graph.building.wide import Kmer, is_same, load_kmer
from junctura.runtime.intrinsics import signed, unsigned
from junctura.runtime.jit import inlined
from junctura.runtime.slots import GOLDEN, home_slot, next_slot


class KmerTable(NamedTuple):
    slots: NDArray[np.uint32]  # a k-mer's number plus one, or 0; open addressing
    kmers: Words  # (capacity, words)


def empty_table(capacity: int, like: Kmer) -> KmerTable:
    """`capacity` is a power of two."""
    return KmerTable(np.empty(2 * capacity, np.uint32), np.empty((capacity, len(like)), np.uint64))


@inlined
def clear(table: KmerTable, most_kmers: int) -> int:
    """Empties only as many slots as are needed, so that a small cell stays in cache. Returns the bits of a slot."""
    bits = 1
    while 1 << bits < min(2 * most_kmers, len(table.slots)):
        bits += 1
    for slot in range(1 << bits):
        table.slots[slot] = 0
    return bits


@inlined
def stored_kmer(table: KmerTable, like: Kmer, number: int) -> Kmer:
    return load_kmer(like, table.kmers, 8 * len(like) * number)


@inlined
def number_of(table: KmerTable, bits: int, kmer: Kmer, next_number: int) -> int:
    """The k-mer's number. One that is new gets `next_number`, which must be below the capacity."""
    key = unsigned(0)
    for word in kmer:
        key = key * GOLDEN ^ word ^ word >> unsigned(29)
    slot = unsigned(home_slot(key, 1 << bits))
    while table.slots[slot]:
        number = signed(table.slots[slot]) - 1
        if is_same(stored_kmer(table, kmer, number), kmer):
            return number
        slot = unsigned(next_slot(signed(slot), 1 << bits))
    table.slots[slot] = next_number + 1
    for index in range(len(kmer)):
        table.kmers[unsigned(next_number), index] = kmer[index]
    return next_number
