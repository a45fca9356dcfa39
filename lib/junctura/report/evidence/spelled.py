"""What genotype-calls adds: the fragments for and against a variant, and where its allele came from."""

from junctura.report.canvas import GREY, INK, WIDTH, Canvas, Scale, shortened
from junctura.report.numbers import bases, listed
from junctura.report.panels import Panel
from junctura.report.wording import type_of
from junctura.variants import Variant
from junctura.variants.spelled import KnownEvidence, SpelledEvidence

_ROW, _MOST_SAMPLES = 20, 8


def draw_fragments(call: Variant) -> list[Panel]:
    """One panel, or none if the reads did not judge it. Carriers come first."""
    judged = [(sample, genotype) for sample, genotype in call.genotypes.items() if genotype.is_judged]
    shown = sorted(judged, key=lambda pair: not pair[1].carries_variant)[:_MOST_SAMPLES]
    if not shown:
        return []
    canvas, x = Canvas(), Scale(0, max(sum(genotype.support) for _, genotype in shown), 100, WIDTH - 130)
    words = []
    for row, (sample, genotype) in enumerate(shown):
        (against, in_favour), top = genotype.support, 4 + _ROW * row
        words.append(f"{in_favour:,} for, {against:,} against")
        canvas.text(x.first - 6, top + 11, shortened(sample, 14), "end")
        canvas.box(x.first, top, x(in_favour), top + 14, type_of(call).colour)
        canvas.box(x(in_favour), top, x(in_favour + against), top + 14, GREY)
        canvas.text(x(in_favour + against) + 5, top + 11, words[-1], colour=INK)
    description = " ".join(f"{sample}: {counts}." for (sample, _), counts in zip(shown, words, strict=True))
    facts = {"Length": " to ".join(map(bases, call.allele.lengths))} if call.allele.lengths else {}
    return [Panel("Fragments for and against", canvas.picture(_ROW * len(shown) + 4, description), facts, "fragments")]


def draw_known(evidence: KnownEvidence) -> Panel:
    facts = {"Known as": listed(evidence.ids, 3)} if evidence.ids else {}
    return _allele("A known allele", facts, evidence)


def draw_spelled(evidence: SpelledEvidence) -> Panel:
    return _allele("The allele as the reads spell it", {}, evidence)


def _allele(title: str, facts: dict[str, str], evidence: KnownEvidence | SpelledEvidence) -> Panel:
    allele = evidence.call.allele
    facts = facts | ({"Length": bases(allele.length)} if allele.length else {})
    return Panel(title, None, facts, evidence.method, [("New bases", allele.sequence)] if allele.sequence else [])
