"""The picture and the figures behind a call. One module draws each method's evidence."""

from functools import singledispatch

from junctura.report.evidence import deletions, insertions, inversions, large, microinversions, spelled
from junctura.report.panels import Panel
from junctura.variants import Evidence, Variant


def draw_call(call: Variant) -> list[Panel]:
    return [*spelled.draw_fragments(call), *map(draw_evidence, call.evidence)]


@singledispatch
def draw_evidence(evidence: Evidence) -> Panel:
    raise TypeError(f"nothing draws the evidence of {evidence.method}")


draw_evidence.register(insertions.draw)
draw_evidence.register(deletions.draw)
draw_evidence.register(inversions.draw)
draw_evidence.register(microinversions.draw)
draw_evidence.register(large.draw)
draw_evidence.register(spelled.draw_known)
draw_evidence.register(spelled.draw_spelled)
