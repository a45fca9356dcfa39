"""report-calls: from JSON files to the page and the MultiQC table."""

import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from junctura.formats.outputs import staged_outputs
from junctura.formats.runs import Result
from junctura.report.calls import collect_calls
from junctura.report.checks import check_data
from junctura.report.multiqc import custom_content
from junctura.report.page import Cost, render_page
from junctura.report.results import gather_results


@dataclass(frozen=True)
class Report:
    path: Path
    calls: int
    passing: int
    listed: int  # calls with a row in the table
    drawn: int  # calls with a picture of their evidence
    warnings: int  # about the data


def write_report(
    documents: Sequence[Result],
    prefix: Path,
    name: str = ".report",
    *,
    title: str | None = None,
    draw: Collection[str] = (),
    cost: Cost | None = None,
) -> Report:
    """Writes PREFIX + NAME + ".html" and "_mqc.json". The calls named in `draw` are the first to get a picture."""
    results = gather_results(documents)
    calls, checks = collect_calls(results), check_data(results)
    with staged_outputs(prefix, [path for path, _ in documents]) as outputs:
        page = render_page(results, calls, checks, title, draw, cost)
        # A file name may hold bytes that are not Unicode.
        outputs.path(f"{name}.html").write_text(page.html, "utf-8", errors="replace")
        table = custom_content(results, calls, prefix.name)
        outputs.path(f"{name}_mqc.json").write_text(json.dumps(table, indent=1) + "\n", "ascii")
    passing, warnings = sum(call.passes for call in calls), sum(check.is_warning for check in checks)
    return Report(Path(f"{prefix}{name}.html"), len(calls), passing, page.listed, page.drawn, warnings)
