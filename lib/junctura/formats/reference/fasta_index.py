"""Reads any stretch of a FASTA file by its .fai, and if it is in bgzip, its .gzi. See faidx(5) and bgzip(1).

pysam's reader would trust a stale index, and does not give the titles, which tell circles and ALT contigs.
"""

import zlib
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from junctura.errors import DataError
from junctura.formats import limits
from junctura.formats.compression import LARGEST_BGZF_BLOCK

_GZIP = b"\x1f\x8b"
_SPACE = b" \t\r\n\x1a"
_LONGEST_TAIL = 1 << 12  # of blank lines, at the end of the file


class Entry(NamedTuple):
    """A line of the .fai."""

    name: str
    length: int
    offset: int
    line_bases: int
    line_bytes: int

    def offset_of(self, position: int) -> int:
        lines, rest = divmod(position, max(self.line_bases, 1))
        return self.offset + lines * self.line_bytes + rest

    @property
    def end(self) -> int:
        return self.offset_of(self.length - 1) + 1 if self.length else self.offset


class FastaIndex:
    """`open_fasta_index` makes one."""

    def __init__(self, path: Path) -> None:
        self.path = path
        rows = (line.split("\t") for line in Path(f"{path}.fai").read_text("utf-8").splitlines())
        self.entries = {name: Entry(name, *map(int, numbers)) for name, *numbers in rows}
        self._block = lru_cache(maxsize=16)(self._inflate)
        with path.open("rb") as file:
            self._blocks = _blocks_in(Path(f"{path}.gzi")) if file.read(2) == _GZIP else None
            self.titles = dict(zip(self.entries, self._titles(file), strict=True))

    def letters(self, name: str, start: int, end: int) -> bytes:
        """In upper case."""
        entry = self.entries[name]
        with suppress(zlib.error), self.path.open("rb") as file:
            letters = self._read(file, entry.offset_of(start), entry.offset_of(end)).translate(None, _SPACE)
            if len(letters) == end - start and b">" not in letters:
                return letters.upper()
        cause = "it does not fit its .fai; remove that, or make it again with samtools faidx"
        raise DataError(self.path, cause, f"contig {name}")

    def _titles(self, file: BinaryIO) -> Iterator[str]:
        """Each must be all that lies between two sequences. So an index of other contigs or lines is found out."""
        done = 0
        for entry in self.entries.values():
            is_near = done < entry.offset <= done + limits.LONGEST_TITLE
            between = self._read(file, done, entry.offset) if is_near else b""
            title = between.strip(_SPACE).decode(errors="surrogateescape")
            is_line = title.startswith(">") and "\n" not in title and between.endswith(b"\n")
            if not is_line or title[1:].split()[:1] != [entry.name]:
                raise ValueError(f"no title of {entry.name} is where the index has it")
            yield title[1:]
            done = entry.end
        if self._read(file, done, done + _LONGEST_TAIL).strip(_SPACE) or not self._read(file, done - 1, done).strip():
            raise ValueError("the file does not end where the index does")

    def _read(self, file: BinaryIO, start: int, end: int) -> bytes:
        """Offsets are those of the plain text."""
        if self._blocks is None:
            file.seek(start)
            return file.read(end - start)
        stored, plain = self._blocks
        first, last = (bisect_right(plain, at) - 1 for at in (start, end))
        text = b"".join(map(self._block, stored[first : last + 1]))
        return text[start - plain[first] : end - plain[first]]

    def _inflate(self, offset: int) -> bytes:
        with self.path.open("rb") as file:
            file.seek(offset)
            block = file.read(LARGEST_BGZF_BLOCK)
        return zlib.decompressobj(zlib.MAX_WBITS + 16).decompress(block, LARGEST_BGZF_BLOCK)


def open_fasta_index(path: Path) -> FastaIndex | None:
    """None unless the file has an index that fits it. The caller then reads it whole, which explains any fault."""
    with suppress(OSError, ValueError, TypeError, zlib.error):
        if path.is_file():
            return FastaIndex(path)
    return None


def _blocks_in(gzi: Path) -> tuple[list[int], list[int]]:
    """Where each starts in the file, and in the plain text. After a count, the index has all but the first."""
    stored, plain = np.frombuffer(gzi.read_bytes(), "<u8")[1:].reshape(-1, 2).T.tolist()
    return [0, *stored], [0, *plain]
