"""Writes the merged call set, as JSON and as an indexed VCF."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from junctura.formats.documents import Document, kind_of, new_document, write_document
from junctura.formats.fingerprint import fingerprint
from junctura.formats.outputs import staged_outputs
from junctura.formats.reference import Reference
from junctura.formats.vcf import Tag, VcfRecord, compress_and_index, write_vcf
from junctura.genotypes import call_genotype, vcf_sample
from junctura.merging.events import Event, group_events
from junctura.merging.gathering import joined
from junctura.merging.methods import METHODS, calls_in
from junctura.merging.results import Result, runs_with_calls

Variant = dict[str, Any]

_METHODS_TAG = Tag("INFO", "METHODS", "The methods that saw it; the first gave the breakpoints", ".", "String")


def merge_calls(results: Sequence[Result], reference: Reference, prefix: Path, suffix: str = ".variants") -> Document:
    """Writes P.variants.json, and P.variants.vcf.gz with its index. Results that hold no calls are only checked."""
    documents = [joined([document for _, document in run], reference) for run in runs_with_calls(results, reference)]
    documents.sort(key=lambda document: list(METHODS).index(kind_of(document)))
    samples = list(dict.fromkeys(name for document in documents for name in document["samples"]))
    events = group_events(call for document in documents for call in calls_in(document))
    events.sort(key=lambda event: (reference.index_of[event[0].contig], event[0].entry["start"], event[0].ends))
    variants = [_variant(number, event, samples) for number, event in enumerate(events, 1)]
    passing = Counter(variant["type"] for variant in variants if not variant["filters"])
    unplaced = sum(not c["filters"] and c["contig"] is None for d in documents for c in d.get("inversions", []))
    with staged_outputs(prefix, [reference.path, *(path for path, _ in results)]) as outputs:
        document = new_document(
            "variants",
            "merge-calls",
            parameters={},
            inputs=[("reference", reference.path), *((kind_of(result), path) for path, result in results)],
            counts={
                "calls": sum(map(len, events)),
                "variants": len(variants),
                "passing": passing.total(),
                "passing_insertions": passing["INS"],
                "passing_inversions": passing["INV"],
                "unplaced_inversions": unplaced,
            },
            warnings=[] if documents else ["none of the files holds calls"],
            reference=fingerprint(reference.contigs),
            samples=samples,
            variants=variants,
        )
        write_document(outputs.path(f"{suffix}.json"), document)
        plain = outputs.path(f"{suffix}.vcf")
        records = [record for variant in variants for record in _records(variant, reference)]
        write_vcf(plain, records, tool="merge-calls", contigs=reference.contigs, samples=samples, tags=_tags())
        compress_and_index(plain, outputs.path(f"{suffix}.vcf.gz"), reference.contigs)
        plain.unlink()
    return document


def _variant(number: int, event: Event, samples: list[str]) -> Variant:
    best = event[0]
    return {
        "id": f"sv{number}",
        "type": best.type,
        "contig": best.contig,
        "start": best.entry["start"],
        "end": best.entry["end"],
        "length": best.length,
        "quality": best.entry["quality"],
        "filters": best.entry["filters"],
        "genotypes": [_genotype(event, sample) for sample in samples],
        "methods": list(dict.fromkeys(call.kind for call in event)),
        "evidence": [{"kind": call.kind, "samples": call.samples, "call": call.entry} for call in event],
    }


def _genotype(event: Event, sample: str) -> dict[str, Any]:
    """The surest among the calls of the event's own type, passing calls first. With none, the sample was not seen."""
    offers = [
        (call.passes, call.entry["genotypes"][call.samples.index(sample)])
        for call in event
        if call.type == event[0].type and sample in call.samples
    ]
    if offers:
        return dict(max(offers, key=lambda offer: (offer[0], offer[1]["quality"]))[1])
    return asdict(call_genotype(0, 0, ploidy=1 + ("/" in event[0].entry["genotypes"][0]["call"])))


def _records(variant: Variant, reference: Reference) -> list[VcfRecord]:
    """As the best call's own method writes them, with the merged name and genotypes."""
    method, call = METHODS[variant["evidence"][0]["kind"]], variant["evidence"][0]["call"]
    records = method.records(
        {"reference": {"contigs": _contigs_of(call, reference)}, method.member: [call | {"id": variant["id"]}]},
        reference,
    )
    return [
        replace(
            record,
            id=variant["id"] if record.id == "." else record.id,
            info={**record.info, "METHODS": variant["methods"]},
            samples=[vcf_sample(genotype) for genotype in variant["genotypes"]],
        )
        for record in records
    ]


def _contigs_of(call: dict[str, Any], reference: Reference) -> list[dict[str, Any]]:
    names = {end["contig"] for junction in call.get("junctions", []) for end in junction["breakends"]}
    return [{"name": name, "length": reference.contigs[reference.index_of[name]].length} for name in names]


def _tags() -> list[Tag]:
    """Where two methods use one filter, the header gives both meanings."""
    merged: dict[tuple[str, str], Tag] = {}
    for tag in (tag for method in METHODS.values() for tag in method.tags):
        known = merged.setdefault((tag.section, tag.name), tag)
        if tag.description not in known.description:
            merged[tag.section, tag.name] = replace(known, description=f"{known.description}. {tag.description}")
    return [*merged.values(), _METHODS_TAG]
