"""junctura graph-join: the last step of a build that is split between machines."""

import argparse
from pathlib import Path

from . import options
from .build_graph import add_graph_outputs, summary_of
from .command import Command, Summary


def _add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("fragments", nargs="+", type=Path, metavar="P.fragments", help="of all shards of graph-count")
    add_graph_outputs(parser)
    options.add_memory(parser)


def _run(arguments: argparse.Namespace) -> Summary:
    from junctura.graph.building.sharded import join_shards

    return summary_of(
        join_shards(arguments.fragments, arguments.output, arguments.gfa, options.resources_from(arguments))
    )


main = Command(
    "junctura graph-join",
    "Joins the fragments into the graph that build-graph would have made.",
    "junctura graph-join part*.fragments -o sample",
    _add_arguments,
    _run,
)
