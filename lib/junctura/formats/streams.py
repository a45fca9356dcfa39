"""Opens any input, from a file or a pipe, as plain bytes. Compression and encoding are recognised by content."""

import codecs
import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self

from xopen import xopen

from junctura.errors import DataError

_COMPRESSED = (b"\x1f\x8b", b"BZh", b"\xfd7zXZ\x00", b"\x28\xb5\x2f\xfd")
_BGZF_END = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")
_TAIL_BYTES = 38  # the longest end-of-file marker, CRAM 3's
CUT_SHORT = "the file is cut short; copy or download it again"


class _Peekable(io.RawIOBase):
    """A byte stream that can be looked into without being consumed, and that remembers its last bytes."""

    def __init__(self, source: Any) -> None:
        self._source = source
        self._ahead = bytearray()
        self.tail = b""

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
        self.tail = (self.tail + bytes(view[max(0, count - _TAIL_BYTES) : count]))[-_TAIL_BYTES:]
        return count


class _Recoded(io.RawIOBase):
    """Text in another encoding or with other line ends, as UTF-8 with line feeds."""

    def __init__(self, source: _Peekable, encoding: str) -> None:
        self._text = io.TextIOWrapper(io.BufferedReader(source), encoding)
        self._encoded = io.BytesIO()

    def readinto(self, buffer: Any) -> int:
        if count := self._encoded.readinto(buffer):
            return count
        self._encoded = io.BytesIO(self._text.read(1 << 16).encode())
        return self._encoded.readinto(buffer)


class InputStream:
    """The plain bytes of a file, a pipe or `-`. Any failure to read them is a DataError."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with self._explained():
            self._file = open(sys.stdin.fileno(), "rb", 0, closefd=False) if str(path) == "-" else path.open("rb", 0)  # noqa: SIM115
            self.can_reopen = str(path) != "-" and stat.S_ISREG(os.fstat(self._file.fileno()).st_mode)
            self._stored = _Peekable(self._file)
            start = self._stored.peek(16)
            self.is_compressed = start.startswith(_COMPRESSED)
            self._is_bgzf = start.startswith(_BGZF_END[:4]) and start[12:14] == b"BC"
            self._is_cram = start.startswith(b"CRAM")
            self._plain = self._stored
            if self.is_compressed:
                self._plain = _Peekable(xopen(io.BufferedReader(self._stored), "rb", threads=0))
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

    def text(self) -> str:
        """All that is left. Bytes that are not UTF-8 survive a round trip, as they do in file names."""
        return b"".join(self.chunks()).decode(errors="surrogateescape")

    def close(self) -> None:
        self._file.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _settle_encoding(self) -> None:
        start = self._plain.peek(4096)
        if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            self._plain = _Peekable(_Recoded(self._plain, "utf-16"))
        elif b"\r" in start[:-1] and b"\n" not in start and b"\0" not in start:
            self._plain = _Peekable(_Recoded(self._plain, "utf-8-sig"))
        elif start.startswith(codecs.BOM_UTF8):
            self._plain.read(len(codecs.BOM_UTF8))

    def _lacks_end_marker(self) -> bool:
        """BGZF and CRAM cut between two blocks decode without complaint; only the marker tells."""
        tail = self._stored.tail
        return (self._is_bgzf and not tail.endswith(_BGZF_END)) or (self._is_cram and b"EOF" not in tail)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except EOFError as error:
            raise DataError(self.path, CUT_SHORT) from error
        except MemoryError:
            raise
        except Exception as error:  # each decompressor has error classes of its own
            cause = getattr(error, "strerror", None) or f"the file is damaged ({error})"
            raise DataError(self.path, cause[0].lower() + cause[1:]) from error


def read_text(path: Path) -> str:
    with InputStream(path) as stream:
        return stream.text()
