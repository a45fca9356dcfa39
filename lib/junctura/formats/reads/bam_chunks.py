"""Cuts a BAM stream into chunks of whole records, which any thread can decode."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.errors import DataError
from junctura.formats.alignments import flags
from junctura.formats.alignments import records as bam
from junctura.formats.alignments.header import HeaderReader
from junctura.formats.reads.names import stem
from junctura.formats.streams import CUT_SHORT, InputStream
from junctura.runtime.jit import kernel

_NAME_LENGTH = 12  # the offset of that byte in a record


class Chunk(NamedTuple):
    data: Bytes
    starts: Ints  # of its primary records, in the order in which they are to be read


def chunks_of(stream: InputStream, size: int) -> Iterator[Chunk]:
    """Mates that are adjacent stay in one chunk."""
    _skip_header(stream)
    unread, reads_done, file_ends = np.empty(0, np.uint8), 0, False
    while not file_ends:
        data = np.empty(max(size, 2 * len(unread)), np.uint8)
        data[: len(unread)] = unread
        filled = len(unread) + stream.fill(data[len(unread) :])
        file_ends = filled < len(data)
        (_, starts), used, is_sound = primary_records(data[:filled])
        if not is_sound or (file_ends and used < filled):
            cause = CUT_SHORT if is_sound else "the BAM record is damaged"
            raise DataError(stream.path, cause, f"read {reads_done + len(starts) + 1:,}")
        if len(starts) and not file_ends and not _ends_with_a_pair(data, starts):
            starts, used = starts[:-1], int(starts[-1])
        unread, reads_done = data[used:filled], reads_done + len(starts)
        if len(starts):
            yield Chunk(data[:used], starts)


def primary_records(data: Bytes) -> tuple[Chunk, int, bool]:
    """Also how many bytes the whole records take, and False if a damaged one follows those."""
    starts = np.empty(len(data) // bam.FIXED_BYTES, np.int64)
    count, used, is_sound = _list_primary_records(data, starts)
    return Chunk(data, starts[:count]), used, is_sound


def name_at(data: Bytes, start: int) -> bytes:
    """Of the record that starts there: what it shares with its mate's."""
    return stem(data[start + bam.FIXED_BYTES :][: data[start + _NAME_LENGTH]].tobytes())


def _ends_with_a_pair(data: Bytes, starts: Ints) -> bool:
    return len(starts) > 1 and name_at(data, starts[-2]) == name_at(data, starts[-1])


def _skip_header(stream: InputStream) -> None:
    def read(count: int) -> bytes:
        stream.fill(taken := bytearray(len(stream.peek(count))))
        return bytes(taken)

    HeaderReader(stream.path, read).take_contigs()


@kernel
def _list_primary_records(data: Bytes, starts: Ints) -> tuple[int, int, bool]:
    count = at = 0
    while at + bam.FIXED_BYTES <= len(data):
        record = bam.record_at(data, at)
        if not bam.parts_fit(record):
            return count, at, False
        if record.end > len(data):
            break
        starts[count], at = at, record.end
        count += record.flag & flags.NOT_PRIMARY == 0
    return count, at, True
