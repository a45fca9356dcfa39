"""The picture and the figures behind a call. One module draws each method's evidence."""

from functools import singledispatch

from junctura.report.evidence import insertions, inversions, large, microinversions
from junctura.report.panels import Panel
from junctura.variants import Evidence


@singledispatch
def draw_evidence(evidence: Evidence) -> Panel:
    raise TypeError(f"nothing draws the evidence of {evidence.method}")


draw_evidence.register(insertions.draw)
draw_evidence.register(inversions.draw)
draw_evidence.register(microinversions.draw)
draw_evidence.register(large.draw)
