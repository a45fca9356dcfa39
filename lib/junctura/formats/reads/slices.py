"""Cuts a BAM or CRAM file into slices, so that a shard reads only its own. In a sorted file, a slice is a region.

No index is needed. The cuts are found near even shares of the file's bytes, and every shard finds the same ones.
"""

import io
import os
import re
from collections.abc import Generator, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from junctura.errors import DataError
from junctura.formats.alignments import bgzf
from junctura.formats.alignments.records import likely_start
from junctura.formats.compression import LARGEST_BGZF_BLOCK, ChunkReader, bgzf_block_size
from junctura.formats.quiet_htslib import quiet_htslib
from junctura.formats.reads.bam_chunks import name_at, primary_records
from junctura.formats.sniffing import Format
from junctura.formats.streams import CUT_SHORT, InputStream
from junctura.runtime.threads import ordered_map

_CRAM_DEFINITION_BYTES = 26
_RECORDS_TRIED = 100  # for two of different names
_ANY_CONTIG = 1 << 31


class Slice(NamedTuple):
    """From `first` to `end` of so many equal `parts`."""

    first: int
    end: int
    parts: int


class _Cut(NamedTuple):
    """In a BAM file: a block, and so many bytes on from its start, once inflated."""

    block: int
    skipped: int


def can_be_sliced(path: Path, format_: Format) -> bool:
    if format_ is Format.CRAM:
        with path.open("rb") as file:
            return file.read(5) == b"CRAM\3"
    return format_ is Format.BAM and bgzf.is_bgzf(path)


def open_slice(path: Path, format_: Format, wanted: Slice, threads: int) -> InputStream:
    """A file of its own, with the header."""
    chunks = _of_cram(path, wanted) if format_ is Format.CRAM else _of_bam(path, wanted, threads)
    return InputStream(path, ChunkReader(chunks))


def _of_bam(path: Path, wanted: Slice, threads: int) -> Generator[bytes, None, None]:
    first_record = _first_record(path)
    start, end = (_cut(path, part, wanted.parts, first_record) for part in wanted[:2])
    yield from _between(path, _Cut(0, 0), first_record, 1)
    yield from _between(path, start, end, threads) if start else ()


def _first_record(path: Path) -> _Cut:
    import pysam

    try:
        with quiet_htslib(), pysam.AlignmentFile(str(path.absolute()), check_sq=False, ignore_truncation=True) as bam:
            return _Cut(*divmod(bam.tell(), LARGEST_BGZF_BLOCK))
    except (OSError, ValueError) as error:
        raise DataError(path, CUT_SHORT, "header") from error


def _cut(path: Path, part: int, parts: int, first_record: _Cut) -> _Cut | None:
    """At the first change of name from a block on, so that adjacent mates stay together. None is the file's end."""
    if part == parts or (block := _block_from(path, path.stat().st_size * part // parts)) is None:
        return None
    if block <= first_record.block:
        return first_record
    data = np.frombuffer(next(bgzf.runs_of_blocks(path, block * LARGEST_BGZF_BLOCK)).inflated(), np.uint8)
    start = likely_start(data, _ANY_CONTIG)
    starts = (start + primary_records(data[start:].copy())[0].starts[:_RECORDS_TRIED]).tolist()
    changes = (at for at in starts if name_at(data, at) != name_at(data, starts[0]))
    return next((_Cut(block, at) for at in changes), None) or _cut(path, part + 1, parts, first_record)


def _block_from(path: Path, offset: int) -> int | None:
    """The first that starts there or later. It is known by its header, and by that of the block after it."""
    with path.open("rb") as file:
        file.seek(offset)
        data = file.read(3 * LARGEST_BGZF_BLOCK)
    for found in re.finditer(b"\x1f\x8b\x08\x04", data):
        if (size := bgzf_block_size(data, found.start())) and bgzf_block_size(data, found.start() + size):
            return offset + found.start()
    return None


def _between(path: Path, start: _Cut, end: _Cut | None, threads: int) -> Iterator[bytes]:
    runs = bgzf.runs_of_blocks(path, start.block * LARGEST_BGZF_BLOCK, end.block if end else None)
    last = islice(bgzf.runs_of_blocks(path, end.block * LARGEST_BGZF_BLOCK), 1) if end else ()
    unwanted = start.skipped
    for chunk in chain(
        ordered_map(bgzf.Run.inflated, runs, threads), (run.inflated()[: end.skipped] for run in last if end)
    ):
        yield chunk[unwanted:]
        unwanted = max(unwanted - len(chunk), 0)


def _of_cram(path: Path, wanted: Slice) -> Generator[bytes, None, None]:
    """A CRAM file is a row of containers that stand alone. The first is the header, and the last marks the end."""
    with path.open("rb", 0) as file:
        size, starts = os.fstat(file.fileno()).st_size, [_CRAM_DEFINITION_BYTES]
        while starts[-1] < size:
            starts.append(_end_of_container(file, starts[-1]))
        if starts[-1] > size or len(starts) < 3:
            raise DataError(path, CUT_SHORT)
        first, end = (starts[1 + (len(starts) - 3) * part // wanted.parts] for part in wanted[:2])
        for low, high in ((0, starts[1]), (first, end), (starts[-2], size)):
            for at in range(low, high, 1 << 20):
                yield os.pread(file.fileno(), min(high - at, 1 << 20), at)


def _end_of_container(file: BinaryIO, start: int) -> int:
    """Its header is a length, seven numbers, a list of numbers and a checksum (CRAM specification 3, section 7)."""
    head = io.BytesIO(os.pread(file.fileno(), 1 << 12, start))
    length = int.from_bytes(head.read(4), "little")
    for most_bytes in (5, 5, 5, 5, 9, 9, 5):
        _read_number(head, most_bytes)
    for _ in range(min(_read_number(head, 5), 1 << 12)):
        _read_number(head, 5)
    return start + head.tell() + 4 + length


def _read_number(head: io.BytesIO, most_bytes: int) -> int:
    """The leading ones of its first byte count those that follow. Only the values under 2^28 come out right."""
    first = (head.read(1) or b"\0")[0]
    more = min(8 - (first ^ 0xFF).bit_length(), most_bytes - 1)
    return (first & 0xFF >> more) << 8 * more | int.from_bytes(head.read(more), "big")
