"""Both strands of each read of a batch, as base codes."""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.dna import UNKNOWN
from junctura.formats.reads.batch import SEQUENCE_END, SEQUENCE_START
from junctura.runtime.intrinsics import copy_bytes, unsigned
from junctura.runtime.jit import inlined, kernel

_A, _C, _G, _T = b"ACGT"
_UPPER_CASE = 0xDF  # clears the bit that makes a letter lower case


class Strands(NamedTuple):
    """Read r has strands 2r and 2r + 1. The one that sorts first comes first, whichever was sequenced."""

    codes: Bytes  # all reads end to end, and then the reverse complement of that
    starts: Ints  # in `codes`, by strand
    lengths: Ints  # by read


def encode_reads(letters: Bytes, spans: Ints) -> Strands:
    lengths = spans[:, SEQUENCE_END] - spans[:, SEQUENCE_START]
    strands = Strands(np.empty(2 * lengths.sum(), np.uint8), np.empty(2 * len(spans), np.int64), lengths)
    _encode(letters, spans, strands)
    return strands


@inlined
def strands_of(strands: Strands, read: int) -> tuple[Bytes, Bytes]:
    first, second, length = strands.starts[2 * read], strands.starts[2 * read + 1], strands.lengths[read]
    return strands.codes[first : first + length], strands.codes[second : second + length]


@inlined
def _code(letter: int) -> int:
    """As dna.CODE_OF_LETTER, but by arithmetic, which compiles to vector instructions where a table cannot."""
    letter &= _UPPER_CASE
    is_base = (letter == _A) | (letter == _C) | (letter == _G) | (letter == _T)
    return (letter >> 1 ^ letter >> 2) & 3 if is_base else UNKNOWN


@kernel
def _encode(letters: Bytes, spans: Ints, strands: Strands) -> None:
    """The reads are joined first, since one read is too short for a loop of vector instructions."""
    codes, bases = strands.codes, 0
    for read in range(len(spans)):
        copy_bytes(codes, bases, letters, spans[read, SEQUENCE_START], strands.lengths[read])
        bases += strands.lengths[read]
    for at in range(bases):
        codes[unsigned(at)] = _code(codes[unsigned(at)])
    for at in range(bases):
        code = codes[unsigned(bases - 1 - at)]
        codes[unsigned(bases + at)] = UNKNOWN if code == UNKNOWN else code ^ 3
    forward = 0
    for read, length in enumerate(strands.lengths):
        reverse, at = len(codes) - forward - length, 0
        while at < length - 1 and codes[unsigned(forward + at)] == codes[unsigned(reverse + at)]:
            at += 1
        is_reverse_first = codes[unsigned(forward + at)] > codes[unsigned(reverse + at)]
        strands.starts[2 * read + is_reverse_first], strands.starts[2 * read + 1 - is_reverse_first] = forward, reverse
        forward += length
