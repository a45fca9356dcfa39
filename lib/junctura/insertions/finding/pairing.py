"""Pairs the points where the sample leaves the reference with the points where it comes back."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass

from junctura.graph.junctions import Detour, Junction
from junctura.insertions.settings import SHORTEST_INSERTION
from junctura.insertions.sites import Anchors, Site
from junctura.insertions.thresholds import LEAST_ALLELE_SHARE, LONE_BRANCH_IN_K, PAIRING_REACH_IN_K


@dataclass(frozen=True)
class Pairing:
    contig: int
    k: int
    max_homology: int
    haplotype_coverages: tuple[float, ...]  # for each chosen sample

    def sites(self, departures: list[Junction], arrivals: list[Junction]) -> list[Site]:
        """Both lists are sorted by position."""
        departures, arrivals = ([j for j in side if self._is_credible(j)] for side in (departures, arrivals))
        found = [*self._open_sites(departures, arrivals, "left"), *self._open_sites(arrivals, departures, "right")]
        for junction in (*departures, *arrivals):
            detour = junction.detour
            if detour and self.is_trusted(junction) and self._is_insertion(detour):
                found.append(Site(self.contig, detour.leaves, detour.rejoins, "both", junction.at_gap))
        # The same site is met from both sides; it is homozygous if either side says so.
        return list({(site.leaves, site.rejoins, site.anchors): site for site in sorted(found)}.values())

    def is_trusted(self, junction: Junction) -> bool:
        """A detour from a repeated k-mer may belong to any of its copies, unless the reference's path is missing."""
        return (junction.at_gap or junction.copies == 1) and self._is_well_covered(junction)

    def _is_insertion(self, detour: Detour) -> bool:
        return detour.growth >= SHORTEST_INSERTION and detour.leaves - detour.rejoins <= self.max_homology

    def _is_well_covered(self, junction: Junction) -> bool:
        pairs = zip(junction.support, self.haplotype_coverages, strict=True)
        is_novel_and_covered = any(count >= LEAST_ALLELE_SHARE * coverage for count, coverage in pairs if count)
        return is_novel_and_covered or (junction.at_gap and junction.steps > 0 and not junction.novel_kmers)

    def _is_credible(self, junction: Junction) -> bool:
        return junction.at_gap or self._is_well_covered(junction)

    def _is_open(self, junction: Junction) -> bool:
        """No variant on the spot explains it. A far detour may be the insertion's own likeness to a place nearby."""
        detour = junction.detour
        is_other_copy = junction.runs_beside and not junction.at_gap
        return not is_other_copy and (detour is None or abs(detour.growth) >= self.k)

    def _open_sites(self, junctions: list[Junction], others: list[Junction], side: Anchors) -> Iterator[Site]:
        positions = [other.position for other in others]
        for junction in filter(self._is_open, junctions):
            at, reach = junction.position, PAIRING_REACH_IN_K * self.k
            near = others[bisect_left(positions, at - reach) : bisect_right(positions, at + reach)]
            pairs = [(junction, other) if side == "left" else (other, junction) for other in near]
            best = min(filter(self._may_pair, pairs), key=self._unlikeliness, default=None)
            if best:
                yield Site(self.contig, best[0].position, best[1].position, "both", best[0].at_gap or best[1].at_gap)
            elif self._stands_alone(junction):
                yield Site(self.contig, at, at, side, junction.at_gap)

    def _may_pair(self, pair: tuple[Junction, Junction]) -> bool:
        departure, arrival = pair
        homology = departure.position - arrival.position
        if homology > self.max_homology or not any(map(self._is_well_covered, pair)):
            return False
        if (
            departure.detour
            and departure.detour == arrival.detour
            and departure.detour.growth < 0
            and all(map(self.is_trusted, pair))
        ):
            return False  # the two ends of a deletion
        # Repeats have many branches, and two of them meet by chance unless they meet exactly.
        is_placed = any((junction.at_gap or junction.copies == 1) and self._is_open(junction) for junction in pair)
        return is_placed or (0 <= homology < self.k and all(map(self._is_open, pair)))

    def _unlikeliness(self, pair: tuple[Junction, Junction]) -> tuple[int, int]:
        homology = pair[0].position - pair[1].position
        return sum(not self._is_open(junction) for junction in pair), homology if homology >= 0 else self.k - homology

    def _stands_alone(self, junction: Junction) -> bool:
        return self.is_trusted(junction) and junction.detour is None and junction.steps >= LONE_BRANCH_IN_K * self.k
