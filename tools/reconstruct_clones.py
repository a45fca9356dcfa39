"""reconstruct-clones: rebuilds clones or linked-read molecules from alignments."""

import argparse
import re

from junctura.clones.settings import LONGEST_EXTENSION, POOL_KINDS, PRESETS, ReconstructSettings

from . import options
from .command import Command, Summary


def _add_arguments(parser: argparse.ArgumentParser) -> None:
    defaults = ReconstructSettings()
    options.add_samples(parser, metavar="BAM", what="BAM, CRAM or SAM files of one sample, or - for standard input")
    options.add_prefix(parser, "P.clones, P.clones.json and P.clones.bed")
    options.add_reference(parser, required=False, purpose="the reference, to decode CRAM and to check the headers")
    options.add_shard(parser)
    options.add_memory(parser)

    pools = parser.add_argument_group("pools")
    pools.add_argument("--pools", choices=POOL_KINDS, help="what a pool is (default: detected)")
    pools.add_argument(
        "--barcode-tag",
        type=options.explained(_tag),
        default=defaults.barcode_tag,
        metavar="TAG",
        help="the tag of 10x and haplotagging barcodes (%(default)s)",
    )

    clones = parser.add_argument_group("clones")
    clones.add_argument("--preset", choices=PRESETS, help="sets the next four (default: chosen from the data)")
    clones.add_argument(
        "--window",
        type=options.whole_number(0),
        metavar="BP",
        help="a clone holds a window this long (6500; for linked reads 1000) ...",
    )
    clones.add_argument(
        "--min-coverage",
        type=options.number(0, 1),
        metavar="SHARE",
        help="... of which fragments cover this share (0.5; for linked reads 0)",
    )
    clones.add_argument(
        "--extension",
        type=options.whole_number(0, LONGEST_EXTENSION),
        metavar="BP",
        help="the widest gap to a further fragment (1500; for linked reads 10000; more where reads are sparse)",
    )
    clones.add_argument(
        "--bridge",
        type=options.whole_number(0, LONGEST_EXTENSION),
        metavar="BP",
        help="the widest gap to a further run of fragments (BACs 10000, fosmids 7000; 0 if --extension is given)",
    )
    clones.add_argument(
        "--min-fragments",
        type=options.whole_number(1),
        default=defaults.min_fragments,
        metavar="N",
        help="well-placed fragments in a clone (%(default)s)",
    )
    clones.add_argument(
        "--min-mapq",
        type=options.whole_number(0, 255),
        default=defaults.min_mapq,
        metavar="Q",
        help="the mapping quality of a well-placed read (%(default)s)",
    )
    clones.add_argument(
        "--max-edits",
        type=options.whole_number(0),
        default=defaults.max_edits,
        metavar="N",
        help="the edit distance up to which an alternative mapping of a discordant read counts (%(default)s)",
    )


def _run(arguments: argparse.Namespace) -> Summary:
    samples = options.samples_from(arguments)

    from junctura.clones.reconstruct import reconstruct_clones
    from junctura.formats.reference import read_reference

    document = reconstruct_clones(
        samples,
        arguments.output,
        options.settings_from(arguments, ReconstructSettings),
        options.resources_from(arguments),
        read_reference(arguments.reference) if arguments.reference else None,
        arguments.shard,
    )
    counts = document["counts"]
    presets = ", ".join(sorted({sample["library"]["preset"] for sample in document["samples"]}))
    text = f"{counts['reads']:,} reads; {counts['clones']:,} clones in {counts['pools']:,} pools, by preset {presets}"
    return Summary(text, document["warnings"])


def _tag(text: str) -> str:
    if not re.fullmatch("[A-Za-z][A-Za-z0-9]", text):
        raise ValueError(f"{text!r} is not a SAM tag such as BX")
    return text


main = Command(
    "reconstruct-clones",
    "Rebuilds the clones of each pool, or the molecules of each barcode, from aligned reads.",
    "reconstruct-clones linked.bam -o sample",
    _add_arguments,
    _run,
)
