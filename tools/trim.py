"""trim: cuts poor ends, poly-G tails and adapters from reads."""

import argparse
import sys
from pathlib import Path

from junctura.errors import UsageError
from junctura.formats.samples import Sample
from junctura.trimming.settings import IUPAC_BASES, TrimSettings

from . import options
from .command import Command, Summary

_HIGHEST_QUALITY = 93


def _cutoffs(text: str) -> tuple[int, int]:
    start, _, end = text.rpartition(",")
    quality = options.whole_number(0, _HIGHEST_QUALITY)
    return quality(start or "0"), quality(end)


def _adapter(text: str) -> str:
    if set(text.upper()) - IUPAC_BASES.keys():
        raise ValueError(f"{text!r} is not a sequence of bases or IUPAC codes")
    return text.upper()


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("reads", type=Path, metavar="READS", help="FASTQ, FASTA, BAM or CRAM, or - for standard input")
    parser.add_argument("mates", type=Path, nargs="?", metavar="MATES", help="the second reads of the pairs")
    options.add_prefix(
        parser, "P.trimmed.fastq.gz or P.trimmed_{1,2}.fastq.gz, and P.trim.json; - streams interleaved FASTQ"
    )
    options.add_reference(parser, required=False, purpose="the reference that decodes CRAM")
    parser.add_argument(
        "--sample-name", metavar="NAME", help="for the report, and to choose among a BAM's samples (default: its SM)"
    )
    parser.add_argument("--tmp-dir", type=Path, metavar="DIR", help="where a sorted BAM's mates are brought together")

    steps = parser.add_argument_group("trimming, in this order")
    count, adapter = options.whole_number(0), options.explained(_adapter)
    steps.add_argument("--clip-start", type=count, default=0, metavar="N", help="cut N bases from the 5' end")
    steps.add_argument("--clip-end", type=count, default=0, metavar="N", help="cut N bases from the 3' end")
    steps.add_argument(
        "-q",
        "--quality-cutoff",
        type=_cutoffs,
        default=TrimSettings.quality_cutoff,
        metavar="[Q5,]Q3",
        help=f"trim the 3' end, or both ends, by quality; 0 for none (default: {TrimSettings.quality_cutoff[1]})",
    )
    steps.add_argument("--poly-g", type=count, default=0, metavar="N", help="cut a 3' tail of N or more G; try 10")
    steps.add_argument("-a", "--adapter", type=adapter, default="", metavar="SEQ", help="cut from this 3' adapter on")
    steps.add_argument("-A", "--mate-adapter", type=adapter, metavar="SEQ", help="for second reads (default: as -a)")
    steps.add_argument("--find-adapters", action="store_true", help="find the adapters in the reads, and cut them")
    steps.add_argument(
        "--adapter-error-rate",
        type=options.number(0, 0.5),
        default=TrimSettings.adapter_error_rate,
        metavar="RATE",
        help="mismatches allowed per base of adapter (default: %(default)s)",
    )
    steps.add_argument(
        "--adapter-overlap",
        type=options.whole_number(1),
        default=TrimSettings.adapter_overlap,
        metavar="N",
        help="the fewest adapter bases that count at a read's end (default: %(default)s)",
    )
    steps.add_argument(
        "-m",
        "--minimum-length",
        type=count,
        default=TrimSettings.minimum_length,
        metavar="N",
        help="drop a read that ends up shorter, and its mate (default: %(default)s)",
    )


def run(arguments: argparse.Namespace) -> Summary:
    from junctura.formats.reads.sources import open_samples
    from junctura.formats.reference import read_reference
    from junctura.trimming.run import stream_trimmed_reads, trim_reads

    if arguments.reads == arguments.mates:
        raise UsageError(f"{arguments.reads} is given as both READS and MATES; give interleaved reads once")
    if arguments.find_adapters:
        options.refuse_beside("--find-adapters", {"-a": arguments.adapter, "-A": arguments.mate_adapter})
    reference = read_reference(arguments.reference) if arguments.reference else None
    files = (arguments.reads, arguments.mates) if arguments.mates else (arguments.reads,)
    sample = Sample(arguments.sample_name, files, ((arguments.reads, arguments.mates),) if arguments.mates else ())
    reads, *others = open_samples([sample], reference, options.resources_from(arguments))
    if others:
        names = ", ".join(one.name for one in (reads, *others))
        raise UsageError(f"{arguments.reads} holds several samples ({names}); choose one with --sample-name")
    settings = options.settings_from(arguments, TrimSettings)
    if str(arguments.output) == "-":
        document = stream_trimmed_reads(reads, sys.stdout.buffer, settings)
    else:
        document = trim_reads(reads, arguments.output, settings)
    text = "kept {kept_reads:,} of {reads:,} reads and {kept_bases:,} of {bases:,} bases"
    if arguments.find_adapters:
        found = dict.fromkeys(filter(None, (bases for lane in document["found_adapters"] for bases in lane.values())))
        text += f"; adapters found: {', '.join(found) or 'none'}"
    return Summary(text.format_map(document["counts"]), document["warnings"])


main = Command(
    "trim",
    "Cuts poor ends, poly-G tails and adapters from reads, and keeps mates in step.",
    "trim reads_1.fq.gz reads_2.fq.gz -q 20 -m 30 --find-adapters -o sample",
    add_arguments,
    run,
)
