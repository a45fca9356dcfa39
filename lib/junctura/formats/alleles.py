"""Edits to a reference, and their normal form: as short as possible, then as far left as possible."""

from dataclasses import dataclass

from junctura.dna import shared_prefix_length
from junctura.formats.reference import Reference

_LOOK_BACK = 64


@dataclass(frozen=True, order=True)
class Edit:
    """Replaces [start, end) of a contig with `bases`."""

    start: int
    end: int
    bases: str

    @property
    def growth(self) -> int:
        return len(self.bases) - (self.end - self.start)


def trimmed(reference: Reference, contig: int, edit: Edit) -> Edit:
    old = reference.bases(contig, edit.start, edit.end)
    tail = shared_prefix_length(old[::-1], edit.bases[::-1])
    old, new = old[: len(old) - tail], edit.bases[: len(edit.bases) - tail]
    head = shared_prefix_length(old, new)
    return Edit(edit.start + head, edit.end - tail, new[head:])


def left_aligned(reference: Reference, contig: int, edit: Edit) -> Edit:
    """Slides a pure insertion or deletion. Any other edit stays."""
    if edit.bases and edit.end > edit.start:
        return edit
    shift = slide_room(reference, contig, edit, -1)
    moved = reference.bases(contig, edit.start - shift, edit.start) + edit.bases
    return Edit(edit.start - shift, edit.end - shift, moved[: len(edit.bases)])


def slide_room(reference: Reference, contig: int, edit: Edit, direction: int) -> int:
    """How far a pure insertion or deletion can slide, to the left (-1) or the right (1), and give the same sequence."""
    unit, reach = (edit.bases or reference.bases(contig, edit.start, edit.end))[::direction], _LOOK_BACK
    while True:
        span = (edit.end, edit.end + reach) if direction > 0 else (edit.start - reach, edit.start)
        flank = reference.bases(contig, *span)[::direction]
        room = shared_prefix_length(flank, unit + flank) if unit else 0
        if room < reach:
            return room
        if reach > reference.contigs[contig].length:  # a circle that is all one repeat
            return 0
        reach *= 4


def vcf_alleles(reference: Reference, contig: int, edit: Edit) -> tuple[int, str, str]:
    """The 0-based start, REF and ALT. An empty allele gets the base before it, or after it at a contig's start."""
    old = reference.bases(contig, edit.start, edit.end)
    if old and edit.bases:
        return edit.start, old, edit.bases
    if edit.start == 0:
        after = reference.bases(contig, edit.end, edit.end + 1)
        return 0, old + after, edit.bases + after
    before = reference.bases(contig, edit.start - 1, edit.start)
    return edit.start - 1, before + old, before + edit.bases
