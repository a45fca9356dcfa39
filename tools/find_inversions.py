"""find-inversions: a graph in, inversions between its samples or against a reference out."""

import argparse

from junctura.inversions.settings import InversionSettings

from . import options
from .command import Command, Summary


def _add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_graph(parser)
    options.add_reference(parser, required=False, purpose="to place the calls, and to stand in for the other allele")
    options.add_exclusions(parser)
    options.add_prefix(parser, "P.inversions.json and .fasta, and with -r .vcf")
    options.add_vcf_version(parser)
    options.add_use_sample(parser)
    options.add_ploidy(parser)
    options.add_population(parser)
    options.add_shard(parser)
    options.add_memory(parser)
    filters = parser.add_argument_group("filters and limits")
    filters.add_argument(
        "--max-similarity",
        type=options.number(0, 100),
        default=InversionSettings.max_similarity,
        metavar="PERCENT",
        help="longest common subsequence of the k-mers at the two breakpoints, of k (default: %(default)s)",
    )
    filters.add_argument(
        "--max-complexity",
        type=options.whole_number(1),
        metavar="N",
        help="skip a junction when the ways k steps on from its two ends multiply to more (default: no limit)",
    )
    filters.add_argument(
        "--max-neighbours",
        type=options.whole_number(200, 1_000_000),
        default=InversionSettings.max_neighbours,
        metavar="N",
        help="unitigs to search around a junction that has repeats at both ends (default: %(default)s)",
    )
    options.add_walk_limits(filters, InversionSettings)


def _run(arguments: argparse.Namespace) -> Summary:
    from junctura.graph.storage import Graph
    from junctura.inversions.find import find_inversions

    result = find_inversions(
        Graph(arguments.graph),
        options.reference_from(arguments) if arguments.reference else None,
        arguments.output,
        options.settings_from(arguments, InversionSettings),
        options.resources_from(arguments),
        arguments.shard,
    )
    text = "{seeds:,} possible junctions gave {passing:,} inversions" + ", {placed:,} placed" * bool(
        arguments.reference
    )
    return Summary(text.format(**result["counts"]), result["warnings"])


main = Command(
    "find-inversions",
    "Finds inversions between the samples or haplotypes of a graph. A reference is optional.",
    "find-inversions pair.graph -o pair",
    _add_arguments,
    _run,
)
