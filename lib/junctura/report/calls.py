"""The variants that a report lists, and their tallies."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import median_low

from junctura.formats.runs import Run
from junctura.report.glossary import OTHER_TYPE, TYPES, VariantType
from junctura.report.results import Results
from junctura.report.wording import type_of
from junctura.variants import Variant
from junctura.variants.methods import FINDERS
from junctura.variants.results import MERGED, is_genotyped, variants_in
from junctura.variants.spelled import is_refuted


@dataclass(frozen=True)
class Tally:
    """The passing calls of one type."""

    type: VariantType
    count: int
    lengths: tuple[int, int, int] | None  # the least, the median and the greatest
    carried: Counter[str]  # by sample
    heterozygous: Counter[str]


def collect_calls(results: Results) -> list[Variant]:
    """The merged ones if there are any, or else each method's own. In the reference's order, with the unplaced last."""
    calls = dict.fromkeys(_named_calls(results))  # two runs of one tool may make the very same call
    ranks = {contig.name: rank for rank, contig in enumerate(results.contigs)}
    return sorted(calls, key=lambda call: (ranks.get(call.contig, len(ranks)), call.start, call.end))


def tally_types(calls: Sequence[Variant]) -> list[Tally]:
    groups: dict[VariantType, list[Variant]] = {kind: [] for kind in (*TYPES.values(), OTHER_TYPE)}
    for call in calls:
        if call.passes:
            groups[type_of(call)].append(call)
    return [_tally(kind, group) for kind, group in groups.items() if group]


def _tally(kind: VariantType, calls: list[Variant]) -> Tally:
    lengths = [call.allele.length for call in calls if call.allele.length]
    return Tally(
        kind,
        len(calls),
        (min(lengths), median_low(lengths), max(lengths)) if lengths else None,
        Counter(sample for call in calls for sample in call.carriers),
        Counter(sample for call in calls for sample, genotype in call.genotypes.items() if genotype.call == "0/1"),
    )


def last_call_sets(results: Results) -> list[Run]:
    """Candidates are merged, genotyped, joined and annotated. Each stage holds the calls of the one before."""

    def stage(run: Run) -> tuple[bool, ...]:
        return is_genotyped(run.first), run.tool == "annotate-calls", run.tool == "merge-calls"

    runs = results.of_kind(MERGED)
    return [run for run in runs if stage(run) == max(map(stage, runs))]


def _named_calls(results: Results) -> Iterator[Variant]:
    numbers: Counter[str] = Counter()
    for run in last_call_sets(results) or results.of_kind(*FINDERS):
        lists_refuted = run.first["parameters"].get("keep_rejected")
        for call in (
            call for part in run.parts for call in variants_in(*part) if lists_refuted or not is_refuted(call)
        ):
            numbers[run.kind] += 1
            yield call if call.id else replace(call, id=f"{run.kind[:3]}_{numbers[run.kind]}")
