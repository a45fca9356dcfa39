"""find-inversions: searches the graph, weighs and assembles what it finds, and writes the calls."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from junctura.dna import reverse_complement
from junctura.formats.documents import Document, new_document, write_document
from junctura.formats.fingerprint import fingerprint
from junctura.formats.outputs import staged_outputs
from junctura.formats.reference import Reference
from junctura.formats.vcf import write_vcf
from junctura.graph.overlay import Overlay, lay_over, mismatch_warnings
from junctura.graph.storage import Graph
from junctura.inversions import vcf
from junctura.inversions.anchored import Anchored, Placement, find_anchored
from junctura.inversions.evidence import Evidence, similarity, sure_words, weigh
from junctura.inversions.inside import Inside, assemble_inside
from junctura.inversions.patterns import WORD_NAMES, Pattern
from junctura.inversions.placing import place_patterns
from junctura.inversions.searching import search_graph
from junctura.inversions.settings import InversionSettings
from junctura.runtime.progress import progress
from junctura.runtime.resources import Resources
from junctura.runtime.shards import WHOLE, Shard
from junctura.runtime.threads import ordered_map

Call = dict[str, Any]

_BEST_QUALITY = 60


@dataclass
class _Event:
    patterns: list[Pattern]  # ways to spell it, the best first
    places: list[Placement] = field(default_factory=list)  # if there are any, the first allele is the reference's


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
    columns = graph.columns_of(settings.use_sample)
    with staged_outputs(prefix, [path for _, path in inputs]) as outputs:
        found, counts = search_graph(graph, columns, settings, resources.threads, shard)
        events, warnings = [_Event(patterns) for patterns in found], []
        if reference:
            overlay = lay_over(graph, reference, resources)
            events = _placed(graph, reference, overlay, columns, events, settings, resources.threads, shard)
            warnings = mismatch_warnings(graph, reference, overlay)
        blank = lay_over(graph, None, resources)

        def describe(event: _Event) -> Call | list[str]:
            pattern, evidence = _best_pattern(graph, columns, event, settings)
            if not event.places and not _is_credible(evidence):
                return evidence.filters  # counted but not listed: repeats give very many
            carriers = [c for c, genotype in zip(columns, evidence.genotypes, strict=True) if genotype.carries_variant]
            inside = Inside("inversion", pattern)
            if _is_credible(evidence):
                inside = assemble_inside(graph, blank, carriers or columns, pattern, settings, bool(event.places))
            return _call(
                graph,
                columns,
                reference,
                event,
                inside,
                weigh(graph, columns, inside.pattern, settings, bool(event.places)),
            )

        results = list(progress(ordered_map(describe, events, resources.threads), "assembling", len(events), "calls"))
        calls = sorted((r for r in results if isinstance(r, dict)), key=lambda call: _order(call, reference))
        dropped = Counter(f"dropped_{result[0].lower()}" for result in results if isinstance(result, list))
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
            samples=[graph.samples[column].name for column in columns],
            inversions=calls,
        )
        write_document(outputs.path(".inversions.json"), document)
        outputs.path(".inversions.fasta").write_text("".join(map(_fasta_records, range(len(passing)), passing)))
        if reference:
            write_vcf(
                outputs.path(".inversions.vcf"),
                vcf.records(document, reference),
                tool="find-inversions",
                contigs=reference.contigs,
                samples=document["samples"],
                tags=vcf.TAGS,
            )
    return document


def _placed(
    graph: Graph,
    reference: Reference,
    overlay: Overlay,
    columns: list[int],
    events: list[_Event],
    settings: InversionSettings,
    threads: int,
    shard: Shard,
) -> list[_Event]:
    """Every shard knows all anchored inversions. It keeps a share of them, and drops its own finds of any."""
    anchored = find_anchored(graph, reference, overlay, columns, settings.ploidy, threads)
    events = _without(events, anchored, graph.k)
    best = [_best_pattern(graph, columns, event, settings) for event in events]
    credible = [index for index, (_, evidence) in enumerate(best) if _is_credible(evidence)]
    places = place_patterns(
        graph, reference, overlay, [best[index][0] for index in credible], settings.max_length, threads
    )
    for index, found in zip(credible, places, strict=True):
        events[index] = _Event([found.pattern], found.places) if found else events[index]
    share = shard.share(len(anchored))
    return events + [_Event([found.pattern], found.places) for found in anchored[share.start : share.stop]]


def _without(events: list[_Event], anchored: Sequence[Anchored], k: int) -> list[_Event]:
    junction_kmers = {
        path[at : at + k]
        for inversion in anchored
        for whole in (inversion.pattern.a_vbar, inversion.pattern.ubar_b)
        for path in (whole, reverse_complement(whole))
        for at in range(1, len(path) - k)
    }
    return [event for event in events if len(event.patterns[0].central_kmers(k) & junction_kmers) < 2]


def _is_credible(evidence: Evidence) -> bool:
    return set(evidence.filters) <= {"Unresolved"}


def _best_pattern(
    graph: Graph, columns: list[int], event: _Event, settings: InversionSettings
) -> tuple[Pattern, Evidence]:
    """With no reference, the first allele is the one that the first sample has more of."""
    weighed = []
    for pattern in event.patterns:
        evidence = weigh(graph, columns, pattern, settings, bool(event.places))
        first, second = evidence.genotypes[0].support
        if second > first and not event.places:
            pattern = pattern.swapped_alleles()
            evidence = weigh(graph, columns, pattern, settings, False)
        weighed.append((pattern, evidence))
        if _is_credible(evidence):
            return weighed[-1]
    return weighed[0]


def _call(
    graph: Graph, columns: list[int], reference: Reference | None, event: _Event, inside: Inside, evidence: Evidence
) -> Call:
    k = graph.k
    place = event.places[0] if len(event.places) == 1 else None
    length = place.end - place.start if place else len(inside.bases) if inside.bases else None
    return {
        "kind": inside.kind,
        "filters": evidence.filters + ["Translocation"] * (inside.kind == "translocation"),
        "quality": min(3 * max(genotype.support[1] for genotype in evidence.genotypes), _BEST_QUALITY),
        "contig": reference.contigs[place.contig].name if reference and place else None,
        "start": place and place.start,
        "end": place and place.end,
        "places": len(event.places),
        "homology": place.homology if place else inside.pattern.inverted_repeat(k),
        "length": length,
        "sequence": inside.bases
        if inside.bases and length and abs(len(inside.bases) - length) <= 0.1 * length + k
        else None,
        "paths": list(inside.pattern.paths),
        "words": sure_words(graph, columns, inside.pattern.canonical()),
        "similarity": round(similarity(inside.pattern, k), 1),
        "path_support": evidence.supports,
        "genotypes": [asdict(genotype) for genotype in evidence.genotypes],
    }


def _order(call: Call, reference: Reference | None) -> tuple[bool, int, int, list[str]]:
    contig = reference.index_of[call["contig"]] if reference and call["contig"] else 0
    return call["contig"] is None, contig, call["start"] or 0, call["words"]


def _fasta_records(number: int, call: Call) -> str:
    """TakeABreak's layout."""
    return "".join(
        f">INV_{name}_{number}|rep_{call['homology']}\n{word}\n"
        for name, word in zip(WORD_NAMES, call["words"], strict=True)
    )
