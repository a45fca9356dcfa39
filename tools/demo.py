"""junctura demo: simulates a small sample, calls it, and prints the planted variants beside the calls."""

import argparse
from pathlib import Path

from . import options
from .command import Command, Summary


def _add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", type=Path, default=Path("demo"), metavar="DIR", help="default: %(default)s")
    parser.add_argument("--seed", type=options.whole_number(0), default=1, help="default: %(default)s")
    parser.add_argument("--no-call", action="store_true", help="only write the inputs and the truth, into DIR/input")


def _run(arguments: argparse.Namespace) -> Summary:
    from junctura import read_variants
    from junctura.pipeline.call import call
    from junctura.pipeline.compiling import compile_ahead
    from junctura.pipeline.demo import comparison, make_demo

    demo = make_demo(arguments.output, arguments.seed)
    if arguments.no_call:
        return Summary(f"planted {len(demo.planted)} variants in {arguments.output / 'input'}")
    compile_ahead(resources := options.resources_from(arguments))
    outcome = call(demo.plan, resources)
    rows, found = comparison(demo.planted, read_variants(arguments.output / "variants.json"))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
    print(f"\nCalls:  {arguments.output / 'variants.vcf.gz'}\nReport: {arguments.output / 'report.html'}")
    return Summary(f"found {found} of {len(demo.planted)} planted variants", outcome.warnings)


main = Command(
    "junctura demo",
    "Simulates a 1 Mb sample with one variant of each kind, calls it, and compares the calls with the truth.",
    "junctura demo -o demo",
    _add_arguments,
    _run,
)
