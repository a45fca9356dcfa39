"""Decides which events are reported, with what quality and which filters."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist

from junctura.clones.clustering.breakpoints import Breakpoint
from junctura.clones.clustering.chance import Places
from junctura.clones.clustering.events import Event
from junctura.clones.clustering.evidence import CohortEvidence
from junctura.clones.clustering.genotyping import Genotyper, with_a_carrier
from junctura.clones.clustering.pieces import LEFT
from junctura.clones.thresholds import CLEAR_EXCESS, DOUBLED_DEPTH, EMPTY_DEPTH, LOWEST_QUALITY
from junctura.variants import Genotype

_HIGHEST_QUALITY = 999  # beyond three digits it says nothing more


@dataclass(frozen=True)
class Verdict:
    event: Event
    quality: float
    filters: list[str]
    genotypes: list[Genotype]
    in_duplicons: bool


class Judge:
    def __init__(self, evidence: CohortEvidence, knows_gaps: bool) -> None:
        self._evidence, self._knows_gaps = evidence, knows_gaps
        self._min_size = evidence.settings.min_size or 0
        self._places = Places(evidence)
        self._genotypers = [Genotyper(evidence, sample) for sample in range(len(evidence.samples))]

    def verdict(self, event: Event) -> Verdict | None:
        """None for an event of an unwanted size, one that chance would make, or one with several weaknesses."""
        evidence, settings = self._evidence, self._evidence.settings
        points = sorted(filter(None, (event.start, event.end, event.target)), key=lambda point: point.place)
        on_one_contig = self._on_one_contig(points)
        in_range = on_one_contig and points[-1].low - points[0].high <= settings.max_size
        if on_one_contig and (points[-1].high - points[0].low < self._min_size or not (in_range or event.target)):
            return None
        in_duplicons = all(evidence.duplicons.touches(point.low, point.high) for point in points)
        quality = self._quality(event, in_duplicons, in_range)
        if quality <= 0 or quality < min(LOWEST_QUALITY, settings.min_quality):
            return None

        genotypes = with_a_carrier([genotyper.genotype(event) for genotyper in self._genotypers])
        carriers = [g for g, genotype in zip(self._genotypers, genotypes, strict=True) if genotype.carries_variant]
        needs_reads = len(event.junctions) == 1 and not (in_duplicons and self._is_no_gap(event))
        weaknesses = {
            "LowQual": quality < settings.min_quality,
            "NoCarrier": not carriers,
            "NoReads": needs_reads and not event.junctions[0].read_count,
        }
        if sum(weaknesses.values()) > 1:
            return None
        exclusions = {
            "Gap": self._gap_share(event) > settings.max_gap_share,
            "SegDup": settings.filter_segdups and in_duplicons,
        }
        filters = [name for name, applies in (weaknesses | exclusions).items() if applies]
        return Verdict(self._as_fold_back(event, carriers), quality, filters, genotypes, in_duplicons)

    def _quality(self, event: Event, in_duplicons: bool, in_range: bool) -> float:
        """-10 log10 of the events as good as this one that chance is expected to make in the whole genome."""
        if in_duplicons:
            places = self._places.between_duplicons(in_range, bool(event.target))
        else:
            places = self._places.with_reads([j.read_count for j in event.junctions], in_range, bool(event.target))
        log_expected = sum(junction.log_chance for junction in event.junctions) + places + event.log_leeway
        if len(event.junctions) == len(event.junctions[0].split_clones) == 1:
            # One clone may be a chimera. The depth must bear it out.
            excess = self._depth_excess(event)
            if excess < CLEAR_EXCESS:
                return 0
            log_expected += math.log10(NormalDist().cdf(-min(excess, 2 * CLEAR_EXCESS)))
        return round(min(-10 * log_expected, _HIGHEST_QUALITY), 1)

    def _depth_excess(self, event: Event) -> float:
        """How far the depth of the one split clone's sample leans the way that the event needs."""
        direction = {"DEL": -1, "DUP:TANDEM": 1}.get(event.type)
        genotyper = self._genotypers[self._evidence.pieces.sample[event.junctions[0].split_clones[0, 0]]]
        return direction * genotyper.depth(event.start.place, event.end.place).excess if direction else 0

    def _on_one_contig(self, points: Sequence[Breakpoint]) -> bool:
        return len({self._evidence.axis.locate(point.place)[0] for point in points}) == 1

    def _gap_share(self, event: Event) -> float:
        start, end = event.start.place, event.end.place
        has_length = start < end and self._on_one_contig([event.start, event.end])
        return self._evidence.gaps.covered(start, end) / (end - start) if has_length else 0

    def _is_no_gap(self, event: Event) -> bool:
        """An assembly gap that nobody has told of splits clones just as a homozygous deletion does."""
        if event.type != "DEL" or self._knows_gaps:
            return True
        return any(g.depth(event.start.place, event.end.place).ratio > EMPTY_DEPTH for g in self._genotypers)

    def _as_fold_back(self, event: Event, carriers: list[Genotyper]) -> Event:
        """An inverted copy right beside its source shows one junction only, with more clones than usual between."""
        if event.type != "BND":
            return event
        for carrier in carriers:
            depth = carrier.depth(event.start.place, event.end.place)
            if depth.ratio >= DOUBLED_DEPTH and depth.excess >= CLEAR_EXCESS:
                target = event.start if event.junctions[0].sides[0] == LEFT else event.end
                return replace(event, type="DUP:INV", target=target)
        return event
