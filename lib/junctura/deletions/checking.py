"""Puts a variant in its normal form, unless the depth along it refutes it."""

from typing import NamedTuple

from junctura.deletions import thresholds
from junctura.deletions.depth import Contrast, Depths
from junctura.deletions.ends import end_at
from junctura.dna import shared_prefix_length
from junctura.formats.alleles import Edit, left_aligned, slide_room
from junctura.indels import indel_in


class Proposal(NamedTuple):
    contig: int
    edit: Edit  # left-aligned; for a duplication, the deletion of one copy
    is_duplication: bool
    homology: int
    contrast: Contrast
    has_junction: bool = True  # a branch of the graph led to it, and not only the depth


def checked_deletion(
    depths: Depths, contig: int, edit: Edit, ploidy: int, may_be_rare: bool = False
) -> Proposal | None:
    """A long one is looked at before its bases are, since most are refuted. A rare one need lose no depth."""
    reference, span = depths.reference, edit.end - edit.start
    share = 1 / (ploidy if span > thresholds.SEEN_WHOLE else 2)

    def borne_out(edit: Edit, homology: int) -> Contrast | None:
        contrast = depths.contrast(contig, edit.start, edit.end, homology, is_gain=False)
        return contrast if contrast and (may_be_rare or contrast.shows_loss(share, depths.highest)) else None

    if span > thresholds.LONG and not borne_out(edit, 0):
        return None
    edit = indel_in(reference, contig, edit, 0, thresholds.COST_PER_BASE)
    homology = 0 if edit.bases else slide_room(reference, contig, edit, 1)
    if edit.growth > -thresholds.SHORTEST_DELETION or not (contrast := borne_out(edit, homology)):
        return None
    ends = (edit.start + homology, False), (edit.end, True)
    is_anchored = all(end_at(depths, contig, *end).is_anchored for end in ends)
    return Proposal(contig, edit, False, homology, contrast) if is_anchored else None


def checked_duplication(depths: Depths, contig: int, jump: Edit, ploidy: int) -> Proposal | None:
    """`jump` goes back. Any new bases at its junction are left out."""
    reference = depths.reference

    def borne_out(copy: Edit, homology: int) -> Contrast | None:
        contrast = depths.contrast(contig, copy.start, copy.end, homology, is_gain=True)
        return contrast if contrast and contrast.shows_gain(1 / ploidy) else None

    leaving = reference.bases(contig, jump.start, jump.start + len(jump.bases))
    landing = reference.bases(contig, jump.end - len(jump.bases), jump.end)
    kept = shared_prefix_length(jump.bases, leaving)
    rejoined = shared_prefix_length(jump.bases[kept:][::-1], landing[::-1])
    copy = Edit(jump.end - rejoined, jump.start + kept, "")
    if -copy.growth <= thresholds.SHORTEST_DUPLICATION or not borne_out(copy, 0):
        return None
    copy = left_aligned(reference, contig, copy)
    homology = slide_room(reference, contig, copy, 1)
    contrast = borne_out(copy, homology)
    return contrast and Proposal(contig, copy, True, homology, contrast)
