"""What all steps of fill share."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from junctura import dna
from junctura.arrays import Floats, Ints
from junctura.formats.alleles import Edit
from junctura.formats.reference import Reference
from junctura.graph.coverage import Coverage, local_coverages, with_coverages
from junctura.graph.overlay import Overlay
from junctura.graph.segments import SampleChoice
from junctura.graph.storage import Graph
from junctura.insertions.settings import FillSettings
from junctura.insertions.sites import Site

_NEARBY = 100  # bases of each flank that give the depth at a site; an amplicon has few more


@dataclass(frozen=True)
class Context:
    graph: Graph
    reference: Reference
    overlay: Overlay
    coverage: Coverage
    settings: FillSettings
    columns: list[int]  # the chosen samples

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


@dataclass(frozen=True)
class Assembly:
    """What came of one site. A haplotype replaces a stretch of the reference around it."""

    haplotypes: list[Edit] = field(default_factory=list)  # the best first; more than one is an ambiguity
    failure: str = ""
    quality: int = 0
    filters: tuple[str, ...] = ()
    method: str = "graph"
    open_ends: tuple[str, str] | None = None  # of an insertion that could not be closed: its first and last bases
    junction_reads: int = 0  # that cross a junction and fit its flank
