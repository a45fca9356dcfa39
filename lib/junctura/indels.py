"""Picks the insertion or deletion out of an assembled haplotype, which may hold small variants beside it."""

import numpy as np

from junctura import dna
from junctura.alignment import prefix_alignments
from junctura.formats.alleles import Edit, left_aligned, trimmed
from junctura.formats.reference import Reference

_LONGEST_ALIGNED = 1000  # the time goes by its square


def indel_in(reference: Reference, contig: int, haplotype: Edit, free_cost: float, cost_per_base: float) -> Edit:
    """A left-aligned pure insertion or deletion if there is one. Otherwise the bases that differ, as a replacement.

    The shorter allele counts as kept if it aligns to the ends of the longer at no more than `free_cost`, plus so much
    for each of its bases. A mismatch costs 4.
    """
    edit = trimmed(reference, contig, haplotype)
    short, long = sorted((reference.codes(contig, edit.start, edit.end), dna.encode(edit.bases)), key=len)
    if edit.growth and 0 < len(short) <= _LONGEST_ALIGNED:
        costs_before, ends_before = prefix_alignments(short, long)
        costs_after, ends_after = (array[::-1] for array in prefix_alignments(short[::-1].copy(), long[::-1].copy()))
        costs = np.where(ends_before + ends_after < len(long), costs_before + costs_after, np.inf)
        cut = int(costs.argmin())
        first, last = int(ends_before[cut]), len(long) - int(ends_after[cut])
        if costs[cut] <= free_cost + cost_per_base * len(short):
            at = edit.start
            edit = (
                Edit(at + cut, at + cut, edit.bases[first:last]) if edit.growth > 0 else Edit(at + first, at + last, "")
            )
    return left_aligned(reference, contig, edit)
