"""Marks the carried alleles that a known one nearly equals. Catalogues have wrong bases and rough positions."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace

from junctura.edit_distance import edits_within
from junctura.formats.reference import Reference
from junctura.variants import Variant
from junctura.variants.spelled import KnownEvidence

# Both are judgements. The share is that by which merge-calls takes two insertions for one. The reach allows for a
# tandem repeat, anywhere in which an allele may be written.
_MOST_DIFFERENCE = 0.2  # of the allele's length
_REACH = 1_000


def with_known_alleles(variants: Sequence[Variant], reference: Reference) -> list[Variant]:
    known = sorted((one for variant in variants for one in variant.evidence if isinstance(one, KnownEvidence)), key=_at)

    def marked(variant: Variant) -> Variant:
        if "known" in variant.methods or not variant.carriers:
            return variant
        low, high = (bisect_left(known, (variant.contig, variant.start + by), key=_at) for by in (-_REACH, _REACH))
        near = [(_difference(variant, one.call, reference), index) for index, one in enumerate(known[low:high], low)]
        if not near or min(near)[0] > _MOST_DIFFERENCE:
            return variant
        return replace(variant, evidence=(*variant.evidence, known[min(near)[1]]))

    return list(map(marked, variants))


def _at(evidence: KnownEvidence) -> tuple[str, int]:
    return evidence.call.contig, evidence.call.start


def _difference(found: Variant, known: Variant, reference: Reference) -> float:
    """As a share of the longer allele; 1 if they are far apart."""
    shorter, longer = sorted((found.allele.length or 0, known.allele.length or 0))
    kinds = {found.allele.type, known.allele.type}
    if kinds not in ({found.allele.type}, {"INS", "DUP:TANDEM"}) or shorter <= (1 - _MOST_DIFFERENCE) * longer:
        return 1
    if "INS" not in kinds and (longer > _REACH or "DEL" not in kinds):
        return (abs(found.start - known.start) + abs(found.end - known.end)) / longer
    start, end = min(found.start, known.start), max(found.end, known.end)
    one, other = (_haplotype(variant, start, end, reference) for variant in (found, known))
    edits = edits_within(one, other, int(_MOST_DIFFERENCE * longer))
    return 1 if edits is None or found.allele.ends or known.allele.ends else edits / longer


def _haplotype(variant: Variant, start: int, end: int, reference: Reference) -> str:
    contig, inside = reference.index_of[variant.contig], variant.allele.sequence or ""
    if variant.allele.type == "DUP:TANDEM":
        inside = 2 * reference.bases(contig, variant.start, variant.end)
    return reference.bases(contig, start, variant.start) + inside + reference.bases(contig, variant.end, end)
