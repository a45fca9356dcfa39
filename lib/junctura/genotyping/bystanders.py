"""Sets aside the fragments that lie beyond a locus's cores. All haplotypes explain them alike."""

from dataclasses import replace

import numpy as np

from junctura import dna
from junctura.genotyping.aligning import align
from junctura.genotyping.changes import Haplotype
from junctura.genotyping.fragments import chosen
from junctura.genotyping.library import RECRUITED
from junctura.genotyping.likelihood import LocusReads
from junctura.genotyping.loci import Locus
from junctura.genotyping.placements import NONE, fit_of

PLAIN_EDITS = 0.08  # per base: errors and the SNPs of a distant strain, but not a junction


def without_bystanders(reads: LocusReads, locus: Locus, plain: Haplotype) -> LocusReads:
    """A fragment is one if a read of it lies in an outer flank, and only there, and points away from the core."""
    fragments, lengths = reads.fragments, np.diff(reads.fragments.starts)
    oriented = np.arange(len(lengths))
    is_single = lengths[oriented ^ 3] == 0
    is_beyond, points_away, is_whole, differs = np.zeros((4, fragments.size), bool)
    for number, (bases, (start, end), (low, _)) in enumerate(zip(plain, locus.cores, locus.windows, strict=True)):
        placed = align(fragments, dna.encode(bases))
        lone = oriented[placed.latest != NONE]
        lone = lone[placed.earlier[placed.latest[lone]] == NONE]
        lone = lone[placed.edits[placed.latest[lone]] <= PLAIN_EDITS * lengths[lone]]
        ends, is_reversed = placed.ends[placed.latest[lone]] + low, lone & 1 == 1
        points_before = (ends <= start) & (is_reversed | is_single[lone])
        points_after = (ends - lengths[lone] >= end) & (~is_reversed | is_single[lone])
        is_beyond[lone[(number == 0) & points_before | (number == len(plain) - 1) & points_after] >> 2] = True
        points_away[lone[points_before | points_after] >> 2] = True
        middles = ends - lengths[lone] // 2
        differs[lone[((middles < start) | (middles > end)) & (placed.edits[placed.latest[lone]] > 0)] >> 2] = True
        edits = fit_of(fragments, placed, reads.library.length_chances).edits
        is_whole |= (edits != NONE) & (edits <= reads.library.most_edits(fragments.markers))
    is_beyond |= points_away & ~is_whole  # it runs off a window's inner end
    left, right = locus.flanks(len(plain[0]))[0], locus.flanks(len(plain[-1]), -1)[1]
    flanks = plain[0][:left], plain[-1][len(plain[-1]) - right :]
    return replace(
        reads,
        fragments=chosen(fragments, ~is_beyond),
        bystanders=int((is_beyond & is_whole).sum()),
        flank_exposure=sum(reads.exposures(dna.encode(flank))[RECRUITED] for flank in flanks),
        differs_in_flank=differs[~is_beyond],
    )
