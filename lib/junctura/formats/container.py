"""The container that all of Junctura's binary files share.

    bytes 0-7     magic, "JUNCTURA"
    bytes 8-23    kind, ASCII, padded with zeros
    bytes 24-27   format version of that kind, uint32
    bytes 28-35   length of the header, uint64
    bytes 36-43   XXH3-64 of bytes 0-35 and the header, uint64
    header        JSON: {"meta": {...}, "arrays": [{"name", "dtype", "shape", "checksum"}, ...]}, padded with spaces
    arrays        in that order, each padded with zeros; the checksum covers the padding

Numbers are little-endian, and the header and every array end on a multiple of 64 bytes.
"""

import json
import math
import mmap
import os
import stat
import struct
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO, Protocol

import numpy as np
import xxhash
from numpy.typing import DTypeLike, NDArray

from junctura.errors import DataError, with_article
from junctura.formats.compression import compression_of
from junctura.formats.streams import CUT_SHORT

MAGIC = b"JUNCTURA"
_LEAD = struct.Struct("<8s16sIQ")
_HEADER_START = _LEAD.size + 8
_ALIGNMENT = 64
_CHUNK = 1 << 20
_DAMAGED = "the file is damaged; make or copy it again"


@dataclass(frozen=True)
class FileKind:
    """A kind of binary file, the newest format version of it, and the tool that writes it."""

    name: str
    version: int
    made_by: str


@dataclass(frozen=True)
class Container:
    """An open, verified file. The arrays are read-only views of one memory map."""

    path: Path
    kind: str
    version: int
    meta: dict[str, Any]
    arrays: dict[str, NDArray[Any]]
    checksum: str  # covers the arrays' checksums, so it identifies the whole file


@dataclass(frozen=True)
class _Entry:
    name: str
    dtype: np.dtype[Any]
    shape: tuple[int, ...]
    checksum: str

    @property
    def size(self) -> int:
        return self.dtype.itemsize * math.prod(self.shape)


class Chunked(Protocol):
    """An array that is written without being in memory."""

    @property
    def dtype(self) -> np.dtype[Any]: ...

    @property
    def shape(self) -> tuple[int, ...]: ...

    def chunks(self) -> Iterator[Any]: ...


class GrowingArray:
    """An array that is built row by row in a scratch file, since it may not fit in memory."""

    def __init__(self, dtype: DTypeLike, scratch: BinaryIO, row_shape: tuple[int, ...] = ()) -> None:
        self.dtype = np.dtype(dtype)
        self.shape = (0, *row_shape)
        self._scratch = scratch

    def append(self, piece: NDArray[Any]) -> None:
        self._scratch.write(np.ascontiguousarray(piece, self.dtype).reshape(-1).data)
        self.shape = (self.shape[0] + len(piece), *self.shape[1:])

    def mapped(self) -> NDArray[Any]:
        """The array so far, read-only."""
        self._scratch.flush()
        content = mmap.mmap(self._scratch.fileno(), 0, access=mmap.ACCESS_READ) if self.shape[0] else b""
        return np.frombuffer(content, self.dtype).reshape(self.shape)

    def chunks(self) -> Iterator[bytes]:
        self._scratch.seek(0)
        while chunk := self._scratch.read(_CHUNK):
            yield chunk


def write_container(
    path: Path, kind: FileKind, meta: Mapping[str, Any], arrays: Mapping[str, NDArray[Any] | Chunked]
) -> str:
    """Writes the file and returns its checksum. `meta` must hold nothing that differs from run to run."""
    entries = [
        {"name": name, "dtype": array.dtype.newbyteorder("<").str, "shape": array.shape, "checksum": "0" * 16}
        for name, array in arrays.items()
    ]
    with path.open("wb") as file:
        # Checksums have a fixed width, so the header keeps its length when they are filled in.
        file.write(_encode_start(kind, meta, entries))
        for entry, array in zip(entries, arrays.values(), strict=True):
            entry["checksum"] = _write_array(file, array)
        start = _encode_start(kind, meta, entries)
        file.seek(0)
        file.write(start)
    return start[_LEAD.size : _HEADER_START][::-1].hex()


class ContainerReader:
    """For a file of which a job needs only some arrays. The header is verified now, and each array as it is read."""

    def __init__(self, path: Path, kind: FileKind | None) -> None:
        if str(path) == "-" or not stat.S_ISREG(path.stat().st_mode):
            is_folder = str(path) != "-" and path.is_dir()
            cause = "it is a folder" if is_folder else "a binary file of Junctura cannot come from a pipe"
            raise DataError(path, f"{cause}; give the file itself")
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            self.kind, self.version, header, self.checksum = _read_start(path, file, size, kind)
            end = file.tell()
        if kind:
            check_kind(path, self.kind, self.version, kind)
        self.meta, entries = _parse_header(path, header)
        self.path, self.entries, self._offsets = path, {entry.name: entry for entry in entries}, dict[str, int]()
        for entry in entries:
            self._offsets[entry.name] = end
            end += _padded(entry.size)
        if size != end:
            raise DataError(path, CUT_SHORT if size < end else "the file is damaged: it has bytes after its end")

    def read(self, name: str) -> NDArray[Any]:
        """A read-only copy. The file is not kept open: a job may have more files than it may open at once."""
        entry = self.entries[name]
        with self.path.open("rb") as file:
            file.seek(self._offsets[name])
            content = file.read(_padded(entry.size))
        self._require_checksum(entry, xxhash.xxh3_64_hexdigest(content))
        return np.ndarray(entry.shape, entry.dtype, content)

    def mapped(self) -> dict[str, NDArray[Any]]:
        arrays = {}
        with self.path.open("rb") as file:
            content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
            for name, entry in self.entries.items():
                arrays[name] = np.ndarray(entry.shape, entry.dtype, content, file.seek(self._offsets[name]))
                self._require_checksum(entry, _checksum_next(file, _padded(entry.size)))
        return arrays

    def _require_checksum(self, entry: _Entry, found: str) -> None:
        if found != entry.checksum:
            raise DataError(self.path, _DAMAGED, f"array {entry.name}")


def open_container(path: Path, kind: FileKind | None = None) -> Container:
    """Verifies every byte, then maps the file. With no `kind`, any kind and version is accepted."""
    file = ContainerReader(path, kind)
    return Container(path, file.kind, file.version, file.meta, file.mapped(), file.checksum)


def kind_in(start: bytes) -> str | None:
    """The kind that a file's first 24 bytes announce, or None if it is not one of ours."""
    return start[8:24].rstrip(b"\0").decode("ascii", "replace") if start.startswith(MAGIC) else None


def _padded(length: int) -> int:
    return length + -length % _ALIGNMENT


def _encode_start(kind: FileKind, meta: Mapping[str, Any], entries: list[dict[str, Any]]) -> bytes:
    header = json.dumps({"meta": meta, "arrays": entries}, sort_keys=True, allow_nan=False).encode()
    header = header.ljust(_padded(_HEADER_START + len(header)) - _HEADER_START)
    lead = _LEAD.pack(MAGIC, kind.name.encode(), kind.version, len(header))
    return lead + xxhash.xxh3_64_digest(lead + header)[::-1] + header


def _write_array(file: BinaryIO, array: NDArray[Any] | Chunked) -> str:
    digest = xxhash.xxh3_64()
    chunks: Any = [_as_bytes(array)] if isinstance(array, np.ndarray) else array.chunks()
    for chunk in chunks:
        digest.update(chunk)
        file.write(chunk)
    padding = bytes(-file.tell() % _ALIGNMENT)
    digest.update(padding)
    file.write(padding)
    return digest.hexdigest()


def _as_bytes(array: NDArray[Any]) -> NDArray[np.uint8]:
    return np.ascontiguousarray(array, array.dtype.newbyteorder("<")).reshape(-1).view(np.uint8)


def _read_start(path: Path, file: BinaryIO, size: int, kind: FileKind | None) -> tuple[str, int, bytes, str]:
    start = file.read(_HEADER_START)
    name = kind_in(start)
    if name is None:
        wanted = _described(kind) if kind else "a binary file of Junctura"
        if compression_of(start):
            raise DataError(path, f"it is compressed, and {wanted} must not be; decompress it")
        raise DataError(path, f"not {wanted}" if start else f"the file is empty; expected {wanted}")
    if len(start) < _HEADER_START:
        raise DataError(path, CUT_SHORT)
    _, _, version, length = _LEAD.unpack_from(start)
    if length > size - _HEADER_START:
        raise DataError(path, CUT_SHORT)
    header = file.read(length)
    checksum = start[_LEAD.size :][::-1].hex()
    if xxhash.xxh3_64_hexdigest(start[: _LEAD.size] + header) != checksum:
        raise DataError(path, _DAMAGED, "header")
    return name, version, header, checksum


def _parse_header(path: Path, header: bytes) -> tuple[dict[str, Any], list[_Entry]]:
    """Its checksum was right, so a header that makes no sense is another program's, or a later Junctura's."""
    try:
        members = json.loads(header)
        entries = [
            _Entry(str(entry["name"]), np.dtype(str(entry["dtype"])), tuple(entry["shape"]), entry["checksum"])
            for entry in members["arrays"]
        ]
        for entry in entries:
            if entry.dtype.kind not in "biufS" or not entry.dtype.itemsize or entry.dtype.str.startswith(">"):
                raise ValueError(entry.dtype)
            np.broadcast_to(np.empty((), np.uint8), (*entry.shape, entry.dtype.itemsize))  # refuses a senseless shape
        return dict(members["meta"]), entries
    except (ValueError, TypeError, KeyError, SyntaxError, RecursionError) as error:
        raise DataError(path, "its layout is not one that this Junctura reads; upgrade Junctura", "header") from error


def _described(kind: FileKind) -> str:
    return f"{with_article(kind.name)} file made by {kind.made_by}"


def check_kind(path: Path, name: str, version: int, kind: FileKind) -> None:
    if name != kind.name:
        raise DataError(path, f"this is {with_article(name)} file; expected {_described(kind)}")
    if version > kind.version:
        cause = f"{name} format version {version} is newer than this Junctura reads ({kind.version}); upgrade Junctura"
        raise DataError(path, cause)


def _checksum_next(file: BinaryIO, length: int) -> str:
    """Reads rather than touching the map, so that verifying does not make the whole file resident."""
    digest = xxhash.xxh3_64()
    for done in range(0, length, _CHUNK):
        digest.update(file.read(min(_CHUNK, length - done)))
    return digest.hexdigest()
