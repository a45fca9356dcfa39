"""Settles the calls that describe one event, reached from two sites."""

from collections.abc import Sequence
from dataclasses import replace

from junctura.insertions.filling.thresholds import ONE_LOCUS, RIVAL_REACH, SAME_LENGTH, SHORTEST_REPLACEMENT
from junctura.variants import Variant
from junctura.variants.insertions import AssemblyEvidence


def without_rivals(found: Sequence[AssemblyEvidence], coverage: float) -> dict[int, AssemblyEvidence]:
    """By their indices, the calls that no better one at the same place repeats. `found` is sorted by position.

    A call that stays is marked Ambiguous if the other disagrees with it and no read has told them apart.
    """
    calls, dropped = list(found), set()
    for index, evidence in enumerate(found):
        for other in range(index + 1, len(calls)):
            rival = calls[other].call
            if rival.contig != evidence.call.contig or rival.start > evidence.call.end_interval.last + RIVAL_REACH:
                break
            differ = _differ(evidence.call.allele.length, rival.allele.length)
            if differ and (_are_two_alleles(calls[index], calls[other], coverage) or _replaces(evidence.call, rival)):
                continue
            winner, loser = (other, index) if _merit(calls[other]) > _merit(calls[index]) else (index, other)
            dropped.add(loser)
            is_contested = differ and set(calls[loser].call.filters) <= {"Repeat", "Ambiguous"}
            best = calls[winner]
            if is_contested and best.assembled_from == "graph" and best.call.passes:
                calls[winner] = replace(best, call=replace(best.call, filters=("Ambiguous",)))
    return {index: evidence for index, evidence in enumerate(calls) if index not in dropped}


def _merit(evidence: AssemblyEvidence) -> tuple[bool, bool, float, float]:
    return evidence.call.passes, evidence.call.is_exact, evidence.call.quality, evidence.coverage


def _differ(one: int | None, other: int | None) -> bool:
    return one is not None and other is not None and abs(one - other) > SAME_LENGTH * max(one, other)


def _replaces(*calls: Variant) -> bool:
    """A long replaced stretch takes in other sites, and whole reads must tell which call is true."""
    return any(call.end - call.start >= SHORTEST_REPLACEMENT for call in calls)


def _are_two_alleles(one: AssemblyEvidence, other: AssemblyEvidence, coverage: float) -> bool:
    """Both are sound, and there is room for both in the depth of one locus."""
    return one.call.passes and other.call.passes and one.coverage + other.coverage <= ONE_LOCUS * coverage
