"""Haplotypes with large variants, kept as lists of reference segments, so that every base knows where it maps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Flags, Ints
from junctura.simulation.haplotypes import Genome

Type = Literal["INV", "DEL", "DUP:TANDEM", "DUP:DISPERSED", "DUP:INV", "MOVE", "EXCHANGE"]


@dataclass(frozen=True)
class Rearrangement:
    """Of [start, end). A copy or a MOVE goes to `target`. An EXCHANGE swaps what follows `start` and `target`."""

    type: Type
    contig: str
    start: int
    end: int
    haplotypes: tuple[int, ...] = (0, 1)
    target: tuple[str, int] | None = None

    @property
    def genotype(self) -> str:
        return "1/1" if len(self.haplotypes) == 2 else "0/1"


class Segment(NamedTuple):
    contig: str
    start: int
    end: int
    is_reversed: bool = False


class Mapped(NamedTuple):
    """Stretches of the reference."""

    contigs: Ints
    starts: Ints
    ends: Ints
    is_reversed: Flags


class Diploid:
    """The chromosomes of both haplotypes, end to end. Rearrangements on one haplotype must not overlap."""

    def __init__(self, lengths: Mapping[str, int], rearrangements: Sequence[Rearrangement]) -> None:
        self.lengths = dict(lengths)
        chromosomes = [
            chromosome
            for which in (0, 1)
            for chromosome in _chromosomes(lengths, [change for change in rearrangements if which in change.haplotypes])
        ]
        self.segments = [segment for chromosome in chromosomes for segment in chromosome]
        index_of = {name: index for index, name in enumerate(lengths)}
        self._table = np.array([(index_of[name], *rest) for name, *rest in self.segments], np.int64)
        self.segment_bounds = np.r_[0, np.cumsum(self._table[:, 2] - self._table[:, 1])]
        self.chromosome_bounds = self.segment_bounds[np.r_[0, np.cumsum([len(c) for c in chromosomes])]]

    def segment_at(self, places: Ints) -> Ints:
        return self.segment_bounds.searchsorted(places, "right") - 1

    def mapped(self, starts: Ints, ends: Ints, segments: Ints) -> Mapped:
        """Where the part of each stretch that lies in the given segment comes from."""
        contigs, first, last, is_reversed = self._table[segments].T
        low = (starts - self.segment_bounds[segments]).clip(0)
        high = np.minimum(ends - self.segment_bounds[segments], last - first)
        forward, backward = (first + low, first + high), (last - high, last - low)
        starts, ends = np.where(is_reversed, backward, forward)
        return Mapped(contigs, starts, ends, is_reversed.astype(bool))

    def codes(self, genome: Genome) -> Bytes:
        parts = [(genome[name][start:end], is_reversed) for name, start, end, is_reversed in self.segments]
        return dna.encode("".join(dna.reverse_complement(bases) if flip else bases for bases, flip in parts))


def _chromosomes(lengths: Mapping[str, int], changes: Sequence[Rearrangement]) -> list[list[Segment]]:
    edits = sorted(edit for change in changes for edit in _edits(change))
    leaps = {}
    for change in changes:
        if change.type == "EXCHANGE" and change.target:
            leaps[change.contig, change.start], leaps[change.target] = change.target, (change.contig, change.start)

    def follow(contig: str) -> list[Segment]:
        segments, done, passed = [], 0, (-1, -1)
        while edit := next((e for e in edits if e[0] == contig and e[1] >= done and e[1:3] > passed), None):
            _, start, end, replacement = edit
            segments += [Segment(contig, done, start), *replacement]
            contig, done = leaps.get((contig, start), (contig, end))
            passed = (done, done) if start == end else (start, end)
        return [s for s in (*segments, Segment(contig, done, lengths[contig])) if s.start < s.end]

    return [follow(contig) for contig in lengths]


def _edits(change: Rearrangement) -> list[tuple[str, int, int, list[Segment]]]:
    """Each replaces [start, end) of a contig."""
    stretch = Segment(change.contig, change.start, change.end, change.type in ("INV", "DUP:INV"))
    contig, place = change.target or (change.contig, change.end)
    match change.type:
        case "INV" | "DEL":
            return [(*stretch[:3], [stretch] if change.type == "INV" else [])]
        case "MOVE":
            return [(*stretch[:3], []), (contig, place, place, [stretch])]
        case "EXCHANGE":
            return [(change.contig, change.start, change.start, []), (contig, place, place, [])]
    return [(contig, place, place, [stretch])]
