"""Draws the docs' plots from the docs' tables, so that the two cannot disagree."""

from pathlib import Path
from typing import NamedTuple

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from benchmarks.pages import read_table

_COLOURS = "#0072b2", "#e69f00"


class Plot(NamedTuple):
    """One group of bars for each row of a suite's table."""

    suite: str
    table: int
    label: str  # a format string over the row's columns
    bars: tuple[str, ...]
    axis: str
    line: float | None = None


PLOTS = (
    Plot("speed", 1, "{Ours} / {Peer}", ("Ratio",), "Our time over the peer's", 1),
    Plot("threads", 1, "{Tool}", ("Speed-up", "Two jobs at once"), "Work done on two CPUs over that on one", 1.7),
    Plot("insertions", 1, "{Genome}, {Design}: {Run}", ("Recall", "Precision"), "%"),
    Plot("inversions", 1, "{Genome}, {Design}", ("Recall", "Precision"), "%, with no reference"),
    Plot("microinversions", 2, "{Genome}, {Sample}", ("Recall", "Precision"), "%"),
)


def draw_plots(docs: Path) -> None:
    (docs / "plots").mkdir(exist_ok=True)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "junctura", "font.size": 9}):
        for plot in PLOTS:
            figure = _figure(plot, read_table(docs, plot.suite, plot.table))
            figure.savefig(docs / "plots" / f"{plot.suite}.svg", metadata={"Date": None})


def _figure(plot: Plot, rows: list[dict[str, str]]) -> Figure:
    figure = Figure((7.5, 1 + 0.3 * len(rows)), layout="constrained")
    axes, height = figure.subplots(), 0.8 / len(plot.bars)
    for number, column in enumerate(plot.bars):
        values = [float(row[column]) if row[column].strip("-") else np.nan for row in rows]
        axes.barh(np.arange(len(rows)) + number * height, values, height, label=column, color=_COLOURS[number])
    labels = [plot.label.format_map(row).replace("`", "") for row in rows]
    axes.set_yticks(np.arange(len(rows)) + 0.4 - height / 2, labels)
    axes.set(xlabel=plot.axis, ylim=(len(rows) - 0.2, -0.5))
    axes.spines[["top", "right"]].set_visible(False)
    if plot.line:
        axes.axvline(plot.line, color="0.3", linestyle=":")
    if len(plot.bars) > 1:
        figure.legend(loc="outside upper right", ncols=2, frameon=False)
    return figure
