"""Each tool's counts as MultiQC custom content: one table, with a row for each sample."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from junctura.report.calls import Tally
from junctura.report.glossary import METHODS
from junctura.report.results import Results, Run

# The columns that are shown at first. MultiQC's "Configure columns" has the others.
_SHOWN = {
    "trim": ("kept_reads",),
    "graph": ("reads", "coverage", "genome_size"),
    "insertions": ("passing",),
    "gaps": ("gaps",),
    "inversions": ("passing",),
    "microinversions": ("depth", "passing_loci"),
    "clones": ("clones",),
    "large": ("passing_calls",),
}


def custom_content(results: Results, tallies: Sequence[Tally], fallback_row: str) -> dict[str, Any]:
    """Counts that belong to no sample, as an index's, go in the only sample's row, or else in `fallback_row`."""
    rows: dict[str, dict[str, float]] = {}
    headers: dict[str, dict[str, Any]] = {}

    def add(row: str, tool: str, counts: Mapping[str, float], shown: Sequence[str]) -> None:
        cells = {f"{tool}_{name}".replace("-", "_").replace(" ", "_"): name for name in counts}
        free_row, repeats = row, 1
        while cells.keys() & rows.get(free_row, {}).keys():  # the tool was run twice on this sample
            repeats += 1
            free_row = f"{row} ({repeats})"
        for column, name in cells.items():
            rows.setdefault(free_row, {})[column] = counts[name]
            headers[column] = _header(tool, name, counts[name], name in shown)

    callers = results.of_kind("variants") or results.of_kind(*METHODS)
    for sample in dict.fromkeys(name for run in callers for name in run.samples):
        carried = {f"{tally.type.noun}s": tally.carried[sample] for tally in tallies}
        add(sample, "carried", carried, list(carried))
    unowned = results.samples[0] if len(results.samples) == 1 else fallback_row
    for run in results.runs:
        for row, counts in _counts_by_row(run).items():
            add(row or unowned, run.tool, counts, _SHOWN.get(run.kind, ()))
    return {
        "id": "junctura",
        "section_name": "Junctura",
        "description": "The passing structural variants that each sample carries, and the counts of each tool.",
        "plot_type": "table",
        "pconfig": {"id": "junctura_counts", "title": "Junctura: counts"},
        "headers": headers,
        "data": rows,
    }


def _header(tool: str, name: str, value: float, is_shown: bool) -> dict[str, Any]:
    words = name.replace("_", " ")
    return {
        "title": f"{tool}: {words}",
        "description": f"{words} ({tool})",
        "format": "{:,.0f}" if isinstance(value, int) else "{:,.1f}",
        "hidden": not is_shown,
    }


def _counts_by_row(run: Run) -> dict[str, dict[str, float]]:
    """A run's totals go in a row named after all its samples, which for one sample is that sample's own."""
    rows = dict(_sample_counts(run))
    together = " + ".join(run.samples)
    return rows | {together: rows.get(together, {}) | run.counts}


def _sample_counts(run: Run) -> Iterator[tuple[str, dict[str, float]]]:
    members = {"graph": "samples", "microinversions": "sample_counts", "large": "libraries"}
    if run.kind in members:
        for name, figures in zip(run.samples, run.first[members[run.kind]], strict=False):
            yield name, {label: value for label, value in figures.items() if isinstance(value, int | float)}
