"""A variant's share of a mixed population, from sample to sample."""

import math
from collections.abc import Sequence

from junctura.report.canvas import FAINT, GREY, LETTER_WIDTH, WIDTH, Canvas, Picture, Scale, shortened
from junctura.report.panels import Panel
from junctura.report.wording import share_in_words, type_of
from junctura.variants import Variant

_LEFT, _TOP, _BOTTOM = 40, 8, 98
_MOST_LABELS = 7
_CEILINGS = (0.1, 0.2, 0.5, 1)


def draw_shares(call: Variant) -> Panel | None:
    """None unless it has a share, and there are several samples."""
    if len(call.genotypes) < 2 or not _shares(call):
        return None
    return Panel("Its share in each sample", _series(call), {}, "shares")


def most_changing(calls: Sequence[Variant]) -> list[tuple[Variant, Picture]]:
    """The dozen whose shares differ most between samples. A structural variant goes before a short one."""
    in_series = [call for call in calls if len(_shares(call)) > 1]
    in_series.sort(key=lambda call: (not call.is_structural, min(_shares(call)) - max(_shares(call))))
    return [(call, _series(call)) for call in in_series[:12]]


def _shares(call: Variant) -> list[float]:
    return [genotype.fraction or 0 for genotype in call.genotypes.values() if genotype.fraction_interval]


def _series(call: Variant) -> Picture:
    """The samples stand in their given order. One with no share has no point, and the line breaks there."""
    canvas, colour, genotypes = Canvas(), type_of(call).colour, call.genotypes
    highest = max(genotype.fraction_interval[1] for genotype in genotypes.values() if genotype.fraction_interval)
    x = Scale(-0.5, len(genotypes) - 0.5, _LEFT, WIDTH)
    y = Scale(0, next(ceiling for ceiling in _CEILINGS if ceiling >= highest), _BOTTOM, _TOP)
    for level in (0, y.high / 2, y.high):
        canvas.line([(_LEFT, y(level)), (WIDTH, y(level))], FAINT if level else GREY)
        canvas.text(_LEFT - 5, y(level) + 4, f"{level:.0%}", "end")
    step, previous = math.ceil(len(genotypes) / _MOST_LABELS), None
    for at, (sample, genotype) in enumerate(genotypes.items()):
        if at % step == 0:
            room = min(step * (x(1) - x(0)), 2 * x(at), 2 * (WIDTH - x(at)))
            canvas.text(x(at), _BOTTOM + 16, shortened(sample, max(int(room / LETTER_WIDTH), 3)), "middle")
        point = (x(at), y(genotype.fraction or 0))
        if interval := genotype.fraction_interval:
            canvas.box(x(at) - 2, y(interval[1]), x(at) + 2, y(interval[0]), colour, 0.35)
            canvas.line([previous or point, point], colour, 1.5)
            canvas.dot(*point, 3, colour)
        previous = point if interval else None
    told = " ".join(f"{sample}: {share_in_words(genotype)}." for sample, genotype in list(genotypes.items())[:50])
    return canvas.picture(_BOTTOM + 22, told)
