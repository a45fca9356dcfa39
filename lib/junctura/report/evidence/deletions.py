"""A deletion or a long tandem duplication: the depth inside it, between that of its flanks."""

from junctura.report.canvas import GREY, INK, WIDTH, Canvas, Picture, Scale, shortened
from junctura.report.numbers import bases, fold
from junctura.report.panels import Panel
from junctura.report.wording import type_of
from junctura.variants.deletions import DepthEvidence

_EDGES = (0, 120, 280, WIDTH)  # of the left flank, the inside and the right flank
_LANE, _PLOT, _MOST_SAMPLES = 62, 38, 4


def draw(evidence: DepthEvidence) -> Panel:
    new_bases, ratio = evidence.call.allele.sequence, evidence.depth_ratio
    facts = {
        "Lost element": evidence.element,
        "Depth inside": ratio is not None and f"{ratio:.0%} of that in the flanks",
        "Homology": evidence.homology and bases(evidence.homology),
        "Found from": "a junction in the graph" if evidence.has_junction else "a drop in depth between two repeats",
    }
    shown = {label: str(value) for label, value in facts.items() if value}
    sequences = [("New bases", new_bases)] if new_bases else []
    return Panel("The depth inside and beside it", _depths(evidence), shown, evidence.method, sequences)


def _depths(evidence: DepthEvidence) -> Picture:
    """Carriers come first."""
    call, canvas, told = evidence.call, Canvas(), []
    rows = sorted(zip(evidence.samples, evidence.depths, strict=False), key=lambda row: row[0] not in call.carriers)
    for lane, (sample, depth) in enumerate(rows[:_MOST_SAMPLES]):
        top = lane * _LANE + 18
        y = Scale(0, max(*depth, 1), top + _PLOT, top)
        steps = (depth.flanks, GREY), (depth.inside, type_of(call).colour), (depth.flanks, GREY)
        for (height, colour), left, right in zip(steps, _EDGES, _EDGES[1:], strict=False):
            canvas.box(left, y(height), right, y.first + 2, colour)
        canvas.text(0, top - 6, shortened(sample, 16))
        canvas.text(WIDTH / 2, top - 6, fold(depth.inside), "middle", INK)
        canvas.text(WIDTH, top - 6, fold(depth.flanks), "end", INK)
        told.append(f"{sample}: {fold(depth.inside)} inside, and {fold(depth.flanks)} in the flanks.")
    return canvas.picture(_LANE * len(told), " ".join(told))
