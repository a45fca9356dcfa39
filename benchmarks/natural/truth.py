"""The truth by locus, so that the many ways to write one change in a repeat are all equal."""

from dataclasses import dataclass
from typing import NamedTuple

MARGIN = 100  # bases of a locus on each side of its variants
SMALLEST_PART = 10  # a smaller change of length makes no locus


class Span(NamedTuple):
    contig: str
    start: int
    end: int

    def meets(self, other: "Span", slack: int = 0) -> bool:
        return self.contig == other.contig and self.start <= other.end + slack and other.start <= self.end + slack


@dataclass(frozen=True)
class Locus:
    span: Span
    changes: tuple[int, ...]  # for each haplotype, the bases gained, less those lost
    parts: tuple[int, ...] = ()  # the changes of the single variants, where a haplotype has several
    is_repeat: bool = False
    is_replacement: bool = False  # both genomes have sequence that the other lacks, and its parts are not known


@dataclass(frozen=True)
class Truth:
    loci: list[Locus]
    judged: list[Span]  # a call elsewhere is neither true nor false
