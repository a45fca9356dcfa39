"""junctura gather: the shards of one run in, the files of an undivided run out."""

import argparse
from pathlib import Path

from . import options
from .command import Command, Summary


def _add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "shards",
        nargs="+",
        type=Path,
        metavar="RESULT.json",
        help="of all shards; each P.sites.json needs its P.othervariants.vcf beside it",
    )
    options.add_reference(parser, required=False, purpose="the reference, if the shards were run with one")
    options.add_prefix(parser, "the files that the tool writes")
    options.add_vcf_version(parser)


def _run(arguments: argparse.Namespace) -> Summary:
    from junctura.formats.documents import read_document
    from junctura.formats.reference import read_reference
    from junctura.merging.gathering import gather_shards

    shards = [(path, read_document(path)) for path in arguments.shards]
    whole = gather_shards(
        shards, read_reference(arguments.reference) if arguments.reference else None, arguments.output
    )
    return Summary(f"gathered {len(shards):,} shards of {whole['tool']['name']}", whole["warnings"])


main = Command(
    "junctura gather",
    "Joins the shards of find-insertions, fill, find-inversions or genotype-calls into the files of one whole run.",
    "junctura gather part*.insertions.json -r reference.fa -o sample",
    _add_arguments,
    _run,
)
