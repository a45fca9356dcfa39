"""Runs benchmarks one after another, and prints their figures as Markdown."""

import argparse
import pkgutil
from importlib import import_module
from pathlib import Path

from benchmarks.harness import Bench
from benchmarks.natural.options import NaturalOptions, add_flags
from benchmarks.pages import DOCS, write_tables
from benchmarks.plots import draw_plots
from junctura.runtime.resources import usable_cpus

SUITES = [module.name for module in pkgutil.iter_modules([str(Path(__file__).with_name("suites"))])]


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"default: all of {', '.join(SUITES)}")
    parser.add_argument("--work", type=Path, default=Path("benchmark-data"), help="for data (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--threads", type=int, default=usable_cpus())
    parser.add_argument("--update-docs", action="store_true", help="also rewrite the tables and plots in docs/")
    add_flags(parser)
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"no such suite: {', '.join(sorted(unknown))}")
    bench = Bench(arguments.work.resolve(), arguments.seed, arguments.threads, NaturalOptions.from_flags(arguments))
    for name in arguments.suites or SUITES:
        tables = import_module(f"benchmarks.suites.{name}").run(bench)
        print(f"## {name}\n\n{tables}", flush=True)
        if arguments.update_docs and tables:
            write_tables(DOCS, name, tables)
            draw_plots(DOCS)


if __name__ == "__main__":
    main()
