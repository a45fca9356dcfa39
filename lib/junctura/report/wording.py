"""A variant in the words of the report."""

from collections.abc import Mapping

from junctura.report.glossary import GENOTYPES, INSERTION_CLASSES, LARGE_TYPES, OTHER_TYPE, TYPES, VariantType
from junctura.report.numbers import base_range, bases, counted, listed
from junctura.variants import Genotype, Variant
from junctura.variants.insertions import AssemblyEvidence
from junctura.variants.methods import METHODS
from junctura.variants.model import SHORTEST_STRUCTURAL, TandemRepeat

_LONGEST_NAMED_MOTIF = 12
_SHORTEST_INVERTED_REPEAT = 8  # bases; the ends of one inversion in 65,000 would share as many by chance


def type_of(call: Variant) -> VariantType:
    return TYPES.get(call.allele.type.partition(":")[0], OTHER_TYPE)


def place_of(call: Variant) -> str:
    """1-based, as genome browsers take it. An insertion is at the base before it."""
    if not call.is_placed:
        return "unplaced"
    if call.end == call.start:
        return f"{call.contig}:{max(call.start, 1):,}"
    return f"{call.contig}:{call.start + 1:,}-{call.end:,}"


def size_in_words(call: Variant) -> str:
    """Empty if it is not known."""
    allele = call.allele
    if not allele.length:
        return ""
    if allele.may_be_longer:
        return f"at least {bases(allele.length)}"
    return base_range(*allele.lengths) if allele.lengths else bases(allele.length)


def size_in_digits(call: Variant) -> str:
    allele = call.allele
    sign = "\N{GREATER-THAN OR EQUAL TO}" if allele.may_be_longer else "~" if allele.lengths else ""
    return f"{sign}{allele.length:,}" if allele.length else ""


def share_in_words(genotype: Genotype) -> str:
    """Of a mixed population: "12% (8-17%)"."""
    if not genotype.fraction_interval:
        return GENOTYPES["."]
    share, low, high = (_percent(value) for value in (genotype.fraction or 0, *genotype.fraction_interval))
    return f"{share}% ({low}-{high}%)"


def highest_share(call: Variant) -> str:
    with_shares = [genotype for genotype in call.genotypes.values() if genotype.fraction_interval]
    return share_in_words(max(with_shares, key=lambda genotype: genotype.fraction or 0)) if with_shares else ""


def _percent(share: float) -> str:
    return f"{100 * share:.{0 if 0.1 <= share <= 0.99 else 1}f}".removesuffix(".0")


def found_by(call: Variant) -> str:
    return ", ".join(METHODS[name].label for name in call.methods)


def note_on(call: Variant) -> str:
    """What is known of it beyond its type."""
    if repeat := call.allele.repeat:
        return f"tandem repeat, {repeat.reference_copies:g} to {repeat.copies:g} units of {unit_of(repeat)}"
    if element := call.element:
        target_site = call.start_interval.last - call.start if call.allele.type == "INS" else 0
        strand = f" ({element.strand})" if element.strand else ""
        return element.name + strand + (f", {target_site:,} bp target site" if target_site else "")
    first = call.evidence[1 if call.evidence[0].respells and call.evidence[1:] else 0]
    if isinstance(first, AssemblyEvidence) and first.origin:
        return first.origin.element or INSERTION_CLASSES[first.origin.kind]
    if call.allele.type == "INV" and (length := inverted_repeat_of(call)):
        return f"between inverted repeats of {length:,} bp"
    return LARGE_TYPES.get(call.allele.type, "")


def unit_of(repeat: TandemRepeat) -> str:
    return repeat.motif if len(repeat.motif) <= _LONGEST_NAMED_MOTIF else f"{len(repeat.motif):,} bp"


def inverted_repeat_of(inversion: Variant) -> int:
    """The length of the repeat at its two ends, or 0. Before genotype-calls, only its exact part is known."""
    homology = inversion.start_interval.last - inversion.start if inversion.is_exact else 0
    return inversion.allele.inverted_repeat or (homology if homology >= _SHORTEST_INVERTED_REPEAT else 0)


def passing_in_words(counts: Mapping[str, int]) -> str:
    """From the counts of a call set: "3 structural variants pass (2 insertions and 1 inversion)"."""
    structural, short = counts["passing_structural"], counts["passing_short"]
    types = {
        "insertion": counts["passing_structural_insertions"],
        "deletion": counts["passing_structural_deletions"],
        "inversion": counts["passing_inversions"],
    }
    types["other"] = structural - sum(types.values())
    words = f"{counted(structural, 'structural variant')} {'passes' if structural == 1 else 'pass'}"
    words += f" ({listed([counted(count, noun) for noun, count in types.items() if count])})" if structural else ""
    return words + (f", and {counted(short, 'short one')} under {SHORTEST_STRUCTURAL} bp" if short else "")
