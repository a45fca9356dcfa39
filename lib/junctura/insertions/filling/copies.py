"""Joins the two ends of a mobile element by the middle of another copy, from a library or from the reference.

ends        first=======>                   <=======last
copy      ------------[tip]-----middle-----[tip]------------
"""

from collections.abc import Iterator
from typing import NamedTuple

from junctura import dna
from junctura.formats.alleles import Edit
from junctura.insertions.filling.classification import Elements, likely_copies
from junctura.insertions.filling.context import Context
from junctura.insertions.filling.thresholds import END_EDITS, END_TIP
from junctura.insertions.sites import Site
from junctura.matching import best_match


class Copied(NamedTuple):
    haplotype: Edit
    source: str  # elements or reference


def close_with_copy(context: Context, site: Site, ends: tuple[str, str], elements: Elements | None) -> Copied | None:
    """The copy that fits both tips best gives the middle."""
    if min(map(len, ends)) < END_TIP:
        return None
    fits = [
        (*joined, source)
        for source, copy in _copies(context, *ends, elements)
        for strand in (copy, dna.reverse_complement(copy))
        if (joined := joined_by(context, site, ends, strand))
    ]
    best = min(fits, key=lambda fit: (fit[0], fit[1].growth, fit[1].bases, fit[2]), default=None)
    return best and Copied(*best[1:])


def _copies(context: Context, first: str, last: str, elements: Elements | None) -> Iterator[tuple[str, str]]:
    if elements:
        yield from (("elements", bases) for _, bases in elements.like(first + last))
    reach = context.settings.max_length
    for contig, position in likely_copies(context, f"{first}N{last}"):
        yield "reference", context.reference.bases(contig, position - reach, position + reach)


def joined_by(context: Context, site: Site, ends: tuple[str, str], copy: str) -> tuple[int, Edit] | None:
    """The edits between the tips and the copy, and the haplotype. The two ends may overlap."""
    first, last = ends
    if min(len(first), len(last)) < END_TIP:
        return None
    left, right = (best_match(tip, copy, int(END_EDITS * END_TIP)) for tip in (first[-END_TIP:], last[:END_TIP]))
    if not (left and right):
        return None
    shortest = END_TIP - min(len(first), len(last))
    gaps = [(start - end, end) for start, _ in right.spans() for end in left.ends]
    gap, start = min((pair for pair in gaps if pair[0] >= shortest), default=(None, 0))
    if gap is None or "N" in (middle := copy[start : start + max(gap, 0)]):
        return None
    bases = first + middle + last[max(-gap, 0) :] + context.reference.bases(site.contig, site.rejoins, site.leaves)
    return left.edits + right.edits, Edit(site.leaves, site.end, bases)
