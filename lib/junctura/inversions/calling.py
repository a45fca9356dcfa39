"""Turns the patterns that the search found into calls: placed, genotyped, filtered and assembled."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from junctura.dna import reverse_complement
from junctura.formats.reference import Reference
from junctura.genotypes import call_genotype
from junctura.graph.overlay import Overlay
from junctura.graph.storage import Graph
from junctura.inversions.anchored import Placement, find_anchored
from junctura.inversions.events import Candidate
from junctura.inversions.evidence import Genotyper, PatternSupport
from junctura.inversions.inside import Inside, assemble_inside
from junctura.inversions.patterns import Pattern
from junctura.inversions.placing import place_patterns
from junctura.inversions.settings import InversionSettings
from junctura.inversions.similarity import similarity
from junctura.inversions.thresholds import LENGTH_TOLERANCE
from junctura.inversions.words import sure_words
from junctura.variants import Genotype
from junctura.variants.circles import on_contig
from junctura.variants.inversions import GraphEvidence, Region, inversion_call
from junctura.variants.ploidy import Ploidies

_BEST_QUALITY = 60  # as for insertions


@dataclass(frozen=True)
class Event:
    pattern: Pattern
    places: list[Placement] = field(default_factory=list)  # if there are any, the first allele is the reference's


class Caller:
    """`overlay` is the reference's, if there is one."""

    def __init__(
        self,
        graph: Graph,
        reference: Reference | None,
        overlay: Overlay | None,
        settings: InversionSettings,
        threads: int,
    ) -> None:
        self._graph, self._reference, self._overlay = graph, reference, overlay
        self._settings, self._threads = settings, threads
        self.columns = graph.columns_of(settings.use_sample)
        self.samples = [graph.samples[column].name for column in self.columns]
        self.ploidies = Ploidies(settings, self.samples, reference.contigs if reference else [])
        self._genotyper = Genotyper(graph, self.columns, settings)
        # The reference holds the inside too, so the walker must not avoid it. Zeros that are only read take no memory.
        self._no_copies = np.zeros(graph.kmer_count, np.uint8)
        found = []
        if reference and overlay:
            found = find_anchored(graph, reference, overlay, self.columns, settings.haplotypes, threads)
        self.anchored = [Event(inversion.pattern, inversion.places) for inversion in found]
        self._anchored_kmers = _junction_kmers(self.anchored, graph.k)

    def candidate(self, pattern: Pattern, junctions: Iterable[int]) -> Candidate:
        is_credible = self._genotyper.support(pattern, is_placed=False).is_credible
        is_anchored = len(pattern.central_kmers(self._graph.k) & self._anchored_kmers) >= 2
        return Candidate(_untidiness(pattern), pattern.paths, tuple(sorted(junctions)), is_credible, is_anchored)

    def placed(self, candidates: Sequence[Candidate]) -> list[Event]:
        """With their places in the reference, if there is one and they are credible."""
        events = [Event(Pattern(*candidate.paths)) for candidate in candidates]
        if not (self._reference and self._overlay):
            return events
        credible = {i: self._oriented(events[i])[0] for i, candidate in enumerate(candidates) if candidate.is_credible}
        patterns, near = list(credible.values()), self._settings.max_length
        places = place_patterns(self._graph, self._reference, self._overlay, patterns, near, self._threads)
        for index, found in zip(credible, places, strict=True):
            if found:
                events[index] = Event(found.pattern, found.places)
        return events

    def call(self, event: Event) -> GraphEvidence | str:
        """A call, or the filter that drops an event with no place. Repeats give too many of those to list."""
        pattern, support = self._oriented(event)
        if not support.is_credible:
            return self._evidence(event, Inside("inversion", pattern), support) if event.places else support.filters[0]
        pairs = zip(self.columns, support.genotypes, strict=True)
        carriers = [column for column, genotype in pairs if genotype.carries_variant] or self.columns
        inside = assemble_inside(self._graph, self._no_copies, carriers, pattern, self._settings, bool(event.places))
        if inside.pattern != pattern:
            support = self._genotyper.support(inside.pattern, is_placed=False)
        return self._evidence(event, inside, support)

    def _oriented(self, event: Event) -> tuple[Pattern, PatternSupport]:
        """With no place, the first allele is the one that the first sample has more of."""
        support = self._genotyper.support(event.pattern, is_placed=bool(event.places))
        first, second = support.genotypes[0].support
        if second <= first or event.places:
            return event.pattern, support
        swapped = event.pattern.swapped_alleles()
        return swapped, self._genotyper.support(swapped, is_placed=False)

    def _genotypes_at(self, region: Region, genotypes: Sequence[Genotype]) -> list[Genotype]:
        """They were called before the place, and so its ploidy, was known."""
        pairs = zip(genotypes, self.ploidies.haplotypes_at(region.contig, region.start), strict=True)
        return [
            one if count == self._settings.haplotypes else call_genotype(*one.support, count) for one, count in pairs
        ]

    def _evidence(self, event: Event, inside: Inside, support: PatternSupport) -> GraphEvidence:
        k, reference, pattern, bases = self._graph.k, self._reference, inside.pattern, inside.bases
        place = event.places[0] if len(event.places) == 1 else None
        length = place.end - place.start if place else len(bases) if bases else None
        homology = place.homology if place else pattern.inverted_repeat(k)
        fits = bases and length and abs(len(bases) - length) <= LENGTH_TOLERANCE * length + k
        region = Region(reference.contigs[place.contig].name, place.start, place.end) if reference and place else None
        genotypes = self._genotypes_at(region, support.genotypes) if region else support.genotypes
        evidence = GraphEvidence(
            call=inversion_call(
                region,
                inside.kind,
                length=length,
                homology=homology,
                quality=min(3 * max(genotype.support[1] for genotype in support.genotypes), _BEST_QUALITY),
                filters=support.filters + ["Translocation"] * (inside.kind == "translocation"),
                genotypes=dict(zip(self.samples, genotypes, strict=True)),
            ),
            kind=inside.kind,
            places=len(event.places),
            homology=homology,
            inside=bases if fits else None,
            paths=tuple(pattern.paths),
            words=tuple(sure_words(self._graph, self.columns, pattern.canonical())),
            similarity=round(similarity(pattern, k), 1),
            path_support=tuple(map(tuple, support.by_path)),
        )
        return on_contig(evidence, reference) if reference else evidence


def _junction_kmers(events: Sequence[Event], k: int) -> set[str]:
    return {
        path[at : at + k]
        for event in events
        for whole in (event.pattern.a_vbar, event.pattern.ubar_b)
        for path in (whole, reverse_complement(whole))
        for at in range(1, len(path) - k)
    }


def _untidiness(pattern: Pattern) -> tuple[int, int]:
    """Beside a repeat, a path may also close through another copy of it, and is then longer or shorter."""
    lengths = list(map(len, pattern.paths))
    return pattern.imbalance() + max(lengths) - min(lengths), max(lengths)
