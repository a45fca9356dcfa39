"""Settles the calls that describe one event: the same place reached from two sites, or one allele at two places."""

from collections import defaultdict
from collections.abc import Sequence

from junctura import dna
from junctura.formats.reference import Reference
from junctura.insertions.filling.calls import Call

_SAME_PLACE = 20
_JUNCTION_BASES = 16


def superseded(calls: Sequence[Call]) -> set[int]:
    """The indices of calls that a better one at the same place repeats. `calls` are sorted by position."""
    dropped = set()
    for index, call in enumerate(calls):
        for other in range(index + 1, len(calls)):
            rival = calls[other]
            if rival["contig"] != call["contig"] or rival["start"] > call["end"] + call["homology"] + _SAME_PLACE:
                break
            if not _are_two_alleles(call, rival):
                dropped.add(index if _merit(rival) > _merit(call) else other)
    return dropped


def flag_unplaced(calls: Sequence[Call], reference: Reference) -> None:
    """Copies of a repeat all show a junction that lies in one of them. Only a clear winner keeps its PASS."""
    by_junction = defaultdict(list)
    for call in calls:
        if call.get("sequence") and not call["filters"]:
            by_junction[_junction_word(call, reference)].append(call)
    for group in by_junction.values():
        best, *others = sorted(group, key=_placing, reverse=True)
        losers = others if others and _placing(best) > 2 * _placing(others[0]) else group if others else []
        for call in losers:
            if not _lacks_reference_allele(call):
                call["filters"].append("Unplaced")


def _merit(call: Call) -> tuple[bool, bool, int, float]:
    return not call["filters"], "sequence" in call, call["quality"], call["coverage"]


def _placing(call: Call) -> float:
    return float(call["junction_reads"])


def _lacks_reference_allele(call: Call) -> bool:
    return any("1" in genotype["call"] and genotype["support"][0] == 0 for genotype in call["genotypes"])


def _are_two_alleles(one: Call, other: Call) -> bool:
    """Both are sound, and differ in length by more than the same event could."""
    if one["filters"] or other["filters"]:
        return False
    return bool(abs(one["length"] - other["length"]) > 0.2 * max(one["length"], other["length"]))


def _junction_word(call: Call, reference: Reference) -> str:
    """The allele with a little of each flank, on either strand."""
    contig, slide = reference.index_of[call["contig"]], call["homology"]
    before = reference.bases(contig, call["start"] - _JUNCTION_BASES, call["start"])
    word = before + call["sequence"] + reference.bases(contig, call["end"], call["end"] + slide + _JUNCTION_BASES)
    return min(word, dna.reverse_complement(word))
