"""Edit distances inside kernels, where edlib cannot be called."""

from junctura.arrays import Bytes
from junctura.runtime.intrinsics import signed, unsigned
from junctura.runtime.jit import kernel


@kernel
def prefix_distance(pattern: Bytes, text: Bytes) -> int:
    """The fewest edits that turn a pattern of at most 64 bases into a prefix of the text (Myers 1999)."""
    one = unsigned(1)
    low_bits = high_bits = unsigned(0)
    for index in range(len(pattern)):
        low_bits |= unsigned(pattern[index] & 1) << unsigned(index)
        high_bits |= unsigned(pattern[index] >> 1) << unsigned(index)
    # Bit i of `rises` and `falls` says how row i + 1 of the current column differs from row i.
    rises, falls = unsigned(-1), unsigned(0)
    distance = least = len(pattern)
    last_row = unsigned(max(len(pattern) - 1, 0))
    for code in text:
        matches = (low_bits ^ unsigned((code & 1) - 1)) & (high_bits ^ unsigned((code >> 1 & 1) - 1))
        diagonal = ((matches & rises) + rises ^ rises) | matches | falls
        grows, shrinks = falls | ~(diagonal | rises), rises & diagonal
        distance += signed(grows >> last_row & one) - signed(shrinks >> last_row & one)
        least = min(least, distance)
        grows, shrinks = grows << one | one, shrinks << one
        rises, falls = shrinks | ~(diagonal | grows), grows & diagonal
    return least
