"""anchor-match: finds and genotypes inversions of about a read's length or less."""

import argparse
from pathlib import Path
from typing import Any

from junctura.microinversions.settings import CallSettings, MatchSettings

from . import options
from .command import Command, Summary

# For each setting: its least and greatest value, and its help.
_CALLING = {
    "min_size": (1, 100_000, "the shortest inversion that passes"),
    "min_reads": (1, 1_000_000, "the fewest reads with which a locus passes"),
    "max_copies": (1, 64, "list a read in the BED file if it fits at most N places equally well"),
}
_SEARCH = {
    "max_size": (10, 10_000, "the longest inversion looked for"),
    "max_fragment": (1, 10_000, "how far from its mate a read is looked for; raised for a longer library"),
    "anchor_length": (10, 100, "bases in the anchor at each end of a read"),
    "anchor_mismatches": (0, 3, "the most mismatches in an anchor; muInvert's d2"),
    "inverted_differences": (0, 100, "the most mismatches and gaps in the inverted part; muInvert's d1"),
    "max_differences": (0, 20, "the most mismatches and gaps in a read that matches plainly"),
    "exact_seed": (0, 1000, "bases at a read's end that the inexact search of the whole read matches exactly"),
    "max_hits": (1, 10_000, "the most places followed up for each anchor or seed"),
}
_SCORING = {
    "match_bonus": (1, 100, "for each matching base"),
    "mismatch_penalty": (1, 1000, "for each mismatch"),
    "gap_open": (0, 1000, "penalty for each gap"),
    "gap_extend": (1, 1000, "penalty for each base of a gap"),
    "junction_penalty": (1, 10_000, "for each change of strand"),
    "min_gain": (1, 10_000, "by how much a read's inversion must outscore its best plain alignment"),
}


def _add_settings(group: Any, settings: type, flags: dict[str, tuple[int, int, str]]) -> None:
    """A flag that is not given stays out of the arguments, so that --gather can tell."""
    for name, (low, high, purpose) in flags.items():
        group.add_argument(
            "--" + name.replace("_", "-"),
            type=options.whole_number(low, high),
            default=argparse.SUPPRESS,
            metavar="N",
            help=f"{purpose} (default: {getattr(settings, name)})",
        )


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("index", type=Path, metavar="P.fmi", help="the index that index-bwt wrote")
    options.add_samples(parser)
    options.add_prefix(parser, "P.microinversions.{json,vcf,bed} or, with --shard, P.evidence")
    options.add_vcf_version(parser)
    options.add_reference(parser, required=False, purpose="for CRAM made with another reference than the index's")
    options.add_memory(parser, what="memory for the reads in hand, beside the index and 0.25 bytes a base (2G)")
    options.add_shard(parser)
    parser.set_defaults(shard=None)
    parser.add_argument(
        "--gather", nargs="+", action="extend", type=Path, metavar="EVIDENCE", help="call loci from all shards' files"
    )
    calling = parser.add_argument_group("calling (with shards, give these to --gather)")
    options.add_ploidy(calling)
    options.add_population(calling)
    _add_settings(calling, CallSettings, _CALLING)
    _add_settings(parser.add_argument_group("search"), MatchSettings, _SEARCH)
    _add_settings(parser.add_argument_group("scoring"), MatchSettings, _SCORING)


def run(arguments: argparse.Namespace) -> Summary:
    if arguments.gather:
        options.refuse_beside("--gather", {"reads": arguments.files or arguments.sample, "--shard": arguments.shard})
    samples = options.samples_from(arguments, required=not arguments.gather)

    from junctura.fmindex.index import open_index
    from junctura.formats.reads.sources import open_samples
    from junctura.formats.reference import read_reference
    from junctura.microinversions.run import find_microinversions, gather_microinversions, match_shard

    index = open_index(arguments.index)
    matching, calling = options.settings_from(arguments, MatchSettings), options.settings_from(arguments, CallSettings)
    if arguments.gather:
        given = {name: value for name, value in vars(arguments).items() if name in _SEARCH | _SCORING}
        document = gather_microinversions(index, arguments.gather, arguments.output, calling, given)
    else:
        reference = read_reference(arguments.reference) if arguments.reference else index.reference
        reads = open_samples(samples, reference, options.resources_from(arguments))
        if arguments.shard:
            counts = match_shard(index, reads, arguments.output, matching, arguments.shard)
            return Summary(_describe_reads(counts), [warning for sample in reads for warning in sample.warnings])
        document = find_microinversions(index, reads, arguments.output, matching, calling)
    found = "{passing_loci:,} of {loci:,} loci pass".format_map(document["counts"])
    return Summary(f"{_describe_reads(document['counts'])}; {found}", document["warnings"])


def _describe_reads(counts: dict[str, int]) -> str:
    return "{reads:,} reads, {plain_reads:,} plain and {inverted_reads:,} with an inversion".format_map(counts)


main = Command(
    "anchor-match",
    "Finds and genotypes inversions of about a read's length or less, which mappers clip or lose.",
    "anchor-match reference.fmi reads_1.fq.gz reads_2.fq.gz -o sample",
    add_arguments,
    run,
)
