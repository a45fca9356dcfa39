"""find-inversions: searches the graph, genotypes and assembles what it finds, and writes the calls."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path

from junctura.formats.documents import Document, new_document
from junctura.formats.fingerprint import fingerprint
from junctura.formats.outputs import staged_outputs
from junctura.formats.reference import Reference
from junctura.graph.coverage import coverage_warnings, measure_coverage, with_coverages
from junctura.graph.overlay import lay_over
from junctura.graph.storage import Graph
from junctura.inversions.calling import Caller
from junctura.inversions.events import Candidate, events_of, representative_of
from junctura.inversions.hits import Hit
from junctura.inversions.outputs import with_outcomes, with_unsettled, write_inversions
from junctura.inversions.searching import search_graph, seeds_of
from junctura.inversions.settings import InversionSettings
from junctura.runtime.processes import forked_map
from junctura.runtime.progress import progress
from junctura.runtime.resources import Resources
from junctura.runtime.shards import WHOLE, Shard

_HASH_FACTOR = 0x9E3779B1  # Knuth's; by the lowest seed itself, the first shard would own most events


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
        overlay = None
        if reference:
            overlay = lay_over(graph, reference, resources)
            coverage = measure_coverage(graph, overlay)
            warnings = [*reference.warnings, *coverage_warnings(graph, reference, overlay, coverage, columns)]
            graph = with_coverages(graph, coverage.typical)
        caller = Caller(graph, reference, overlay, settings, resources.processes())
        hits, counts = search_graph(graph, columns, settings, resources, shard)
        owner_of, share = _owning_seeds(caller, hits, resources.processes()), seeds_of(graph, shard)
        representatives = [
            representative_of(event)
            for event in events_of(list(owner_of))
            if min((owner_of[candidate] for candidate in event), key=_seed_hash) in share
        ]
        # A shard cannot be sure that it has met all of an event, so it also keeps what each of its candidates gives.
        kept = [candidate for candidate, seed in owner_of.items() if seed in share and shard != WHOLE]
        judged = sorted({*representatives, *kept})
        events = [*caller.placed(judged), *(caller.anchored[index] for index in shard.share(len(caller.anchored)))]
        results = list(
            progress(forked_map(caller.call, events, resources.processes()), "assembling", len(events), "calls")
        )
        outcome_of, anchored = dict(zip(judged, results, strict=False)), results[len(judged) :]
        document = new_document(
            "inversions",
            "find-inversions",
            parameters={**asdict(settings), "kmer_size": graph.k},
            inputs=inputs,
            counts=counts,
            warnings=[*warnings, *caller.ploidies.warnings],
            **({"reference": fingerprint(reference.listed)} if reference else {}),
            shard=asdict(shard),
            graph=graph.checksum,
            samples=caller.samples,
        )
        document = with_outcomes(document, [*(outcome_of[chosen] for chosen in representatives), *anchored], reference)
        if shard != WHOLE:
            document = with_unsettled(document, [(one, outcome_of[one]) for one in sorted(kept)], anchored)
        write_inversions(outputs, document, reference)
    return document


def _owning_seeds(caller: Caller, hits: Iterable[Hit], threads: int) -> dict[Candidate, int]:
    """For each candidate, the seed of lowest hash among those that found it. That seed's shard reports it."""
    seeds = defaultdict(list)
    for hit in hits:
        seeds[hit.pattern, hit.junctions].append(hit.seed)
    candidates = forked_map(lambda found: caller.candidate(*found), list(seeds), threads)
    return dict(zip(candidates, (min(some, key=_seed_hash) for some in seeds.values()), strict=True))


def _seed_hash(seed: int) -> tuple[int, int]:
    return seed * _HASH_FACTOR % 2**32, seed
