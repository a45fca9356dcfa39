"""Finds the genes at and beside a place of one contig."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from junctura.annotation.genes import ElementCopy, Gene


class Sighting(NamedTuple):
    """A gene as seen from some place. Round a circle, it may lie a whole turn before or after its own coordinates."""

    gene: Gene
    shift: int = 0

    @property
    def start(self) -> int:
        return self.gene.start + self.shift

    @property
    def end(self) -> int:
        return self.gene.end + self.shift


class GeneIndex:
    def __init__(self, genes: Sequence[Gene], elements: Sequence[ElementCopy], length: int, is_circular: bool) -> None:
        self.genes, self.elements = genes, elements
        sightings = [*map(Sighting, genes), *(Sighting(gene, -length) for gene in genes if gene.end > length)]
        if genes and is_circular:
            last = max(genes, key=lambda gene: gene.end)
            sightings += [*(Sighting(gene, length) for gene in genes), Sighting(last, -length)]
        self._by_start = sorted(dict.fromkeys(sightings), key=lambda one: one.start)
        self._starts = [one.start for one in self._by_start]
        self._furthest_ends = list(accumulate((one.end for one in self._by_start), max))
        self._by_end = sorted(self._by_start, key=lambda one: one.end)
        self._ends = [one.end for one in self._by_end]

    def overlapping(self, start: int, end: int) -> list[Sighting]:
        """If start and end are one, the genes that have bases on both sides of it."""
        candidates = self._by_start[bisect_right(self._furthest_ends, start) : bisect_left(self._starts, end)]
        return [one for one in candidates if one.end > start]

    def last_before(self, position: int) -> list[Sighting]:
        """One, or none."""
        count = bisect_right(self._ends, position)
        return self._by_end[max(count - 1, 0) : count]

    def first_after(self, position: int) -> list[Sighting]:
        count = bisect_left(self._starts, position)
        return self._by_start[count : count + 1]
