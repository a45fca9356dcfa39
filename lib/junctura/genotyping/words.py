"""Short words of bases as integers, two bits a base, and their slots in a hash table."""

from junctura.graph.hashing import GOLDEN
from junctura.runtime.intrinsics import signed, unsigned
from junctura.runtime.jit import inlined


@inlined
def with_base(word: int, code: int, length: int) -> int:
    return (word << 2 | code & 3) & (1 << 2 * length) - 1


@inlined
def slot_of(word: int, slots: int) -> int:
    return signed(unsigned(word) * GOLDEN >> unsigned(32)) & slots - 1
