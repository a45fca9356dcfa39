"""Explains junctions as variants. `a<` is a breakend that keeps the left side of a, and `>a` the right.

    deletion of [a, b)                   a< >b
    tandem duplication of [a, b)         >a b<
    inversion of [a, b)                  a< b<   and   >a >b
    copy of [a, b) at p                  p< >a   and   b< >p
    inverted copy of [a, b) at p         p< b<   and   >a >p
    [a, b) moved to p                    either copy, and the deletion

An inversion and an inverted copy both have two inverting junctions. In an inversion they meet at both places. In a
copy they meet at p, and at the other place their pieces lie within the same stretch, the source.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from junctura.clones.clustering.breakpoints import Breakpoint, between, breakends
from junctura.clones.clustering.clone_pairs import consistent_clones
from junctura.clones.clustering.evidence import CohortEvidence
from junctura.clones.clustering.junctions import Junction, JunctionFinder, is_inverting
from junctura.clones.clustering.pieces import LEFT, RIGHT
from junctura.clones.thresholds import RUNNING_THROUGH_SHARE, VOUCHING_READS
from junctura.variants import AlleleType


@dataclass(frozen=True)
class Event:
    type: AlleleType
    start: Breakpoint
    end: Breakpoint
    junctions: tuple[Junction, ...]
    target: Breakpoint | None = None  # where a copy or a moved stretch lies
    log_leeway: float = 0  # log10 of the ways to pair two junctions that lie no further apart than these


class _Match(NamedTuple):
    """Two junctions that keep opposite sides at both places."""

    is_copy: bool
    distance: int
    first: int
    second: int
    sources: tuple[int, int] = (0, 0)  # of a copy: the breakend of each junction, lower or upper, that is in the source


class Explainer:
    def __init__(self, evidence: CohortEvidence, finder: JunctionFinder, junctions: Sequence[Junction]) -> None:
        self._evidence, self._finder, self._junctions = evidence, finder, junctions
        self._ends = [breakends(evidence, junction) for junction in junctions]
        places = np.array([[end.place for end in ends] for ends in self._ends], np.int64).reshape(-1, 2)
        self._contigs = evidence.axis.contig_at(places)
        self._places = evidence.blind.squeezed(places)
        self._order = self._places.argsort(axis=0, kind="stable").T
        self._sorted = np.sort(self._places, axis=0).T.copy()
        self._is_used = [False] * len(junctions)
        self._near = evidence.scale.tolerance + evidence.scale.overshoot

    def events(self) -> Iterator[Event]:
        """Where junctions could be matched in several ways, breaks go before copies and nearer before further."""
        for match in sorted(set(self._matches())):
            if not self._is_used[match.first] and not self._is_used[match.second]:
                self._is_used[match.first] = self._is_used[match.second] = True
                if match.is_copy:
                    yield self._copy(match)
                else:
                    event = self._double_break(self._junctions[match.first], self._junctions[match.second])
                    apart = np.abs(self._places[match.first] - self._places[match.second])
                    yield replace(event, log_leeway=np.log10((2 * apart / self._near).clip(1)).sum())
        for index, is_used in enumerate(self._is_used):
            if not is_used:
                yield self._single(index)

    def _around(self, which: int, place: int, distance: int) -> list[int]:
        low, high = self._sorted[which].searchsorted([place - distance, place + distance + 1])
        return list(self._order[which, low:high].tolist())

    def _matches(self) -> Iterator[_Match]:
        widest = max(self._evidence.scale.longest_clone, self._near)
        for first, junction in enumerate(self._junctions):
            if junction.sides[0] != LEFT:
                continue
            for which in (0, 1):
                for second in self._around(which, self._places[first, which], widest):
                    opposite = self._junctions[second].sides == (RIGHT, 1 - junction.sides[1])
                    if opposite and (self._contigs[first] == self._contigs[second]).all():
                        yield from self._match(first, second, widest)
            yield from self._copies_within_source(first)

    def _copies_within_source(self, first: int) -> Iterator[_Match]:
        """Where a < p < b, the lower place of one junction is the upper place of the other."""
        junction, place = self._junctions[first], self._places[first, 0]
        for second in self._around(1, place, self._near) if is_inverting(junction) else []:
            other = self._junctions[second]
            fits = other.sides == (RIGHT, RIGHT) and self._contigs[first, 1] == self._contigs[second, 0]
            if fits and self._stands_alone(junction) and self._stands_alone(other):
                yield _Match(True, abs(place - self._places[second, 1]), first, second, (1, 0))

    def _match(self, first: int, second: int, widest: int) -> Iterator[_Match]:
        pair = self._junctions[first], self._junctions[second]
        # From the breakend that keeps the left to the one that keeps the right: bases lost, or if negative, repeated.
        gaps = ((self._places[second] - self._places[first]) * (1 - 2 * np.array(pair[0].sides))).tolist()
        distances = [abs(gap) for gap in gaps]
        may_be_wide = is_inverting(pair[0]) and all(junction.read_count >= VOUCHING_READS for junction in pair)
        if min(distances) > self._near and not (may_be_wide and max(distances) <= widest):
            return
        is_source = [
            gap < -2 * self._evidence.scale.overshoot and not self._runs_through(first, second, which)
            for which, gap in enumerate(gaps)
        ]
        if not any(is_source):
            if max(distances) <= (widest if may_be_wide else self._near):
                yield _Match(False, sum(distances), first, second)
        elif not all(is_source) and all(map(self._stands_alone, pair)):
            source = is_source.index(True)
            if distances[1 - source] <= self._near and distances[source] <= self._evidence.settings.max_size:
                yield _Match(True, distances[1 - source], first, second, (source, source))

    def _stands_alone(self, junction: Junction) -> bool:
        """A junction that only chance made must not turn a true one into half of a copy."""
        return junction.read_count >= VOUCHING_READS or junction.log_chance <= -2 * np.log10(self._evidence.cells)

    def _runs_through(self, first: int, second: int, which: int) -> bool:
        """Whether pieces pass the far end of the stretch that two breakends share. Those of a copy cannot."""
        stretch = abs(self._places[first, which] - self._places[second, which])
        pieces = np.r_[self._junctions[first].split_clones[:, which], self._junctions[second].split_clones[:, which]]
        ends, starts = self._evidence.pieces.squeezed[:, pieces]
        return bool(np.mean(ends - starts > stretch + self._evidence.scale.tolerance) > RUNNING_THROUGH_SHARE)

    def _double_break(self, first: Junction, second: Junction) -> Event:
        """`first` keeps the left of the lower place."""
        evidence = self._evidence
        lower, upper = breakends(evidence, first)
        if not is_inverting(first) or len(set(evidence.axis.contig_at(np.array([lower.place, upper.place])))) > 1:
            return Event("TRA", lower, upper, (first, second))
        if consistent := consistent_clones(evidence, first, second):
            first, second = (
                self._finder.junction(j.sides, c) for j, c in zip((first, second), consistent, strict=True)
            )
        (outer_start, inner_end), (inner_start, outer_end) = breakends(evidence, first), breakends(evidence, second)
        start = between(evidence, outer_start, inner_start, inner_start)
        return Event("INV", start, between(evidence, inner_end, outer_end, inner_end), (first, second))

    def _copy(self, match: _Match) -> Event:
        junctions = self._junctions[match.first], self._junctions[match.second]
        source, site = {}, {}  # for each side, the junction and its breakend
        for index, which in zip((match.first, match.second), match.sources, strict=True):
            source[self._junctions[index].sides[which]] = index, which
            site[self._junctions[index].sides[1 - which]] = index, 1 - which
        start, end, left, right = (self._ends[i][w] for i, w in (source[RIGHT], source[LEFT], site[LEFT], site[RIGHT]))
        kind: AlleleType = "DUP:INV" if is_inverting(junctions[0]) else "DUP:DISPERSED"
        copy = Event(kind, start, end, junctions, between(self._evidence, left, right, left))
        for index in self._around(0, self._places[source[RIGHT]], self._near):
            is_deletion = self._junctions[index].sides == (LEFT, RIGHT) and not self._is_used[index]
            if is_deletion and abs(self._places[index, 1] - self._places[source[LEFT]]) <= self._near:
                self._is_used[index] = True
                return replace(copy, type="TRA", junctions=(*junctions, self._junctions[index]))
        return copy

    def _single(self, index: int) -> Event:
        junction, (lower, upper) = self._junctions[index], self._ends[index]
        on_one_contig = self._contigs[index, 0] == self._contigs[index, 1]
        if on_one_contig and not is_inverting(junction):
            return Event("DEL" if junction.sides == (LEFT, RIGHT) else "DUP:TANDEM", lower, upper, (junction,))
        partner = self._finder.opposite(junction)
        if partner.read_count >= VOUCHING_READS or partner.is_unlikely:
            return self._double_break(*sorted((junction, self._finder.take(partner)), key=lambda j: j.sides))
        return Event("BND" if on_one_contig else "TRA", lower, upper, (junction,))
