"""Places a few thousand reads on a reference, with no index.

A packed reference is a row of 64-bit words, each of 32 bases. The first 63 bases of a read hold one of them whole,
wherever it lies. So one pass over the words, which takes about a second for a human genome, finds most reads.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from junctura import dna
from junctura.arrays import Flags, Ints, Words
from junctura.formats.reference import Reference
from junctura.runtime.slots import GOLDEN

_WORD_BASES = 32
_BASES_USED = 2 * _WORD_BASES - 1
_WORDS_AT_ONCE = 1 << 18
_SIEVE_BITS = 23


class Places(NamedTuple):
    """One entry for each read. The rest mean nothing unless it `is_placed`."""

    is_placed: Flags
    contigs: Ints
    starts: Ints  # of the read's first base, which is its highest if it is reversed
    is_reversed: Flags


def place_reads(reads: Sequence[bytes], reference: Reference) -> Places:
    """A read is placed if just one word of the reference is in it."""
    words, is_whole = _words_of(reads)
    distinct, kinds = np.unique(words.ravel(), return_inverse=True)
    copies, positions = _find(distinct, reference)
    kinds = kinds.reshape(len(reads), -1)
    found = copies[kinds] * np.tile(is_whole, 2)
    best = found.argmax(axis=1)
    is_reversed, offsets = best >= _WORD_BASES, best % _WORD_BASES
    at = positions[kinds[np.arange(len(reads)), best]]
    contigs, origins = reference.locate(at)
    starts = at - origins + np.where(is_reversed, _WORD_BASES + offsets, -offsets)
    return Places(found.sum(axis=1) == 1, contigs, starts, is_reversed)


def _words_of(reads: Sequence[bytes]) -> tuple[Words, Flags]:
    """By (read, strand, offset). Also which offsets leave a whole word in the read."""
    letters = np.frombuffer(b"".join(read[:_BASES_USED].ljust(_BASES_USED) for read in reads), np.uint8)
    codes = (dna.CODE_OF_LETTER[letters].reshape(-1, _BASES_USED).T & 3).astype(np.uint64)
    words, forward, reverse = np.empty((len(reads), 2, _WORD_BASES), np.uint64), codes[0], codes[0]
    for end, code in enumerate(codes, 1):
        forward, reverse = forward >> 2 | code << 62, reverse << 2 | code ^ 3
        if end >= _WORD_BASES:
            words[:, 0, end - _WORD_BASES], words[:, 1, end - _WORD_BASES] = forward, reverse
    return words, np.arange(_WORD_BASES) + _WORD_BASES <= np.array(list(map(len, reads)))[:, None]


def _find(wanted: Words, reference: Reference) -> tuple[Ints, Ints]:
    """For each of some sorted words: how many of the reference's words it is, and where one of those starts."""
    words = reference.packed[: len(reference.packed) // 8 * 8].view("<u8")
    sieve = np.zeros(1 << _SIEVE_BITS, bool)
    sieve[_slots(wanted)] = True
    copies, positions = np.zeros((2, len(wanted)), np.int64)
    for start in range(0, len(words), _WORDS_AT_ONCE):
        passed = start + np.flatnonzero(sieve.take(_slots(words[start : start + _WORDS_AT_ONCE])))
        kinds = wanted.searchsorted(words[passed]).clip(max=len(wanted) - 1)
        is_same = wanted[kinds] == words[passed]
        np.add.at(copies, kinds[is_same], 1)
        positions[kinds[is_same]] = passed[is_same] * _WORD_BASES
    return copies, positions


def _slots(words: Words) -> Ints:
    return (words * np.uint64(GOLDEN) >> np.uint64(64 - _SIEVE_BITS)).view(np.int64)
