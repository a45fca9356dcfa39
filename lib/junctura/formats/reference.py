"""A reference genome in memory, at two bits a base. The FASTA file is read once; no index is used or written."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Ints
from junctura.errors import DataError
from junctura.formats.fingerprint import Contig
from junctura.formats.reads import fastx
from junctura.formats.reads.batch import NAME_END, NAME_START, SEQUENCE_END, SEQUENCE_START
from junctura.formats.sniffing import Format, describe, sniff
from junctura.formats.streams import InputStream

_STEP = 1 << 20  # bases handled at once; a multiple of 4
_UPPER_CASE = bytes(range(256)).upper()
_NUCLEOTIDES = b"ACGTUNRYSWKMBDHVX-."


@dataclass(frozen=True)
class Reference:
    """Contigs are addressed by their index in `contigs`. Ranges are 0-based, half-open and clipped to the contig."""

    path: Path
    contigs: list[Contig]
    packed: Bytes  # as by dna.pack; each contig starts on a new byte
    offsets: Ints  # where each contig starts in `packed`, in bases
    unknown_runs: Ints  # rows: starts, ends and letters of the runs of one letter other than A, C, G or T

    @cached_property
    def index_of(self) -> dict[str, int]:
        return {contig.name: index for index, contig in enumerate(self.contigs)}

    def codes(self, contig: int, start: int = 0, end: int | None = None) -> Bytes:
        low, high = self._clip(contig, start, end)
        codes = dna.unpack(self.packed, low, high)
        for run, _ in self._unknown_within(low, high):
            codes[run] = dna.UNKNOWN
        return codes

    def bases(self, contig: int, start: int = 0, end: int | None = None) -> str:
        """Upper-case letters, with IUPAC codes as in the file."""
        low, high = self._clip(contig, start, end)
        letters = dna.LETTER_OF_CODE[dna.unpack(self.packed, low, high)]
        for run, letter in self._unknown_within(low, high):
            letters[run] = letter
        return letters.tobytes().decode("ascii")

    def write_fasta(self, path: Path) -> None:
        """A plain copy with one line per contig, for htslib, which is strict and writes an index beside it."""
        with path.open("w", encoding="utf-8", errors="surrogateescape") as file:
            for index, contig in enumerate(self.contigs):
                file.write(f">{contig.name}\n")
                file.writelines(self.bases(index, start, start + _STEP) for start in range(0, contig.length, _STEP))
                file.write("\n")

    def _clip(self, contig: int, start: int, end: int | None) -> tuple[int, int]:
        offset, length = int(self.offsets[contig]), self.contigs[contig].length
        start = min(max(start, 0), length)
        return offset + start, offset + (length if end is None else min(max(end, start), length))

    def _unknown_within(self, low: int, high: int) -> Iterator[tuple[slice, int]]:
        starts, ends, letters = self.unknown_runs
        for run in range(ends.searchsorted(low, "right"), starts.searchsorted(high)):
            yield slice(max(starts[run] - low, 0), ends[run] - low), letters[run]


def read_reference(path: Path) -> Reference:
    contigs: dict[str, Contig] = {}
    packed, offsets, unknown_runs = bytearray(), [], [np.empty((3, 0), np.int64)]
    for name, sequence in _records(path):
        if name in contigs:
            raise DataError(path, f"the contig name {name!r} occurs twice; names end at the first space")
        offsets.append(4 * len(packed))
        digest = hashlib.md5(usedforsecurity=False)
        for start in range(0, len(sequence), _STEP):
            piece = sequence[start : start + _STEP].tobytes().translate(_UPPER_CASE)
            digest.update(piece)
            letters = np.frombuffer(piece, np.uint8)
            codes = dna.CODE_OF_LETTER[letters]
            if codes.max() == dna.UNKNOWN:
                _require_nucleotides(path, name, piece, start)
                unknown_runs.append(_unknown_runs(letters, codes, 4 * len(packed)))
            packed += dna.pack(codes).data
        contigs[name] = Contig(name, len(sequence), digest.hexdigest())
    if not packed:
        raise DataError(path, "the reference holds no sequence")
    runs = np.concatenate(unknown_runs, axis=1)
    return Reference(path, list(contigs.values()), np.frombuffer(packed, np.uint8), np.array(offsets), runs)


def _records(path: Path) -> Iterator[tuple[str, Bytes]]:
    with InputStream(path) as stream:
        if sniff(stream) is not Format.FASTA:
            raise DataError(path, f"a reference must be FASTA, but this is {describe(stream)}")
        for batch in fastx.single_file_batches(stream, find_mates=False):
            for span in batch.spans.tolist():
                title = batch.text[span[NAME_START] : span[NAME_END]].tobytes().split()
                if not title:
                    raise DataError(path, "a contig has no name after its '>'")
                yield title[0].decode(errors="surrogateescape"), batch.text[span[SEQUENCE_START] : span[SEQUENCE_END]]


def _require_nucleotides(path: Path, name: str, piece: bytes, start: int) -> None:
    if foreign := piece.translate(None, _NUCLEOTIDES):
        place = f"contig {name}, base {start + piece.index(foreign[0]) + 1:,}"
        raise DataError(path, f"{chr(foreign[0])!r} is not a nucleotide; a reference must be DNA, not protein", place)


def _unknown_runs(letters: Bytes, codes: Bytes, offset: int) -> Ints:
    unknown, changes = codes == dna.UNKNOWN, letters[1:] != letters[:-1]
    starts = np.flatnonzero(unknown & np.r_[True, changes])
    ends = np.flatnonzero(unknown & np.r_[changes, True]) + 1
    return np.array([starts + offset, ends + offset, letters[starts]], np.int64)
