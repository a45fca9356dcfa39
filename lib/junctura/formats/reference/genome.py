"""A reference genome in memory, at two bits a base."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
import xxhash

from junctura import dna
from junctura.arrays import Bytes, Ints
from junctura.formats.contig_names import is_optional
from junctura.formats.fingerprint import Contig
from junctura.formats.reference.packing import Packer

_STEP = 1 << 20  # bases written at once


class Piece(NamedTuple):
    """A stretch that lies unbroken in `Reference.packed`."""

    contig: int
    start: int
    end: int


class Reader(NamedTuple):
    """Gives a range of `Reference.packed`, as codes or as letters."""

    read: Callable[["Reference", int, int], Bytes]
    blank: int  # what stands for an unknown base


@dataclass(frozen=True)
class SetAside:
    """What the reference's file holds and no method sees. A CRAM file may still need it."""

    listed: list[Contig]  # all contigs of the file
    stretches: Ints  # rows of an index into those, a start and an end. Less than a whole contig is masked with N.
    letters: "Reference"  # with a contig for each stretch

    @classmethod
    def of(cls, path: Path, listed: list[Contig], stretches: Ints, packed: Bytes, *arrays: Ints) -> Self:
        """The arrays are those of `letters`."""
        pieces = [Contig(listed[rank].name, end - start) for rank, start, end in stretches.tolist()]
        return cls(listed, stretches, Reference(path, pieces, packed, arrays[0], arrays[1], arrays[2]))

    @classmethod
    def without_letters(cls, path: Path, listed: list[Contig], stretches: Ints) -> Self:
        """For a reference that never decodes CRAM."""
        return cls.of(path, listed, stretches, *Packer().finish())

    def contigs_in_use(self) -> list[Contig]:
        gone = {rank for rank, start, end in self.stretches.tolist() if end - start == self.listed[rank].length}
        return [contig for rank, contig in enumerate(self.listed) if rank not in gone]


class _Stretch(NamedTuple):
    start: int
    end: int
    piece: int  # its contig in SetAside.letters


@dataclass(frozen=True)
class Reference:
    """Contigs are addressed by their index in `contigs`. Ranges are 0-based and half-open.

    They are clipped to a linear contig. On a circular one they go on across the origin, in either direction.

    A *place* is a position in `packed`. Each contig is one piece of that, but an Excerpt has other pieces, so go
    between the two by `offset_at` and `locate`.
    """

    path: Path
    contigs: list[Contig]
    packed: Bytes  # as by dna.pack; each piece starts on a new byte
    offsets: Ints  # where each piece starts in `packed`, in bases
    unknown_runs: Ints  # rows: starts, ends and letters of the runs of one letter that tells nothing, such as N
    # Rows: places and letters of the IUPAC codes for two or three bases. `packed` has their alphabetically first base.
    ambiguous: Ints = field(default_factory=lambda: np.empty((2, 0), np.int64))
    set_aside: SetAside | None = None
    warnings: tuple[str, ...] = ()

    @property
    def listed(self) -> list[Contig]:
        """With the contigs that were set aside, as fingerprints and VCF headers have them."""
        return self.set_aside.listed if self.set_aside else self.contigs

    @property
    def pieces(self) -> list[Piece]:
        return [Piece(index, 0, contig.length) for index, contig in enumerate(self.contigs)]

    @property
    def size(self) -> int:
        """The bases that the methods search."""
        return sum(end - start for _, start, end in self.pieces)

    @cached_property
    def index_of(self) -> dict[str, int]:
        return {contig.name: index for index, contig in enumerate(self.contigs)}

    @property
    def digest(self) -> str:
        """Of all that a result depends on."""
        stretches = self.set_aside.stretches.tolist() if self.set_aside else []
        return xxhash.xxh3_128_hexdigest(repr((self.listed, stretches)).encode())

    def rank_of(self, name: str) -> int:
        """A key to sort by, also for a contig that is not in use."""
        return self._ranks.get(name, len(self._ranks))

    @cached_property
    def _ranks(self) -> dict[str, int]:
        return {contig.name: rank for rank, contig in enumerate(self.listed)}

    @cached_property
    def _masked(self) -> dict[int, list[_Stretch]]:
        by_rank: dict[int, list[_Stretch]] = {}
        for piece, (rank, start, end) in enumerate(self.set_aside.stretches.tolist() if self.set_aside else ()):
            by_rank.setdefault(rank, []).append(_Stretch(start, end, piece))
        return by_rank

    @cached_property
    def _unknown_columns(self) -> list[memoryview]:
        """A call to numpy would cost more than the search."""
        return [np.ascontiguousarray(row).data for row in self.unknown_runs]

    def in_memory(self) -> "Reference":
        """In a form that the methods can search."""
        return self

    def held_within(self, contig: int, start: int, end: int) -> list[tuple[int, int]]:
        """The parts of a range that an Excerpt has not left out."""
        return [(start, end)]

    def offset_at(self, contig: int, position: int) -> int:
        """What makes places of the positions in the piece that holds this one."""
        return int(self.offsets[contig])

    def packed_span(self, contig: int) -> tuple[int, int]:
        """The range of a contig's places."""
        return int(self.offsets[contig]), int(self.offsets[contig]) + self.contigs[contig].length

    def locate(self, places: Ints) -> tuple[Ints, Ints]:
        """The contig of each place, and its `offset_at`: the place less that is the position on the contig."""
        contigs = self.offsets.searchsorted(places, "right") - 1
        return contigs, self.offsets[contigs]

    def circumference(self, name: str) -> int:
        """The length of a circular contig, and 0 for any other."""
        contig = self.contigs[self.index_of[name]] if name in self.index_of else None
        return contig.length if contig and contig.is_circular else 0

    def clipped(self, contig: int, position: int) -> int:
        """Where a range with this bound starts or ends."""
        own = self.contigs[contig]
        return position if own.is_circular else min(max(position, 0), own.length)

    def nearest(self, contig: int, position: int, other: int) -> int:
        """The position, counted so that it is nearest to the other. On a circle that may be across the origin."""
        own = self.contigs[contig]
        return position + own.length * round((other - position) / own.length) if own.is_circular else position

    def codes(self, contig: int, start: int = 0, end: int | None = None) -> Bytes:
        return self._read(_CODES, contig, start, end)

    def bases(self, contig: int, start: int = 0, end: int | None = None) -> str:
        """Upper-case letters. An IUPAC code is its first base, as in VCF, so that it does not hide a breakpoint."""
        return self._read(_LETTERS, contig, start, end).tobytes().decode("ascii")

    def is_ambiguous(self, contig: int, start: int, end: int) -> bool:
        first, last = self.ambiguous[0].searchsorted(self._clip(contig, start, end))
        return bool(first < last)

    def excludes(self, name: str, position: int) -> bool:
        """Whether a breakpoint lies in what was set aside, or on a contig that only a fuller edition has."""
        if name not in self.index_of:
            return name in self._ranks or is_optional(name)
        if length := self.circumference(name):
            position %= length
        stretches = self._masked.get(self._ranks[name], [])
        before = bisect_left(stretches, position, key=lambda stretch: stretch.start)
        return before > 0 and position < stretches[before - 1].end

    def write_fasta(self, path: Path) -> None:
        """A plain copy of the whole file, one line per contig, for htslib, which is strict and writes an index."""
        with path.open("wb") as file:
            for rank, contig in enumerate(self.listed):
                file.write(f">{contig.name}\n".encode(errors="surrogateescape"))
                done = 0
                for start, end, piece in self._masked.get(rank, []):
                    assert self.set_aside
                    file.writelines(self.as_written(self.index_of.get(contig.name, 0), done, start))
                    file.writelines(self.set_aside.letters.as_written(piece, 0, end - start))
                    done = end
                file.writelines(self.as_written(self.index_of.get(contig.name, 0), done, contig.length))
                file.write(b"\n")

    def as_written(self, contig: int, start: int, end: int) -> Iterator[bytes]:
        """With the IUPAC codes, since CRAM checks the digest of the letters as they were."""
        for at in range(start, end, _STEP):
            low, high = self._clip(contig, at, min(at + _STEP, end))
            letters = self._letters(low, high)
            places, codes = self.ambiguous[:, slice(*self.ambiguous[0].searchsorted([low, high]))]
            letters[places - low] = codes
            yield letters.tobytes()

    def _read(self, reader: Reader, contig: int, start: int, end: int | None) -> Bytes:
        own = self.contigs[contig]
        if not own.is_circular or end is None or start >= end:
            return self._linear(reader, contig, *_within(own, start, end))
        turns = range(start - start % own.length, end, own.length)
        return np.concatenate([self._linear(reader, contig, *_within(own, start - turn, end - turn)) for turn in turns])

    def _linear(self, reader: Reader, contig: int, start: int, end: int) -> Bytes:
        """The range lies on the contig."""
        offset = int(self.offsets[contig])
        return reader.read(self, offset + start, offset + end)

    def _codes(self, low: int, high: int) -> Bytes:
        codes = dna.unpack(self.packed, low, high)
        for run, _ in self._unknown_within(low, high):
            codes[run] = dna.UNKNOWN
        return codes

    def _letters(self, low: int, high: int) -> Bytes:
        letters = dna.LETTER_OF_CODE.take(dna.unpack(self.packed, low, high))
        for run, letter in self._unknown_within(low, high):
            letters[run] = letter
        return letters

    def _clip(self, contig: int, start: int, end: int) -> tuple[int, int]:
        start, end = _within(self.contigs[contig], start, end)
        offset = self.offset_at(contig, start)
        return offset + start, offset + end

    def _unknown_within(self, low: int, high: int) -> Iterator[tuple[slice, int]]:
        starts, ends, letters = self._unknown_columns
        for run in range(bisect_right(ends, low), bisect_left(starts, high)):
            yield slice(max(starts[run] - low, 0), ends[run] - low), letters[run]


_CODES, _LETTERS = Reader(Reference._codes, dna.UNKNOWN), Reader(Reference._letters, ord("N"))


def _within(contig: Contig, start: int, end: int | None) -> tuple[int, int]:
    start = min(max(start, 0), contig.length)
    return start, contig.length if end is None else min(max(end, start), contig.length)
