"""Inflates a BGZF file on threads, from its start or from a virtual offset (SAM specification, section 4.1)."""

from collections.abc import Generator, Iterator
from pathlib import Path

from isal import isal_zlib

from junctura.errors import DataError
from junctura.formats.streams import CUT_SHORT
from junctura.runtime.threads import ordered_map

_MAGIC, _SIZE_FIELD = b"\x1f\x8b\x08\x04", b"\x06\x00BC\x02\x00"
_HEADER_BYTES = 18
_LARGEST_BLOCK = 1 << 16
_GZIP = 31  # zlib's code for a gzip wrapper, whose CRC is then checked
_RUN_BYTES = 1 << 18


def is_bgzf(path: Path) -> bool:
    with path.open("rb") as file:
        return _starts_block(file.read(_HEADER_BYTES), 0)


def inflated(path: Path, threads: int, virtual_offset: int = 0) -> Generator[bytes, None, None]:
    def inflate(blocks: list[memoryview]) -> bytes:
        try:
            return b"".join([isal_zlib.decompress(block, _GZIP, _LARGEST_BLOCK) for block in blocks])
        except isal_zlib.error as error:  # type: ignore[misc]
            raise DataError(path, f"the file is damaged ({error})") from error

    block_start, skipped = divmod(virtual_offset, _LARGEST_BLOCK)
    for chunk in ordered_map(inflate, _runs_of_blocks(path, block_start), threads):
        yield chunk[skipped:]
        skipped = 0


def _starts_block(data: bytes, at: int) -> bool:
    return data.startswith(_MAGIC, at) and data.startswith(_SIZE_FIELD, at + 10)


def _runs_of_blocks(path: Path, start: int) -> Iterator[list[memoryview]]:
    is_closed = False
    with path.open("rb") as file:
        file.seek(start)
        while data := file.read(_RUN_BYTES):
            blocks, at = [], 0
            while at + _HEADER_BYTES <= len(data):
                size = int.from_bytes(data[at + 16 : at + 18], "little") + 1
                if not _starts_block(data, at):
                    raise DataError(path, "the file is damaged; copy or download it again", f"byte {start + at:,}")
                if at + size > len(data):
                    break
                blocks.append(memoryview(data)[at : at + size])
                at += size
            if not blocks:
                raise DataError(path, CUT_SHORT)
            is_closed = not any(blocks[-1][-4:])  # a whole file ends with an empty block
            yield blocks
            start = file.seek(start + at)
    if not is_closed:
        raise DataError(path, CUT_SHORT)
