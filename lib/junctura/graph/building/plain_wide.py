"""The twins of `wide.py` in plain Python, whose integers have any width."""

from junctura.runtime.interpreted import Unsigned
from junctura.runtime.plain_intrinsics import Array, load_word

Kmer = tuple[int, ...]


def _joined(kmer: Kmer) -> int:
    return sum(int(word) << 64 * index for index, word in enumerate(kmer))


def _split(value: int, like: Kmer) -> Kmer:
    return tuple(Unsigned(value >> 64 * index) for index in range(len(like)))


def load_kmer(like: Kmer, array: Array, offset: int) -> Kmer:
    return tuple(load_word(array, offset + 8 * index) for index in range(len(like)))


def first_bases(kmer: Kmer, count: int) -> Kmer:
    return _split(_joined(kmer) % 4 ** int(count), kmer)


def drop_first(kmer: Kmer) -> Kmer:
    return _split(_joined(kmer) >> 2, kmer)


def append(kmer: Kmer, code: int, k: int) -> Kmer:
    return _split(_joined(kmer) >> 2 | int(code) << 2 * (int(k) - 1), kmer)


def prepend(kmer: Kmer, code: int, k: int) -> Kmer:
    return first_bases(_split(_joined(kmer) << 2 | int(code), kmer), k)


def other_strand(kmer: Kmer, k: int) -> Kmer:
    forward, reverse = _joined(kmer), 0
    for _ in range(k):
        forward, reverse = forward >> 2, reverse << 2 | 3 - (forward & 3)
    return _split(reverse, kmer)


def is_less(kmer: Kmer, other: Kmer) -> bool:
    return _joined(kmer) < _joined(other)


def is_same(kmer: Kmer, other: Kmer) -> bool:
    return kmer == other


def smaller(kmer: Kmer, other: Kmer) -> Kmer:
    return min(kmer, other, key=_joined)
