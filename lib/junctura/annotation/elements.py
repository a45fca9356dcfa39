"""Names the mobile element that an insertion adds, or that a deletion takes away."""

import re
from collections.abc import Mapping

from junctura.annotation.gene_index import GeneIndex
from junctura.formats.reference import Reference
from junctura.insertions.filling.classification import Elements
from junctura.insertions.filling.families import family_in_library
from junctura.variants import Variant
from junctura.variants.deletions import DepthEvidence
from junctura.variants.effects import MobileElement
from junctura.variants.insertions import AssemblyEvidence, Source

# Shares of a stretch. Both are judgements: an element comes with little but its target site, and the transposase of
# an insertion sequence takes up most of it, but not its ends.
_LEAST_ELEMENT, _LEAST_TRANSPOSASE = 0.8, 0.5
_LONGEST_ELEMENT = 100_000  # bases; it bounds the time spent on a long deletion
_TRANSPOSASE = re.compile(r"transposase|insertion element", re.IGNORECASE)
_INSERTION_SEQUENCE = re.compile(r"\bIS[A-Za-z]*\d+\w*(/IS\d+)?")
_COPY_IN_REFERENCE = re.compile(r"(.+):(\d+)-(\d+)")
_OTHER_STRAND = {"+": "-", "-": "+"}


def element_of(
    variant: Variant, reference: Reference, indexes: Mapping[str, GeneIndex], library: Elements | None
) -> MobileElement | None:
    """By the library, or else as its finder named it, or else by what the annotation says of the reference's copy."""
    if variant.allele.type not in ("INS", "DEL") or not variant.is_structural or variant.allele.repeat:
        return None
    if named := (library and _in_library(variant, reference, library)) or _as_found(variant, reference):
        return named
    source = _source_of(variant, reference)
    return _annotated_at(source, indexes[source.contig]) if source and source.contig in indexes else None


def _in_library(variant: Variant, reference: Reference, library: Elements) -> MobileElement | None:
    allele, target_site = variant.allele, variant.start_interval.last - variant.start
    if allele.ends:
        family = family_in_library(allele.ends[0][target_site:], allele.ends[1], library)
        return family and MobileElement(family.name, family.strand)
    if (allele.length or 0) > _LONGEST_ELEMENT:
        return None
    lost = reference.bases(reference.index_of[variant.contig], variant.start, variant.end)
    bases = lost if allele.type == "DEL" else allele.sequence or ""
    core = bases[target_site:] if target_site < len(bases) / 2 else bases
    if not (name := library.best_match(core)):
        return None
    family = family_in_library(core, core, library)
    return MobileElement(name, family.strand if family and family.name == name else None)


def _as_found(variant: Variant, reference: Reference) -> MobileElement | None:
    for evidence in variant.evidence:
        if evidence.call.allele.type != variant.allele.type:
            continue
        if isinstance(evidence, DepthEvidence) and evidence.element:
            return MobileElement(evidence.element, None)
        if isinstance(evidence, AssemblyEvidence):
            if (family := evidence.family) and not _copy_named(family.name, family.strand, reference):
                return MobileElement(family.name, family.strand)
            if evidence.origin and evidence.origin.element:
                return MobileElement(evidence.origin.element, None)
    return None


def _source_of(variant: Variant, reference: Reference) -> Source | None:
    """The stretch of the reference that is lost or copied."""
    if variant.allele.type == "DEL":
        return Source(variant.contig, variant.start, variant.end, "+")
    for evidence in variant.evidence:
        if isinstance(evidence, AssemblyEvidence):
            copied, family = evidence.origin and evidence.origin.source, evidence.family
            return copied or (family and _copy_named(family.name, family.strand, reference))
    return None


def _copy_named(name: str, strand: str, reference: Reference) -> Source | None:
    """Without a library, fill names a family by the place of a copy."""
    place = _COPY_IN_REFERENCE.fullmatch(name)
    is_place = place and place[1] in reference.index_of
    return Source(place[1], int(place[2]) - 1, int(place[3]), strand) if place and is_place else None


def _annotated_at(source: Source, index: GeneIndex) -> MobileElement | None:
    """Prokka, Bakta and NCBI's pipeline mark no elements, but they name the family in the transposase's product."""

    def share(start: int, end: int) -> float:
        return max(min(end, source.end) - max(start, source.start), 0) / max(source.end - source.start, 1)

    def element(name: str, strand: str | None) -> MobileElement:
        return MobileElement(name, _OTHER_STRAND[strand] if strand and source.strand == "-" else strand)

    copies = [copy for copy in index.elements if share(copy.start, copy.end) >= _LEAST_ELEMENT]
    if copy := min(copies, key=lambda copy: copy.end - copy.start, default=None):  # an element may lie in another
        is_part = source.end - source.start < _LEAST_TRANSPOSASE * (copy.end - copy.start)
        return None if is_part else element(copy.name, copy.strand)
    genes = [one.gene for one in index.overlapping(source.start, source.end) if _TRANSPOSASE.search(one.gene.product)]
    if sum(share(gene.start, gene.end) for gene in genes) < _LEAST_TRANSPOSASE:
        return None
    named = [(gene, name) for gene in genes if (name := _INSERTION_SEQUENCE.search(gene.product))]
    families = {(name[0], gene.strand) for gene, name in named}
    return element(*families.pop()) if len(families) == 1 else None
