"""A large variant: at each junction, the clones that map as two pieces."""

from junctura.report.calls import Entry, Evidence
from junctura.report.canvas import FAINT, GREY, INK, WIDTH, Canvas, Scale, shortened
from junctura.report.glossary import TYPES
from junctura.report.numbers import bases, counted
from junctura.report.panels import Panel

_WINDOWS = ((0, 192), (208, WIDTH))  # one around each side of a junction
_ROW = 5
_SUPPORTS = {"split_clones": "split clone", "read_pairs": "read pair", "split_reads": "split read"}


def draw(evidence: Evidence) -> Panel:
    entry = evidence.entry
    colour = TYPES[entry["type"].partition(":")[0]].colour
    reach = max([1000, *(distance for junction in entry["junctions"] for distance in _distances(junction))])
    canvas, top, told = Canvas(), 0, []
    for number, junction in enumerate(entry["junctions"], 1):
        tallies = (counted(junction[member], noun) for member, noun in _SUPPORTS.items())
        told.append(f"Junction {number}: {', '.join(tallies)}")
        canvas.text(0, top + 11, told[-1], colour=INK)
        top = _junction(canvas, junction, top + 18, reach, colour)
    picture = canvas.picture(top - 6, ". ".join(told) + ".")
    return Panel("Split clones", picture, _facts(entry) | {"Each window": bases(2 * reach)}, evidence.kind)


def _distances(junction: Entry) -> list[int]:
    """Of the ends of each piece from its breakpoint."""
    first, second = (breakend["position"] for breakend in junction["breakends"])
    pieces = (zip(clone[2:], (first, first, second, second), strict=True) for clone in junction["clones"])
    return [abs(at - position) for ends in pieces for at, position in ends]


def _junction(canvas: Canvas, junction: Entry, top: int, reach: int, colour: str) -> int:
    """Returns where the next one may start."""
    bottom = top + _ROW * len(junction["clones"]) + 8
    scales = []
    for breakend, (left, right) in zip(junction["breakends"], _WINDOWS, strict=True):
        position, (low, high) = breakend["position"], breakend["interval"]
        x = Scale(position - reach, position + reach, left, right)
        canvas.box(left, top, right, bottom, FAINT, 0.6)
        canvas.box(x(low), top, x(high), bottom, colour, 0.15)
        canvas.line([(x(position), top), (x(position), bottom + 3)], INK)
        canvas.text(x(position), bottom + 14, f"{shortened(breakend['contig'], 16)}:{position:,}", "middle")
        scales.append(x)
    for row, (_, _, *ends) in enumerate(junction["clones"]):
        y = top + 6.5 + _ROW * row
        first, second = [round(scales[0](at)) for at in ends[:2]], [round(scales[1](at)) for at in ends[2:]]
        canvas.line([(first[1], y), (second[0], y)], GREY, 0.4)
        for start, end in (first, second):
            canvas.line([(start, y), (max(end, start + 1), y)], colour, 3)
    return bottom + 26


def _facts(entry: Entry) -> dict[str, str]:
    widest = max(high - low for low, high in (entry["start_interval"], entry["end_interval"]))
    facts = {"Breakpoints": "exact, from split reads" if entry["exact"] else f"known to within {bases(widest)}"}
    if target := entry.get("target"):
        facts["Joined to"] = f"{target['contig']}:{target['position']:,}"
    if entry["in_duplicons"]:
        facts["Its ends"] = "lie in segmental duplications"
    return facts
