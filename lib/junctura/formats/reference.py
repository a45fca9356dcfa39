"""A reference genome in memory, at two bits a base. The FASTA file is read once; no index is used or written."""

import hashlib
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Ints
from junctura.errors import DataError, quoted
from junctura.formats.fasta import fasta_pieces
from junctura.formats.fingerprint import Contig
from junctura.formats.sniffing import Format, describe, sniff
from junctura.formats.streams import InputStream

_STEP = 1 << 20  # bases handled at once; a multiple of 4
_NUCLEOTIDES = b"ACGTUNRYSWKMBDHVX-."
_FIRST_BASE = np.frombuffer(bytes.maketrans(b"RYSWKMBDHV", b"ACCAGACAAA"), np.uint8)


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


def read_reference(path: Path) -> Reference:
    contigs: dict[str, Contig] = {}
    packer = _Packer()
    with InputStream(path) as stream:
        if sniff(stream) is not Format.FASTA:
            raise DataError(path, f"a reference must be FASTA, but this is {describe(stream)}")
        for title, pieces in fasta_pieces(stream):
            name = _name_in(path, title, len(contigs) + 1)
            if name in contigs:
                raise DataError(path, f"the contig name {quoted(name)} occurs twice; names end at the first space")
            packer.start_contig()
            length, digest = 0, hashlib.md5(usedforsecurity=False)
            for piece in pieces:
                _require_nucleotides(path, name, piece, length)
                digest.update(piece)
                packer.add(piece.replace(b"U", b"T"))
                length += len(piece)
            contigs[name] = Contig(name, length, digest.hexdigest())
    reference = Reference(path, list(contigs.values()), *packer.finish())
    if not len(reference.packed):
        raise DataError(path, "the reference holds no sequence")
    return reference


def _name_in(path: Path, title: bytes, number: int) -> str:
    name = b"".join(title.split(maxsplit=1)[:1]).decode(errors="surrogateescape")
    if not name:
        raise DataError(path, "it has no name after its '>'", f"contig {number:,}")
    if not name.isprintable():
        cause = f"the name {quoted(name)} holds a control character or is not UTF-8, so no VCF could name it"
        raise DataError(path, cause, f"contig {number:,}")
    return name


def _require_nucleotides(path: Path, name: str, piece: bytes, start: int) -> None:
    if foreign := piece.translate(None, _NUCLEOTIDES):
        place = f"contig {name}, base {start + piece.index(foreign[0]) + 1:,}"
        advice = "a reference must be DNA, not protein" if foreign[:1].isalpha() else "remove all but titles and bases"
        raise DataError(path, f"{chr(foreign[0])!a} is not a nucleotide; {advice}", place)


class _Packer:
    """Packs the letters a step at a time, however many contigs a step holds."""

    def __init__(self) -> None:
        self._letters, self._packed = bytearray(), bytearray()
        self._offsets: list[int] = []
        self._unknown_runs, self._ambiguous = [np.empty((3, 0), np.int64)], [np.empty((2, 0), np.int64)]

    def start_contig(self) -> None:
        self._letters += b"A" * (-len(self._letters) % 4)
        self._offsets.append(4 * len(self._packed) + len(self._letters))

    def add(self, letters: bytes) -> None:
        self._letters += letters
        while len(self._letters) >= _STEP:
            self._pack_step()

    def finish(self) -> tuple[Bytes, Ints, Ints, Ints]:
        while self._letters:
            self._pack_step()
        offsets = np.array(self._offsets)
        starts, ends, letters = np.concatenate(self._unknown_runs, axis=1)
        goes_on = np.zeros(len(starts) + 1, bool)  # whether a run is the rest of one that a step cut
        goes_on[1:-1] = (starts[1:] == ends[:-1]) & (letters[1:] == letters[:-1]) & ~np.isin(starts[1:], offsets)
        runs = np.array([starts[~goes_on[:-1]], ends[~goes_on[1:]], letters[~goes_on[1:]]])
        return np.frombuffer(self._packed, np.uint8), offsets, runs, np.concatenate(self._ambiguous, axis=1)

    def _pack_step(self) -> None:
        step, offset = self._letters[:_STEP], 4 * len(self._packed)
        del self._letters[:_STEP]
        letters, codes = np.frombuffer(step, np.uint8), np.frombuffer(step.translate(dna.CODE_OF_LETTER.data), np.uint8)
        if codes.max() == dna.UNKNOWN:
            places = np.flatnonzero(codes == dna.UNKNOWN)
            places = places[_FIRST_BASE[letters[places]] != letters[places]]
            self._ambiguous.append(np.array([places + offset, letters[places]], np.int64))
            codes[places] = dna.CODE_OF_LETTER[_FIRST_BASE[letters[places]]]
            unknown, is_edge = codes == dna.UNKNOWN, np.r_[True, letters[1:] != letters[:-1], True]
            contig_starts = np.array(self._offsets[bisect_left(self._offsets, offset) :], np.int64) - offset
            is_edge[contig_starts[contig_starts < len(letters)]] = True
            starts, ends = np.flatnonzero(unknown & is_edge[:-1]), np.flatnonzero(unknown & is_edge[1:]) + 1
            self._unknown_runs.append(np.array([starts + offset, ends + offset, letters[starts]], np.int64))
        self._packed += dna.pack(codes).data
