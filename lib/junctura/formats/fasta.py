"""Reads a genome's FASTA piece by piece. It needs no kernel, and never holds a whole contig."""

from collections.abc import Iterator
from pathlib import Path

from junctura.errors import DataError
from junctura.formats import limits

_UPPER_CASE = bytes(range(256)).upper()
_SPACE = b" \t\n\v\f\r\x1a"  # the last is the end-of-file mark of DOS


def fasta_pieces(path: Path, chunks: Iterator[bytes]) -> Iterator[tuple[bytes, Iterator[bytes]]]:
    """Each title, and the letters below it in upper case. These must be used up before the next title is drawn."""
    cursor = _Cursor(chunks)
    for _ in cursor.until(b">"):
        pass
    while not cursor.has_ended:
        title = b""
        for piece in cursor.until(b"\n"):
            title += piece
            if len(title) > limits.LONGEST_TITLE:
                cause = f"a title line is over {limits.LONGEST_TITLE >> 20} MB long; its line breaks may have been lost"
                raise DataError(path, cause)
        yield title, (piece.translate(_UPPER_CASE, _SPACE) for piece in cursor.until(b">"))


class _Cursor:
    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks, self._chunk, self._at = chunks, b"", 0
        self.has_ended = False

    def until(self, mark: bytes) -> Iterator[bytes]:
        """The bytes up to the next `mark`, which is passed over."""
        while (end := self._chunk.find(mark, self._at)) < 0:
            yield self._chunk[self._at :]
            self._chunk, self._at = next(self._chunks, b""), 0
            if not self._chunk:
                self.has_ended = True
                return
        yield self._chunk[self._at : end]
        self._at = end + 1
