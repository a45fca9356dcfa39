"""The calls of every method, and of merge-calls, in one form."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median_low
from typing import Any, NamedTuple

from junctura.report.glossary import INSERTION_CLASSES, LARGE_TYPES, METHODS, OTHER_TYPE, TYPES, VariantType
from junctura.report.results import Results

Entry = dict[str, Any]

_MEMBERS = {"insertions": "insertions", "inversions": "inversions", "microinversions": "loci", "large": "calls"}


class Evidence(NamedTuple):
    """A method's own entry for a call, and the samples that the entry's lists follow."""

    kind: str
    samples: list[str]
    entry: Entry


@dataclass(frozen=True, eq=False)
class Call:
    name: str
    type: VariantType
    contig: str | None  # None for an inversion that has no place
    start: int
    end: int
    length: int | None
    quality: float | None
    filters: list[str]
    genotypes: dict[str, Entry]  # by sample
    evidence: list[Evidence]

    @property
    def passes(self) -> bool:
        return not self.filters

    @property
    def place(self) -> str:
        """1-based, as genome browsers take it. An insertion is at the base before it."""
        if self.contig is None:
            return "unplaced"
        if self.end == self.start:
            return f"{self.contig}:{max(self.start, 1):,}"
        return f"{self.contig}:{self.start + 1:,}-{self.end:,}"

    @property
    def carriers(self) -> list[str]:
        return [sample for sample, genotype in self.genotypes.items() if "1" in genotype["call"]]

    @property
    def methods(self) -> list[str]:
        return list(dict.fromkeys(METHODS[evidence.kind].label for evidence in self.evidence))

    @property
    def note(self) -> str:
        """What is known of it beyond its type."""
        entry = self.evidence[0].entry if self.evidence else {}
        words = INSERTION_CLASSES.get(entry.get("class", "")) or LARGE_TYPES.get(entry.get("type", ""), "")
        return entry.get("element") or words


@dataclass(frozen=True)
class Tally:
    """The passing calls of one type."""

    type: VariantType
    count: int
    lengths: tuple[int, int, int] | None  # the least, the median and the greatest
    carried: Counter[str]  # by sample
    heterozygous: Counter[str]


def collect_calls(results: Results) -> list[Call]:
    """In the reference's order, with the unplaced last."""
    calls = list(_merged_calls(results) if results.of_kind("variants") else _own_calls(results))
    ranks = {contig.name: rank for rank, contig in enumerate(results.contigs)}
    return sorted(calls, key=lambda call: (ranks.get(call.contig or "", len(ranks)), call.start, call.end))


def tally_types(calls: Sequence[Call]) -> list[Tally]:
    passing = [call for call in calls if call.passes]
    groups = {kind: [call for call in passing if call.type == kind] for kind in (*TYPES.values(), OTHER_TYPE)}
    return [_tally(kind, group) for kind, group in groups.items() if group]


def _tally(kind: VariantType, calls: list[Call]) -> Tally:
    lengths = [call.length for call in calls if call.length]
    return Tally(
        kind,
        len(calls),
        (min(lengths), median_low(lengths), max(lengths)) if lengths else None,
        Counter(sample for call in calls for sample in call.carriers),
        Counter(sample for call in calls for sample, genotype in call.genotypes.items() if genotype["call"] == "0/1"),
    )


def _merged_calls(results: Results) -> Iterator[Call]:
    for run in results.of_kind("variants"):
        samples = run.samples
        for variant in run.entries("variants"):
            evidence = [Evidence(item["kind"], item["samples"], item["call"]) for item in variant["evidence"]]
            yield _call(variant, samples, evidence)


def _own_calls(results: Results) -> Iterator[Call]:
    numbers: Counter[str] = Counter()
    for run in results.of_kind(*_MEMBERS):
        samples = run.samples
        for entry in run.entries(_MEMBERS[run.kind]):
            code = "INS" if run.kind == "insertions" else "TRA" if entry.get("kind") == "translocation" else "INV"
            numbers[run.kind] += 1
            # Each method's entry lacks some members of a merged variant.
            implied: Entry = {"id": f"{run.kind[:3]}_{numbers[run.kind]}", "type": code}
            if run.kind in ("microinversions", "large"):
                implied["length"] = entry["end"] - entry["start"] or None
            yield _call(implied | entry, samples, [Evidence(run.kind, samples, entry)])


def _call(variant: Entry, samples: list[str], evidence: list[Evidence]) -> Call:
    return Call(
        variant["id"],
        TYPES.get(variant["type"].partition(":")[0], OTHER_TYPE),
        variant["contig"],
        variant["start"] or 0,
        variant["end"] or 0,
        variant.get("length"),
        variant["quality"],
        variant["filters"],
        dict(zip(samples, variant["genotypes"], strict=False)),
        evidence,
    )
