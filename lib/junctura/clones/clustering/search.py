"""Finds the calls in a cohort's clones."""

from dataclasses import replace

from junctura.clones.axis import Axis
from junctura.clones.clustering.cohort import Cohort
from junctura.clones.clustering.describing import describe
from junctura.clones.clustering.events import Explainer
from junctura.clones.clustering.evidence import CohortEvidence
from junctura.clones.clustering.judging import Judge
from junctura.clones.clustering.junctions import JunctionFinder
from junctura.clones.clustering.seeds import find_seeds
from junctura.clones.clustering.stretches import NOWHERE, Stretches
from junctura.clones.settings import ClusterSettings
from junctura.variants.large import Breakend, CloneEvidence


def find_calls(
    cohort: Cohort, seen: Stretches, segdups: Stretches, gaps: Stretches | None, settings: ClusterSettings, threads: int
) -> list[CloneEvidence]:
    """In genome order. `seen` are the duplicons that the alignments show; `gaps` is None where they are not known."""

    def search(duplicons: Stretches) -> list[CloneEvidence]:
        evidence = CohortEvidence(cohort, duplicons, gaps or NOWHERE, settings)
        finder, judge = JunctionFinder(evidence), Judge(evidence, knows_gaps=gaps is not None)
        events = Explainer(evidence, finder, finder.from_seeds(find_seeds(evidence, threads))).events()
        return [describe(evidence, verdict) for verdict in map(judge.verdict, events) if verdict]

    found = search(seen | segdups)
    # A wide duplicon can swallow the pieces of a good call, and giving --segdups must never lose one.
    for plain in search(seen) if len(segdups) else []:
        same = [one for one in found if _share_a_junction(one, plain)]
        if _is_sound(plain) and not any(_stands_for(one, plain) for one in same):
            found = [one for one in found if one not in same]
            inside = plain.in_duplicons or _breaks_in(plain, segdups, cohort.axis)
            filters = ("SegDup",) if inside and settings.filter_segdups else ()
            found.append(replace(plain, in_duplicons=inside, call=replace(plain.call, filters=filters)))
    found.sort(key=lambda one: (cohort.axis.index_of[one.call.contig], one.call.start, one.call.end, _type(one)))
    return [replace(one, call=replace(one.call, id=f"large_{number}")) for number, one in enumerate(found, 1)]


def _type(evidence: CloneEvidence) -> str:
    return evidence.call.allele.type


def _is_sound(evidence: CloneEvidence) -> bool:
    return set(evidence.call.filters) <= {"SegDup"}


def _stands_for(evidence: CloneEvidence, plain: CloneEvidence) -> bool:
    """It passes, and is the same variant or explains more junctions."""
    is_as_good = _type(evidence) == _type(plain) or len(evidence.junctions) > len(plain.junctions)
    return is_as_good and _is_sound(evidence)


def _breaks_in(evidence: CloneEvidence, segdups: Stretches, axis: Axis) -> bool:
    ends = [end for junction in evidence.junctions for end in junction.breakends]
    return all(segdups.touches(*axis.starts[axis.index_of[end.contig]] + list(end.interval)) for end in ends)


def _share_a_junction(first: CloneEvidence, second: CloneEvidence) -> bool:
    def meet(one: Breakend, other: Breakend) -> bool:
        return one.contig == other.contig and one.side == other.side and one.interval.meets(other.interval)

    return any(all(map(meet, a.breakends, b.breakends)) for a in first.junctions for b in second.junctions)
