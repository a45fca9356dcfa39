"""Cuts a BGZF file into runs of blocks, from its start or a virtual offset (SAM specification, section 4.1)."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from isal import igzip, isal_zlib

from junctura.errors import DataError
from junctura.formats.compression import LARGEST_BGZF_BLOCK, bgzf_block_size
from junctura.formats.streams import CUT_SHORT

_RUN_BYTES = 1 << 19


class Run(NamedTuple):
    """Whole blocks, which any thread can inflate."""

    path: Path
    blocks: memoryview
    skipped: int  # bytes at the start of the first

    def inflated(self) -> bytes:
        """One call for all the blocks: with one for each, threads would spend their time waiting for the GIL."""
        try:
            return igzip.decompress(self.blocks)[self.skipped :]
        except (isal_zlib.error, OSError, EOFError) as error:  # type: ignore[misc]
            raise DataError(self.path, f"the file is damaged ({error})") from error


def is_bgzf(path: Path) -> bool:
    with path.open("rb") as file:
        return bool(bgzf_block_size(file.read(LARGEST_BGZF_BLOCK)))


def runs_of_blocks(path: Path, virtual_offset: int = 0, stop: int | None = None) -> Iterator[Run]:
    """Up to the file's end, or to the block that starts at byte `stop`."""
    start, skipped = divmod(virtual_offset, LARGEST_BGZF_BLOCK)
    is_closed = False
    with path.open("rb") as file:
        file.seek(start)
        while data := file.read(_RUN_BYTES if stop is None else min(_RUN_BYTES, stop - start)):
            end = _end_of_whole_blocks(path, data, start)
            if not end:
                raise DataError(path, CUT_SHORT)
            is_closed = not any(data[end - 4 : end])  # a whole file ends with an empty block
            yield Run(path, memoryview(data)[:end], skipped)
            start, skipped = file.seek(start + end), 0
    if not is_closed and stop is None:
        raise DataError(path, CUT_SHORT)


def _end_of_whole_blocks(path: Path, data: bytes, start: int) -> int:
    end = 0
    while (size := bgzf_block_size(data, end)) is not None:
        if not size:
            raise DataError(path, "the file is damaged; copy or download it again", f"byte {start + end:,}")
        if end + size > len(data):
            break
        end += size
    return end
