"""Leaves out the calls that lie where the reference was set aside. Clones, and runs that kept more, have such."""

from junctura.formats.reference import Reference
from junctura.variants.large import CloneEvidence
from junctura.variants.model import Variant


def is_excluded(variant: Variant, reference: Reference) -> bool:
    """By any of its breakpoints. A variant may span what is excluded."""
    places = [(variant.contig, variant.start), (variant.contig, variant.end)]
    if variant.evidence and isinstance(clones := variant.evidence[0], CloneEvidence):
        places += [(end.contig, end.position) for junction in clones.junctions for end in junction.breakends]
    return variant.is_placed and any(reference.excludes(*place) for place in places)
