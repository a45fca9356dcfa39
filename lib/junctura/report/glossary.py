"""The plain words, and the colours, for what the JSON files name in short."""

from typing import NamedTuple


class VariantType(NamedTuple):
    noun: str
    colour: str


# Okabe and Ito's colours, which stay apart for colour-blind readers.
TYPES = {
    "INS": VariantType("insertion", "#0072b2"),
    "INV": VariantType("inversion", "#d55e00"),
    "DEL": VariantType("deletion", "#009e73"),
    "DUP": VariantType("duplication", "#cc79a7"),
    "TRA": VariantType("translocation", "#e69f00"),
    "BND": VariantType("junction", "#56b4e9"),
}
OTHER_TYPE = VariantType("other variant", "#6b7280")

FILTERS = {
    "Ambiguous": "Clearly different inserted sequences fit about as well.",
    "Complex": "It is more a deletion, an insertion or an inverted copy than an inversion.",
    "Depth": "The coverage of the inserted sequence does not fit its length, as in a collapsed repeat.",
    "FewReads": "Too few reads show it.",
    "Gap": "Much of it lies in gaps of the reference.",
    "Hairpin": "Its reads fold back on themselves, a known artefact of making the library.",
    "LowQual": "The evidence leaves it in doubt.",
    "LowSupport": "No sample has enough support to carry it.",
    "Mixed": "Under half of the cells have it. Run again with --population to call such variants.",
    "LowFraction": "It is surely rarer than --min-fraction, in every sample.",
    "Slippage": "It is rare, and changes the number of units in a tandem repeat, as PCR does.",
    "Misfit": "The best genotype leaves reads unexplained or bases uncovered, so the true allele is probably another.",
    "NoCarrier": "In every sample, too small a share of the evidence shows it. It may be mosaic.",
    "NoReads": "No read tells whether it is there.",
    "OneJunction": "Only one of its two junctions is well supported here.",
    "Palindrome": "The sequence is nearly its own reverse complement, so small variants explain it as well.",
    "Paralog": "It may be another copy of a repeat: its two alleles are too deep for one locus, or too alike.",
    "Refuted": "The reads show that no sample carries it.",
    "Repeat": "Repeated sequence could explain it.",
    "Replacement": "More of the reference is lost than is gained.",
    "SegDup": "Both ends lie in segmental duplications.",
    "Short": "It is shorter than the least size asked for.",
    "Similar": "The sequences at its two breakpoints are alike, as in an inexact repeat.",
    "Translocation": "Its junctions are those of a reciprocal translocation.",
    "Unclosed": "Only its ends could be assembled, or one of them, so its length is unknown.",
    "Unplaced": "No read ties it to this place, as when its flanks are repeated.",
    "UnseenCopy": "It lies in a repeat whose other copies were not read. Only a run without --regions can judge it.",
    "Unresolved": "One of its junctions lies in a repeat, and it is not known in which copy.",
}

INSERTION_CLASSES = {
    "novel": "new sequence",
    "tandem_duplication": "tandem duplication",
    "dispersed_copy": "copy from elsewhere",
    "mobile_element": "mobile element",
}
LARGE_TYPES = {"DUP:TANDEM": "in tandem", "DUP:DISPERSED": "copied elsewhere", "DUP:INV": "inverted copy"}
UNFILLED_REASONS = {
    "dead_end": "The assembly ran out",
    "no_insertion": "Held no insertion",
    "no_junction": "Showed no junction",
    "no_read_support": "No read supports it",
    "no_start": "Flank not in the reads",
    "one_sided": "One junction only",
    "rearrangement": "Leads to another place",
    "repeated_flanks": "Repeated flanks",
    "same_as_another": "Same as another site",
    "too_long": "Too long to assemble",
    "too_many_nodes": "Too tangled to assemble",
}
GENOTYPES = {
    "0/0": "absent",
    "0/1": "heterozygous",
    "1/1": "homozygous",
    "0": "absent",
    "1": "present",
    "./.": "unknown",
    ".": "unknown",
}
