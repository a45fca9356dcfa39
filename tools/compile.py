"""junctura compile: compiles the kernels once, for all later jobs."""

import argparse

from junctura.graph.settings import LARGEST_K, SMALLEST_K

from . import options
from .command import Command, Summary


def _add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-k",
        "--kmer-size",
        nargs="+",
        action="extend",
        default=[],
        type=options.whole_number(SMALLEST_K, LARGEST_K),
        metavar="K",
        help="also for these k; 63, 95 and 127 each stand for the 16 odd sizes up to them (default: up to 31)",
    )


def _run(arguments: argparse.Namespace) -> Summary:
    from junctura.pipeline.compiling import compile_kernels

    return Summary(
        f"the kernels are ready in {compile_kernels(arguments.kmer_size, options.resources_from(arguments))}"
    )


main = Command(
    "junctura compile",
    "Compiles the kernels, which each tool otherwise does on its first run. Run it before an installation is made\n"
    "read-only, or before many jobs start.",
    "junctura compile -k 63",
    _add_arguments,
    _run,
)
