"""junctura graph-count: the second step of a build that is split between machines."""

import argparse
from pathlib import Path

from . import options
from .command import Command, Summary


def _add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("bins", nargs="+", type=Path, metavar="P.bins", help="of all shards of graph-partition")
    options.add_prefix(parser, "P.fragments")
    options.add_shard(parser)
    options.add_memory(parser)


def _run(arguments: argparse.Namespace) -> Summary:
    from junctura.graph.building.sharded import count_shard

    kmers = count_shard(arguments.bins, arguments.output, options.resources_from(arguments), arguments.shard)
    return Summary(f"counted {kmers:,} distinct k-mers")


main = Command(
    "junctura graph-count",
    "Counts the k-mers in a share of the bins, and compacts the solid ones into fragments of the graph.",
    "junctura graph-count part*.bins --shard 1/8 -o part1",
    _add_arguments,
    _run,
)
