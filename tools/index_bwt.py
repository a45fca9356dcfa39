"""index-bwt: builds the FM-index that anchor-match searches."""

import argparse
from pathlib import Path

from junctura.fmindex.settings import OCCURRENCE_SAMPLINGS, IndexSettings
from junctura.runtime.resources import usable_memory

from . import options
from .command import Command, Summary


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("reference", type=Path, metavar="REF", help="the reference genome (FASTA, GenBank or GFF3)")
    options.add_exclusions(parser)
    options.add_prefix(parser, "P.fmi and P.fmi.json")
    parser.add_argument(
        "--occ-sampling",
        type=int,
        choices=OCCURRENCE_SAMPLINGS,
        default=IndexSettings.occ_sampling,
        metavar="N",
        help="store occurrence counts every N rows, a power of two from 64 to 4096 (default: %(default)s)",
    )
    parser.add_argument(
        "--sa-sampling",
        type=options.whole_number(1, 1024),
        default=IndexSettings.sa_sampling,
        metavar="N",
        help="store the suffix array entry of every Nth base; larger is smaller and slower (default: %(default)s)",
    )
    options.add_memory(
        parser, usable_memory(), "memory to stay within: 3.5 bytes a base is fastest, 2.75 the least (default: all)"
    )


def run(arguments: argparse.Namespace) -> Summary:
    from junctura.fmindex.build import build_index

    document = build_index(
        options.reference_from(arguments),
        arguments.output,
        options.settings_from(arguments, IndexSettings),
        options.resources_from(arguments),
    )
    counts = document["counts"]
    size = f"{counts['index_bytes'] / counts['bases']:.2f} bytes a base"
    return Summary(f"indexed {counts['bases']:,} bases in {counts['contigs']:,} contigs, {size}", document["warnings"])


main = Command(
    "index-bwt",
    "Builds an FM-index of a reference genome, for anchor-match.",
    "index-bwt reference.fa -o reference",
    add_arguments,
    run,
)
