"""annotate-calls: from a call set to the same calls with their genes, as JSON, VCF and a table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from junctura.annotation.elements import element_of
from junctura.annotation.gene_effects import effects_of
from junctura.annotation.reading import Annotation, read_annotation
from junctura.annotation.table import write_table
from junctura.formats.documents import Document, kind_of
from junctura.formats.outputs import staged_outputs
from junctura.formats.reference import Reference, read_reference
from junctura.formats.runs import Result
from junctura.insertions.filling.classification import Elements
from junctura.merging.merge import call_set_in
from junctura.variants import Variant
from junctura.variants.call_set import CallSet, write_call_set
from junctura.variants.results import MERGED


@dataclass(frozen=True)
class Annotator:
    reference: Reference
    annotation: Annotation
    library: Elements | None
    inputs: Sequence[tuple[str, Path]]

    def annotated(self, variant: Variant) -> Variant:
        indexes = self.annotation.indexes
        if element := element_of(variant, self.reference, indexes, self.library):
            variant = replace(variant, element=element)
        return replace(variant, effects=effects_of(variant, indexes, self.reference)) if indexes else variant


def open_annotator(reference: Reference, genes: Path | None, elements: Path | None) -> Annotator:
    """Without `genes`, those of the reference's own file are used, if it has any."""
    inputs = [(role, path) for role, path in (("genes", genes), ("elements", elements)) if path]
    library = Elements(read_reference(elements)) if elements else None
    return Annotator(reference, read_annotation(genes, reference), library, inputs)


def annotate_calls(result: Result, annotator: Annotator, prefix: Path) -> Document:
    """Writes P.annotated.json, P.annotated.tsv, and P.annotated.vcf.gz with its index."""
    path, document = result
    calls = call_set_in(result, annotator.reference)
    parameters = document["parameters"] if kind_of(document) == MERGED else {}  # they say which calls are listed
    inputs = [("reference", annotator.reference.path), (kind_of(document), path)]
    return write_annotated(calls, annotator, prefix, ".annotated", parameters, inputs)


def write_annotated(
    calls: CallSet,
    annotator: Annotator,
    prefix: Path,
    suffix: str,
    parameters: Mapping[str, Any],
    inputs: Sequence[tuple[str, Path]],
) -> Document:
    """Returns the document less its variants."""
    warnings = [*calls.warnings, *annotator.annotation.warnings]
    calls = replace(calls, variants=list(map(annotator.annotated, calls.variants)), warnings=warnings)
    inputs = [*inputs, *annotator.inputs]
    with staged_outputs(prefix, [path for _, path in inputs]) as outputs:
        write_table(outputs.path(f"{suffix}.tsv"), calls.listed(parameters), calls.samples)
        return write_call_set(
            outputs, suffix, calls, annotator.reference, tool="annotate-calls", parameters=parameters, inputs=inputs
        )
