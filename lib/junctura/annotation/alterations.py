"""The ways in which a variant can be laid on the reference.

An exact variant can often be written in several places that all give the same sequence: an element before or after its
doubled target site, a deletion at either end of its homology. If any of them spares a gene, the gene is whole in the
sample. The intervals of an inexact variant mean something else: it lies in one place, and we do not know which.
"""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from junctura.formats.reference import Reference
from junctura.variants import Place, Variant
from junctura.variants.insertions import AssemblyEvidence
from junctura.variants.large import CloneEvidence


@dataclass(frozen=True, slots=True)
class Alteration:
    action: Literal["replace", "invert", "duplicate", "copy", "break"]  # a duplicate lies in tandem, a copy elsewhere
    start: int
    end: int
    bases: str | None = None  # that replace [start, end); None if they or their number are not known
    is_foreign: bool = False  # a mobile element or the like, of which the reading frame is beside the point
    likely_bases: str = ""  # the best guess at them, in any case

    def shifted(self, by: int) -> "Alteration":
        return replace(self, start=self.start + by, end=self.end + by) if by else self


class Site(NamedTuple):
    """One place that a variant changes, with the outermost ways to write that."""

    contig: str
    ways: tuple[Alteration, ...]
    is_exact: bool  # all the ways give one sequence

    @property
    def start(self) -> int:
        return min(way.start for way in self.ways)

    @property
    def end(self) -> int:
        return max(way.end for way in self.ways)


def sites_of(variant: Variant, reference: Reference) -> list[Site]:
    allele = variant.allele
    if allele.type in ("TRA", "BND"):
        return [_point(place, Alteration("break", 0, 0)) for place in _breakends(variant)]
    if allele.sequence is not None or allele.ends:
        return [Site(variant.contig, _distinct(*_spelled(variant, reference)), True)]
    arrival = [_point(allele.target, Alteration("replace", 0, 0, is_foreign=True))] if allele.target else []
    return [Site(variant.contig, _distinct(*_symbolic(variant)), variant.is_exact), *arrival]


def _spelled(variant: Variant, reference: Reference) -> list[Alteration]:
    """At its leftmost, and at its rightmost."""
    start, end, allele = variant.start, variant.end, variant.allele
    room = variant.start_interval.last - start
    bases = None if allele.lengths or allele.may_be_longer else allele.sequence
    if bases and start == end and variant.is_structural and room >= len(bases):
        copy = Alteration("duplicate", start, start + len(bases))  # it may hold whole exons or genes
        return [copy, copy.shifted(room - len(bases))]
    leftmost = Alteration("replace", start, end, bases, _is_foreign(variant), allele.sequence or "")
    if bases and start < end:
        return [leftmost]
    passed = reference.bases(reference.index_of[variant.contig], start, start + room) if bases else ""
    return [leftmost, replace(leftmost.shifted(room), bases=bases and (bases + passed)[room:])]


def _symbolic(variant: Variant) -> list[Alteration]:
    """The narrowest and the widest, unless it slides as a whole."""
    starts, ends, kind = variant.start_interval, variant.end_interval, variant.allele.type
    if kind == "INS":
        return [Alteration("replace", at, at, is_foreign=True) for at in (starts.low, starts.last)]
    if kind == "DEL":
        model = Alteration("replace", 0, 0, "" if variant.is_exact else None)
    else:
        model = Alteration("invert" if kind == "INV" else "duplicate" if kind == "DUP:TANDEM" else "copy", 0, 0)
    slides = variant.is_exact and kind != "INV"
    extents = zip((starts.low, starts.last), (ends.low, ends.last) if slides else (ends.last, ends.low), strict=True)
    return [replace(model, start=start, end=max(start, end)) for start, end in extents]


def _breakends(variant: Variant) -> list[Place]:
    if isinstance(first := variant.evidence[0], CloneEvidence):
        return [end for junction in first.junctions for end in junction.breakends]
    return [
        Place(variant.contig, variant.start, variant.start_interval),
        Place(variant.contig, variant.end, variant.end_interval),
    ]


def _point(place: Place, model: Alteration) -> Site:
    ways = _distinct(model.shifted(place.interval.low), model.shifted(place.interval.last))
    return Site(place.contig, ways, len(ways) == 1)


def _is_foreign(variant: Variant) -> bool:
    is_family = any(isinstance(one, AssemblyEvidence) and one.family for one in variant.evidence)
    return variant.allele.type == "INS" and bool(variant.element or is_family or variant.allele.ends)


def _distinct(*ways: Alteration) -> tuple[Alteration, ...]:
    return tuple(dict.fromkeys(ways))
