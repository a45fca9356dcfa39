"""Both strands of each read of a batch, as base codes."""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.dna import UNKNOWN
from junctura.formats.reads.batch import SEQUENCE_END, SEQUENCE_START
from junctura.runtime.intrinsics import unsigned
from junctura.runtime.jit import inlined, kernel

_A, _C, _G, _T = b"ACGT"
_UPPER_CASE = 0xDF


class Strands(NamedTuple):
    """Read r has strands 2r and 2r + 1. The one that sorts first comes first, whichever was sequenced."""

    codes: Bytes
    bounds: Ints  # strand s is codes[bounds[s] : bounds[s + 1]]


def encode_reads(letters: Bytes, spans: Ints) -> Strands:
    bounds = np.r_[0, np.repeat(spans[:, SEQUENCE_END] - spans[:, SEQUENCE_START], 2).cumsum()]
    strands = Strands(np.empty(bounds[-1], np.uint8), bounds)
    _encode(letters, spans, strands)
    return strands


@inlined
def strands_of(strands: Strands, read: int) -> tuple[Bytes, Bytes]:
    start, middle, end = strands.bounds[2 * read], strands.bounds[2 * read + 1], strands.bounds[2 * read + 2]
    return strands.codes[start:middle], strands.codes[middle:end]


@inlined
def _code(letter: int) -> int:
    """As dna.CODE_OF_LETTER, but by arithmetic, which compiles to vector instructions where a table cannot."""
    letter &= _UPPER_CASE
    is_base = (letter == _A) | (letter == _C) | (letter == _G) | (letter == _T)
    return (letter >> 1 ^ letter >> 2) & 3 if is_base else UNKNOWN


@inlined
def _complement(code: int) -> int:
    return UNKNOWN if code == UNKNOWN else code ^ 3


@kernel
def _encode(letters: Bytes, spans: Ints, strands: Strands) -> None:
    for read in range(len(spans)):
        sequence = letters[spans[read, SEQUENCE_START] : spans[read, SEQUENCE_END]]
        last, at = len(sequence) - 1, 0
        while at < last - at and _code(sequence[at]) == _complement(_code(sequence[last - at])):
            at += 1
        forward, reverse = strands_of(strands, read)
        if _code(sequence[at]) > _complement(_code(sequence[last - at])):
            forward, reverse = reverse, forward
        for at in range(len(sequence)):
            forward[unsigned(at)] = _code(sequence[unsigned(at)])
        for at in range(len(sequence)):
            reverse[unsigned(at)] = _complement(forward[unsigned(last - at)])
