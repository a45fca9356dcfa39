"""junctura inspect: verifies and describes a binary or JSON file of Junctura."""

import argparse
from pathlib import Path

from .command import Command, Summary


def _add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="any binary or JSON file that a tool wrote")


def _run(arguments: argparse.Namespace) -> Summary:
    from junctura.pipeline.inspection import describe_file

    print("\n".join(describe_file(arguments.file)).encode(errors="replace").decode())
    return Summary(f"{arguments.file} is whole and valid")


main = Command(
    "junctura inspect",
    "Verifies a binary file's checksums or a JSON file's schema, and describes what it holds.",
    "junctura inspect sample.graph",
    _add_arguments,
    _run,
)
