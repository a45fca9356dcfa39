"""Writes the variants of any methods as one call set: JSON, and an indexed VCF."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from junctura.formats.documents import Document, new_document, write_long_document
from junctura.formats.fingerprint import fingerprint
from junctura.formats.outputs import Outputs
from junctura.formats.reference import Reference
from junctura.formats.scope import Scope
from junctura.formats.vcf import Tag, compress_and_index, write_vcf
from junctura.runtime.shards import Shard
from junctura.variants import effects
from junctura.variants.excluding import is_excluded
from junctura.variants.methods import METHODS
from junctura.variants.model import JsonObject, Variant
from junctura.variants.ploidy import SamplePloidy
from junctura.variants.results import MERGED, merged_to_json
from junctura.variants.spelled import is_refuted
from junctura.variants.vcf import ORIGIN_TAG, RecordMaker

_METHODS_TAG = Tag("INFO", "METHODS", "The methods that saw it; the first gave the breakpoints", ".", "String")


@dataclass(frozen=True)
class CallSet:
    samples: Sequence[str]
    variants: Sequence[Variant]  # placed, each with a genotype for every sample, in their order
    left_out: Mapping[str, int] = field(default_factory=dict)  # counts of what is not among the variants
    warnings: Sequence[str] = ()
    libraries: Sequence[JsonObject] | None = None  # of the samples whose reads judged it; None before genotype-calls
    shard: Shard | None = None
    ploidies: Mapping[str, SamplePloidy] = field(default_factory=dict)  # of the samples in which it varies

    def without(self, *, refuted: bool = False, shorter_than: int = 0) -> "CallSet":
        """The rest are named anew. A variant of unknown length is not short."""
        carried = [one for one in self.variants if not (refuted and is_refuted(one))]
        kept = [one for one in carried if one.allele.length is None or one.allele.length >= shorter_than]
        left_out = Counter(self.left_out)
        left_out.update(refuted=len(self.variants) - len(carried), too_short=len(carried) - len(kept))
        return replace(self, variants=named(kept), left_out=left_out)

    def listed(self, parameters: Mapping[str, Any]) -> list[Variant]:
        """Those that the VCF and the table show. The JSON keeps the refuted ones in any case."""
        return [variant for variant in self.variants if parameters.get("keep_rejected") or not is_refuted(variant)]

    def within(self, reference: Reference) -> "CallSet":
        kept = [one for one in self.variants if not is_excluded(one, reference)]
        left_out = Counter(self.left_out)
        left_out.update({"set_aside": len(self.variants) - len(kept)} if len(kept) < len(self.variants) else {})
        return replace(self, variants=kept, left_out=left_out)

    def touching(self, scope: Scope | None, reference: Reference) -> "CallSet":
        if scope is None:
            return self
        kept = [one for one in self.variants if scope.touches(reference.index_of[one.contig], one.start, one.end)]
        return replace(self, variants=named(kept), warnings=[*self.warnings, *scope.warnings])

    def without_samples(self) -> "CallSet":
        variants = [replace(variant, genotypes={}) for variant in self.variants]
        return replace(self, samples=[], variants=variants, ploidies={}, libraries=self.libraries and [])


def named(variants: Iterable[Variant]) -> list[Variant]:
    """Refuted ones are numbered apart, so that the others have the same names with and without them."""
    numbers: Counter[str] = Counter()

    def name(stem: str) -> str:
        numbers[stem] += 1
        return f"{stem}{numbers[stem]}"

    return [replace(variant, id=name("rejected" if is_refuted(variant) else "sv")) for variant in variants]


def write_call_set(
    outputs: Outputs,
    suffix: str,
    calls: CallSet,
    reference: Reference,
    *,
    tool: str,
    parameters: Mapping[str, Any],
    inputs: Sequence[tuple[str, Path]],
) -> Document:
    """Writes SUFFIX.json, and SUFFIX.vcf.gz with its index. Returns the document less its variants."""
    variants = calls.variants
    document = new_document(
        MERGED,
        tool,
        parameters=parameters,
        inputs=inputs,
        counts=_counts(calls),
        warnings=dict.fromkeys([*reference.warnings, *calls.warnings, *_about_set_aside(calls)]),
        reference=fingerprint(reference.listed),
        samples=list(calls.samples),
    )
    if calls.libraries is not None:
        document["libraries"] = list(calls.libraries)
    if calls.ploidies:
        document["ploidies"] = {sample: ploidy.to_json() for sample, ploidy in calls.ploidies.items()}
    if calls.shard:
        document["shard"] = asdict(calls.shard)
    write_long_document(outputs.path(f"{suffix}.json"), document, MERGED, map(merged_to_json, variants))
    maker, plain = RecordMaker(reference.contigs, reference), outputs.path(f"{suffix}.vcf")
    records = [
        replace(record, info={**record.info, "METHODS": variant.methods, **_annotation_info(variant)})
        for variant in calls.listed(parameters)
        for record in maker.records(variant)
    ]
    write_vcf(plain, records, tool=tool, contigs=reference.listed, samples=calls.samples, tags=_tags())
    compress_and_index(plain, outputs.path(f"{suffix}.vcf.gz"), reference.contigs)
    plain.unlink()
    return document


def left_out_of(counts: Mapping[str, float], variants: Sequence[Variant]) -> dict[str, int]:
    """`CallSet.left_out`, from the counts and the variants of its file."""
    left_out = {name: int(count) for name, count in counts.items() if name not in _counts_of([])}
    return left_out | {"refuted": max(int(counts.get("refuted", 0)) - sum(map(is_refuted, variants)), 0)}


def _annotation_info(variant: Variant) -> dict[str, object]:
    info = effects.effects_info(variant.effects)
    if element := variant.element:
        origin = {"CLASS": "mobile_element"} if variant.allele.type == "INS" else {}
        return {**origin, "ELEMENT": element.name, "ELEMENT_STRAND": element.strand, **info}
    return info


def _about_set_aside(calls: CallSet) -> list[str]:
    count = calls.left_out.get("set_aside")
    return [f"left out {count:,} calls in parts of the reference that are set aside"] if count else []


def _counts(calls: CallSet) -> dict[str, int]:
    counts = Counter(_counts_of(calls.variants) | {"too_short": 0, "unplaced_inversions": 0})
    counts.update(calls.left_out)
    return dict(counts)


def _counts_of(variants: Sequence[Variant]) -> dict[str, int]:
    passing = Counter(variant.allele.type for variant in variants if variant.passes)
    structural = Counter(variant.allele.type for variant in variants if variant.passes and variant.is_structural)
    return {
        "calls": sum(len(variant.evidence) for variant in variants),
        "variants": len(variants),
        "passing": passing.total(),
        "passing_insertions": passing["INS"],
        "passing_inversions": passing["INV"],
        "passing_deletions": passing["DEL"],
        "passing_structural": structural.total(),
        "passing_structural_insertions": structural["INS"],
        "passing_structural_deletions": structural["DEL"],
        "passing_short": passing.total() - structural.total(),
        "passing_in_genes": sum(one.passes and any(not hit.distance for hit in one.effects) for one in variants),
        "passing_known": sum(variant.passes and "known" in variant.methods for variant in variants),
        "refuted": sum(map(is_refuted, variants)),
    }


def _tags() -> list[Tag]:
    """Where two methods use one filter, the header gives both meanings."""
    merged: dict[tuple[str, str], Tag] = {}
    for tag in (tag for method in sorted(METHODS.values(), key=lambda method: method.rank) for tag in method.tags):
        known = merged.setdefault((tag.section, tag.name), tag)
        if tag.description not in known.description:
            merged[tag.section, tag.name] = replace(known, description=f"{known.description}. {tag.description}")
    return [*merged.values(), _METHODS_TAG, ORIGIN_TAG, *effects.TAGS]
