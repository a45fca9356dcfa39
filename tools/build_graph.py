"""build-graph: reads in, compacted de Bruijn graph out."""

import argparse
from typing import TYPE_CHECKING, Any

from junctura.graph.settings import LARGEST_COUNT, LARGEST_K, SMALLEST_K, GraphSettings

from . import options
from .command import Command, Summary

if TYPE_CHECKING:
    from junctura.formats.reads.sources import SampleReads


class _FixK(argparse.Action):
    def __call__(self, _: object, namespace: argparse.Namespace, k: object, option: str | None = None) -> None:
        namespace.kmer_size, namespace.k_follows_reads = k, False


def add_graph_settings(parser: argparse._ActionsContainer, k_follows_reads: bool = True) -> None:
    shorter = ", or less for reads under 50 bases" * k_follows_reads
    parser.set_defaults(k_follows_reads=k_follows_reads)
    parser.add_argument(
        "-k",
        "--kmer-size",
        type=options.whole_number(SMALLEST_K, LARGEST_K),
        default=GraphSettings.kmer_size,
        action=_FixK,
        metavar="K",
        help=f"odd, from {SMALLEST_K} to {LARGEST_K} (default: %(default)s{shorter})",
    )
    parser.add_argument(
        "--min-count",
        type=_min_counts,
        default=GraphSettings.min_count,
        metavar="N",
        help="drop k-mers seen less often: auto (the default), a number, or one for each sample, as in auto,1",
    )


def _min_counts(text: str) -> tuple[int | None, ...]:
    return tuple(None if word == "auto" else options.whole_number(1, LARGEST_COUNT)(word) for word in text.split(","))


def add_graph_outputs(parser: argparse.ArgumentParser) -> None:
    options.add_prefix(parser, "P.graph and P.graph.json")
    parser.add_argument("--gfa", action="store_true", help="also write the graph as P.gfa")


def open_reads(arguments: argparse.Namespace) -> "list[SampleReads]":
    samples = options.samples_from(arguments)

    from junctura.formats.reads.sources import open_samples
    from junctura.formats.reference import read_reference

    reference = read_reference(arguments.reference) if arguments.reference else None
    return open_samples(samples, reference, options.resources_from(arguments))


def summary_of(result: dict[str, Any]) -> Summary:
    thresholds = ", ".join(str(sample["min_count"]) for sample in result["samples"])
    text = "{reads:,} reads gave {solid_kmers:,} solid k-mers in {unitigs:,} unitigs".format(**result["counts"])
    flagged = result["counts"]["flagged_reads"]
    left_out = f"; {flagged:,} more are flagged as duplicates or failures" if flagged else ""
    return Summary(f"{text}, at a minimum count of {thresholds}{left_out}", result["warnings"])


def _add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_samples(parser)
    add_graph_outputs(parser)
    add_graph_settings(parser)
    options.add_population(parser)
    options.add_reference(parser, required=False, purpose="to decode CRAM")
    options.add_memory(parser)


def _run(arguments: argparse.Namespace) -> Summary:
    settings, samples = options.settings_from(arguments, GraphSettings), open_reads(arguments)

    from junctura.graph.building.build import build_graph

    return summary_of(build_graph(samples, arguments.output, settings, options.resources_from(arguments)))


main = Command(
    "build-graph",
    "Counts the k-mers of reads, and stores the solid ones as a compacted de Bruijn graph.",
    "build-graph reads_1.fq.gz reads_2.fq.gz -o sample",
    _add_arguments,
    _run,
)
