"""Some stretches of a reference, in its own coordinates. Time and memory go by their size, and not by the genome's."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np
import xxhash

from junctura.arrays import Bytes, Ints
from junctura.errors import DataError
from junctura.formats.reference.genome import Piece, Reader, Reference, SetAside
from junctura.formats.reference.packing import Packer


@dataclass(frozen=True)
class Excerpt(Reference):
    """It has all the contigs, but they read as N outside its pieces. `offsets` has an entry for each piece."""

    held: list[Piece] = field(kw_only=True)  # sorted, and no two touch
    repeats: Sequence[Piece] = field(kw_only=True, default=())  # likewise; these may have copies that it lacks

    @classmethod
    def of(cls, source: Reference, pieces: Iterable[Piece], repeats: Sequence[Piece] = ()) -> Self:
        held, packer = sorted(pieces), Packer()
        for piece in held:
            packer.add_contig(source.as_written(*piece))
        aside = source.set_aside and SetAside.without_letters(source.path, source.listed, source.set_aside.stretches)
        return cls(source.path, source.contigs, *packer.finish(), aside, source.warnings, held=held, repeats=repeats)

    @property
    def pieces(self) -> list[Piece]:
        return self.held

    @property
    def digest(self) -> str:
        letters = b"".join(array.tobytes() for array in (self.packed, self.unknown_runs, self.ambiguous))
        return xxhash.xxh3_128_hexdigest(repr((super().digest, self.held)).encode() + letters)

    def may_lack_copies_of(self, contig: int, position: int) -> bool:
        before = bisect_left(self.repeats, (contig, position + 1))
        return before > 0 and self.repeats[before - 1].contig == contig and position < self.repeats[before - 1].end

    def held_within(self, contig: int, start: int, end: int) -> list[tuple[int, int]]:
        own, spans = self.contigs[contig], list[tuple[int, int]]()
        for turn in range(start - start % own.length, end, own.length) if own.is_circular else [0]:
            for low, high in self._overlaps(contig, start - turn, end - turn):
                first = spans.pop()[0] if spans and spans[-1][1] == low + turn else low + turn
                spans.append((first, high + turn))
        return spans

    def offset_at(self, contig: int, position: int) -> int:
        piece = max(bisect_right(self._starts, (contig, position)) - 1, 0)
        return int(self.offsets[piece]) - self.held[piece].start

    def packed_span(self, contig: int) -> tuple[int, int]:
        bounds = np.append(self.offsets, 4 * len(self.packed))
        return int(bounds[bisect_left(self._starts, (contig,))]), int(bounds[bisect_left(self._starts, (contig + 1,))])

    def locate(self, places: Ints) -> tuple[Ints, Ints]:
        pieces = (self.offsets.searchsorted(places, "right") - 1).clip(0)
        return self.table[pieces, 0], self.offsets[pieces] - self.table[pieces, 1]

    def write_fasta(self, path: Path) -> None:
        raise DataError(self.path, "it holds only some regions, so it cannot decode CRAM; give the reference with -r")

    @cached_property
    def table(self) -> Ints:
        """The pieces as rows."""
        return np.array(self.held, np.int64).reshape(-1, 3)

    @cached_property
    def _starts(self) -> list[tuple[int, int]]:
        return [piece[:2] for piece in self.held]

    def _overlaps(self, contig: int, start: int, end: int) -> list[tuple[int, int]]:
        first, stop = bisect_right(self._starts, (contig, start)), bisect_left(self._starts, (contig, end))
        near = (piece for piece in self.held[max(first - 1, 0) : stop] if piece.contig == contig)
        spans = ((max(piece.start, start), min(piece.end, end)) for piece in near)
        return [(low, high) for low, high in spans if low < high]

    def _linear(self, reader: Reader, contig: int, start: int, end: int) -> Bytes:
        found = np.full(end - start, reader.blank, np.uint8)
        for low, high in self._overlaps(contig, start, end):
            offset = self.offset_at(contig, low)
            found[low - start : high - start] = reader.read(self, offset + low, offset + high)
        return found
