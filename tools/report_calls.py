"""report-calls: one HTML page that shows the calls, their evidence and the quality of the data."""

import argparse
from pathlib import Path

from . import options
from .command import Command, Summary


def _add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("results", nargs="+", type=Path, metavar="RESULT.json", help="JSON files of any of the tools")
    options.add_prefix(parser, "P.report.html, and P.report_mqc.json for MultiQC")
    parser.add_argument("--title", metavar="TEXT", help="the page's heading (default: it names the samples)")
    parser.add_argument(
        "--draw",
        action="append",
        default=[],
        metavar="CALL",
        help="draw the evidence of this call, as named in the table, even if not all fit; repeat it for several",
    )


def _run(arguments: argparse.Namespace) -> Summary:
    from junctura.formats.documents import read_document
    from junctura.report.build import write_report
    from junctura.report.numbers import counted

    documents = [(path, read_document(path)) for path in arguments.results]
    report = write_report(documents, arguments.output, title=arguments.title, draw=arguments.draw)
    return Summary(
        f"{counted(len(documents), 'file')} gave {counted(report.calls, 'call')} ({report.passing:,} passing, "
        f"{report.drawn:,} drawn) and {counted(report.warnings, 'warning')} about the data; open {report.path}"
    )


main = Command(
    "report-calls",
    "Writes one HTML page, which opens offline: the calls, the evidence for each, and the quality of the data.",
    "report-calls sample.variants.json sample.graph.json sample.trim.json -o sample",
    _add_arguments,
    _run,
)
