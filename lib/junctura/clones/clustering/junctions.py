"""Gathers split clones that agree into junctions: two places that a sample joins, and the side kept at each."""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from junctura.arrays import Ints
from junctura.clones.clustering.chance import chance_of
from junctura.clones.clustering.cliques import intersections, quasi_clique
from junctura.clones.clustering.evidence import CohortEvidence
from junctura.clones.clustering.pieces import LEFT, RIGHT, Sides
from junctura.clones.clustering.read_links import Reads
from junctura.clones.clustering.seeds import Seed
from junctura.clones.thresholds import UNLIKELY

_MOST_NODES = 400  # split clones in a search for a quasi-clique, whose time grows with their square


@dataclass(frozen=True, eq=False)
class Junction:
    sides: Sides
    centre: Ints  # the median edges of the pieces, lower and upper, on the squeezed axis
    split_clones: Ints  # rows of two pieces, one row per pool
    reads: Reads
    log_chance: float  # log10 of the chance of so many split clones here, were there no junction

    @property
    def is_unlikely(self) -> bool:
        return self.log_chance <= UNLIKELY

    @property
    def read_count(self) -> int:
        return len(set(self.reads.keys.tolist()))


_Waiting = tuple[float, int, Junction | None]  # minus the weight, the seed, and its junction once that is known


class JunctionFinder:
    """An edge of a piece faces one junction only, and so does a pair of pieces. The better supported takes it.

    Otherwise a junction would have shadows: a short piece is near it with both edges, and a clone across two junctions
    has three pieces.
    """

    def __init__(self, evidence: CohortEvidence) -> None:
        self._evidence = evidence
        self._taken_edges = np.zeros(evidence.pieces.edges.shape, bool)
        self._taken_pairs: set[tuple[int, int]] = set()
        self._taken_cells: set[tuple[Sides, int, int]] = set()

    def from_seeds(self, seeds: Sequence[Seed]) -> list[Junction]:
        """Takes the junctions in the order of their weights, which fall as others take their split clones.

        A seed's support is a bound on its weight, so most seeds are taken before they are ever looked at.
        """
        junctions = []
        seen: set[tuple[Sides, int, int]] = set()
        queue: list[_Waiting] = [(-seed.support, rank, None) for rank, seed in enumerate(seeds)]
        while queue:
            _, rank, junction = heapq.heappop(queue)
            _, sides, lower, upper = seeds[rank]
            if junction is None:
                if (sides, lower, upper) in seen or self._is_taken(sides, lower, upper):
                    continue
                near = self._free_around(seeds[rank])
                seen.update((sides, first, second) for first, second in near.tolist())
            elif any(self._is_taken(sides, *pair) for pair in junction.split_clones.tolist()):
                near = self._free_near(sides, junction.centre)
            else:
                if self._is_new(junction):
                    junctions.append(self.take(junction))
                continue
            if candidate := self._candidate(sides, near):
                heapq.heappush(queue, (-self._weight(candidate), rank, candidate))
        return junctions

    def opposite(self, junction: Junction) -> Junction:
        """What there is, however little, of the junction that keeps the other sides of the same two places."""
        sides = 1 - junction.sides[0], 1 - junction.sides[1]
        return self.junction(sides, self._agreeing(sides, self._free_near(sides, junction.centre)), junction.centre)

    def junction(self, sides: Sides, split_clones: Ints, expected: Ints | None = None) -> Junction:
        evidence = self._evidence
        centre = _median(evidence.edges_of(sides, split_clones)) if len(split_clones) or expected is None else expected
        reads = evidence.reads.within(sides, centre - evidence.scale.tolerance, centre + evidence.scale.tolerance)
        return Junction(sides, centre, split_clones, reads, chance_of(evidence, sides, split_clones))

    def take(self, junction: Junction) -> Junction:
        self._taken_edges[np.array(junction.sides), junction.split_clones] = True
        explained = np.r_[junction.split_clones, self._evidence.clones_that_return(junction.sides, junction.centre)]
        self._taken_pairs.update(map(tuple, explained.tolist()))
        lower, upper = (junction.centre // self._evidence.scale.tolerance).tolist()
        self._taken_cells.add((junction.sides, lower, upper))
        return junction

    def _is_new(self, junction: Junction) -> bool:
        """Not the stragglers of a junction that was taken."""
        lower, upper = (junction.centre // self._evidence.scale.tolerance).tolist()
        around = product((lower - 1, lower, lower + 1), (upper - 1, upper, upper + 1))
        return not any((junction.sides, *cell) in self._taken_cells for cell in around)

    def _is_taken(self, sides: Sides, lower: int, upper: int) -> bool:
        taken = self._taken_edges
        return bool(taken[sides[0], lower] or taken[sides[1], upper] or (lower, upper) in self._taken_pairs)

    def _free_near(self, sides: Sides, centre: Ints) -> Ints:
        near = self._evidence.split_clones_near(sides, centre)
        return near[np.array([not self._is_taken(sides, *pair) for pair in near.tolist()], bool)]

    def _free_around(self, seed: Seed) -> Ints:
        """Looks twice, since the seed may lie at the rim of its group."""
        near = self._free_near(seed.sides, self._evidence.edges_of(seed.sides, np.array([seed.lower, seed.upper])))
        return self._free_near(seed.sides, _median(self._evidence.edges_of(seed.sides, near)))

    def _candidate(self, sides: Sides, near: Ints) -> Junction | None:
        least = self._evidence.min_clones
        if len(near) < least or len(group := self._agreeing(sides, near)) < least:
            return None
        junction = self.junction(sides, group)
        return junction if junction.is_unlikely and (len(group) > 1 or junction.read_count) else None

    def _agreeing(self, sides: Sides, split_clones: Ints) -> Ints:
        """A quasi-clique of split clones of different pools. Two agree if their breakpoint intervals meet."""
        evidence = self._evidence
        firsts = np.unique(evidence.pieces.pool[split_clones[:, 0]], return_index=True)[1]
        split_clones = split_clones[np.sort(firsts)]
        split_clones = split_clones[(self._shortfalls(sides, split_clones) >= -evidence.scale.overshoot).all(axis=1)]
        if len(split_clones) > _MOST_NODES:  # so deep that a few strays do not matter
            return split_clones
        points = evidence.edges_of(sides, split_clones)
        return split_clones[quasi_clique(intersections(points, points + evidence.scale.tolerance), evidence.settings)]

    def _shortfalls(self, sides: Sides, split_clones: Ints) -> Ints:
        """How far short of the likeliest breakpoint each facing edge stops; negative for one that runs past it."""
        edges = self._evidence.edges_of(sides, split_clones) * (1 - 2 * np.array(sides))
        return np.array([_front(column, self._evidence.scale.tolerance) for column in edges.T]) - edges

    def _weight(self, junction: Junction) -> float:
        """At most 1 for each split clone. True edges crowd at the breakpoint; a shadow's scatter and lack reads."""
        shortfalls = self._shortfalls(junction.sides, junction.split_clones)
        closeness = (1 - shortfalls / self._evidence.scale.reach).clip(0, 1)
        return float(closeness.prod(axis=1).sum()) * (1 if junction.read_count else 0.5)


def _front(edges: Ints, reach: int) -> int:
    """The likeliest limit of edges that stop short of it by exponential distances, among strays."""
    if not len(edges):
        return 0
    ordered = np.sort(edges)
    firsts, sums = ordered.searchsorted(ordered - reach), np.r_[0, np.cumsum(ordered - ordered[0])]
    counts = np.arange(1, len(ordered) + 1) - firsts
    return int(ordered[np.argmax(counts * (reach - (ordered - ordered[0])) + sums[1:] - sums[firsts])])


def is_inverting(junction: Junction) -> bool:
    return junction.sides in ((LEFT, LEFT), (RIGHT, RIGHT))


def _median(points: Ints) -> Ints:
    return np.sort(points, axis=0)[len(points) // 2]
