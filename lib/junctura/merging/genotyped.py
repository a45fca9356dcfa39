"""Reads a call set back from its file, or from the files of its shards."""

from dataclasses import replace
from pathlib import Path

from junctura.errors import DataError
from junctura.formats.documents import Document
from junctura.formats.reference import Reference
from junctura.formats.runs import Run
from junctura.merging.mixed import mixture_warnings
from junctura.merging.settling import settled
from junctura.runtime.shards import WHOLE
from junctura.variants import Variant
from junctura.variants.call_set import CallSet, left_out_of
from junctura.variants.ploidy import SamplePloidy
from junctura.variants.results import variants_in


def call_set_of(run: Run, reference: Reference) -> CallSet:
    """The run has all its shards."""
    variants = [variant for path, document in run.parts for variant in checked_variants(path, document, reference)]
    left_out = left_out_of(run.counts, variants)
    calls = CallSet(run.samples, variants, left_out, run.entries("warnings"), run.first.get("libraries"))
    ploidies = {sample: SamplePloidy.from_json(entry) for sample, entry in run.first.get("ploidies", {}).items()}
    calls = replace(calls, ploidies=ploidies).within(reference)
    return finished(calls, reference, run.first["parameters"].get("min_length", 0)) if run.shard_count > 1 else calls


def finished(calls: CallSet, reference: Reference, min_length: int) -> CallSet:
    """The last step of genotype-calls. A shard leaves it to whoever has all the shards."""
    variants = settled(calls.variants, reference) if calls.libraries else calls.variants
    warnings = [*calls.warnings, *mixture_warnings(variants)]
    return replace(calls, variants=variants, warnings=warnings, shard=WHOLE).without(shorter_than=min_length)


def checked_variants(path: Path, document: Document, reference: Reference) -> list[Variant]:
    """Less their annotation, which merging or judging could make untrue."""
    variants = [
        replace(variant, effects=(), element=None) if variant.effects or variant.element else variant
        for variant in variants_in(path, document)
    ]
    for number, variant in enumerate(variants, 1):
        for call in (variant, *(one.call for one in variant.evidence)):
            contig = reference.index_of.get(call.contig)
            if not call.is_placed or (contig is None and reference.excludes(call.contig, call.start)):
                continue
            length = -1 if contig is None else reference.contigs[contig].length
            if not call.start <= call.end <= length + reference.circumference(call.contig):
                hint = f", which does not mark {call.contig} as circular" if call.start < length < call.end else ""
                raise DataError(path, f"it lies outside the reference{hint}", f"call {number}")
    return variants
