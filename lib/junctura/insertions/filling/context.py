"""What all steps of fill share."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Flags, Floats, Ints
from junctura.formats.alleles import Edit
from junctura.formats.reference import Reference
from junctura.graph.coverage import Coverage, local_coverages, with_coverages
from junctura.graph.overlay import Overlay
from junctura.graph.segments import SampleChoice
from junctura.graph.storage import Graph
from junctura.insertions.filling.thresholds import NO_SURPLUS, SHORTEST_REPLACEMENT, SINGLE_COPY
from junctura.insertions.settings import SHORTEST_INSERTION, FillSettings
from junctura.insertions.sites import Site
from junctura.variants.ploidy import Ploidies

_NEARBY = 100  # bases of each flank that give the depth at a site; an amplicon has few more


@dataclass(frozen=True)
class Context:
    graph: Graph
    reference: Reference
    overlay: Overlay
    coverage: Coverage
    settings: FillSettings
    columns: list[int]  # the chosen samples
    ploidies: Ploidies
    is_in_island: bool = False  # a path is known to return, so a walk may follow what the reference has elsewhere

    @cached_property
    def samples(self) -> SampleChoice:
        return self.graph.choose(self.columns)

    @cached_property
    def sample_names(self) -> list[str]:
        return [self.graph.samples[column].name for column in self.columns]

    @cached_property
    def coverages(self) -> Floats:
        return np.array([self.graph.samples[column].kmer_coverage for column in self.columns]).clip(1)

    @cached_property
    def is_uneven(self) -> bool:
        return bool(self.coverage.is_uneven[self.columns].any())

    def at(self, site: Site) -> "Context":
        """With the coverage of the site's flanks, for samples in which it varies."""
        if not self.is_uneven:
            return self
        flanks = (site.leaves - _NEARBY, site.leaves), (site.rejoins, site.rejoins + _NEARBY)
        ranks = self.ranks("N".join(self.reference.bases(site.contig, *flank) for flank in flanks))
        coverages = local_coverages(self.graph, self.overlay, self.coverage, ranks)
        return replace(self, graph=with_coverages(self.graph, coverages))

    def with_limits(self, **limits: Any) -> "Context":
        return replace(self, settings=replace(self.settings, **limits))

    def ahead_of(self, contig: int, position: int, direction: int, first: int, last: int) -> str:
        """The reference between two distances from a position, read rightwards (1) or on the other strand (-1)."""
        bases = self.reference.bases(contig, *sorted((position + direction * first, position + direction * last)))
        return bases if direction > 0 else dna.reverse_complement(bases)

    def codes_ahead(self, contig: int, position: int, direction: int, first: int, last: int) -> Bytes:
        """The same, as codes."""
        codes = self.reference.codes(contig, *sorted((position + direction * first, position + direction * last)))
        return codes if direction > 0 else dna.other_strand(codes)

    def ranks(self, bases: str) -> Ints:
        return self.graph.trace(dna.encode(bases)).ranks

    def counts(self, ranks: Ints) -> Ints:
        """(k-mers, chosen samples)."""
        return self.graph.counts_at(ranks)[:, self.columns]

    def copies(self, ranks: Ints) -> Ints:
        """In the reference; 0 for a k-mer that the graph lacks."""
        copies = np.zeros(len(ranks), np.int64)
        copies[ranks >= 0] = self.overlay.copies[ranks[ranks >= 0]]
        return copies

    def is_single(self, ranks: Ints) -> Flags:
        """The reference holds the k-mer once, and so does the sample."""
        counts = self.counts(ranks).sum(axis=1)
        return np.asarray((self.copies(ranks) == 1) & (counts > 0) & (counts < SINGLE_COPY * self.coverages.sum()))


@dataclass(frozen=True)
class Assembly:
    """What came of one site. A haplotype replaces a stretch of the reference around it."""

    haplotypes: list[Edit] = field(default_factory=list)  # the best first; more than one is an ambiguity
    failure: str = ""
    quality: int = 0
    filters: tuple[str, ...] = ()
    method: str = "graph"
    is_settled: bool = False  # no second opinion could add anything
    open_ends: tuple[str, str] = "", ""  # the first and last bases as the reads of this place spell them, if any do
    middle_from: str = ""  # graph, reference or elements, if the reads did not close it
    # How far the reads of this place confirm it: its left junction plus so many bases, and its right one less so many.
    confirmed_to: tuple[int, int] | None = None
    is_length_open: bool = False  # the haplotypes differ in a loop, of which no read can tell the place
    junction_reads: int = 0  # that cross a junction and fit its flank


def known_end_of(codes: Bytes) -> Bytes:
    """What follows the last unknown base."""
    return codes[codes.tobytes().rfind(dna.UNKNOWN) + 1 :]


def is_small_variant(haplotype: Edit) -> bool:
    """Neither an insertion nor a long stretch that is lost or replaced."""
    return haplotype.growth < SHORTEST_INSERTION and haplotype.end - haplotype.start < 2 * SHORTEST_REPLACEMENT


def is_moved(context: Context, end: str) -> bool:
    """The end is the reference's one copy of something, and the sample has no second: a deletion's far side, say."""
    ranks = context.ranks(end)
    single = ranks[context.copies(ranks) == 1]
    if 2 * len(single) <= len(ranks) * context.overlay.found_share:
        return False
    return bool(np.median(context.counts(single).sum(axis=1)) < NO_SURPLUS * context.coverages.sum())
