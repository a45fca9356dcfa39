"""Alignments of prefixes: with affine gaps, and by edit distance inside kernels."""

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Ints
from junctura.runtime.intrinsics import signed, unsigned
from junctura.runtime.jit import kernel

_MISMATCH, _GAP_OPEN, _GAP_EXTEND = 4, 4, 1
_MOST_DRIFT = 30  # how far small indels may shift one sequence against the other
_NEVER = 1 << 40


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


def agreeing_length(bases: str, other: str) -> int:
    """How many of the first `bases` align well to the start of the other sequence, past any small variants."""
    costs, ends = prefix_alignments(dna.encode(bases), dna.encode(other))
    return int((np.minimum(np.arange(len(costs)), ends) - 1.5 * costs).argmax())


def prefix_alignments(old: Bytes, new: Bytes) -> tuple[Ints, Ints]:
    """For each prefix of `old`: the least cost of aligning it to a prefix of `new`, and that prefix's length."""
    new = new[: len(old) + _MOST_DRIFT]
    costs, ends = np.zeros((2, len(old) + 1), np.int64)
    row = _GAP_OPEN + _GAP_EXTEND * np.arange(len(new) + 1)
    row[0] = 0
    _align(old, new, row, np.full(len(row), _NEVER), costs, ends)
    return costs, ends


@kernel
def _align(old: Bytes, new: Bytes, row: Ints, deleting: Ints, costs: Ints, ends: Ints) -> None:
    """Gotoh's recurrence, one row at a time."""
    for i in range(1, len(old) + 1):
        diagonal, inserting = row[0], _NEVER
        row[0] = costs[i] = _GAP_OPEN + _GAP_EXTEND * i
        for j in range(1, len(row)):
            deleting[j] = min(deleting[j], row[j] + _GAP_OPEN) + _GAP_EXTEND
            inserting = min(inserting, row[j - 1] + _GAP_OPEN) + _GAP_EXTEND
            paired = diagonal + _MISMATCH * (old[i - 1] != new[j - 1])
            diagonal, row[j] = row[j], min(paired, deleting[j], inserting)
            if row[j] < costs[i] or (row[j] == costs[i] and j == i):
                costs[i], ends[i] = row[j], j
