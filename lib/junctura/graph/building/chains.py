"""Chains of things with two ends, such as k-mers in a cell or fragments in a bin.

End `2 * item` is an item's start and `2 * item + 1` its finish. `partners[end]` is the end that it is joined to, or
UNJOINED. A chain enters each item by one end, and leaves by the other, `end ^ 1`.
"""

from junctura.arrays import Flags, Ints
from junctura.runtime.jit import inlined

UNJOINED = -1


@inlined
def follow_chain(partners: Ints, item: int, done: Flags, entries: Ints) -> tuple[int, bool]:
    """Lists the ends by which the item's whole chain enters its items. Returns their number, and if it is a ring."""
    first = 2 * item
    while partners[first] != UNJOINED and partners[first] >> 1 != item:
        first = partners[first] ^ 1
    count, entry = 0, first
    while entry != UNJOINED and not done[entry >> 1]:
        done[entry >> 1] = True
        entries[count] = entry
        count += 1
        entry = partners[entry ^ 1]
    return count, entry != UNJOINED


@inlined
def starts_open_chain(partners: Ints, item: int) -> bool:
    """True for one item of each chain that is no ring, the lower of its outer two, so that threads can share chains."""
    if partners[2 * item] != UNJOINED and partners[2 * item + 1] != UNJOINED:
        return False
    last = 2 * item + (partners[2 * item] == UNJOINED)
    while partners[last] != UNJOINED:
        last = partners[last] ^ 1
    return item <= last >> 1
