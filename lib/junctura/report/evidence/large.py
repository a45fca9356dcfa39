"""A large variant: at each junction, the clones that map as two pieces."""

from junctura.report.canvas import FAINT, GREY, INK, WIDTH, Canvas, Scale, shortened
from junctura.report.numbers import bases, counted
from junctura.report.panels import Panel
from junctura.report.wording import type_of
from junctura.variants.large import CloneEvidence, CloneJunction

_WINDOWS = ((0, 192), (208, WIDTH))  # one around each side of a junction
_ROW = 5
_SUPPORTS = ("split clone", "read pair", "split read")


def draw(evidence: CloneEvidence) -> Panel:
    colour = type_of(evidence.call).colour
    reach = max([1000, *(distance for junction in evidence.junctions for distance in _distances(junction))])
    canvas, top, told = Canvas(), 0, []
    for number, junction in enumerate(evidence.junctions, 1):
        tallies = map(counted, (junction.split_clones, junction.read_pairs, junction.split_reads), _SUPPORTS)
        told.append(f"Junction {number}: {', '.join(tallies)}")
        canvas.text(0, top + 11, told[-1], colour=INK)
        top = _junction(canvas, junction, top + 18, reach, colour)
    picture = canvas.picture(top - 6, ". ".join(told) + ".")
    return Panel("Split clones", picture, _facts(evidence) | {"Each window": bases(2 * reach)}, evidence.method)


def _distances(junction: CloneJunction) -> list[int]:
    """Of the ends of each piece from its breakpoint."""
    pieces = (zip((clone.first, clone.second), junction.breakends, strict=True) for clone in junction.clones)
    return [abs(at - breakend.position) for pair in pieces for piece, breakend in pair for at in piece]


def _junction(canvas: Canvas, junction: CloneJunction, top: int, reach: int, colour: str) -> int:
    """Returns where the next one may start."""
    bottom = top + _ROW * len(junction.clones) + 8
    scales = []
    for breakend, (left, right) in zip(junction.breakends, _WINDOWS, strict=True):
        position, (low, high) = breakend.position, breakend.interval
        x = Scale(position - reach, position + reach, left, right)
        canvas.box(left, top, right, bottom, FAINT, 0.6)
        canvas.box(x(low), top, x(high), bottom, colour, 0.15)
        canvas.line([(x(position), top), (x(position), bottom + 3)], INK)
        canvas.text(x(position), bottom + 14, f"{shortened(breakend.contig, 16)}:{position:,}", "middle")
        scales.append(x)
    for row, clone in enumerate(junction.clones):
        y = top + 6.5 + _ROW * row
        first, second = [round(scales[0](at)) for at in clone.first], [round(scales[1](at)) for at in clone.second]
        canvas.line([(first[1], y), (second[0], y)], GREY, 0.4)
        for start, end in (first, second):
            canvas.line([(start, y), (max(end, start + 1), y)], colour, 3)
    return bottom + 26


def _facts(evidence: CloneEvidence) -> dict[str, str]:
    call = evidence.call
    widest = max(high - low for low, high in (call.start_interval, call.end_interval))
    facts = {"Breakpoints": "exact, from split reads" if call.is_exact else f"known to within {bases(widest)}"}
    if target := call.allele.target:
        facts["Joined to"] = f"{target.contig}:{target.position:,}"
    if evidence.in_duplicons:
        facts["Its ends"] = "lie in segmental duplications"
    return facts
