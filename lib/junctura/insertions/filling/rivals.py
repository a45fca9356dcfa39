"""Settles the calls that describe one event, reached from two sites."""

from collections.abc import Sequence

from junctura.formats.documents import Document

_SAME_PLACE = 20
_ONE_LOCUS = 1.4  # times the coverage


def superseded(calls: Sequence[Document], coverage: float) -> set[int]:
    """The indices of calls that a better one at the same place repeats. `calls` are sorted by position.

    A call that stays is marked Ambiguous if the other disagrees with it and no read has told them apart.
    """
    dropped = set()
    for index, call in enumerate(calls):
        for other in range(index + 1, len(calls)):
            rival = calls[other]
            if rival["contig"] != call["contig"] or rival["start"] > call["end"] + call["homology"] + _SAME_PLACE:
                break
            differ = "length" in call and "length" in rival and _differ(call["length"], rival["length"])
            if differ and _are_two_alleles(call, rival, coverage):
                continue
            winner, loser = (other, index) if _merit(rival) > _merit(call) else (index, other)
            dropped.add(loser)
            is_contested = differ and set(calls[loser]["filters"]) <= {"Repeat", "Ambiguous"}
            if is_contested and calls[winner]["method"] == "graph" and not calls[winner]["filters"]:
                calls[winner]["filters"].append("Ambiguous")
    return dropped


def _merit(call: Document) -> tuple[bool, bool, int, float]:
    return not call["filters"], "sequence" in call, call["quality"], call["coverage"]


def _differ(one: int, other: int) -> bool:
    return abs(one - other) > 0.1 * max(one, other)


def _are_two_alleles(one: Document, other: Document, coverage: float) -> bool:
    """Both are sound, and there is room for both in the depth of one locus."""
    return not one["filters"] and not other["filters"] and one["coverage"] + other["coverage"] <= _ONE_LOCUS * coverage
