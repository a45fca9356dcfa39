"""annotate-calls: which genes each call hits, and how."""

import argparse
from pathlib import Path

from . import options
from .command import Command, Summary
from .fill import add_elements


def add_genes(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--genes", type=Path, metavar="FILE", help="GFF3, GTF or GenBank (default: the reference's own features)"
    )


def _add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "calls", type=Path, metavar="CALLS.json", help="a result of junctura call, or of any tool that calls variants"
    )
    options.add_reference(parser, required=True)
    add_genes(parser)
    add_elements(parser)
    options.add_prefix(parser, "P.annotated.tsv, P.annotated.vcf.gz with its index, and P.annotated.json")
    options.add_vcf_version(parser)


def _run(arguments: argparse.Namespace) -> Summary:
    from junctura.annotation.annotate import annotate_calls, open_annotator
    from junctura.formats.documents import read_document
    from junctura.formats.reference import read_reference
    from junctura.pipeline.spooling import spooled
    from junctura.report.numbers import counted

    result = arguments.calls, read_document(arguments.calls)
    with spooled([arguments.reference], options.resources_from(arguments)) as spool:  # it is read again, for its genes
        reference = read_reference(spool.copies.get(arguments.reference, arguments.reference))
        annotator = open_annotator(reference, arguments.genes, arguments.elements)
    annotated = annotate_calls(result, annotator, arguments.output)
    counts, genes = annotated["counts"], sum(len(index.genes) for index in annotator.annotation.indexes.values())
    text = f"{counts['passing_in_genes']:,} of {counted(counts['passing'], 'passing call')} touch any of "
    found = text + counted(genes, "gene") if genes else "the reference has no genes, and --genes gave none"
    return Summary(f"{found}; see {arguments.output}.annotated.tsv", annotated["warnings"])


main = Command(
    "annotate-calls",
    "Says which genes each call hits and how, names mobile elements, and writes a table for a spreadsheet.",
    "annotate-calls results/variants.json -r reference.fa --genes genes.gff3 -o sample",
    _add_arguments,
    _run,
)
