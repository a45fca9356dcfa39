"""Looks for a place on a haplotype that fragments should span and do not, as at a false junction."""

import numpy as np

from junctura import dna
from junctura.arrays import Floats, Ints
from junctura.genotyping import thresholds
from junctura.genotyping.aligning import align
from junctura.genotyping.fragments import Fragments, read_length
from junctura.genotyping.likelihood import LocusReads
from junctura.genotyping.markers import marker_ends
from junctura.genotyping.placements import NONE, Placements, length_chance
from junctura.runtime.jit import kernel

_OVERHANG = 25  # bases that a fragment needs on each side of a place; fewer would fit with a few edits


def has_unspanned_place(reads: LocusReads, bases: str, flanks: tuple[int, int], share: float) -> bool:
    """`share` is that of the sample's fragments which come from this haplotype."""
    library, fragments, codes = reads.library, reads.fragments, dna.encode(bases)
    if library.is_amplicons or not len(library.fragment_lengths):
        return False
    steps = np.zeros(len(codes) + 1, np.int64)
    _add_spans(fragments, align(fragments, codes), library.length_chances, library.most_edits(fragments.markers), steps)
    starts = library.recruited_starts(marker_ends(reads.markers, reads.locus, codes), len(codes))
    spanning = np.convolve(starts, np.r_[np.zeros(_OVERHANG), np.ones(max(library.span - 2 * _OVERHANG, 1))])
    rate = min(library.rate, (reads.bystanders + 1) / max(reads.flank_exposure, 1))
    core = slice(flanks[0], min(len(codes) - flanks[1], len(spanning)))
    expected, seen = share * rate * spanning[core], steps.cumsum()[core]
    return bool(((expected >= thresholds.LEAST_SPANNING) & (seen < thresholds.UNSPANNED_SHARE * expected)).any())


@kernel
def _add_spans(
    fragments: Fragments, placed: Placements, length_chances: Floats, most_edits: Floats, steps: Ints
) -> None:
    """Counts a fragment at every place where it fits: one step up where its span starts, and one down at its end."""
    for read in range(0, len(placed.latest), 2):
        here = placed.latest[read]
        while here != NONE:
            start, mate = placed.ends[here] - read_length(fragments, read), placed.latest[read ^ 3]
            while mate != NONE:
                end = placed.ends[mate]
                fits = placed.edits[here] + placed.edits[mate] <= most_edits[read >> 2] and end - start > 2 * _OVERHANG
                if fits and length_chance(length_chances, end - start) > thresholds.STRAY_SHARE:
                    steps[max(start + _OVERHANG, 0)] += 1
                    steps[end - _OVERHANG] -= 1
                mate = placed.earlier[mate]
            here = placed.earlier[here]
