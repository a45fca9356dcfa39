"""Opens any input, from a file or a pipe, as plain bytes. Compression and encoding are recognised by content."""

import codecs
import errno
import io
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self

from junctura.errors import DataError
from junctura.formats import compression, limits

CUT_SHORT = "the file is cut short; copy or download it again"
HAS_ZEROS = "the text holds zero bytes, as after a crash or a broken download; copy or download it again"

_CRAM_END_BYTES = 38
_MOST_LAYERS = 3  # a download may compress a compressed file again
# By a byte-order mark, or else by four ASCII characters. UTF-32's mark starts with UTF-16's.
_WIDE_ENCODINGS = {
    "utf-32": rb"\xff\xfe\0\0|\0\0\xfe\xff",
    "utf-16": rb"\xff\xfe|\xfe\xff",
    "utf-16-le": rb"([\t-~]\0){4}",
    "utf-16-be": rb"(\0[\t-~]){4}",
}


class _Peekable(io.RawIOBase):
    """A byte stream that can be looked into without being consumed, and that remembers its last bytes."""

    def __init__(self, source: Any) -> None:
        self._source = source
        self._ahead = bytearray()
        self.tail, self.tail_bytes = bytearray(), 0

    def readable(self) -> bool:
        return True

    def peek(self, count: int = 1) -> bytes:
        while len(self._ahead) < count and (more := self._source.read(min(count - len(self._ahead), 1 << 20))):
            self._ahead += more
        return bytes(self._ahead[:count])

    def readinto(self, buffer: Any) -> int:
        view = memoryview(buffer).cast("B")
        if self._ahead:
            count = min(len(view), len(self._ahead))
            view[:count] = self._ahead[:count]
            del self._ahead[:count]
        else:
            count = self._source.readinto(view)
        if self.tail_bytes:
            self.tail += view[max(0, count - self.tail_bytes) : count]
            del self.tail[: -self.tail_bytes]
        return count


class _Recoded(io.RawIOBase):
    """Text in another encoding or with other line ends, as UTF-8 with line feeds."""

    def __init__(self, source: _Peekable, encoding: str) -> None:
        self._text = io.TextIOWrapper(io.BufferedReader(source), encoding, "surrogateescape")
        self._encoded = io.BytesIO()

    def readinto(self, buffer: Any) -> int:
        if count := self._encoded.readinto(buffer):
            return count
        self._encoded = io.BytesIO(self._text.read(1 << 16).encode(errors="surrogateescape"))
        return self._encoded.readinto(buffer)


class InputStream:
    """The plain bytes of a file, a pipe or `-`. Any failure to read them is a DataError."""

    def __init__(self, path: Path, pipe: io.RawIOBase | None = None, threads: int = 1) -> None:
        """`pipe` is the path, opened already. The `threads` can share the work on BGZF, and no other."""
        self.path = path
        with self._explained():
            self._file = pipe or _opened(path)
            self.can_reopen = not pipe and str(path) != "-" and stat.S_ISREG(os.fstat(self._file.fileno()).st_mode)
            self._stored = _Peekable(self._file)
            start = self._stored.peek(4096)
            self._is_bgzf = bool(compression.bgzf_block_size(start))
            self._is_cram = bool(re.match(rb"CRAM[\1-\4]", start))
            self._stored.tail_bytes = self._is_bgzf * compression.LARGEST_BGZF_BLOCK + self._is_cram * _CRAM_END_BYTES
            self._blocks = (
                compression.ChunkReader(compression.inflated_bgzf(self._stored, threads)) if self._is_bgzf else None
            )
            self._plain = _Peekable(self._blocks) if self._blocks else self._stored
            for _ in range(_MOST_LAYERS - self._is_bgzf):
                if name := compression.compression_of(self._plain.peek(6)):
                    self._plain = _Peekable(compression.decompressed(self._plain, name))
            self._settle_encoding()

    def peek(self, count: int) -> bytes:
        """The next `count` bytes, or all that are left, without consuming them."""
        with self._explained():
            return self._plain.peek(count)

    def fill(self, buffer: Any) -> int:
        """Reads until the buffer is full or the input ends, and returns the number of bytes."""
        view, filled = memoryview(buffer), 0
        with self._explained():
            while filled < len(view) and (count := self._plain.readinto(view[filled:])):
                filled += count
        if filled < len(view) and self._lacks_end_marker():
            raise DataError(self.path, CUT_SHORT)
        return filled

    def chunks(self) -> Iterator[bytes]:
        buffer = bytearray(1 << 20)
        while count := self.fill(buffer):
            yield bytes(buffer[:count])

    def text(self, most_bytes: int, what: str) -> str:
        """All that is left. Bytes that are not UTF-8 survive a round trip, as they do in file names."""
        too_large = DataError(self.path, f"it is over {most_bytes >> 20:,} MB, which is the limit for {what}")
        if self.can_reopen and os.fstat(self._file.fileno()).st_size > most_bytes:
            raise too_large
        content = bytearray()
        for chunk in self.text_chunks():
            content += chunk
            if len(content) > most_bytes:
                raise too_large
        return content.decode(errors="surrogateescape")

    def text_chunks(self) -> Iterator[bytes]:
        for chunk in self.chunks():
            if b"\0" in chunk:
                raise DataError(self.path, HAS_ZEROS)
            yield chunk

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line with its number, and without its end."""
        number, unfinished = 1, bytearray()
        for chunk in self.text_chunks():
            whole, line_feed, rest = chunk.rpartition(b"\n")
            if line_feed:
                for line in (unfinished + whole).decode(errors="surrogateescape").split("\n"):
                    yield number, line.rstrip("\r")
                    number += 1
                unfinished.clear()
            unfinished += rest
            if len(unfinished) > limits.LONGEST_LINE:
                cause = f"it is over {limits.LONGEST_LINE >> 20} MB long, which is the limit for a line"
                raise DataError(self.path, cause, f"line {number}")
        if unfinished:
            yield number, unfinished.decode(errors="surrogateescape").rstrip("\r")

    def close(self) -> None:
        if self._blocks:
            self._blocks.close()
        self._file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _settle_encoding(self) -> None:
        start = self._plain.peek(4096)
        if wide := next((name for name, pattern in _WIDE_ENCODINGS.items() if re.match(pattern, start)), None):
            self._plain = _Peekable(_Recoded(self._plain, wide))
        elif b"\r" in start[:-1] and b"\n" not in start and b"\0" not in start:
            self._plain = _Peekable(_Recoded(self._plain, "utf-8-sig"))
        elif start.startswith(codecs.BOM_UTF8):
            self._plain.read(len(codecs.BOM_UTF8))

    def _lacks_end_marker(self) -> bool:
        """BGZF and CRAM cut between two blocks decode without complaint; only the marker tells."""
        tail = bytes(self._stored.tail)
        return (self._is_bgzf and compression.ends_in_open_bgzf(tail)) or (self._is_cram and b"EOF" not in tail)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except EOFError as error:
            raise DataError(self.path, CUT_SHORT) from error
        except (MemoryError, DataError):
            raise
        except Exception as error:  # each decompressor has error classes of its own
            if getattr(error, "errno", None) in (errno.EMFILE, errno.ENFILE):
                raise  # no fault of this file
            cause = getattr(error, "strerror", None) or f"the file is damaged ({error})"
            raise DataError(self.path, cause[0].lower() + cause[1:]) from error


def _opened(path: Path) -> io.RawIOBase:
    return open(sys.stdin.fileno(), "rb", 0, closefd=False) if str(path) == "-" else path.open("rb", 0)


def read_text(path: Path) -> str:
    with InputStream(path) as stream:
        return "".join(f"{line}\n" for _, line in stream.lines())
