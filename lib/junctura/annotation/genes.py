"""Genes and their transcripts, whatever file they came from.

On a circular contig, a gene that runs across the origin goes on counting past the contig's end.
"""

from array import array
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

Span = tuple[int, int]


class Spans:
    """Sorted stretches of a contig. A human has three million, so they are held as a flat array of their edges."""

    __slots__ = ("_edges",)

    def __init__(self, spans: Iterable[Span] = ()) -> None:
        self._edges = array("q", chain.from_iterable(spans))

    def __iter__(self) -> Iterator[Span]:
        return zip(self._edges[::2], self._edges[1::2], strict=True)

    def __len__(self) -> int:
        return len(self._edges) // 2

    def __getitem__(self, index: int) -> Span:
        return self._edges[2 * index], self._edges[2 * index + 1]

    @property
    def start(self) -> int:
        return self._edges[0]

    @property
    def end(self) -> int:
        return self._edges[-1]

    @property
    def total(self) -> int:
        return sum(self._edges[1::2]) - sum(self._edges[::2])

    def bases_before(self, position: int) -> int:
        return sum(min(end, position) - start for start, end in self if start < position)

    def edges_up_to(self, position: int) -> int:
        return bisect_right(self._edges, position)


@dataclass(frozen=True, slots=True)
class Transcript:
    name: str
    strand: str
    exons: Spans
    coding: Spans  # with the stop codon; empty if it makes no protein. Where a ribosome slips back, two overlap.
    phase: int = 0  # bases before the first whole codon, if the start is missing
    genetic_code: int = 1  # NCBI's number
    is_preferred: bool = False  # the annotation's choice among those of the gene, such as MANE Select


@dataclass(frozen=True, slots=True, eq=False)
class Gene:
    name: str
    identifier: str
    type: str
    product: str
    contig: str
    start: int  # of its transcripts together
    end: int
    strand: str
    transcripts: tuple[Transcript, ...]  # for a gene with a protein, only those that make one


class ElementCopy(NamedTuple):
    """A mobile element that the reference has."""

    name: str
    start: int
    end: int
    strand: str | None
