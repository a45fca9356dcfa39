"""A tandem repeat: its units in the reference, and with the variant."""

import math

from junctura.report.canvas import GREY, INK, WIDTH, Canvas, Scale
from junctura.report.numbers import bases
from junctura.report.panels import Panel
from junctura.report.wording import type_of
from junctura.variants import Variant

_LANE = 34
_MOST_UNITS = 60  # that are drawn one by one


def draw_repeat(call: Variant) -> Panel | None:
    if not (repeat := call.allele.repeat):
        return None
    canvas, shared = Canvas(), min(repeat.reference_copies, repeat.copies)
    x = Scale(0, max(repeat.reference_copies, repeat.copies), 0, WIDTH)
    about = "at least " if call.allele.may_be_longer else "about " if call.allele.lengths else ""
    lanes = {
        f"Reference: {_units(repeat.reference_copies)}": repeat.reference_copies,
        f"With it: {about}{_units(repeat.copies)}": repeat.copies,
    }
    for lane, (title, units) in enumerate(lanes.items()):
        top = lane * _LANE + 16
        canvas.text(0, top - 5, title, colour=INK)
        canvas.box(0, top, x(shared), top + 12, GREY)
        canvas.box(x(shared), top, x(units), top + 12, type_of(call).colour)
        for unit in range(1, math.ceil(units) if x.high <= _MOST_UNITS else 0):
            canvas.line([(x(unit), top), (x(unit), top + 12)], "#fff", 1.5)
    picture = canvas.picture(2 * _LANE - 2, ". ".join(lanes) + ".")
    is_short = len(repeat.motif) <= 24
    facts = {"Unit": f"{repeat.motif} ({bases(len(repeat.motif))})" if is_short else bases(len(repeat.motif))}
    return Panel("The tandem repeat", picture, facts, "repeat", [] if is_short else [("Unit", repeat.motif)])


def _units(copies: float) -> str:
    return f"{copies:g} unit{'s' * (copies != 1)}"
