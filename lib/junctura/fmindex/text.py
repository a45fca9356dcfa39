"""The indexed text: all contigs end to end at two bits a base, as in `Reference.packed`.

Letters other than A, C, G and T, and the padding between contigs, are replaced by arbitrary bases so that the
alphabet stays at four. The stretches of real sequence are listed apart, and a match counts only inside one.
"""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.formats.reference import Reference
from junctura.runtime.intrinsics import count_ones, load_word, signed, unsigned
from junctura.runtime.jit import inlined, kernel, subroutine

_GOLDEN_RATIO, _MIXER = -0x61C8864680B583EB, -0x40A7B892E31B1A47  # the multipliers of SplitMix64


class Text(NamedTuple):
    packed: Bytes
    bounds: Ints  # start, end, start, end... of the stretches of A, C, G and T within one contig


def text_of(reference: Reference) -> Text:
    contig_ends = reference.offsets + [contig.length for contig in reference.contigs]
    unknown_starts, unknown_ends, _ = reference.unknown_runs
    starts, ends = np.sort(np.r_[reference.offsets, unknown_ends]), np.sort(np.r_[contig_ends, unknown_starts])
    bounds = np.column_stack([starts, ends])[starts < ends].ravel()
    packed = reference.packed.copy()
    _scramble(packed, np.r_[0, bounds, 4 * len(packed)])
    return Text(packed, bounds)


@kernel
def _scramble(packed: Bytes, gap_bounds: Ints) -> None:
    """Left as A, a run of N would be slow to sort and would match every poly-A read."""
    for gap in range(0, len(gap_bounds), 2):
        for position in range(gap_bounds[gap], gap_bounds[gap + 1]):
            noise = position * _GOLDEN_RATIO
            packed[position >> 2] |= ((noise ^ noise >> 30) * _MIXER >> 62 & 3) << 2 * (position & 3)


@inlined
def base_at(packed: Bytes, position: int) -> int:
    return signed(packed[unsigned(position >> 2)]) >> 2 * (position & 3) & 3


@inlined
def stretch_around(text: Text, position: int) -> tuple[int, int]:
    """The stretch of real sequence that holds `position`, or an empty one."""
    low, high = 0, len(text.bounds)
    while low < high:
        middle = (low + high) >> 1
        if text.bounds[middle] <= position:
            low = middle + 1
        else:
            high = middle
    return (text.bounds[low - 1], text.bounds[low]) if low & 1 else (position, position)


@inlined
def _eight_bases(packed: Bytes, position: int) -> int:
    """One to a byte. It reads eight bytes of the text."""
    bases = signed(load_word(packed, position >> 2)) >> 2 * (position & 3) & 0xFFFF
    bases = (bases | bases << 24) & 0x000000FF000000FF
    bases = (bases | bases << 12) & 0x000F000F000F000F
    return (bases | bases << 6) & 0x0303030303030303


@subroutine
def count_mismatches(text: Text, codes: Bytes, start: int, most: int) -> int:
    """Of `codes` put at `start`. Gives up past `most`, and where they would cross an N or a contig's end."""
    if start + len(codes) > stretch_around(text, start)[1]:
        return most + 1
    count = at = 0
    while at + 8 <= len(codes) and start + at + 32 <= 4 * len(text.packed) and count <= most:
        different = signed(load_word(codes, at)) ^ _eight_bases(text.packed, start + at)
        count += count_ones(unsigned((different | different >> 1 | different >> 2) & 0x0101010101010101))
        at += 8
    while at < len(codes) and count <= most:
        count += codes[unsigned(at)] != base_at(text.packed, start + at)
        at += 1
    return count
