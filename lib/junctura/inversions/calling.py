"""Turns the patterns that the search found into calls: placed, genotyped, filtered and assembled."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from junctura.dna import reverse_complement
from junctura.formats.reference import Reference
from junctura.graph.overlay import Overlay, lay_over
from junctura.graph.storage import Graph
from junctura.inversions.anchored import Anchored, Placement, find_anchored
from junctura.inversions.evidence import Evidence, similarity, sure_words, weigh
from junctura.inversions.inside import Inside, assemble_inside
from junctura.inversions.patterns import Pattern
from junctura.inversions.placing import place_patterns
from junctura.inversions.settings import InversionSettings
from junctura.runtime.resources import Resources
from junctura.runtime.shards import Shard

Call = dict[str, Any]

_BEST_QUALITY = 60
_LENGTH_TOLERANCE = 0.1


@dataclass(frozen=True)
class Event:
    patterns: list[Pattern]  # ways to spell it, the best first
    places: list[Placement] = field(default_factory=list)  # if there are any, the first allele is the reference's


class Caller:
    def __init__(
        self, graph: Graph, reference: Reference | None, settings: InversionSettings, resources: Resources
    ) -> None:
        self._graph, self._reference, self._settings, self._threads = graph, reference, settings, resources.threads
        self._no_reference = lay_over(graph, None, resources)
        self.columns = graph.columns_of(settings.use_sample)

    def placed(self, events: list[Event], reference: Reference, overlay: Overlay, shard: Shard) -> list[Event]:
        """Every shard knows all anchored inversions. It keeps a share of them, and drops its own finds of any."""
        graph, settings = self._graph, self._settings
        anchored = find_anchored(graph, reference, overlay, self.columns, settings.ploidy, self._threads)
        events = _without(events, anchored, graph.k)
        best = enumerate(map(self._best_pattern, events))
        credible = {index: pattern for index, (pattern, evidence) in best if _is_credible(evidence)}
        places = place_patterns(graph, reference, overlay, list(credible.values()), settings.max_length, self._threads)
        for index, found in zip(credible, places, strict=True):
            if found:
                events[index] = Event([found.pattern], found.places)
        share = shard.share(len(anchored))
        return events + [Event([found.pattern], found.places) for found in anchored[share.start : share.stop]]

    def call(self, event: Event) -> Call | str:
        """A call, or the filter that drops an event with no place. Repeats give too many of those to list."""
        pattern, evidence = self._best_pattern(event)
        if not _is_credible(evidence):
            return self._entry(event, Inside("inversion", pattern)) if event.places else evidence.filters[0]
        pairs = zip(self.columns, evidence.genotypes, strict=True)
        carriers = [column for column, genotype in pairs if genotype.carries_variant] or self.columns
        inside = assemble_inside(self._graph, self._no_reference, carriers, pattern, self._settings, bool(event.places))
        return self._entry(event, inside)

    def _weigh(self, event: Event, pattern: Pattern) -> Evidence:
        return weigh(self._graph, self.columns, pattern, self._settings, bool(event.places))

    def _best_pattern(self, event: Event) -> tuple[Pattern, Evidence]:
        """With no place, the first allele is the one that the first sample has more of."""
        weighed = []
        for pattern in event.patterns:
            evidence = self._weigh(event, pattern)
            first, second = evidence.genotypes[0].support
            if second > first and not event.places:
                pattern = pattern.swapped_alleles()
                evidence = self._weigh(event, pattern)
            if _is_credible(evidence):
                return pattern, evidence
            weighed.append((pattern, evidence))
        return weighed[0]

    def _entry(self, event: Event, inside: Inside) -> Call:
        k, pattern, bases = self._graph.k, inside.pattern, inside.bases
        evidence = self._weigh(event, pattern)
        place = event.places[0] if len(event.places) == 1 else None
        length = place.end - place.start if place else len(bases) if bases else None
        return {
            "kind": inside.kind,
            "filters": evidence.filters + ["Translocation"] * (inside.kind == "translocation"),
            "quality": min(3 * max(genotype.support[1] for genotype in evidence.genotypes), _BEST_QUALITY),
            "contig": self._reference.contigs[place.contig].name if self._reference and place else None,
            "start": place and place.start,
            "end": place and place.end,
            "places": len(event.places),
            "homology": place.homology if place else pattern.inverted_repeat(k),
            "length": length,
            "sequence": bases
            if bases and length and abs(len(bases) - length) <= _LENGTH_TOLERANCE * length + k
            else None,
            "paths": list(pattern.paths),
            "words": sure_words(self._graph, self.columns, pattern.canonical()),
            "similarity": round(similarity(pattern, k), 1),
            "path_support": evidence.supports,
            "genotypes": [asdict(genotype) for genotype in evidence.genotypes],
        }


def _is_credible(evidence: Evidence) -> bool:
    return set(evidence.filters) <= {"Unresolved"}


def _without(events: list[Event], anchored: Sequence[Anchored], k: int) -> list[Event]:
    junction_kmers = {
        path[at : at + k]
        for inversion in anchored
        for whole in (inversion.pattern.a_vbar, inversion.pattern.ubar_b)
        for path in (whole, reverse_complement(whole))
        for at in range(1, len(path) - k)
    }
    return [event for event in events if len(event.patterns[0].central_kmers(k) & junction_kmers) < 2]
