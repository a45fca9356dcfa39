"""What genotype-calls saw, the same for every type of variant: the fragments on each allele, and the depth."""

from junctura.report.canvas import FAINT, GREY, INK, WIDTH, Canvas, Scale, shortened
from junctura.report.numbers import counted
from junctura.report.panels import Panel
from junctura.report.wording import type_of
from junctura.variants import Genotype, Variant

_ROW, _MOST_SAMPLES = 18, 12
_NAMES, _DEPTH, _NUMBER = 90, 44, 40  # the widths kept for them


def draw_fragments(call: Variant) -> Panel | None:
    """None if the reads did not judge it. If not all samples fit, carriers come first."""
    judged = [(sample, genotype) for sample, genotype in call.genotypes.items() if genotype.is_judged]
    if not judged:
        return None
    if len(judged) > _MOST_SAMPLES:
        judged = sorted(judged, key=lambda pair: not pair[1].carries_variant)[:_MOST_SAMPLES]
    canvas, left = Canvas(), _NAMES if len(call.genotypes) > 1 else 0
    column = (WIDTH - _DEPTH - left) / 3
    bar = Scale(0, max(count for _, genotype in judged for count in _counts(genotype)), 0, column - _NUMBER)
    columns = ("With it", type_of(call).colour), ("Without", GREY), ("Fit both", FAINT)
    for number, (title, colour) in enumerate(columns):
        x = left + number * column
        canvas.text(x, 11, title)
        for row, (_, genotype) in enumerate(judged, 1):
            count, top = _counts(genotype)[number], _ROW * row
            canvas.box(x, top, x + max(bar(count), 1), top + 13, colour)
            canvas.text(x + bar(count) + 4, top + 11, f"{count:,}", colour=INK)
    canvas.text(WIDTH, 11, "Depth", "end")
    for row, (sample, genotype) in enumerate(judged, 1):
        canvas.text(WIDTH, _ROW * row + 11, f"{genotype.depth:,}", "end", INK)
        if left:
            canvas.text(0, _ROW * row + 11, shortened(sample, 12))
    description = " ".join(_in_words(sample, genotype) for sample, genotype in judged)
    return Panel("Fragments on each allele", canvas.picture(_ROW * (len(judged) + 1), description), {}, "fragments")


def _counts(genotype: Genotype) -> tuple[int, int, int]:
    against, in_favour = genotype.support
    return in_favour, against, max((genotype.depth or 0) - in_favour - against, 0)


def _in_words(sample: str, genotype: Genotype) -> str:
    against, in_favour = genotype.support
    return f"{sample}: of {counted(genotype.depth or 0, 'fragment')}, {in_favour:,} have it and {against:,} do not."
