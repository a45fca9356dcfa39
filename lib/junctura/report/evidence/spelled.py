"""Where an allele came from, if no finder gave it: a VCF of known ones, or the reads themselves."""

from junctura.report.numbers import bases, listed
from junctura.report.panels import Panel
from junctura.variants.spelled import KnownEvidence, SpelledEvidence


def draw_known(evidence: KnownEvidence) -> Panel:
    facts = {"Known as": listed(evidence.ids, 3)} if evidence.ids else {}
    return _allele("A known allele", facts, evidence)


def draw_spelled(evidence: SpelledEvidence) -> Panel:
    return _allele("The allele as the reads spell it", {}, evidence)


def _allele(title: str, facts: dict[str, str], evidence: KnownEvidence | SpelledEvidence) -> Panel:
    allele, replaced = evidence.call.allele, evidence.call.end - evidence.call.start
    if allele.sequence is not None:
        changes = {"Takes away": replaced, "Adds": len(allele.sequence)}
        facts = facts | {label: bases(length) for label, length in changes.items() if length}
    elif allele.length:
        facts = facts | {"Length": bases(allele.length)}
    return Panel(title, None, facts, evidence.method, [("New bases", allele.sequence)] if allele.sequence else [])
