"""Fills the templates, within the size that a browser opens at once."""

from collections.abc import Collection, Sequence
from itertools import islice
from typing import Any, NamedTuple

from junctura.report import charts
from junctura.report.calls import last_call_sets, tally_types
from junctura.report.checks import Check
from junctura.report.effect_wording import changes_a_gene
from junctura.report.evidence import draw_call
from junctura.report.evidence.shares import most_changing
from junctura.report.genome_map import map_calls
from junctura.report.panels import quality_panels
from junctura.report.results import Results
from junctura.report.selection import by_interest, fitting, size_of
from junctura.report.templating import template
from junctura.variants import Variant
from junctura.variants.methods import METHODS
from junctura.variants.results import MERGED

_MOST_BYTES = 9_500_000  # of the page
_KEPT_FOR_PICTURES = 2_000_000  # of those bytes; the rows of the table may take the rest
_MOST_PICTURED = 1_000  # calls
_MOST_GENOTYPE_COLUMNS = 6


class Page(NamedTuple):
    html: str
    listed: int  # calls with a row in the table
    drawn: int  # calls with their evidence


class Cost(NamedTuple):
    """Of the run that writes the page, if it also made the results."""

    seconds: float
    peak_memory: int  # bytes, of all its processes together


class Columns(NamedTuple):
    """Those of the table that not every report has."""

    samples: list[str] | None  # None if there are too many
    has_shares: bool  # of a mixed population, in place of genotypes
    has_genes: bool


def render_page(
    results: Results,
    calls: Sequence[Variant],
    checks: Sequence[Check],
    title: str | None,
    wanted: Collection[str],
    cost: Cost | None = None,
) -> Page:
    """The calls are in the reference's order."""
    samples = list(dict.fromkeys(sample for call in calls for sample in call.genotypes))
    columns = Columns(
        samples if len(samples) <= _MOST_GENOTYPE_COLUMNS else None,
        any(genotype.fraction_interval for call in calls for genotype in call.genotypes.values()),
        any(call.effects for call in calls),
    )
    context = _found(calls) | _context(results, calls, samples) | {"checks": checks, "title": title, "columns": columns}
    context["cost"] = cost
    page = template("report.html")
    macros: Any = template("call.html").module
    ranked, numbers = by_interest(calls, wanted), {call: number for number, call in enumerate(calls, 1)}

    # Rows come before pictures. Both are measured as if all that could be drawn were, and so had a link.
    candidates = {call: f"call-{numbers[call]}" for call in islice(ranked, _MOST_PICTURED)}
    room = _MOST_BYTES - size_of([page.render(context, rows=[], cards=[], anchors=candidates)])
    rows = fitting(
        ranked, lambda call: macros.row(call, numbers[call], columns, candidates.get(call)), room - _KEPT_FOR_PICTURES
    )
    cards = fitting(
        (call for call in candidates if call in rows),
        lambda call: macros.card(call, candidates[call], draw_call(call)),
        room - size_of(rows.values()),
    )
    undrawn = [call for call in candidates if call in rows and call not in cards]
    rows |= {call: macros.row(call, numbers[call], columns, None) for call in undrawn}
    in_order = sorted(calls, key=lambda call: (not call.is_structural, not call.passes))
    html = page.render(
        context,
        rows=[rows[call] for call in in_order if call in rows],
        cards=[cards[call] for call in in_order if call in cards],
        anchors={call: candidates[call] for call in cards},
    )
    return Page(html, len(rows), len(cards))


def _found(calls: Sequence[Variant]) -> dict[str, Any]:
    """The calls that pass, with the short ones apart."""
    passing = [call for call in calls if call.passes]
    structural = [call for call in passing if call.is_structural]
    in_genes = sorted(filter(changes_a_gene, passing), key=lambda call: (not call.is_structural, call.effects[0].rank))
    return {
        "calls": calls,
        "passing": passing,
        "structural": structural,
        "tallies": tally_types(structural),
        "short_tallies": tally_types([call for call in passing if not call.is_structural]),
        "in_genes": in_genes,
        "changing": most_changing(passing),
    }


def _context(results: Results, calls: Sequence[Variant], samples: list[str]) -> dict[str, Any]:
    structural = [call for call in calls if call.passes and call.is_structural]
    types = [tally.type for tally in tally_types(structural)]
    with_evidence = {name for call in calls for name in call.methods}
    used = with_evidence | {name for name, method in METHODS.items() if results.of_kind(*method.file_kinds)}
    left_by_merge = sum(run.counts.get("unplaced_inversions", 0) for run in last_call_sets(results))
    return {
        "results": results,
        "samples": samples,
        "is_merged": bool(results.of_kind(MERGED)),
        "was_searched": bool(results.of_kind(MERGED, *METHODS)),
        "is_genotyped": any(genotype.is_judged for call in calls for genotype in call.genotypes.values()),
        "is_diploid": any(genotype.ploidy > 1 for call in calls for genotype in call.genotypes.values()),
        "has_repeats": any(call.allele.repeat for call in calls),
        "unplaced": sum(not call.is_placed for call in structural) + int(left_by_merge),
        "panels": list(quality_panels(results)),
        "genome": map_calls(results.contigs, structural, types),
        "sizes": charts.size_histogram(structural, types),
        "gaps": [gap for run in results.of_kind("gaps") for gap in run.entries("gaps")],
        "filters": sorted({name for call in calls for name in call.filters}),
        "methods": [method for name, method in METHODS.items() if name in with_evidence],
        "citations": [method.citation for name, method in METHODS.items() if name in used and method.citation],
    }
