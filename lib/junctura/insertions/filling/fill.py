"""fill: assembles every site, and writes the insertions."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path

from junctura.formats.documents import Document, new_document
from junctura.formats.fingerprint import fingerprint
from junctura.formats.outputs import staged_outputs
from junctura.formats.reads.libraries import facing_inward, fragment_limit
from junctura.formats.reads.sources import SampleReads
from junctura.formats.reference import Reference
from junctura.graph.coverage import coverage_warnings, measure_coverage, with_coverages
from junctura.graph.overlay import lay_over
from junctura.graph.storage import Graph
from junctura.insertions.filling.assembling import assemble
from junctura.insertions.filling.calls import describe
from junctura.insertions.filling.classification import Elements
from junctura.insertions.filling.context import Context
from junctura.insertions.filling.gathering import gather_reads
from junctura.insertions.filling.outputs import Outcome, SitePlace, with_outcomes, write_insertions
from junctura.insertions.finding.refining import refine_sites
from junctura.insertions.settings import FillSettings
from junctura.insertions.site_files import SiteList
from junctura.insertions.sites import Site
from junctura.runtime.processes import forked_map
from junctura.runtime.progress import progress
from junctura.runtime.resources import Resources
from junctura.runtime.shards import WHOLE, Shard
from junctura.variants.circles import on_contig
from junctura.variants.ploidy import Ploidies


def fill_sites(
    graph: Graph,
    reference: Reference,
    site_list: SiteList,
    prefix: Path,
    settings: FillSettings,
    resources: Resources,
    reads: Sequence[SampleReads] = (),
    elements: Elements | None = None,
    shard: Shard = WHOLE,
) -> Document:
    """Writes P.insertions.json, .vcf and .fasta."""
    inputs = [("graph", graph.path), ("reference", reference.path), ("sites", site_list.path)]
    inputs += [("reads", file.path) for sample in reads for file in sample.files]
    inputs += [("elements", elements.path)] if elements else []
    columns = graph.columns_of(settings.use_sample or _searched_samples(graph, site_list))
    with staged_outputs(prefix, [path for _, path in inputs]) as outputs:
        overlay = lay_over(graph, reference, resources)
        coverage = measure_coverage(graph, overlay)
        reads = [facing_inward(sample, reference) for sample in reads]
        fitted = replace(settings, max_fragment=fragment_limit(reads, settings.max_fragment))
        ploidies = Ploidies(settings, [graph.samples[column].name for column in columns], reference.contigs)
        context = Context(
            with_coverages(graph, coverage.typical), reference, overlay, coverage, fitted, columns, ploidies
        )
        all_sites, unseen = site_list.sites, list[Site]()
        if not site_list.is_exact:
            all_sites, unseen = refine_sites(graph, reference, overlay, coverage, all_sites, columns, settings)
        sites = _share(all_sites, shard)
        # Reads are gathered for all sites, so that what a site gets does not depend on the shards.
        recruited, read_count, read_warnings = (
            gather_reads(context, all_sites, reads, resources) if reads and sites else (None, 0, [])
        )

        def fill(site: Site) -> Outcome:
            local = context.at(site)
            outcome = describe(local, site, assemble(local, recruited, site, elements), elements)
            return outcome if isinstance(outcome, str) else on_contig(outcome, reference)

        results = progress(forked_map(fill, sites, resources.processes()), "assembling", len(sites), "sites")
        outcomes = [*zip(sites, results, strict=True), *((site, "no_junction") for site in _share(unseen, shard))]
        document = new_document(
            "insertions",
            "fill",
            parameters=asdict(settings),
            inputs=inputs,
            counts={"reads": read_count},
            warnings=[
                *reference.warnings,
                *ploidies.warnings,
                *coverage_warnings(graph, reference, overlay, coverage, columns),
                *read_warnings,
                *site_list.warnings,
                *(warning for sample in reads for warning in sample.warnings),
            ],
            reference=fingerprint(reference.listed),
            shard=asdict(_part_of(site_list.shard, shard)),
            graph=graph.checksum,
            samples=context.sample_names,
            coverage=float(context.coverages.sum()),
        )
        document = with_outcomes(document, [(_place(site, reference), got) for site, got in outcomes], reference)
        write_insertions(outputs, document, reference)
    return document


def _searched_samples(graph: Graph, site_list: SiteList) -> list[str]:
    """Sites that were found in some of a graph's samples are filled from the same ones."""
    known = {sample.name for sample in graph.samples}
    return site_list.samples if known.issuperset(site_list.samples) else []


def _part_of(outer: Shard, inner: Shard) -> Shard:
    return replace(inner, index=(outer.index - 1) * inner.count + inner.index, count=outer.count * inner.count)


def _share(sites: list[Site], shard: Shard) -> list[Site]:
    share = shard.share(len(sites))
    return sites[share.start : share.stop]


def _place(site: Site, reference: Reference) -> SitePlace:
    site = site.on_circle(reference.contigs[site.contig].length)
    return SitePlace(reference.contigs[site.contig].name, site.leaves, site.rejoins)
