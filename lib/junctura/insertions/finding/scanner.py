"""Finds the sites and the small variants in windows of the reference."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from junctura.arrays import Floats
from junctura.formats.reference import Reference
from junctura.formats.vcf import VcfRecord
from junctura.genotypes import call_genotype, is_too_deep
from junctura.graph.branch_kernels import Strand
from junctura.graph.branches import STEPS_IN_KMERS, branch_points, branch_search, trace_strand
from junctura.graph.coverage import Coverage, with_coverages
from junctura.graph.junctions import Detour, Junction, arrivals, departures
from junctura.graph.overlay import Overlay
from junctura.graph.storage import Graph
from junctura.graph.survey import Survey
from junctura.graph.windows import Joined, Window
from junctura.insertions.finding.pairing import Pairing
from junctura.insertions.finding.small_variants import small_variant_records
from junctura.insertions.settings import SHORTEST_INSERTION, FindSettings
from junctura.insertions.sites import Site
from junctura.insertions.thresholds import LONE_BRANCH_IN_K, LONGEST_DELETION
from junctura.tandem_repeats import LONG_REPEAT, find_tandem_repeats
from junctura.variants.ploidy import Ploidies

_BRANCHING_SPAN = 100  # bases before a site, in which --max-branching counts branches
_SMALLEST_CIRCLE = 500  # bases. A judgement: hardly a plasmid is smaller, and no target site is nearly as long.


@dataclass(frozen=True)
class Findings:
    """Sorted by position. A window has those that start in it."""

    sites: list[Site]
    small_variants: list[VcfRecord]


class Scanner:
    def __init__(
        self,
        graph: Graph,
        reference: Reference,
        overlay: Overlay,
        coverage: Coverage,
        settings: FindSettings,
        threads: int = 1,
    ) -> None:
        self._graph, self._reference, self._settings = graph, reference, settings
        self.columns = graph.columns_of(settings.use_sample)
        self.ploidies = Ploidies(settings, [graph.samples[column].name for column in self.columns], reference.contigs)
        # Where the depth is uneven, a branch need only reach that of the thin places; fill knows the depth at a site.
        self._lowest, self._highest = coverage.low[self.columns], coverage.high[self.columns]
        self._absent_kmers = cache(self._count_absent_kmers)
        farthest = max(settings.max_homology, LONGEST_DELETION)
        self._search = branch_search(
            with_coverages(graph, coverage.low),
            overlay,
            self.columns,
            settings.haplotypes,
            settings.max_copies,
            farthest,
            threads,
        )
        self._margin = farthest + 2 * STEPS_IN_KMERS * graph.k

    def surveys(self, batch: list[Window]) -> Iterator[Survey]:
        """Most short contigs have no branch, and one look at them all tells which. Those with no reads are left out."""
        if len(batch) == 1:
            yield self.survey(batch[0])
            return
        graph, search = self._graph, self._search
        joined = Joined(self._reference, batch, before=self._margin, after=self._margin)
        codes, segments, ranks = strand = trace_strand(graph, search, joined.codes)
        branching, bounds = set(joined.owners(branch_points(graph, search, strand)).tolist()), joined.bounds.tolist()
        for index in np.flatnonzero(np.diff(np.flatnonzero(ranks >= 0).searchsorted(joined.bounds))).tolist():
            start, gap = bounds[index], bounds[index + 1] - 1
            kmers = slice(start, gap - graph.k + 1)
            plain = Strand(codes[start:gap], segments[kmers], ranks[kmers])
            window, origin = batch[index], int(joined.origins[index])
            yield self.survey(window) if index in branching else Survey(window, origin, plain, [], [])

    def survey(self, window: Window) -> Survey:
        graph, search, margin = self._graph, self._search, self._margin
        origin = self._reference.clipped(window.contig, window.start - margin)
        strand = trace_strand(graph, search, self._reference.codes(window.contig, origin, window.end + margin))
        leaving, returning = departures(graph, search, strand, origin), arrivals(graph, search, strand, origin)
        if self._reference.contigs[window.contig].is_circular:
            leaving, returning = (
                [self._on_circle(window.contig, one) for one in side] for side in (leaving, returning)
            )
        return Survey(window, origin, strand, leaving, returning)

    def _on_circle(self, contig: int, junction: Junction) -> Junction:
        """One that goes back is no duplication if the sample lacks the rest of the circle. It is that loss's."""
        back = junction.detour.leaves - junction.detour.rejoins if junction.detour and junction.at_gap else 0
        if back < _SMALLEST_CIRCLE or 2 * self._absent_kmers(contig) < self._reference.contigs[contig].length - back:
            return junction
        return replace(junction, detour=None, steps=STEPS_IN_KMERS * self._graph.k)

    def _count_absent_kmers(self, contig: int) -> int:
        return int((trace_strand(self._graph, self._search, self._reference.codes(contig)).ranks < 0).sum())

    def scan(self, survey: Survey) -> Findings:
        if not (survey.departures or survey.arrivals):
            return Findings([], [])
        window, strand, origin = survey.window, survey.strand, survey.origin
        sites, detours = self._sites_and_detours(survey)
        length = self._reference.contigs[window.contig].length
        records = {
            (record.start, record.ref, record.alt): record
            for detour, support in detours.items()
            if detour.growth < SHORTEST_INSERTION
            for record in self._small_variants(window.contig, detour, support, strand, origin)
            if window.start <= record.start < window.end and record.start + len(record.ref) <= length
        }
        return Findings([site.on_circle(length) for site in sites], [records[key] for key in sorted(records)])

    def sites_in(self, window: Window) -> list[Site]:
        return self._sites_and_detours(self.survey(window))[0]

    def _sites_and_detours(self, survey: Survey) -> tuple[list[Site], dict[Detour, tuple[float, ...]]]:
        """Each trusted detour has its support."""
        graph, settings, leaving, returning = self._graph, self._settings, survey.departures, survey.arrivals
        window, strand, origin = survey.window, survey.strand, survey.origin
        pairing = Pairing(
            window.contig, graph.k, settings.max_homology, tuple((self._lowest / settings.haplotypes).tolist())
        )
        paired = pairing.sites(leaving, returning)
        sites = [
            site
            for site in paired
            if window.start <= site.leaves < window.end and self._is_wanted(site, strand, origin)
        ]
        if settings.skip_repeats:
            sites = _outside_long_repeats(sites, survey, graph.k)
        detours = {j.detour: j.support for j in (*leaving, *returning) if j.detour and pairing.is_trusted(j)}
        # A SNP beside a site shares its branch, so it has no detour of its own.
        beside = [site for site in paired if site.rejoins > site.leaves]
        for junctions, positions in ((leaving, {s.leaves for s in beside}), (returning, {s.rejoins for s in beside})):
            detours |= {
                j.snp: j.support for j in junctions if j.snp and j.position in positions and pairing.is_trusted(j)
            }
        return sites, detours

    def _is_wanted(self, site: Site, strand: Strand, origin: int) -> bool:
        if site.homozygous:
            return True
        most, last_kmer = self._settings.max_branching, site.leaves - origin - self._graph.k
        before = strand.segments[max(last_kmer - _BRANCHING_SPAN, 0) : last_kmer + 1]
        return not self._settings.homozygous_only and (most is None or int(np.count_nonzero(np.diff(before))) <= most)

    def _small_variants(
        self, contig: int, detour: Detour, support: tuple[float, ...], strand: Strand, origin: int
    ) -> Iterator[VcfRecord]:
        kept = self._reference_support(detour, strand, origin)
        if kept is None:
            return
        haplotypes = self.ploidies.haplotypes_at(self._reference.contigs[contig].name, detour.leaves)
        genotypes = list(map(call_genotype, kept, support, haplotypes))
        carriers = [pair for pair in zip(genotypes, self._highest, strict=True) if pair[0].carries_variant]
        if any("0" not in genotype.call or not self._settings.homozygous_only for genotype, _ in carriers):
            is_paralog = all(is_too_deep(*carrier) for carrier in carriers)
            yield from small_variant_records(self._reference, contig, detour, self._graph.k, genotypes, is_paralog)

    def _reference_support(self, detour: Detour, strand: Strand, origin: int) -> Floats | None:
        """Each sample's mean count of the k-mers that the detour avoids, or None if all of them are repeated."""
        ranks = strand.ranks[detour.leaves - origin - self._graph.k + 1 : detour.rejoins - origin]
        ranks = ranks[(ranks < 0) | (self._search.copies[ranks] == 1)]
        return self._graph.counts_at(ranks)[:, self.columns].mean(axis=0) if len(ranks) else None


def _outside_long_repeats(sites: list[Site], survey: Survey, k: int) -> list[Site]:
    """A site inside one stays if both its junctions meet, and lead into foreign sequence and not to other units."""
    repeats = find_tandem_repeats(survey.strand.codes) + survey.origin
    starts, ends = repeats[np.diff(repeats)[:, 0] >= LONG_REPEAT].T.tolist()
    foreign = {
        junction.position
        for junction in (*survey.departures, *survey.arrivals)
        if junction.detour is None and not junction.runs_beside and junction.steps >= LONE_BRANCH_IN_K * k
    }

    def is_inside(site: Site) -> bool:
        repeat = bisect_right(starts, site.start + k) - 1
        return repeat >= 0 and site.end <= ends[repeat] + k

    def is_foreign(site: Site) -> bool:
        return site.anchors == "both" and site.end - site.start < k and {site.leaves, site.rejoins} <= foreign

    return [site for site in sites if not is_inside(site) or is_foreign(site)]
