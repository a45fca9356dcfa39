"""find-insertions: scans the reference, and writes the sites and the small variants."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from itertools import chain
from pathlib import Path

from junctura.formats.bed import Regions
from junctura.formats.documents import Document, new_document, write_document
from junctura.formats.fingerprint import fingerprint
from junctura.formats.outputs import staged_outputs
from junctura.formats.reference import Reference
from junctura.formats.scope import Scope
from junctura.formats.vcf import VcfRecord, write_vcf
from junctura.graph.coverage import coverage_warnings, measure_coverage
from junctura.graph.overlay import lay_over
from junctura.graph.storage import Graph
from junctura.graph.survey import Companion, Survey
from junctura.graph.windows import Window, batches_of, windows_of
from junctura.insertions.finding import small_variants
from junctura.insertions.finding.scanner import Findings, Scanner
from junctura.insertions.settings import FindSettings
from junctura.insertions.site_files import site_entry, write_breakpoints
from junctura.insertions.sites import Site
from junctura.runtime.processes import forked_map
from junctura.runtime.progress import progress
from junctura.runtime.resources import Resources
from junctura.runtime.shards import WHOLE, Shard


def find_insertions(
    graph: Graph,
    reference: Reference,
    prefix: Path,
    settings: FindSettings,
    resources: Resources,
    regions: Scope | None = None,
    shard: Shard = WHOLE,
    companion: Companion | None = None,
) -> Document:
    """Writes P.sites.json, P.breakpoints and P.othervariants.vcf, and the files of any companion."""
    inputs = [
        ("graph", graph.path),
        ("reference", reference.path),
        *([("regions", regions.path)] if regions else []),
    ]
    names = [graph.samples[column].name for column in graph.columns_of(settings.use_sample)]
    with staged_outputs(prefix, [path for _, path in inputs]) as outputs:
        overlay = lay_over(graph, reference, resources)
        coverage = measure_coverage(graph, overlay)
        scanner = Scanner(graph, reference, overlay, coverage, settings, resources.threads)
        batches = batches_of(_windows(reference, regions, shard))
        sites: list[Site] = []
        types: Counter[str] = Counter()
        of_companion: list[object] = []
        if companion:
            companion.prepare(overlay, coverage, regions)

        def scan(survey: Survey) -> tuple[Window, Findings, Sequence[object]]:
            window = survey.window
            is_wanted = _touches(regions, window.contig, window.start - 1, window.end + 1)
            findings = scanner.scan(survey) if is_wanted else Findings([], [])
            return window, findings, companion.scan(survey) if companion else ()

        def records() -> Iterator[VcfRecord]:
            """Small variants run to millions, so they go to the file as they come."""
            found = forked_map(lambda batch: list(map(scan, scanner.surveys(batch))), batches, resources.processes())
            for window, findings, others in chain.from_iterable(progress(found, "finding sites", len(batches))):
                of_companion.extend(others)
                sites.extend(s for s in findings.sites if _touches(regions, s.contig, s.start - 1, s.end + 1))
                for record in findings.small_variants:
                    span = window.contig, record.start, record.start + len(record.ref)
                    if _touches(regions, *span) and not reference.is_ambiguous(*span):
                        types["filtered" if record.filters else record.info["TYPE"]] += 1
                        yield record

        write_vcf(
            outputs.path(".othervariants.vcf"),
            records(),
            tool="find-insertions",
            contigs=reference.listed,
            samples=names,
            tags=small_variants.TAGS,
            already_sorted=True,
        )
        document = new_document(
            "sites",
            "find-insertions",
            parameters={**asdict(settings), "kmer_size": graph.k},
            inputs=inputs,
            counts={
                "sites": len(sites),
                "homozygous_sites": sum(site.homozygous for site in sites),
                "one_sided_sites": sum(site.anchors != "both" for site in sites),
                "snps": types["snp"],
                "deletions": types["del"],
                "short_insertions": types["ins"],
                "complex_variants": types["complex"],
                "filtered_small_variants": types["filtered"],
            },
            warnings=[
                *reference.warnings,
                *(regions.warnings if regions else ()),
                *scanner.ploidies.warnings,
                *coverage_warnings(graph, reference, overlay, coverage, scanner.columns),
            ],
            reference=fingerprint(reference.listed),
            shard=asdict(shard),
            graph=graph.checksum,
            samples=names,
            sites=[site_entry(site, reference, graph.k) for site in sites],
        )
        write_breakpoints(outputs.path(".breakpoints"), sites, reference, graph.k)
        write_document(outputs.path(".sites.json"), document)
        if companion:
            companion.write(outputs, of_companion, document)
    return document


def _windows(reference: Reference, regions: Regions | None, shard: Shard) -> list[Window]:
    """A shard takes an equal share of the bases. A window's findings do not depend on where it is cut.

    All of a contig with regions is taken, since a deletion may span a region and have both its ends far from it.
    """
    share = shard.share(reference.size)
    windows, done = [], 0
    for window in windows_of(reference):
        start, end = (
            max(window.start + share.start - done, window.start),
            min(window.start + share.stop - done, window.end),
        )
        done += window.end - window.start
        if start < end and (regions is None or len(regions.on(window.contig))):
            windows.append(replace(window, start=start, end=end))
    return windows


def _touches(regions: Regions | None, contig: int, start: int, end: int) -> bool:
    return regions is None or regions.covered(contig, start, end) > 0
