"""What an allele does to the reference, and the sequences that it gives to some windows of it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from junctura.dna import reverse_complement
from junctura.formats.reference import Reference
from junctura.genotyping.thresholds import SIMILAR_LENGTH

Interval = tuple[int, int]
Haplotype = tuple[str, ...]  # segments, between which lies more sequence than a fragment spans


@dataclass(frozen=True, order=True)
class Change:
    """`replace` puts `bases` in the place of [start, end). With `last_bases`, unknown sequence lies between the two."""

    contig: int
    start: int
    end: int
    action: Literal["replace", "unclosed", "invert", "duplicate"]
    bases: str = ""
    last_bases: str = ""

    @property
    def growth(self) -> int:
        span = self.end - self.start
        return {"invert": 0, "duplicate": span}.get(self.action, len(self.bases) + len(self.last_bases) - span)

    @property
    def size(self) -> int:
        return max(self.end - self.start, len(self.bases) + len(self.last_bases))

    def moved(self, by: int) -> "Change":
        return replace(self, start=self.start + by, end=self.end + by)

    def on_contig(self, reference: Reference) -> "Change":
        """Moved by whole turns of a circular contig, so that it starts on it."""
        contig = reference.contigs[self.contig]
        return self.moved(self.start % contig.length - self.start) if contig.is_circular else self

    def is_like(self, other: "Change") -> bool:
        """Of one kind, and near enough in length to be one variant."""
        return self.action == other.action and are_similar_growths(self.growth, other.growth)

    def haplotype(self, reference: Reference, windows: Sequence[Interval]) -> Haplotype:
        """There is one window around the whole change, or one around each of its ends."""

        def bases(start: int, end: int) -> str:
            return reference.bases(self.contig, start, end)

        before, after = bases(windows[0][0], self.start), bases(self.end, windows[-1][1])
        if self.action == "replace":
            return (before + self.bases + after,)
        if self.action == "unclosed":
            return before + self.bases, self.last_bases + after
        if len(windows) == 1:
            inside = bases(self.start, self.end)
            return (before + (reverse_complement(inside) if self.action == "invert" else 2 * inside) + after,)
        head, tail = bases(self.start, windows[0][1]), bases(windows[1][0], self.end)
        if self.action == "invert":
            return before + reverse_complement(tail), reverse_complement(head) + after
        return before + head, tail + head, tail + after


def are_similar_growths(one: int, other: int) -> bool:
    return one * other >= 0 and min(abs(one), abs(other)) >= SIMILAR_LENGTH * max(abs(one), abs(other))
