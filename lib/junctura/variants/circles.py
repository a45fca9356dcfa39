"""Variants on circular contigs.

A `Reference` reads on across the origin of such a contig, so every method may count past its end or before its start.
A stored variant starts on the contig, and one across the origin ends beyond it. To compare variants that lie on both
sides of the origin, the circle is first opened somewhere else:

    stored    0 [--b--]...........................[--a-- L --a--]
    opened                 cut....................[--a-- L --a--] [--b--]
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from junctura.formats.alleles import Edit, left_aligned, trimmed
from junctura.formats.reference import Reference
from junctura.variants.model import Allele, Evidence, Interval, Variant

SomeEvidence = TypeVar("SomeEvidence", bound=Evidence)

_CLEARANCE = 2_000  # bases on each side of a cut: as far as merging looks for another call of the same event


def quiet_cut(spans: Iterable[tuple[int, int]], length: int) -> int:
    """The first place from the origin on that is clear of all spans. A crowded circle is cut in its widest gap."""
    stored = sorted((start % length, start % length + end - start) for start, end in spans)
    reached = max((end - length for _, end in stored), default=0)
    widest, cut = 0, 0
    for start, end in stored:
        if start - reached >= 2 * _CLEARANCE:
            return max(reached + _CLEARANCE, 0)
        if start - reached > widest:
            widest, cut = start - reached, (start + reached + 1) // 2 % length
        reached = max(reached, end)
    return cut


def opened(variants: Sequence[Variant], reference: Reference) -> list[Variant]:
    spans = defaultdict(list)
    for variant in variants:
        if reference.circumference(variant.contig):
            spans[variant.contig].append((variant.start, variant.end))
    cuts = {name: quiet_cut(some, reference.circumference(name)) for name, some in spans.items()}
    return [_after_cut(variant, reference, cuts) for variant in variants]


def closed(variants: Iterable[Variant], reference: Reference) -> list[Variant]:
    """As they are stored."""
    return [_after_cut(variant, reference, {}) for variant in variants]


def on_contig(evidence: SomeEvidence, reference: Reference, cut: int = 0) -> SomeEvidence:
    """Moved by whole turns, so that it starts in the turn after the cut."""
    by = _turns_to(evidence.call, reference, cut)
    return evidence.moved(by) if by else evidence


def within_contig(variant: Variant, reference: Reference) -> list[Variant]:
    """What gives the same molecule as a stored variant across the origin, and does not cross it.

    That is the inversion of the rest of the circle, the insertion of a copy, or a part on each side of the origin.
    """
    contig, length = reference.index_of[variant.contig], reference.circumference(variant.contig)
    if variant.allele.type == "INV":
        return [_inversion_within(variant, length)]
    if variant.allele.type == "DUP:TANDEM":
        edits = [Edit(variant.start, variant.start, reference.bases(contig, variant.start, variant.end))]
    elif variant.allele.sequence is not None:
        edits = [Edit(variant.start, length, variant.allele.sequence), Edit(0, variant.end - length, "")]
    else:
        return [replace(variant, end=min(variant.end, length))]
    normal = (left_aligned(reference, contig, trimmed(reference, contig, edit)) for edit in edits)
    parts = [_as_edit(variant, edit if edit.start >= 0 else given) for edit, given in zip(normal, edits, strict=True)]
    has_names = variant.id and len(parts) > 1
    return [replace(part, id=f"{part.id}_{number}") for number, part in enumerate(parts, 1)] if has_names else parts


def _inversion_within(inversion: Variant, length: int) -> Variant:
    """If the origin lies in its homology, it need only be written more narrowly. POS needs a base before it."""
    inversion = inversion.moved(0 if inversion.start else length)
    start, end = inversion.start, inversion.end
    room = min(inversion.start_interval.last - start, end - inversion.end_interval.low, (end - start - 1) // 2)
    if (step := min(end - length, length + 1 - start)) <= room:
        start, end, room = (start + step) % length, (end - step) % length or length, room - step
    else:
        start, end = end - length - room, start + room
    return replace(
        inversion,
        start=start,
        end=end,
        start_interval=Interval.including(start, start + room),
        end_interval=Interval.including(end - room, end),
        allele=Allele("INV", end - start),
    )


def _as_edit(variant: Variant, edit: Edit) -> Variant:
    return replace(
        variant,
        start=edit.start,
        end=edit.end,
        start_interval=Interval.including(edit.start, edit.start),
        end_interval=Interval.including(edit.end, edit.end),
        allele=Allele("INS" if edit.growth > 0 else "DEL", abs(edit.growth), edit.bases),
    )


def _after_cut(variant: Variant, reference: Reference, cuts: Mapping[str, int]) -> Variant:
    if not reference.circumference(variant.contig):
        return variant
    cut = cuts.get(variant.contig, 0)
    evidence = tuple(on_contig(one, reference, cut) for one in variant.evidence)
    return replace(variant.moved(_turns_to(variant, reference, cut)), evidence=evidence)


def _turns_to(call: Variant, reference: Reference, cut: int) -> int:
    length = reference.circumference(call.contig)
    return length and cut + (call.start - cut) % length - call.start
