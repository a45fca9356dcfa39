"""Finds the calls in a cohort's clones."""

from typing import Any

from junctura.clones.axis import Axis
from junctura.clones.clustering.call_records import call_record
from junctura.clones.clustering.cohort import Cohort
from junctura.clones.clustering.events import Explainer
from junctura.clones.clustering.evidence import Evidence
from junctura.clones.clustering.judging import Judge
from junctura.clones.clustering.junctions import JunctionFinder
from junctura.clones.clustering.seeds import find_seeds
from junctura.clones.clustering.stretches import NOWHERE, Stretches
from junctura.clones.settings import ClusterSettings

Record = dict[str, Any]


def find_calls(
    cohort: Cohort, seen: Stretches, segdups: Stretches, gaps: Stretches | None, settings: ClusterSettings, threads: int
) -> list[Record]:
    """In genome order. `seen` are the duplicons that the alignments show; `gaps` is None where they are not known."""

    def search(duplicons: Stretches) -> list[Record]:
        evidence = Evidence(cohort, duplicons, gaps or NOWHERE, settings)
        finder, judge = JunctionFinder(evidence), Judge(evidence, knows_gaps=gaps is not None)
        events = Explainer(evidence, finder, finder.from_seeds(find_seeds(evidence, threads))).events()
        return [call_record(evidence, call) for call in map(judge.call, events) if call]

    calls = search(seen | segdups)
    # A wide duplicon can swallow the pieces of a good call, and giving --segdups must never lose one.
    for plain in search(seen) if len(segdups) else []:
        same = [call for call in calls if _share_a_junction(call, plain)]
        if _is_sound(plain) and not any(_stands_for(call, plain) for call in same):
            calls = [call for call in calls if call not in same]
            inside = plain["in_duplicons"] or _breaks_in(plain, segdups, cohort.axis)
            filters = ["SegDup"] if inside and settings.filter_segdups else []
            calls.append(plain | {"in_duplicons": inside, "filters": filters})
    return sorted(calls, key=lambda c: (cohort.axis.index_of[c["contig"]], c["start"], c["end"], c["type"]))


def _is_sound(call: Record) -> bool:
    return set(call["filters"]) <= {"SegDup"}


def _stands_for(call: Record, plain: Record) -> bool:
    """It passes, and is the same variant or explains more junctions."""
    is_as_good = call["type"] == plain["type"] or len(call["junctions"]) > len(plain["junctions"])
    return is_as_good and _is_sound(call)


def _breaks_in(call: Record, segdups: Stretches, axis: Axis) -> bool:
    ends = [end for junction in call["junctions"] for end in junction["breakends"]]
    return all(segdups.touches(*axis.starts[axis.index_of[end["contig"]]] + end["interval"]) for end in ends)


def _share_a_junction(first: Record, second: Record) -> bool:
    def meet(one: Record, other: Record) -> bool:
        lows, highs = zip(one["interval"], other["interval"], strict=True)
        return bool(one["contig"] == other["contig"] and one["side"] == other["side"] and max(lows) < min(highs))

    return any(all(map(meet, a["breakends"], b["breakends"])) for a in first["junctions"] for b in second["junctions"])
