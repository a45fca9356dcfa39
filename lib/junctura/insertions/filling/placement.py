"""Picks the insertion out of an assembled haplotype, which may hold small variants beside it."""

import numpy as np

from junctura import dna
from junctura.alignment import prefix_alignments
from junctura.formats.alleles import Edit, left_aligned, trimmed
from junctura.formats.reference import Reference
from junctura.insertions.thresholds import COST_PER_BASE, FREE_COST

_LONGEST_ALIGNED = 1000  # bases of the reference; it bounds the time of the alignment


def insertion_in(reference: Reference, contig: int, haplotype: Edit) -> Edit:
    """A left-aligned pure insertion if there is one. Otherwise the bases that differ, as a replacement."""
    edit = trimmed(reference, contig, haplotype)
    kept = edit.end - edit.start
    if edit.growth > 0 and 0 < kept <= _LONGEST_ALIGNED:
        old, new = reference.codes(contig, edit.start, edit.end), dna.encode(edit.bases)
        costs_before, ends_before = prefix_alignments(old, new)
        costs_after, ends_after = (array[::-1] for array in prefix_alignments(old[::-1].copy(), new[::-1].copy()))
        costs = np.where(ends_before + ends_after < len(new), costs_before + costs_after, np.inf)
        cut = int(costs.argmin())
        if costs[cut] <= FREE_COST + COST_PER_BASE * kept:
            inserted = edit.bases[ends_before[cut] : len(new) - ends_after[cut]]
            edit = Edit(edit.start + cut, edit.start + cut, inserted)
    return left_aligned(reference, contig, edit)
