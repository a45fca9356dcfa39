"""A reference genome in memory, at two bits a base."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Ints
from junctura.formats.fingerprint import Contig

_STEP = 1 << 20  # bases written at once


@dataclass(frozen=True)
class Reference:
    """Contigs are addressed by their index in `contigs`. Ranges are 0-based, half-open and clipped to the contig."""

    path: Path
    contigs: list[Contig]
    packed: Bytes  # as by dna.pack; each contig starts on a new byte
    offsets: Ints  # where each contig starts in `packed`, in bases
    unknown_runs: Ints  # rows: starts, ends and letters of the runs of one letter that tells nothing, such as N
    # Rows: places and letters of the IUPAC codes for two or three bases. `packed` has their alphabetically first base.
    ambiguous: Ints = field(default_factory=lambda: np.empty((2, 0), np.int64))

    @cached_property
    def index_of(self) -> dict[str, int]:
        return {contig.name: index for index, contig in enumerate(self.contigs)}

    @cached_property
    def _unknown_columns(self) -> list[memoryview]:
        """A call to numpy would cost more than the search."""
        return [np.ascontiguousarray(row).data for row in self.unknown_runs]

    def codes(self, contig: int, start: int = 0, end: int | None = None) -> Bytes:
        low, high = self._clip(contig, start, end)
        codes = dna.unpack(self.packed, low, high)
        for run, _ in self._unknown_within(low, high):
            codes[run] = dna.UNKNOWN
        return codes

    def bases(self, contig: int, start: int = 0, end: int | None = None) -> str:
        """Upper-case letters. An IUPAC code is its first base, as in VCF, so that it does not hide a breakpoint."""
        return self._letters(*self._clip(contig, start, end)).tobytes().decode("ascii")

    def is_ambiguous(self, contig: int, start: int, end: int) -> bool:
        first, last = self.ambiguous[0].searchsorted(self._clip(contig, start, end))
        return bool(first < last)

    def write_fasta(self, path: Path) -> None:
        """A plain copy with one line per contig, for htslib, which is strict and writes an index beside it."""
        with path.open("wb") as file:
            for index, contig in enumerate(self.contigs):
                file.write(f">{contig.name}\n".encode(errors="surrogateescape"))
                for start in range(0, contig.length, _STEP):
                    low, high = self._clip(index, start, start + _STEP)
                    letters = self._letters(low, high)
                    places, codes = self.ambiguous[:, slice(*self.ambiguous[0].searchsorted([low, high]))]
                    letters[places - low] = codes  # CRAM checks the digest of the letters as they were
                    file.write(letters.data)
                file.write(b"\n")

    def _letters(self, low: int, high: int) -> Bytes:
        letters = dna.LETTER_OF_CODE.take(dna.unpack(self.packed, low, high))
        for run, letter in self._unknown_within(low, high):
            letters[run] = letter
        return letters

    def _clip(self, contig: int, start: int, end: int | None) -> tuple[int, int]:
        offset, length = int(self.offsets[contig]), self.contigs[contig].length
        start = min(max(start, 0), length)
        return offset + start, offset + (length if end is None else min(max(end, start), length))

    def _unknown_within(self, low: int, high: int) -> Iterator[tuple[slice, int]]:
        starts, ends, letters = self._unknown_columns
        for run in range(bisect_right(ends, low), bisect_left(starts, high)):
            yield slice(max(starts[run] - low, 0), ends[run] - low), letters[run]
