"""Writes the variants of any methods as one call set: JSON, and an indexed VCF."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from junctura.formats.documents import Document, new_document, write_document
from junctura.formats.fingerprint import fingerprint
from junctura.formats.outputs import Outputs
from junctura.formats.reference import Reference
from junctura.formats.vcf import Tag, compress_and_index, write_vcf
from junctura.variants.methods import METHODS
from junctura.variants.model import Variant
from junctura.variants.results import MERGED, merged_to_json
from junctura.variants.vcf import RecordMaker

_METHODS_TAG = Tag("INFO", "METHODS", "The methods that saw it; the first gave the breakpoints", ".", "String")


@dataclass(frozen=True)
class CallSet:
    samples: Sequence[str]
    variants: Sequence[Variant]  # placed and named, each with a genotype for every sample, in their order
    unplaced_inversions: int = 0  # that pass, and were left out
    warnings: Sequence[str] = ()


def write_call_set(
    outputs: Outputs,
    suffix: str,
    calls: CallSet,
    reference: Reference,
    *,
    tool: str,
    parameters: Mapping[str, object],
    inputs: Sequence[tuple[str, Path]],
) -> Document:
    """Writes SUFFIX.json, and SUFFIX.vcf.gz with its index."""
    document = new_document(
        MERGED,
        tool,
        parameters=parameters,
        inputs=inputs,
        counts=_counts(calls),
        warnings=calls.warnings,
        reference=fingerprint(reference.contigs),
        samples=list(calls.samples),
        variants=list(map(merged_to_json, calls.variants)),
    )
    write_document(outputs.path(f"{suffix}.json"), document)
    maker, plain = RecordMaker(reference.contigs, reference), outputs.path(f"{suffix}.vcf")
    records = [
        replace(record, info={**record.info, "METHODS": variant.methods})
        for variant in calls.variants
        for record in maker.records(variant)
    ]
    write_vcf(plain, records, tool=tool, contigs=reference.contigs, samples=calls.samples, tags=_tags())
    compress_and_index(plain, outputs.path(f"{suffix}.vcf.gz"), reference.contigs)
    plain.unlink()
    return document


def _counts(calls: CallSet) -> dict[str, int]:
    passing = Counter(variant.allele.type for variant in calls.variants if variant.passes)
    return {
        "calls": sum(len(variant.evidence) for variant in calls.variants),
        "variants": len(calls.variants),
        "passing": passing.total(),
        "passing_insertions": passing["INS"],
        "passing_inversions": passing["INV"],
        "unplaced_inversions": calls.unplaced_inversions,
    }


def _tags() -> list[Tag]:
    """Where two methods use one filter, the header gives both meanings."""
    merged: dict[tuple[str, str], Tag] = {}
    for tag in (tag for method in sorted(METHODS.values(), key=lambda method: method.rank) for tag in method.tags):
        known = merged.setdefault((tag.section, tag.name), tag)
        if tag.description not in known.description:
            merged[tag.section, tag.name] = replace(known, description=f"{known.description}. {tag.description}")
    return [*merged.values(), _METHODS_TAG]
