"""A read with one small indel is plain too. They are half of all reads that would otherwise need the full search."""

from junctura.arrays import Bytes
from junctura.fmindex.text import Text, count_mismatches, mismatches_in_eight, stretch_around
from junctura.runtime.intrinsics import count_trailing_zeros, unsigned
from junctura.runtime.jit import inlined, subroutine

GAP_DIFFERENCES = 2  # what a gap counts for, in mismatches

_LONGEST_GAP = 24  # most indels of microsatellites; with more, a short inverted copy could pass for one
_SHORTEST_SIDE = 16  # bases on each side of the gap, the outer eight exact: fewer may match by chance


@inlined
def _first_mismatch(text: Text, codes: Bytes, start: int, first: int) -> int:
    """From base `first` on, of the read put at `start`. The last few bases are not looked at."""
    at = first
    while at + 8 <= len(codes):
        differing = mismatches_in_eight(text.packed, start + at, codes, at)
        if differing:
            return at + (count_trailing_zeros(unsigned(differing)) >> 3)
        at += 8
    return at


@inlined
def _differences(text: Text, codes: Bytes, left: int, right: int, most: int) -> int:
    """With the read's start on the diagonal `left` and its end on `right`. The gap is at an early mismatch."""
    least, gap, inserted = most + 1, -1, max(left - right, 0)
    for before in range(most - GAP_DIFFERENCES + 1):
        gap = _first_mismatch(text, codes, left, gap + 1)
        if gap >= _SHORTEST_SIDE and gap + inserted + _SHORTEST_SIDE <= len(codes):
            after = count_mismatches(text, codes[gap + inserted :], right + gap + inserted, most)
            least = min(least, before + GAP_DIFFERENCES + after)
    return least


@subroutine
def fit_with_gap(text: Text, codes: Bytes, start: int, most: int) -> tuple[int, int, int]:
    """The differences, start and end of the best fit that has one end of the read where `start` puts it."""
    best, last = (most + 1, start, start + len(codes)), len(codes) - 8
    low, high = stretch_around(text, start)
    if last < 2 * _SHORTEST_SIDE or start - _LONGEST_GAP < low or start + len(codes) + _LONGEST_GAP > high:
        return best
    start_fits = not mismatches_in_eight(text.packed, start, codes, 0)
    end_fits = not mismatches_in_eight(text.packed, start + last, codes, last)
    for other in range(start - _LONGEST_GAP, start + _LONGEST_GAP + 1 if start_fits != end_fits else 0):
        left, right, at = (start, other, last) if start_fits else (other, start, 0)
        if not mismatches_in_eight(text.packed, other + at, codes, at):
            differences = _differences(text, codes, left, right, most)
            best = (differences, left, right + len(codes)) if differences < best[0] else best
    return best
