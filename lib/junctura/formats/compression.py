"""Recognises compressed data by its first bytes, and decompresses it strictly."""

import bz2
import io
import lzma
import re
import struct
from collections.abc import Callable, Generator, Iterator
from functools import partial
from typing import Any

from isal import igzip
from xopen import xopen

from junctura.runtime.threads import ordered_map

LARGEST_BGZF_BLOCK = 1 << 16

_SIGNATURES = {
    "gz": rb"\x1f\x8b",
    "bz2": rb"BZh[1-9]",
    "xz": rb"\xfd7zXZ\x00",
    "zst": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",  # pzstd starts with a skippable frame
}
_GZIP_WITH_EXTRA = b"\x1f\x8b\x08\x04"
_GZIP_HEADER = struct.Struct("<4s6xH")  # the magic and flags; the length of the extra field
_SUBFIELD = struct.Struct("<2sHH")  # its name, its length, and for BGZF's the block's size less 1
_CHUNK = 1 << 16
_LONGEST_RUN = 1 << 18  # bytes of BGZF blocks; what they inflate to stays in the cache


def compression_of(start: bytes) -> str | None:
    return next((name for name, pattern in _SIGNATURES.items() if re.match(pattern, start)), None)


def decompressed(source: io.RawIOBase, compression: str) -> Any:
    if compression in ("bz2", "xz"):
        return _Members(source, bz2.BZ2Decompressor if compression == "bz2" else lzma.LZMADecompressor)
    return xopen(io.BufferedReader(source), "rb", threads=0, format=compression)


def bgzf_block_size(data: bytes, start: int = 0) -> int | None:
    """Of the block at `start`. It is 0 if that is no BGZF block, and None if the data ends too soon to tell.

    The size is in one of any number of subfields (SAM specification, section 4.1).
    """
    at = start + _GZIP_HEADER.size
    if at > len(data):
        return None
    magic, extra_bytes = _GZIP_HEADER.unpack_from(data, start)
    end = at + extra_bytes * (magic == _GZIP_WITH_EXTRA)
    while at + _SUBFIELD.size <= end:
        if at + _SUBFIELD.size > len(data):
            return None
        name, length, last = _SUBFIELD.unpack_from(data, at)
        if (name, length) == (b"BC", 2):
            return int(last) + 1
        at += 4 + length
    return 0


def ends_in_open_bgzf(tail: bytes) -> bool:
    """Whether the last member is a BGZF block with data. A whole file ends with an empty one, or with plain gzip."""
    starts = (block.start() for block in re.finditer(_GZIP_WITH_EXTRA, tail))
    ends = (start + (bgzf_block_size(tail, start) or 0) for start in starts)
    return len(tail) in ends and any(tail[-4:])


class ChunkReader(io.RawIOBase):
    """The bytes that a generator yields, as a file."""

    def __init__(self, chunks: Generator[bytes, None, None]) -> None:
        self._chunks, self._chunk = chunks, memoryview(b"")

    def readinto(self, buffer: Any) -> int:
        while not self._chunk and (chunk := next(self._chunks, None)) is not None:
            self._chunk = memoryview(chunk)
        count = min(len(buffer), len(self._chunk))
        buffer[:count], self._chunk = self._chunk[:count], self._chunk[count:]
        return count

    def close(self) -> None:
        self._chunks.close()
        super().close()


def inflated_bgzf(source: io.RawIOBase, threads: int) -> Generator[bytes, None, None]:
    """Runs of blocks are shared among the threads. They start short, as many files are only peeked into."""
    rest = b""

    def runs() -> Iterator[memoryview]:
        nonlocal rest
        size = LARGEST_BGZF_BLOCK
        while bgzf_block_size(rest) != 0 and (more := source.read(size)):
            data, end, size = rest + more, 0, min(2 * size, _LONGEST_RUN)
            while (block := bgzf_block_size(data, end)) and end + block <= len(data):
                end += block
            rest = data[end:]
            if end:
                yield memoryview(data)[:end]

    yield from ordered_map(igzip.decompress, runs(), threads)
    if rest:  # plain gzip was joined on, or the file is damaged, which that reader will say
        yield from iter(partial(decompressed(_Joined(rest, source), "gz").read, _LONGEST_RUN), b"")


class _Joined(io.RawIOBase):
    def __init__(self, start: bytes, rest: io.RawIOBase) -> None:
        self._start, self._rest = io.BytesIO(start), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int | None:
        return self._start.readinto(buffer) or self._rest.readinto(buffer)


class _Members(io.RawIOBase):
    """Streams joined end to end. The standard library's readers take a damaged later one for the end of the file."""

    def __init__(self, source: io.RawIOBase, new_decoder: Callable[[], Any]) -> None:
        self._source, self._new_decoder, self._decoder = source, new_decoder, new_decoder()

    def readinto(self, buffer: Any) -> int:
        while True:
            data = b""
            if self._decoder.eof:
                data = self._decoder.unused_data
                while not (data := data.lstrip(b"\0")):  # xz allows padding
                    if not (data := self._source.read(_CHUNK)):
                        return 0
                self._decoder = self._new_decoder()
            elif self._decoder.needs_input and not (data := self._source.read(_CHUNK)):
                raise EOFError
            if plain := self._decoder.decompress(data, len(buffer)):
                buffer[: len(plain)] = plain
                return len(plain)
