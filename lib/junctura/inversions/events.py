"""One inversion is met as several patterns. This groups them into events, and picks one to represent each."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True, order=True)
class Candidate:
    """A pattern, with all that decides between it and others. The tidiest sorts first."""

    untidiness: tuple[int, ...]
    paths: tuple[str, ...]
    junctions: tuple[int, ...]  # the unitigs of its paths that only some haplotypes hold
    is_credible: bool
    is_anchored: bool  # the search from the reference has found it too, and speaks for it


def events_of(candidates: Sequence[Candidate]) -> list[list[Candidate]]:
    """The tidiest candidate founds an event and claims its junctions. A later one that uses any of them joins it."""
    events: list[list[Candidate]] = []
    claims: dict[int, int] = {}
    for candidate in sorted(set(candidates)):
        event = min((claims[unitig] for unitig in candidate.junctions if unitig in claims), default=len(events))
        if event == len(events):
            events.append([])
            claims.update(dict.fromkeys(candidate.junctions, event))
        events[event].append(candidate)
    return [event for event in events if not event[0].is_anchored]


def representative_of(event: Sequence[Candidate]) -> Candidate:
    return next((candidate for candidate in event if candidate.is_credible), event[0])
