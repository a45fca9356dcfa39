"""The picture and the figures behind a call. One module draws each method's entry."""

from junctura.report.calls import Evidence
from junctura.report.evidence import insertions, inversions, large, microinversions
from junctura.report.panels import Panel

_DRAWERS = {
    "insertions": insertions.draw,
    "inversions": inversions.draw,
    "microinversions": microinversions.draw,
    "large": large.draw,
}


def draw_evidence(evidence: Evidence) -> Panel:
    return _DRAWERS[evidence.kind](evidence)
