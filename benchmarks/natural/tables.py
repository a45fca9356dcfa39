"""Scores as Markdown tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import inf
from pathlib import Path

from benchmarks.harness import percent, table
from benchmarks.natural.calls import read_calls
from benchmarks.natural.scoring import GAINS, LOSSES, Score, score
from benchmarks.natural.truth import Truth

_QUAL_BANDS = (0, 3, 10, 20, 30, inf)
_FIGURES = ["Recall", "Precision", "Genotypes", "In repeats", "Elsewhere", "Lengths in CILEN"]


@dataclass
class Scores:
    insertions: Score = field(default_factory=Score)
    deletions: Score = field(default_factory=Score)

    @classmethod
    def of(cls, truth: Truth, vcf: Path) -> "Scores":
        calls = list(read_calls(vcf))
        return cls(score(truth, calls, GAINS), score(truth, calls, LOSSES))

    def __add__(self, other: "Scores") -> "Scores":
        return Scores(self.insertions + other.insertions, self.deletions + other.deletions)


def three_tables(scores: Mapping[tuple[str, str], Scores]) -> str:
    """Of insertions, of deletions, and of Junctura's QUAL. The keys are a sample and a caller."""
    header = ["Sample", "Caller", *_FIGURES]
    ours = [(key, one) for key, one in scores.items() if key[1].startswith("Junctura")]
    bands = [f"{low}-{high}" if high < inf else f"{low} or more" for low, high in pairwise(_QUAL_BANDS)]
    return "\n".join(
        [
            insertions_table(scores),
            table(header, ([*key, *_figures(one.deletions)] for key, one in scores.items())),
            table(["Sample", "Caller", *bands], ([*key, *_bands(one.insertions + one.deletions)] for key, one in ours)),
        ]
    )


def insertions_table(scores: Mapping[tuple[str, str], Scores]) -> str:
    return table(["Sample", "Caller", *_FIGURES], ([*key, *_figures(one.insertions)] for key, one in scores.items()))


def brief_table(scores: Mapping[tuple[str, str], Scores]) -> str:
    """Only recall / precision."""
    rows = (
        [*key, *(" / ".join(_figures(kind)[:2]) for kind in (one.insertions, one.deletions))]
        for key, one in scores.items()
    )
    return table(["Sample", "Caller", "Insertions", "Deletions"], rows)


def _figures(result: Score) -> Sequence[str]:
    counts = result.counts
    return [
        percent(result.found, result.alleles),
        percent(counts["true_calls"], counts["calls"]),
        percent(counts["genotypes_right"], result.found),
        *(f"{counts[f'found_{kind}']}/{counts[kind]}" for kind in ("repeats", "others")),
        _share(counts["intervals_right"], counts["intervals"]),
    ]


def _bands(result: Score) -> Sequence[str]:
    bands = (
        [true for quality, true in result.qualities if low <= quality < high] for low, high in pairwise(_QUAL_BANDS)
    )
    return [_share(sum(band), len(band)) for band in bands]


def _share(part: int, whole: int) -> str:
    return f"{percent(part, whole)} of {whole:,}" if whole else "-"
