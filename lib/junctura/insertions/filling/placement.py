"""Picks the insertion out of an assembled haplotype, which may hold small variants beside it."""

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Ints
from junctura.formats.alleles import Edit, left_aligned, trimmed
from junctura.formats.reference import Reference
from junctura.runtime.jit import kernel

_MISMATCH, _GAP_OPEN, _GAP_EXTEND = 4, 4, 1
_MOST_DRIFT = 30  # how far small indels may shift the haplotype against the reference
_LONGEST_ALIGNED = 1000
# The reference under an insertion counts as kept if it aligns at no more than this cost, plus so much for each base.
_FREE_COST, _COST_PER_BASE = 10, 0.5
_NEVER = 1 << 40


def insertion_in(reference: Reference, contig: int, haplotype: Edit) -> Edit:
    """A left-aligned pure insertion if there is one. Otherwise the bases that differ, as a replacement."""
    edit = trimmed(reference, contig, haplotype)
    kept = edit.end - edit.start
    if edit.growth > 0 and 0 < kept <= _LONGEST_ALIGNED:
        old, new = reference.codes(contig, edit.start, edit.end), dna.encode(edit.bases)
        costs_before, ends_before = _prefix_alignments(old, new)
        costs_after, ends_after = (array[::-1] for array in _prefix_alignments(old[::-1].copy(), new[::-1].copy()))
        costs = np.where(ends_before + ends_after < len(new), costs_before + costs_after, _NEVER)
        cut = int(costs.argmin())
        if costs[cut] <= _FREE_COST + _COST_PER_BASE * kept:
            inserted = edit.bases[ends_before[cut] : len(new) - ends_after[cut]]
            edit = Edit(edit.start + cut, edit.start + cut, inserted)
    return left_aligned(reference, contig, edit)


def _prefix_alignments(old: Bytes, new: Bytes) -> tuple[Ints, Ints]:
    """For each prefix of `old`: the least cost of aligning it to a prefix of `new`, and that prefix's length."""
    new = new[: len(old) + _MOST_DRIFT]
    costs, ends = np.zeros((2, len(old) + 1), np.int64)
    row = np.r_[0, _GAP_OPEN + _GAP_EXTEND * np.arange(1, len(new) + 1)]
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
