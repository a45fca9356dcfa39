"""find-inversions: searches the graph, weighs and assembles what it finds, and writes the calls."""

from collections import Counter
from dataclasses import asdict
from pathlib import Path

from junctura.formats.documents import Document, new_document
from junctura.formats.fingerprint import fingerprint
from junctura.formats.outputs import staged_outputs
from junctura.formats.reference import Reference
from junctura.graph.coverage import coverage_warnings, measure_coverage, with_coverages
from junctura.graph.overlay import lay_over
from junctura.graph.storage import Graph
from junctura.inversions.calling import Caller, Event
from junctura.inversions.outputs import in_order, write_inversions
from junctura.inversions.searching import search_graph
from junctura.inversions.settings import InversionSettings
from junctura.runtime.progress import progress
from junctura.runtime.resources import Resources
from junctura.runtime.shards import WHOLE, Shard
from junctura.runtime.threads import ordered_map


def find_inversions(
    graph: Graph,
    reference: Reference | None,
    prefix: Path,
    settings: InversionSettings,
    resources: Resources,
    shard: Shard = WHOLE,
) -> Document:
    """Writes P.inversions.json and .fasta, and with a reference .vcf."""
    inputs = [("graph", graph.path), *([("reference", reference.path)] if reference else [])]
    columns, warnings = graph.columns_of(settings.use_sample), []
    with staged_outputs(prefix, [path for _, path in inputs]) as outputs:
        if reference:
            overlay = lay_over(graph, reference, resources)
            coverage = measure_coverage(graph, overlay)
            warnings = coverage_warnings(graph, reference, overlay, coverage, columns)
            graph = with_coverages(graph, coverage.typical)
        caller = Caller(graph, reference, settings, resources)
        found, counts = search_graph(graph, caller.columns, settings, resources.threads, shard)
        events = [Event(patterns) for patterns in found]
        if reference:
            events = caller.placed(events, reference, overlay, shard)
        results = list(
            progress(ordered_map(caller.call, events, resources.threads), "assembling", len(events), "calls")
        )
        calls = in_order((result for result in results if isinstance(result, dict)), reference)
        dropped = Counter(f"dropped_{result.lower()}" for result in results if isinstance(result, str))
        passing = [call for call in calls if not call["filters"]]
        document = new_document(
            "inversions",
            "find-inversions",
            parameters={**asdict(settings), "kmer_size": graph.k},
            inputs=inputs,
            counts={
                "passing": len(passing),
                "placed": sum(call["contig"] is not None for call in passing),
                "filtered": len(calls) - len(passing),
                **counts,
                **dict(sorted(dropped.items())),
            },
            warnings=warnings,
            **({"reference": fingerprint(reference.contigs)} if reference else {}),
            shard=asdict(shard),
            graph=graph.checksum,
            samples=[graph.samples[column].name for column in caller.columns],
            inversions=calls,
        )
        write_inversions(outputs, document, reference)
    return document
