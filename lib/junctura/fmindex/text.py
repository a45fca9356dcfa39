"""The indexed text: all contigs end to end at two bits a base, as in `Reference.packed`.

Letters other than A, C, G and T, and the padding between contigs, are replaced by arbitrary bases so that the
alphabet stays at four. The stretches of real sequence are listed apart, and a match counts only inside one.
"""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.formats.reference import Reference
from junctura.runtime.intrinsics import count_ones, load_word, prefetch, signed, unsigned
from junctura.runtime.jit import inlined, kernel, subroutine

_GOLDEN_RATIO, _MIXER = -0x61C8864680B583EB, -0x40A7B892E31B1A47  # the multipliers of SplitMix64


class Text(NamedTuple):
    packed: Bytes
    bounds: Ints  # start, end, start, end... of the stretches of A, C, G and T within one contig


def text_of(reference: Reference) -> Text:
    contig_ends = reference.offsets + [end - start for _, start, end in reference.pieces]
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
            noise = signed(unsigned(position) * unsigned(_GOLDEN_RATIO))  # only an unsigned product may overflow
            noise = signed(unsigned(noise ^ noise >> 30) * unsigned(_MIXER))
            packed[position >> 2] |= (noise >> 62 & 3) << 2 * (position & 3)


@inlined
def base_at(packed: Bytes, position: int) -> int:
    return signed(packed[unsigned(position >> 2)]) >> 2 * (position & 3) & 3


@inlined
def bases_from(packed: Bytes, position: int) -> int:
    """At least 29 bases, the first in the lowest bits. Past the text's end they are A."""
    first, word = position >> 2, 0
    if first + 8 <= len(packed):
        word = signed(load_word(packed, first))
    else:
        for byte in range(first, len(packed)):
            word |= signed(packed[unsigned(byte)]) << 8 * (byte - first)
    return word >> 2 * (position & 3)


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
def prefetch_text(text: Text, position: int) -> None:
    """Fetches about a read's length of the text on each side."""
    prefetch(text.packed, (position >> 2) - 32)
    prefetch(text.packed, (position >> 2) + 32)


@inlined
def mismatches_in_eight(packed: Bytes, position: int, codes: Bytes, at: int) -> int:
    """Bit 8i is set where codes[at + i] differs from the text."""
    bases = bases_from(packed, position) & 0xFFFF
    bases = (bases | bases << 24) & 0x000000FF000000FF
    bases = (bases | bases << 12) & 0x000F000F000F000F
    different = signed(load_word(codes, at)) ^ (bases | bases << 6) & 0x0303030303030303
    return (different | different >> 1 | different >> 2) & 0x0101010101010101


@subroutine
def count_mismatches(text: Text, codes: Bytes, start: int, most: int) -> int:
    """Of `codes` put at `start`. Gives up past `most`, and where they would cross an N or a contig's end."""
    if start + len(codes) > stretch_around(text, start)[1]:
        return most + 1
    count = at = 0
    while at + 8 <= len(codes) and count <= most:
        count += count_ones(unsigned(mismatches_in_eight(text.packed, start + at, codes, at)))
        at += 8
    while at < len(codes) and count <= most:
        count += codes[unsigned(at)] != base_at(text.packed, start + at)
        at += 1
    return count
