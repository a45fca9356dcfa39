"""An inversion in the graph: its four junctions, and how often each sample has them."""

from collections.abc import Sequence

from junctura.report.canvas import GREY, INK, WIDTH, Canvas, Picture, Scale, shortened
from junctura.report.glossary import TYPES
from junctura.report.numbers import bases
from junctura.report.panels import Panel
from junctura.variants.inversions import GraphEvidence

_JUNCTIONS = (120, 280)  # where they are drawn
_MOST_ROWS = 4
_COLOUR = TYPES["INV"].colour
_PATHS = ("First allele, left", "First allele, right", "Inverted, left", "Inverted, right")


def draw(evidence: GraphEvidence) -> Panel:
    facts = {"Likeness of its two ends": f"{evidence.similarity:.0f}%"}
    if evidence.homology:
        facts["Homology"] = bases(evidence.homology)
    if evidence.places > 1:
        facts["Places that it fits"] = f"{evidence.places:,}"
    if evidence.kind == "undetermined":
        facts["Inside"] = "not assembled, so it could be a translocation"
    sequences = list(zip(_PATHS, evidence.paths, strict=True))
    if evidence.inside:
        sequences.append(("Inside", evidence.inside))
    return Panel("The four junctions", _junctions(evidence, _rows(evidence)), facts, evidence.method, sequences)


def _rows(evidence: GraphEvidence) -> list[tuple[str, Sequence[int]]]:
    """A label and the four counts. Many samples are added up by genotype."""
    supports = evidence.path_support
    if len(supports) <= _MOST_ROWS:
        return list(zip(evidence.samples, supports, strict=False))
    groups: dict[str, list[Sequence[int]]] = {}
    for genotype, counts in zip(evidence.call.genotypes.values(), supports, strict=False):
        groups.setdefault(genotype.call, []).append(counts)
    return [
        (f"{len(group)} with {call}", [sum(column) for column in zip(*group, strict=True)])
        for call, group in sorted(groups.items())
    ]


def _junctions(evidence: GraphEvidence, rows: list[tuple[str, Sequence[int]]]) -> Picture:
    canvas, (left, right) = Canvas(), _JUNCTIONS
    bar = Scale(0, max((count for _, counts in rows for count in counts), default=0), 0, 80)
    titles = "Reference allele" if evidence.call.is_placed else "First allele", "Inverted allele"
    lane_height, told = 48 + 14 * len(rows), []
    for allele, title in enumerate(titles):
        top, colour = allele * lane_height, _COLOUR if allele else INK
        canvas.text(0, top + 11, title, colour=colour)
        canvas.arrow(0, left - 2, top + 25, 10, GREY)
        canvas.arrow(right + 2, WIDTH, top + 25, 10, GREY)
        tail, head = (right - 2, left + 2) if allele else (left + 2, right - 2)
        canvas.arrow(tail, head, top + 25, 15, _COLOUR)
        if length := evidence.call.allele.length:
            canvas.text(WIDTH / 2, top + 29, bases(length), "middle", "#fff")
        for x in _JUNCTIONS:
            canvas.line([(x, top + 16), (x, top + lane_height - 9)], INK)
        for row, (name, counts) in enumerate(rows):
            y, pair = top + 48 + 14 * row, counts[2 * allele : 2 * allele + 2]
            canvas.text(left - 6, y, shortened(name, 16), "end")
            for x, count in zip(_JUNCTIONS, pair, strict=True):
                canvas.box(x + 1, y - 8, x + 1 + bar(count), y, _COLOUR if allele else GREY)
                canvas.text(x + 5 + bar(count), y, f"{count:,}", colour=INK)
            told.append(f"{title} in {name}: {pair[0]:,} at the left junction, {pair[1]:,} at the right.")
    return canvas.picture(2 * lane_height - 6, " ".join(told))
