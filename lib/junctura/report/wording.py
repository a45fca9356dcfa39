"""A variant in the words of the report."""

from junctura.report.glossary import INSERTION_CLASSES, LARGE_TYPES, OTHER_TYPE, TYPES, VariantType
from junctura.variants import Variant
from junctura.variants.insertions import AssemblyEvidence
from junctura.variants.methods import METHODS


def type_of(call: Variant) -> VariantType:
    return TYPES.get(call.allele.type.partition(":")[0], OTHER_TYPE)


def place_of(call: Variant) -> str:
    """1-based, as genome browsers take it. An insertion is at the base before it."""
    if not call.is_placed:
        return "unplaced"
    if call.end == call.start:
        return f"{call.contig}:{max(call.start, 1):,}"
    return f"{call.contig}:{call.start + 1:,}-{call.end:,}"


def found_by(call: Variant) -> str:
    return ", ".join(METHODS[name].label for name in call.methods)


def note_on(call: Variant) -> str:
    """What is known of it beyond its type."""
    if repeat := call.allele.repeat:
        return f"tandem repeat, {repeat.reference_copies:g} to {repeat.copies:g} units of {len(repeat.motif):,} bp"
    first = call.evidence[1 if call.evidence[0].respells and call.evidence[1:] else 0]
    if isinstance(first, AssemblyEvidence) and first.origin:
        return first.origin.element or INSERTION_CLASSES[first.origin.kind]
    return LARGE_TYPES.get(call.allele.type, "")
