"""junctura graph-partition: the first step of a build that is split between machines."""

import argparse

from junctura.graph.settings import GraphSettings

from . import options
from .build_graph import add_graph_settings, open_reads
from .command import Command, Summary


def _add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_samples(parser)
    options.add_prefix(parser, "P.bins")
    options.add_shard(parser)
    add_graph_settings(parser, k_follows_reads=False)  # its shards see different reads, and must agree
    options.add_population(parser)
    options.add_reference(parser, required=False, purpose="to decode CRAM")
    options.add_memory(parser)


def _run(arguments: argparse.Namespace) -> Summary:
    settings, samples = options.settings_from(arguments, GraphSettings), open_reads(arguments)

    from junctura.graph.building.sharded import partition_shard

    reads = partition_shard(samples, arguments.output, settings, options.resources_from(arguments), arguments.shard)
    return Summary(f"sorted {reads:,} reads into bins")


main = Command(
    "junctura graph-partition",
    "Sorts a share of the reads' k-mers into bins. Give every shard all the reads, and the same -k and --min-count.",
    "junctura graph-partition reads_1.fq.gz reads_2.fq.gz --shard 1/4 -o part1",
    _add_arguments,
    _run,
)
