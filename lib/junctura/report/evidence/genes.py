"""The genes at a variant: where they lie, and what it does to each."""

from collections.abc import Sequence
from itertools import groupby

from junctura.report.canvas import GREY, INK, LETTER_WIDTH, MUTED, WIDTH, Canvas, Picture, Scale, shortened
from junctura.report.effect_wording import effect_in_words, headline
from junctura.report.numbers import bases, counted, listed
from junctura.report.panels import Panel
from junctura.report.wording import type_of
from junctura.variants import Variant
from junctura.variants.effects import WHOLE_GENE_KINDS, Effect

_MOST_DRAWN, _MOST_NAMED = 60, 40  # genes
_MOST_DESCRIBED = 3  # of those that are lost, inverted or copied whole
_LANE, _MOST_LANES = 28, 3


def draw_genes(call: Variant) -> Panel | None:
    if not call.effects:
        return None
    facts: dict[str, str] = {}
    for (kind, _), group in groupby(call.effects, lambda effect: (effect.kind, effect.is_sure)):
        effects = list(group)
        if kind in WHOLE_GENE_KINDS and len(effects) > _MOST_DESCRIBED:
            names = listed([effect.gene for effect in effects], _MOST_NAMED)
            _add(facts, counted(len(effects), "gene"), f"{headline(effects[:1])}: {names}")
            continue
        for effect in effects:
            _add(
                facts,
                shortened(effect.gene, 20),
                effect_in_words(effect) + f" ({effect.product})" * bool(effect.product),
            )
    beside = sorted((one for one in call.effects if _lies_at(one, call)), key=lambda effect: effect.start)
    return Panel("Genes", _map(call, beside) if 0 < len(beside) <= _MOST_DRAWN else None, facts, "genes")


def _add(facts: dict[str, str], label: str, words: str) -> None:
    """Two genes may have one name."""
    facts[label] = f"{facts[label]}; {words}" if label in facts else words


def _lies_at(effect: Effect, call: Variant) -> bool:
    """Not so a gene round the origin, or at the far end of a translocation."""
    gap = max(effect.start - call.end_interval.last, call.start_interval.low - effect.end)
    return effect.contig == call.contig and gap <= effect.distance + (call.allele.length or 0) * bool(effect.distance)


def _map(call: Variant, effects: Sequence[Effect]) -> Picture:
    """Genes that overlap go in lanes of their own. A name is left out where there is no room."""
    low, high = min(call.start, effects[0].start), max(call.end, *(effect.end for effect in effects))
    canvas, x, colour = Canvas(), Scale(low, high, 6, WIDTH - 6), type_of(call).colour
    arrows_end, names_end = [float(-WIDTH)] * _MOST_LANES, [0.0] * _MOST_LANES
    for effect in effects:
        left, right = x(effect.start), max(x(effect.end), x(effect.start) + 3)
        lane = next((lane for lane, end in enumerate(arrows_end) if end <= left + 3), 0)
        arrows_end[lane], middle = right, 18 + _LANE * lane
        tail, head = (left, right) if effect.strand == "+" else (right, left)
        canvas.arrow(tail, head, middle, 10, GREY if effect.distance else MUTED)
        name = shortened(effect.gene, 16)
        half = len(name) * LETTER_WIDTH / 2
        centre = min(max((left + right) / 2, half), WIDTH - half)
        if centre - half >= names_end[lane]:
            canvas.text(centre, middle + 18, name, "middle", INK)
            names_end[lane] = centre + half + 4
    height = 12 + _LANE * sum(end >= 0 for end in arrows_end)
    left, right = x(call.start), x(call.end)
    if right - left > 4:
        canvas.box(left, 0, right, 6, colour)
        canvas.box(left, 6, right, height - 14, colour, 0.15)
    else:
        canvas.box(left, 6, x(call.end_interval.last), height - 14, colour, 0.15)  # it could as well lie anywhere here
        canvas.polygon([(left - 5, 0), (left + 5, 0), (left, 9)], colour)
        canvas.line([(left, 8), (left, height - 14)], colour, 1.5)
    return canvas.picture(height, f"The variant among the genes of {bases(high - low)}.")
