"""Where a key goes in a hash table of a kernel. No file depends on the slots, and no result may."""

from junctura.runtime.intrinsics import count_trailing_zeros, signed, unsigned
from junctura.runtime.jit import inlined

GOLDEN = unsigned(0x9E3779B97F4A7C15)  # 2^64 divided by the golden ratio. Stored graphs are hashed with it.


@inlined
def home_slot(key: int, slots: int) -> int:
    """The first slot to try, for any 64-bit key. The number of slots is a power of two.

    This is Fibonacci hashing: the top bits of the product depend on all bits of the key, and neighbouring keys land far
    apart. The product is unsigned, since a signed one must not overflow. Two shifts, as one by 64 is undefined.
    """
    return signed(unsigned(key) * GOLDEN >> unsigned(1) >> unsigned(63 - count_trailing_zeros(unsigned(slots))))


@inlined
def next_slot(slot: int, slots: int) -> int:
    """The one to try if `slot` holds another key."""
    return slot + 1 & slots - 1


@inlined
def three_bits(hash_: int) -> int:
    """What a key sets in its word of a Bloom filter. The top 18 bits of a uint64 hash choose them."""
    one, low = unsigned(1), unsigned(63)
    return one << (hash_ >> unsigned(58)) | one << (hash_ >> unsigned(52) & low) | one << (hash_ >> unsigned(46) & low)
