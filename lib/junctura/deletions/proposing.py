"""The deletions and duplications that one window of the reference suggests."""

from collections.abc import Iterator

from junctura.arrays import Flags
from junctura.composition import DIPLOID
from junctura.deletions.checking import Proposal, checked_deletion, checked_duplication
from junctura.deletions.depth import Depths, Track
from junctura.deletions.direct_repeats import thin_between_copies
from junctura.deletions.ends import End, end_at
from junctura.deletions.jumps import edit_of, jumps_from
from junctura.deletions.recombination import deletion_at, drops_in
from junctura.deletions.thresholds import (
    ABSENT_SHARE,
    LEAST_ALLELE_SHARE,
    LONG,
    SHORTEST_DELETION,
    SHORTEST_DUPLICATION,
)
from junctura.formats.alleles import Edit
from junctura.graph.exploring import Scoring
from junctura.graph.junctions import Junction
from junctura.graph.survey import Survey

_FEW_NODES, _MANY_NODES = 60, 1_000  # of a search; they bound the time


class Proposer:
    def __init__(self, depths: Depths, is_uneven: Flags, haplotypes: int) -> None:
        self._depths, self._is_uneven, self._haplotypes = depths, is_uneven, haplotypes
        self._ploidy = min(haplotypes, DIPLOID)  # the depth cannot show a rarer allele; only its junction can
        total, least = max(float(depths.coverage.sum()), 1.0), max(float(depths.lowest.min()), 1.0)
        self._scoring = Scoring(depths.graph.choose(depths.columns), depths.overlay.copies, total, least / haplotypes)

    def proposals(self, survey: Survey) -> list[Proposal]:
        """From the junctions and the drops that lie in the window itself. Some may come twice."""
        probes = self._depths.probes(survey)
        found = [
            *self._from_detours(survey),
            *self._from_open_junctions(survey, probes, is_arrival=False),
            *self._from_open_junctions(survey, probes, is_arrival=True),
            *self._from_depth(survey, probes),
        ]
        return [proposal for proposal in found if proposal]

    def _from_detours(self, survey: Survey) -> Iterator[Proposal | None]:
        depths, contig = self._depths, survey.window.contig
        losing = [
            j for j in (*survey.departures, *survey.arrivals) if j.detour and j.detour.growth <= -SHORTEST_DELETION
        ]
        for detour in dict.fromkeys(j.detour for j in self._credible(survey, losing) if j.detour):
            yield checked_deletion(
                depths, contig, edit_of(detour, depths, contig), self._ploidy, self._haplotypes > DIPLOID
            )

    def _from_open_junctions(self, survey: Survey, probes: Track, is_arrival: bool) -> Iterator[Proposal | None]:
        """Their branches did not come back nearby. One from a repeat that goes on may belong to another copy."""
        side, k = survey.arrivals if is_arrival else survey.departures, self._depths.graph.k
        junctions = [j for j in side if j.steps >= k and not j.detour and (j.at_gap or j.copies == 1)]
        for position in dict.fromkeys(j.position for j in self._credible(survey, junctions)):
            end = End.at(self._depths, probes, position, is_arrival)
            if (end.is_thin(far=False) or end.is_thick) and end.is_anchored:
                yield self._first_jump(survey.window.contig, position, is_arrival, end)

    def _first_jump(self, contig: int, position: int, is_arrival: bool, end: End) -> Proposal | None:
        """The first that the depth bears out, unless the graph comes back on the spot before that."""
        depths, k = self._depths, self._depths.graph.k
        is_long_loss, is_gain = end.is_thin(far=True), end.is_thick
        nodes = _MANY_NODES if end.is_thin(far=False, share=ABSENT_SHARE) else _FEW_NODES
        for jump in jumps_from(depths, self._scoring, contig, position, is_arrival, nodes):
            goes_back, goes_far = jump.start - jump.end > SHORTEST_DUPLICATION - 2 * k, -jump.growth > LONG
            if (goes_back and not is_gain) or (goes_far and not is_long_loss):
                continue
            other = end_at(depths, contig, jump.start + k if is_arrival else jump.end - k, not is_arrival)
            if (
                not other.is_anchored
                or (goes_back and not other.is_thick)
                or (goes_far and not other.is_thin(far=True))
            ):
                continue
            if not goes_back and jump.growth > -SHORTEST_DELETION:
                return None
            if proposal := (checked_duplication if goes_back else checked_deletion)(depths, contig, jump, self._ploidy):
                return proposal
        return None

    def _from_depth(self, survey: Survey, probes: Track) -> Iterator[Proposal | None]:
        edits = [] if self._is_uneven.all() else thin_between_copies(self._depths, survey, probes)
        for edit in dict.fromkeys(filter(None, (*edits, *self._at_drops(survey, probes)))):
            proposal = checked_deletion(self._depths, survey.window.contig, edit, self._ploidy)
            yield proposal and proposal._replace(has_junction=False)

    def _at_drops(self, survey: Survey, probes: Track) -> Iterator[Edit | None]:
        for sample, coverage in enumerate(self._depths.coverage.tolist()):
            for drop in () if self._is_uneven[sample] else drops_in(probes, sample, coverage, self._ploidy):
                if survey.window.start <= drop.after < survey.window.end:
                    yield deletion_at(self._depths, survey.window.contig, drop, self._ploidy)

    def _credible(self, survey: Survey, junctions: list[Junction]) -> Iterator[Junction]:
        least = (LEAST_ALLELE_SHARE * self._depths.lowest / self._haplotypes).tolist()
        for junction in junctions:
            is_covered = any(count > floor for count, floor in zip(junction.support, least, strict=True))
            if survey.window.start <= junction.position < survey.window.end and (junction.at_gap or is_covered):
                yield junction
