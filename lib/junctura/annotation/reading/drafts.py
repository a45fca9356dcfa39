"""What a file has said so far. Its lines may come in any order, so nothing is put together until the last is read."""

from array import array
from collections.abc import Iterable
from dataclasses import dataclass, field

from junctura.annotation.genes import ElementCopy, Span
from junctura.annotation.reading.labels import Label

Part = tuple[int, int, int, int]  # start, end, 1 on the reverse strand, phase


class Parts(array):
    """Flat, since tuples would take ten times the memory."""

    __slots__ = ()

    @classmethod
    def of(cls, parts: Iterable[Part] = ()) -> "Parts":
        return cls("q", [number for part in parts for number in part])

    def rows(self) -> list[Part]:
        return list(zip(self[::4], self[1::4], self[2::4], self[3::4], strict=True))

    def spans(self) -> list[Span]:
        return list(zip(self[::4], self[1::4], strict=True))


@dataclass(slots=True)
class TranscriptDraft:
    label: Label
    exons: Parts  # they may overlap or touch, and need not hold the coding parts
    coding: Parts


@dataclass(slots=True)
class GeneDraft:
    label: Label = field(default_factory=Label)
    extent: Parts = field(default_factory=Parts.of)  # it stands in if there is no transcript
    transcripts: list[TranscriptDraft] = field(default_factory=list)


@dataclass
class ContigDraft:
    genes: Iterable[GeneDraft] = ()  # it may be good for one pass only
    elements: list[ElementCopy] = field(default_factory=list)
    is_circular: bool = False
    length: int | None = None  # as the file states it
    may_be_longer: bool = False  # the file may state only the stretch that its features lie in
