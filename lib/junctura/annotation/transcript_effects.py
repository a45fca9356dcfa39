"""What one alteration does to one transcript."""

from typing import Literal, NamedTuple

from junctura.annotation.alterations import Alteration
from junctura.annotation.genes import Spans, Transcript
from junctura.annotation.proteins import Sequences, effect_on_protein
from junctura.tandem_repeats import is_made_of
from junctura.variants.effects import EffectKind, Extent

_SPLICE_SITE = 2  # bases at each end of an intron: the GT and the AG
_CODON = 3
_LEAST_COMPARED = 50  # bases; is_made_of takes a much shorter stretch to be made of anything


class _Zone(NamedTuple):
    """Where a breakpoint lies. One at the very edge of an exon is in it, and so is one beyond the first or the last."""

    part: Literal["exon", "intron", "splice_site"]
    number: int  # of the exon, or of that before the intron, from the left and from 0


def effect_on(transcript: Transcript, change: Alteration, sequence: Sequences) -> EffectKind | None:
    """None if the transcript is not touched."""
    if not _touches(change, transcript.exons):
        return None
    match change.action:
        case "replace":
            return _replaced(transcript, change, sequence)
        case "invert":
            return _inverted(transcript, change)
        case "duplicate" | "copy":
            return _duplicated(transcript, change, sequence)
    return "broken"


def may_be_restored(transcript: Transcript, change: Alteration, sequence: Sequences) -> bool:
    """Whether a replacement takes an edge of an exon or of the coding sequence, and brings bases much like those."""
    exons, coding = transcript.exons, transcript.coding
    start, end = max(change.start, exons.start - _LEAST_COMPARED), min(change.end, exons.end + _LEAST_COMPARED)
    if min(end - start, len(change.likely_bases)) < _LEAST_COMPARED:
        return False
    edges = [*(edge for exon in exons for edge in exon), *((coding.start, coding.end) if coding else ())]
    takes_edge = any(start <= edge <= end for edge in edges)
    return takes_edge and is_made_of(sequence(Spans([(start, end)])), change.likely_bases)


def place_in(transcript: Transcript, start: int, end: int) -> tuple[Extent | None, Extent | None, Extent | None]:
    """The exons, or else the intron, and the coding bases of [start, end). An insertion has a base on each side."""
    exons, coding, is_reverse = transcript.exons, transcript.coding, transcript.strand == "-"
    low, high = (start - 1, end + 1) if start == end else (start, end)

    def extent(first: int, last: int, total: int) -> Extent | None:
        if first > last or total < 2:
            return None
        return Extent(total + 1 - last, total + 1 - first, total) if is_reverse else Extent(first, last, total)

    first, last = exons.edges_up_to(low) // 2 + 1, (exons.edges_up_to(high - 1) + 1) // 2
    is_intronic = first > last and 0 < last < len(exons)
    introns = extent(last, last, len(exons) - 1) or Extent(1, 1, 1) if is_intronic else None
    bases = extent(coding.bases_before(low) + 1, coding.bases_before(high), coding.total)
    return extent(first, last, len(exons)), introns, bases


def _replaced(transcript: Transcript, change: Alteration, sequence: Sequences) -> EffectKind:
    coding = transcript.coding
    if _covers(change, coding or transcript.exons):
        return "lost"
    if coding and change.start < change.end:
        if _takes_start(transcript, change):
            return "start_lost"
        if _takes_end(transcript, change):
            return "end_lost"
    left, right = _zones(transcript, change)
    if left.part != right.part or left.part == "splice_site":
        return "splice_site"
    if left.part == "intron" and left == right:
        return "intron"
    if not (coding and _touches(change, coding)):
        return _untranslated(transcript, change)
    first, last = coding.bases_before(change.start), coding.bases_before(change.end)
    bases = change.bases if left.part == "exon" else ""  # what an intron gains is spliced out
    if left.part == "exon" and change.is_foreign:
        return "interrupted"
    if bases is None:
        return "coding"
    return effect_on_protein(transcript, first, last, bases, sequence) if bases or first < last else "intron"


def _inverted(transcript: Transcript, change: Alteration) -> EffectKind:
    exons, coding = transcript.exons, transcript.coding
    takes_promoter = change.start <= exons.start if transcript.strand == "+" else change.end >= exons.end
    if takes_promoter and _covers(change, coding or exons):
        return "inverted"
    left, right = _zones(transcript, change)
    if left.number == right.number and "exon" not in (left.part, right.part):
        return "intron" if left.part == right.part == "intron" else "splice_site"
    if not coding or _touches(change, coding):
        return "broken"
    if takes_promoter:
        return "promoter_inverted"
    side = _untranslated(transcript, change)
    return side if left == right or side == "utr3" else "splice_site"


def _duplicated(transcript: Transcript, change: Alteration, sequence: Sequences) -> EffectKind:
    """A tandem copy that reaches beyond the transcript leaves one whole. One that lies inside it does not."""
    exons, coding = transcript.exons, transcript.coding
    if _covers(change, exons):
        return "duplicated"
    if change.action == "copy" or change.start <= exons.start or change.end >= exons.end:
        return "partly_duplicated"
    left, right = _zones(transcript, change)
    if left.part == "intron" and left == right:
        return "intron"
    if coding and _touches(change, coding) and not coding.start < change.start < change.end < coding.end:
        return "partly_duplicated"
    if left.part != right.part or left.part == "splice_site":
        return "splice_site"
    if not (coding and _touches(change, coding)):
        return _untranslated(transcript, change)
    first, last = coding.bases_before(change.start), coding.bases_before(change.end)
    return effect_on_protein(transcript, last, last, sequence(coding)[first:last], sequence)


def _zones(transcript: Transcript, change: Alteration) -> tuple[_Zone, _Zone]:
    return _zone(transcript.exons, change.start), _zone(transcript.exons, change.end)


def _zone(exons: Spans, position: int) -> _Zone:
    position = min(max(position, exons.start), exons.end)
    number = (exons.edges_up_to(position) - 1) // 2
    after_exon = position - exons[number][1]
    if after_exon <= 0:
        return _Zone("exon", number)
    is_clear = min(after_exon, exons[number + 1][0] - position) >= _SPLICE_SITE
    return _Zone("intron" if is_clear else "splice_site", number)


def _takes_start(transcript: Transcript, deletion: Alteration) -> bool:
    """Any of the start codon, or all of the first exon."""
    is_forward = transcript.strand == "+"
    start, end = transcript.exons[0 if is_forward else -1]
    return _takes_outer_codon(transcript.coding, deletion, is_forward) or deletion.start <= start < end <= deletion.end


def _takes_end(transcript: Transcript, deletion: Alteration) -> bool:
    return _takes_outer_codon(transcript.coding, deletion, transcript.strand == "-")


def _takes_outer_codon(coding: Spans, deletion: Alteration, is_left: bool) -> bool:
    first, last = coding.bases_before(deletion.start), coding.bases_before(deletion.end)
    return first < last and (first < _CODON if is_left else last > coding.total - _CODON)


def _untranslated(transcript: Transcript, change: Alteration) -> EffectKind:
    if not transcript.coding:
        return "noncoding"
    return "utr5" if (change.end <= transcript.coding.start) == (transcript.strand == "+") else "utr3"


def _touches(change: Alteration, spans: Spans) -> bool:
    """Anywhere from their first base to their last."""
    return change.start < spans.end and spans.start < change.end


def _covers(change: Alteration, spans: Spans) -> bool:
    return change.start <= spans.start and spans.end <= change.end
