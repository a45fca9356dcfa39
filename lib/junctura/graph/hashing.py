"""Hashes of k-mers and minimizers. The index in a graph file is built on them: a change needs a new format version."""

from junctura.arrays import Bytes
from junctura.runtime.intrinsics import signed, unsigned
from junctura.runtime.jit import inlined
from junctura.runtime.slots import GOLDEN

_STIR = unsigned(0xD6E8FEB86659FD93)


@inlined
def scramble(word: int) -> int:
    """One to one on uint64. The constant keeps poly-A, which is 0, from being the smallest."""
    word = (word ^ GOLDEN) * _STIR
    return (word ^ (word >> unsigned(32))) * _STIR


@inlined
def kmer_hash(codes: Bytes, start: int, k: int) -> int:
    """The same uint64 for both strands."""
    forward = reverse = unsigned(0)
    for offset in range(k):
        forward = (forward + unsigned(codes[unsigned(start + offset)])) * GOLDEN
        reverse = (reverse + unsigned(3 - codes[unsigned(start + k - 1 - offset)])) * GOLDEN
    return scramble(min(forward, reverse))


@inlined
def roll(forward: int, reverse: int, code: int, length: int) -> tuple[int, int]:
    """Moves a word of at most 31 bases, and its reverse complement, one base on."""
    forward = forward >> unsigned(2) | unsigned(code) << unsigned(2 * length - 2)
    reverse = (reverse << unsigned(2) | unsigned(3 - code)) & (unsigned(1) << unsigned(2 * length)) - unsigned(1)
    return forward, reverse


@inlined
def bucket_of(hash_: int, buckets: int) -> int:
    """For fewer than 2^32 buckets. A minimizer's hash is small by choice, so it is scrambled again."""
    return signed((scramble(hash_) >> unsigned(32)) * unsigned(buckets) >> unsigned(32))
