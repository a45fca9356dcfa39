"""Histograms and bar charts."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from junctura.report.canvas import FAINT, GREY, INK, WIDTH, Canvas, Picture, Scale
from junctura.report.glossary import VariantType
from junctura.report.numbers import base_range, bases, compact, counted, listed
from junctura.report.wording import type_of
from junctura.variants import Variant

ACCENT = "#3d7a8a"

_LEFT, _RIGHT, _TOP, _BOTTOM, _HEIGHT = 38, WIDTH - 22, 22, 150, 186
_BARS_PER_DECADE = 5
_MOST_KMER_BARS = 120


class _Histogram:
    """Axes, and bars that are cut off at the top of them."""

    def __init__(self, high: float, tallest: float, x_title: str, y_title: str) -> None:
        step = _round_step(tallest / 4)
        steps = max(math.ceil(tallest / step), 1)
        self.canvas, self.x, self.y = Canvas(), Scale(0, high, _LEFT, _RIGHT), Scale(0, steps * step, _BOTTOM, _TOP)
        for level in range(0, steps * step + 1, step):
            self.canvas.line([(_LEFT, self.y(level)), (_RIGHT, self.y(level))], FAINT if level else GREY)
            self.canvas.text(_LEFT - 5, self.y(level) + 4, compact(level), "end")
        self.canvas.text(0, 11, y_title)
        self.canvas.text((_LEFT + _RIGHT) / 2, _HEIGHT - 4, x_title, "middle")

    def bar(self, low: float, high: float, top: float, colour: str) -> None:
        left, right = self.x(low), self.x(high)
        if top:
            # One rare call among thousands must still show.
            upper = min(self.y(top), _BOTTOM - 1)
            self.canvas.box(left, upper, right - min((right - left) / 8, 1), _BOTTOM, colour)

    def ticks(self, label: Callable[[float], str]) -> None:
        for value in range(0, int(self.x.high) + 1, _round_step(self.x.high / 6)):
            self.canvas.line([(self.x(value), _BOTTOM), (self.x(value), _BOTTOM + 4)], GREY)
            self.canvas.text(self.x(value), _BOTTOM + 16, label(value), "middle")

    def mark(self, value: float, label: str, row: int = 0) -> None:
        x, y = self.x(value), _TOP + 4 + 14 * row
        self.canvas.line([(x, y - 6), (x, _BOTTOM)], INK, dashed=True)
        is_near_edge = x > 0.7 * WIDTH
        self.canvas.text(x - 4 if is_near_edge else x + 4, y + 2, label, "end" if is_near_edge else "start", INK)


def kmer_histogram(sample: Mapping[str, Any]) -> Picture:
    """Scaled to the genome's peak, which the errors would otherwise dwarf."""
    threshold, coverage = sample["min_count"], sample["kmer_coverage"]
    last = max(2.2 * coverage, 1.5 * threshold, 10)
    width = math.ceil(last / _MOST_KMER_BARS)
    kept: Counter[int] = Counter()
    dropped: Counter[int] = Counter()
    for count, kmers in sample["histogram"]:
        if count <= last:
            (kept if count >= threshold else dropped)[count // width * width] += kmers
    peak = max((kmers for count, kmers in kept.items() if count + width > coverage / 3), default=0)
    tallest = 1.3 * peak or max(dropped.values(), default=1)
    chart = _Histogram(last + width, tallest, "times seen in the reads", "distinct k-mers")
    for count in sorted(kept | dropped):
        chart.bar(count, count + width, dropped[count], GREY)
        chart.bar(count, count + width, kept[count], ACCENT)
    chart.ticks(compact)
    chart.mark(threshold, f"threshold {threshold}")
    if coverage > threshold:
        chart.mark(coverage + 0.5, f"coverage {coverage:.0f}", row=1)
    return chart.canvas.picture(
        _HEIGHT, f"Histogram of k-mer counts, with the threshold at {threshold} and the coverage at {coverage:.0f}."
    )


def clone_histogram(distributions: Sequence[Mapping[str, Any]], mean: float) -> Picture:
    """Adds up the `clone_length` of several shards or pools, whose bars may differ in width."""
    width = max(distribution["bar_width"] for distribution in distributions)
    bars: Counter[int] = Counter()
    for distribution in distributions:
        for bar, clones in enumerate(distribution["histogram"]):
            bars[int((bar + 0.5) * distribution["bar_width"] // width)] += clones
    chart = _Histogram((max(bars, default=0) + 1) * width, max(bars.values(), default=1), "length", "clones")
    for bar, clones in bars.items():
        chart.bar(bar * width, (bar + 1) * width, clones, ACCENT)
    chart.ticks(bases)
    chart.mark(mean, f"mean {bases(mean)}")
    return chart.canvas.picture(_HEIGHT, f"Histogram of clone lengths, whose mean is {bases(mean)}.")


def size_histogram(calls: Sequence[Variant], types: Sequence[VariantType]) -> Picture | None:
    """A lane for each type, each with its own height, over one log scale. None if no call has a size."""
    sizes = {
        kind: [length for call in calls if (length := call.allele.length) and type_of(call) == kind] for kind in types
    }
    lanes = {kind: Counter(map(_size_bar, lengths)) for kind, lengths in sizes.items() if lengths}
    if not lanes:
        return None
    low = min(1, *(min(bars) // _BARS_PER_DECADE for bars in lanes.values()))
    high = max(4, *(max(bars) // _BARS_PER_DECADE + 1 for bars in lanes.values()))
    canvas, x = Canvas(), Scale(low * _BARS_PER_DECADE, high * _BARS_PER_DECADE, _LEFT, _RIGHT)
    lane_height = max(_BOTTOM // len(lanes), 52)
    bottom = lane_height * len(lanes)
    for power in range(low, high + 1):
        at = x(power * _BARS_PER_DECADE)
        canvas.line([(at, 0), (at, bottom + 4)], FAINT)
        canvas.text(at, bottom + 17, bases(10**power), "middle")
    for lane, (kind, bars) in enumerate(lanes.items()):
        y = Scale(0, max(bars.values()), (lane + 1) * lane_height, lane * lane_height + 20)
        canvas.text(_LEFT + 3, y.last - 5, f"{kind.noun}s", colour=INK)
        canvas.text(_LEFT - 5, y.last + 9, compact(y.high), "end")
        canvas.line([(_LEFT, y.first), (_RIGHT, y.first)], GREY)
        for bar, count in bars.items():
            canvas.box(x(bar), min(y(count), y.first - 1.5), x(bar + 1) - 1, y.first, kind.colour)
    told = [f"{counted(len(sizes[k]), k.noun)} of {base_range(min(sizes[k]), max(sizes[k]))}" for k in lanes]
    return canvas.picture(bottom + 22, f"Histogram of sizes: {listed(told)}.")


def _size_bar(length: int) -> int:
    return int(math.log10(length) * _BARS_PER_DECADE + 1e-9)


def shares(rows: Sequence[tuple[str, float]]) -> Picture:
    """One labelled bar for each part of a whole. The first is the part that is wanted."""
    shown = [(rank, label, value) for rank, (label, value) in enumerate(rows) if value or not rank]
    canvas, x = Canvas(), Scale(0, max(value for _, value in rows), 152, WIDTH - 90)
    for row, (rank, label, value) in enumerate(shown):
        top, right = 4 + 20 * row, max(x(value), x.first + 1)
        canvas.text(x.first - 6, top + 11, label, "end")
        canvas.box(x.first, top, right, top + 14, GREY if rank else ACCENT)
        canvas.text(right + 5, top + 11, f"{value:,.0f}", colour=INK)
    return canvas.picture(20 * len(shown) + 4, " ".join(f"{label}: {value:,.0f}." for _, label, value in shown))


def _round_step(least: float) -> int:
    """The first of 1, 2, 5, 10, 20... that is no less."""
    power = 10 ** int(math.log10(max(least, 1)))
    return int(next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least))
