"""Reads a BAM stream in batches: each read once, on the strand that was sequenced."""

from collections.abc import Iterator

import numpy as np

from junctura.errors import DataError
from junctura.formats.alignments.flags import SECOND_MATE
from junctura.formats.alignments.header import HeaderReader
from junctura.formats.alignments.records import FIXED_BYTES
from junctura.formats.reads import bam_kernels, fastx_kernels
from junctura.formats.reads.batch import ALIGNMENT, BATCH_BYTES, SPAN_COLUMNS, ReadBatch
from junctura.formats.streams import CUT_SHORT, InputStream

_FAULTS = {
    bam_kernels.FINE: CUT_SHORT,
    bam_kernels.DAMAGED: "the BAM record is damaged",
    bam_kernels.BASES_LEFT_OUT: "it has '=' for the bases that match the reference; give a file with all its bases",
}


def peek_header(stream: InputStream) -> str:
    """The SAM header text, without consuming it."""
    length = int.from_bytes(stream.peek(8)[4:], "little")
    return stream.peek(8 + length)[8:].rstrip(b"\0").decode(errors="replace")


def bam_batches(stream: InputStream, batch_bytes: int = BATCH_BYTES) -> Iterator[ReadBatch]:
    """Mates are paired where they are adjacent, the first mate first."""
    _skip_header(stream)
    unread, reads_done, file_ends = np.empty(0, np.uint8), 0, False
    while not file_ends:
        data = np.empty(max(batch_bytes, 2 * len(unread)), np.uint8)
        data[: len(unread)] = unread
        filled = len(unread) + stream.fill(data[len(unread) :])
        file_ends = filled < len(data)

        rows = filled // FIXED_BYTES
        text, spans = np.empty(2 * filled, np.uint8), np.empty((rows, SPAN_COLUMNS), np.int64)
        starts, alignments = np.empty(rows, np.int64), np.empty(rows, ALIGNMENT)
        count, used, outcome = bam_kernels.decode_records(data[:filled], text, spans, starts, alignments)
        if outcome != bam_kernels.FINE or (file_ends and used < filled):
            raise DataError(stream.path, _FAULTS[outcome], f"read {reads_done + count + 1:,}")

        follows_mate = np.zeros(count, bool)
        fastx_kernels.mark_mates(text, spans[:count], follows_mate)
        if count and not follows_mate[-1] and not file_ends:
            count -= 1  # its mate may open the next batch
            used = starts[count]
        swapped = np.flatnonzero(follows_mate[:count] & (alignments["flag"][:count] & SECOND_MATE == 0))
        for table in (spans, alignments):
            table[swapped], table[swapped - 1] = table[swapped - 1], table[swapped]
        unread = data[used:filled]
        reads_done += count
        if count:
            yield ReadBatch(text, spans[:count], follows_mate[:count], alignments[:count])


def _skip_header(stream: InputStream) -> None:
    def read(count: int) -> bytes:
        stream.fill(taken := bytearray(len(stream.peek(count))))
        return bytes(taken)

    HeaderReader(stream.path, read).take_contigs()
