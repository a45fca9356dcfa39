"""Between a variant, as files hold it, and a change, as the reads judge it."""

from junctura.dna import reverse_complement, shared_prefix_length
from junctura.formats.alleles import Edit, left_aligned, slide_room, trimmed
from junctura.formats.reference import Reference
from junctura.genotyping.changes import Change
from junctura.variants import Allele, Interval, Variant

_MOST_HOMOLOGY = 10_000  # an inversion's is followed no further, as no fragment spans that


def change_of(variant: Variant, reference: Reference) -> Change | None:
    """None for what no change describes, such as a translocation."""
    allele, place = variant.allele, (reference.index_of[variant.contig], variant.start, variant.end)
    if allele.ends:
        return Change(*place, "unclosed", *allele.ends)
    if allele.sequence is not None:
        return normalised(Change(*place, "replace", allele.sequence), reference)
    if allele.type in ("INV", "DUP:TANDEM"):
        return normalised(Change(*place, "invert" if allele.type == "INV" else "duplicate"), reference)
    return None


def normalised(change: Change, reference: Reference) -> Change:
    """One of the ways to write it: an inversion at its widest, and all else as short and as far left as can be.

    On a circle, to invert one arc gives the same molecule as to invert the other. The shorter is taken.
    """
    contig = reference.contigs[change.contig]
    if contig.is_circular and change.action == "invert" and 2 * change.size > contig.length:
        change = Change(change.contig, change.end, change.start + contig.length, "invert")
    return _slid(change, reference).on_contig(reference)


def _slid(change: Change, reference: Reference) -> Change:
    contig, start, end = change.contig, change.start, change.end
    if change.action == "replace":
        edit = left_aligned(reference, contig, trimmed(reference, contig, Edit(start, end, change.bases)))
        return Change(contig, edit.start, edit.end, "replace", edit.bases)
    if change.action == "duplicate":
        shift = slide_room(reference, contig, Edit(start, end, ""), -1)
        return Change(contig, start - shift, end - shift, "duplicate")
    if change.action == "invert":
        room = _pairing_bases(reference, contig, (start - _MOST_HOMOLOGY, start), (end, end + _MOST_HOMOLOGY))
        return Change(contig, start - room, end + room, "invert")
    return change


def allele_of(change: Change) -> Allele:
    if change.action == "unclosed":
        return Allele("INS", None, ends=(change.bases, change.last_bases))
    if change.action == "replace":
        return Allele("DEL" if change.growth < 0 else "INS", abs(change.growth), change.bases)
    return Allele("INV" if change.action == "invert" else "DUP:TANDEM", change.end - change.start)


def variant_of(change: Change, reference: Reference) -> Variant:
    """Its place and its allele, and no more. The change is normalised."""
    start, end, room = change.start, change.end, _homology(change, reference)
    return Variant(
        contig=reference.contigs[change.contig].name,
        start=start,
        end=end,
        start_interval=Interval.including(start, start + room),
        end_interval=Interval.including(*((end - room, end) if change.action == "invert" else (end, end + room))),
        is_exact=change.action != "unclosed",
        allele=allele_of(change),
        quality=0,
        genotypes={},
    )


def _homology(change: Change, reference: Reference) -> int:
    """How far it can slide to the right, or how far the ends of an inversion can move inwards."""
    contig, start, end = change.contig, change.start, change.end
    if change.action == "invert":
        reach = min((end - start) // 2, _MOST_HOMOLOGY)
        return _pairing_bases(reference, contig, (end - reach, end), (start, start + reach))
    if change.action == "unclosed" or (change.bases and start < end):
        return 0
    return slide_room(reference, contig, Edit(start, end, change.bases), 1)


def _pairing_bases(reference: Reference, contig: int, backwards: tuple[int, int], forwards: tuple[int, int]) -> int:
    """For how many bases one stretch, read back from its end, is the complement of the other."""
    other = reference.bases(contig, *forwards).partition("N")[0]
    return shared_prefix_length(reverse_complement(reference.bases(contig, *backwards)), other)
