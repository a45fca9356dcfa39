"""Each tool's counts as MultiQC custom content: one table, with a row for each sample."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from junctura.formats.runs import Run
from junctura.report.calls import tally_types
from junctura.report.glossary import TYPES
from junctura.report.results import Results
from junctura.variants import Variant
from junctura.variants.methods import METHODS
from junctura.variants.results import MERGED

_CARRIED = "carried"
# The columns that are shown at first. MultiQC's "Configure columns" has the others.
_SHOWN = {
    _CARRIED: ["structural variants", *(f"{kind.noun}s" for kind in TYPES.values())],
    "trim": ["kept_reads"],
    "build-graph": ["reads", "coverage", "genome_size"],
    "fill": ["passing", "gaps"],
    "find-inversions": ["passing"],
    "anchor-match": ["depth", "passing_loci"],
    "reconstruct-clones": ["clones"],
    "cluster-clones": ["physical_coverage", "passing_calls"],
}


def custom_content(results: Results, calls: Sequence[Variant], fallback_row: str) -> dict[str, Any]:
    """Counts that belong to no sample, as an index's, go in the only sample's row, or else in `fallback_row`."""
    rows: dict[str, dict[str, float]] = {}
    # Given several files, MultiQC takes its columns from one of them, so each names all those that are shown.
    headers = {_column(tool, name): _header(tool, name) for tool, names in _SHOWN.items() for name in names}

    def add(row: str, tool: str, counts: Mapping[str, float]) -> None:
        cells = {_column(tool, name): name for name in counts}
        free_row, repeats = row, 1
        while cells.keys() & rows.get(free_row, {}).keys():  # the tool was run twice on this sample
            repeats += 1
            free_row = f"{row} ({repeats})"
        for column, name in cells.items():
            rows.setdefault(free_row, {})[column] = counts[name]
            headers[column] = _header(tool, name)

    callers = results.of_kind(MERGED) or results.of_kind(*METHODS)
    tallies = tally_types(calls)
    structural = Counter(sample for call in calls if call.passes and call.is_structural for sample in call.carriers)
    for sample in dict.fromkeys(name for run in callers for name in run.samples):
        by_type = {f"{tally.type.noun}s": tally.carried[sample] for tally in tallies}
        add(sample, _CARRIED, {"structural variants": structural[sample], **by_type})
    unowned = results.samples[0] if len(results.samples) == 1 else fallback_row
    for run in results.runs:
        for row, counts in _counts_by_row(run).items():
            add(row or unowned, run.tool, counts)
    return {
        "id": "junctura",
        "section_name": "Junctura",
        "description": "The passing calls that each sample carries, and the counts of each tool.",
        "plot_type": "table",
        "pconfig": {"id": "junctura_counts", "title": "Junctura: counts"},
        "headers": headers,
        "data": rows,
    }


def _column(tool: str, name: str) -> str:
    return f"{tool}_{name}".replace("-", "_").replace(" ", "_")


def _header(tool: str, name: str) -> dict[str, Any]:
    words = name.replace("_", " ")
    return {
        "title": f"{tool}: {words}",
        "description": f"{words} ({tool})",
        "format": "{:,.1f}" if name.endswith("coverage") else "{:,.0f}",
        "hidden": name not in _SHOWN.get(tool, ()),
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
