"""The pictures and figures behind a call: first what any call may have, then each method's own evidence."""

from functools import singledispatch

from junctura.report.evidence import deletions, insertions, inversions, large, microinversions, spelled
from junctura.report.evidence.fragments import draw_fragments
from junctura.report.evidence.genes import draw_genes
from junctura.report.evidence.repeats import draw_repeat
from junctura.report.evidence.shares import draw_shares
from junctura.report.panels import Panel
from junctura.variants import Evidence, Variant


def draw_call(call: Variant) -> list[Panel]:
    of_any_call = draw_shares(call), draw_genes(call), draw_fragments(call), draw_repeat(call)
    return [*filter(None, of_any_call), *map(draw_evidence, call.evidence)]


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
