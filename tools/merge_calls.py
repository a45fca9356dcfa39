"""merge-calls: the results of any tools in, one call set out."""

import argparse
from pathlib import Path

from . import options
from .command import Command, Summary


def _add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "results", nargs="+", type=Path, metavar="RESULT.json", help="of any tools, with all their shards"
    )
    options.add_reference(parser, required=True)
    options.add_exclusions(parser)
    options.add_regions(parser)
    options.add_prefix(parser, "P.variants.vcf.gz with its index, and P.variants.json")
    options.add_vcf_version(parser)
    options.add_listing(parser)
    parser.add_argument("--sites-only", action="store_true", help="write no genotypes, as for a cohort's candidates")


def _run(arguments: argparse.Namespace) -> Summary:
    from junctura.formats.documents import read_document
    from junctura.merging.merge import merge_calls

    results = ((path, read_document(path)) for path in arguments.results)
    reference = options.reference_from(arguments)
    merged = merge_calls(
        results,
        reference,
        arguments.output,
        scope=options.scope_from(arguments, reference),
        min_length=arguments.min_length,
        keep_rejected=arguments.keep_rejected,
        sites_only=arguments.sites_only,
    )
    text = "{calls:,} calls are {variants:,} variants, of which {passing:,} pass"
    return Summary(text.format(**merged["counts"]), merged["warnings"])


main = Command(
    "merge-calls",
    "Merges the calls of any tools into one sorted, indexed VCF, or joins samples that were genotyped apart.",
    "merge-calls sample.insertions.json sample.inversions.json -r reference.fa -o sample",
    _add_arguments,
    _run,
)
