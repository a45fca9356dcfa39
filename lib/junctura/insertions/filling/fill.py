"""fill: assembles every site, and writes the insertions."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path

from junctura.formats.documents import Document, new_document, write_document
from junctura.formats.fingerprint import fingerprint
from junctura.formats.outputs import staged_outputs
from junctura.formats.reads.sources import SampleReads
from junctura.formats.reference import Reference
from junctura.formats.vcf import write_vcf
from junctura.graph.overlay import lay_over, mismatch_warnings
from junctura.graph.storage import Graph
from junctura.insertions import vcf
from junctura.insertions.filling.calls import Call, describe
from junctura.insertions.filling.classification import Elements
from junctura.insertions.filling.context import Context
from junctura.insertions.filling.from_graph import assemble_from_graph
from junctura.insertions.filling.from_reads import assemble_from_reads, gather_reads
from junctura.insertions.filling.rivals import superseded
from junctura.insertions.finding.refining import refine_sites
from junctura.insertions.settings import FillSettings
from junctura.insertions.site_files import SiteList
from junctura.insertions.sites import Site
from junctura.runtime.progress import progress
from junctura.runtime.resources import Resources
from junctura.runtime.shards import WHOLE, Shard
from junctura.runtime.threads import ordered_map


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
        context = Context(graph, reference, lay_over(graph, reference, resources), settings, columns)
        share = shard.share(len(site_list.sites))
        sites = site_list.sites[share.start : share.stop]
        unseen: list[Site] = []
        if not site_list.is_exact:
            sites, unseen = refine_sites(graph, reference, context.overlay, sites, columns, settings)
        ground, read_count = gather_reads(context, sites, reads, resources) if reads and sites else (None, 0)

        def fill(site: Site) -> Call | str:
            assembly = assemble_from_reads(context, ground, site) if ground else assemble_from_graph(context, site)
            return describe(context, site, assembly, elements)

        results = list(progress(ordered_map(fill, sites, resources.threads), "assembling", len(sites), "sites"))
        calls, unfilled = _settle(context, [*sites, *unseen], [*results, *["no_junction"] * len(unseen)])
        document = new_document(
            "insertions",
            "fill",
            parameters=asdict(settings),
            inputs=inputs,
            counts={
                "sites": len(sites) + len(unseen),
                "reads": read_count,
                "passing": sum(not call["filters"] for call in calls),
                "filtered": sum(bool(call["filters"]) for call in calls),
                **{f"unfilled_{reason}": n for reason, n in sorted(Counter(e["reason"] for e in unfilled).items())},
            },
            warnings=[
                *mismatch_warnings(graph, reference, context.overlay),
                *site_list.warnings,
                *(warning for sample in reads for warning in sample.warnings),
            ],
            reference=fingerprint(reference.contigs),
            shard=asdict(_part_of(site_list.shard, shard)),
            graph=graph.checksum,
            samples=[graph.samples[column].name for column in columns],
            insertions=calls,
            unfilled=unfilled,
        )
        write_document(outputs.path(".insertions.json"), document)
        _write_fasta(outputs.path(".insertions.fasta"), calls)
        records = vcf.records(document, reference)
        write_vcf(
            outputs.path(".insertions.vcf"),
            records,
            tool="fill",
            contigs=reference.contigs,
            samples=document["samples"],
            tags=vcf.TAGS,
        )
    return document


def _searched_samples(graph: Graph, site_list: SiteList) -> list[str]:
    """Sites that were found in some of a graph's samples are filled from the same ones."""
    known = {sample.name for sample in graph.samples}
    return site_list.samples if known.issuperset(site_list.samples) else []


def _part_of(outer: Shard, inner: Shard) -> Shard:
    return replace(inner, index=(outer.index - 1) * inner.count + inner.index, count=outer.count * inner.count)


def _settle(context: Context, sites: list[Site], results: list[Call | str]) -> tuple[list[Call], list[Document]]:
    """The calls in order, each event once, and an entry for each site that gave none."""
    made = [(site, result) for site, result in zip(sites, results, strict=True) if not isinstance(result, str)]
    made.sort(key=lambda pair: (pair[0].contig, pair[1]["start"], pair[0]))
    repeats = superseded([call for _, call in made], float(context.coverages.sum()))
    calls = [call for index, (_, call) in enumerate(made) if index not in repeats]
    failed = [(site, result) for site, result in zip(sites, results, strict=True) if isinstance(result, str)]
    failed += [(made[index][0], "same_as_another") for index in repeats]
    return calls, [
        {
            "contig": context.reference.contigs[site.contig].name,
            "leaves": site.leaves,
            "rejoins": site.rejoins,
            "reason": reason,
        }
        for site, reason in sorted(failed)
    ]


def _write_fasta(path: Path, calls: Sequence[Call]) -> None:
    """Each closed insertion and its alternatives, named by the contig and the VCF's POS."""
    with path.open("w", encoding="utf-8", errors="surrogateescape") as file:
        for call in calls:
            sequences = (
                [call["sequence"], *(rival["bases"] for rival in call["alternatives"])] if "sequence" in call else []
            )
            for number, bases in enumerate(sequences, 1):
                name = f"{call['contig']}_{call['start']}_{call['length']}" + (
                    f"_{number}" if len(sequences) > 1 else ""
                )
                status = ",".join(call["filters"]) or "PASS"
                file.write(f">{name} length={len(bases)} coverage={call['coverage']} filter={status}\n{bases}\n")
