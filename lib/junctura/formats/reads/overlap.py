"""Finds the mates that outrun their fragment. The adapter beyond it would look like sequence from another place."""

from junctura.arrays import Bytes
from junctura.dna import CODE_OF_LETTER
from junctura.runtime.jit import inlined

_BASES_PER_MISMATCH = 10  # where mates overlap; errors make far fewer, and unrelated bases far more
_WORD = 8  # bases that are compared at once, with no branch


@inlined
def _mismatches(text: Bytes, first: int, second_end: int, count: int) -> int:
    mismatches = 0
    for offset in range(count):
        mismatches += CODE_OF_LETTER[text[first + offset]] + CODE_OF_LETTER[text[second_end - 1 - offset]] != 3
    return mismatches


@inlined
def read_through(text: Bytes, first: int, second: int, longest: int, shortest: int) -> int:
    """The greatest length over which the mates that start there are each other's reverse complement, or 0."""
    for length in range(longest, shortest - 1, -1):
        spare, offset = length // _BASES_PER_MISMATCH, 0
        while spare >= 0 and offset < length:
            spare -= _mismatches(text, first + offset, second + length - offset, min(_WORD, length - offset))
            offset += _WORD
        if spare >= 0:
            return length
    return 0
