"""Says which mobile element an insertion is, on which strand, and how much of it is there."""

from collections.abc import Iterator

import numpy as np

from junctura import dna
from junctura.insertions.filling.classification import Elements, likely_copies, source_at
from junctura.insertions.filling.context import Context
from junctura.insertions.filling.thresholds import LONGEST_TARGET_SITE, SHORTEST_TARGET_SITE
from junctura.insertions.thresholds import COPY_EDITS, ELEMENT_EDITS, SHORTEST_ELEMENT
from junctura.matching import best_match
from junctura.variants.insertions import Family, Origin, Source

_END = 300  # bases of each end that are aligned; it bounds the time


def family_of(context: Context, origin: Origin, bases: str, elements: Elements | None) -> Family | None:
    """Without a library, a copy is mobile if the reference has several, or if it has doubled its target site."""
    core = bases[len(origin.target_site_duplication) :]
    if elements and origin.element:
        found = _match(core[:_END], core[-_END:], elements.sequence_of(origin.element), ELEMENT_EDITS)
        return found and found[1]._replace(name=origin.element)
    if not origin.source or len(core) < 2 * SHORTEST_ELEMENT:
        return None
    has_target_site = SHORTEST_TARGET_SITE <= len(origin.target_site_duplication) <= LONGEST_TARGET_SITE
    is_repeat = np.median(context.copies(context.ranks(core))) > 1
    return _reference_copy(context, origin.source) if is_repeat or has_target_site else None


def family_of_ends(context: Context, first: str, last: str, elements: Elements | None) -> Family | None:
    """Either end may be empty. The extent is then that of the other."""
    if named := elements and family_in_library(first, last, elements):
        return named
    copies = sorted(_sources(context, first[:_END], last[-_END:]))
    return _reference_copy(context, copies[0][1]) if copies else None


def family_in_library(first: str, last: str, elements: Elements) -> Family | None:
    first, last = first[:_END], last[-_END:]
    named = [
        (found[0], found[1]._replace(name=name))
        for name, bases in elements.like(first + last)
        if (found := _match(first, last, bases, ELEMENT_EDITS))
    ]
    return min(named)[1] if named else None


def _sources(context: Context, first: str, last: str) -> Iterator[tuple[float, Source]]:
    reference, reach = context.reference, context.settings.max_length
    for contig, position in likely_copies(context, f"{first}N{last}"):
        start = reference.clipped(contig, position - reach)
        if found := _match(first, last, reference.bases(contig, start, position + reach), COPY_EDITS):
            cost, part = found
            yield cost, source_at(reference, contig, start + part.start, start + part.end, part.strand)


def _match(first: str, last: str, element: str, edits: float) -> tuple[float, Family] | None:
    """The edits per base, where an end that is not found counts as all edits. A poly-A tail is no part of an end."""
    matches = []
    for strand, turn in (("+", str), ("-", dna.reverse_complement)):
        ends = [end for end in (turn(first).rstrip("A"), turn(last).rstrip("A")) if len(end) >= SHORTEST_ELEMENT]
        found = [best_match(end, element, int(edits * len(end))) for end in ends]
        if spans := [next(match.spans()) for match in found if match]:
            cost = np.mean([match.edits / len(match.query) if match else 1 for match in found])
            start, end = min(span[0] for span in spans), max(span[1] for span in spans)
            matches.append((float(cost), Family("", start, end, len(element), strand)))
    return min(matches, default=None)


def _reference_copy(context: Context, source: Source) -> Family:
    """The whole copy is as much of the reference around the source as is repeated."""
    k, contig, reach = context.graph.k, context.reference.index_of[source.contig], context.settings.max_length

    def repeated(position: int, direction: int) -> int:
        copies = context.copies(context.ranks(context.ahead_of(contig, position, direction, 1 - k, reach)))
        length = int(np.r_[copies < 2, True].argmax())
        return length if length >= k else 0  # a few bases agree by chance

    start, end = source.start - repeated(source.start, -1), source.end + repeated(source.end, 1)
    copy = source_at(context.reference, contig, start, end, source.strand)
    name = f"{copy.contig}:{copy.start + 1}-{copy.end}"
    return Family(name, source.start - start, source.end - start, end - start, source.strand)
