"""Reads a BAM stream in batches: each read once, on the strand that was sequenced."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from junctura.errors import DataError
from junctura.formats.alignments import flags
from junctura.formats.alignments.header import HeaderReader
from junctura.formats.alignments.keys import NameTable, name_table
from junctura.formats.alignments.read_groups import read_groups_in
from junctura.formats.alignments.records import FIXED_BYTES
from junctura.formats.reads import bam_kernels, fastx_kernels
from junctura.formats.reads.batch import ALIGNMENT, SPAN_COLUMNS, ReadBatch
from junctura.formats.reads.names import USUAL
from junctura.formats.reads.tally import FLAG_VALUES, Tally
from junctura.formats.streams import CUT_SHORT, InputStream

_FAULTS = {
    bam_kernels.FINE: CUT_SHORT,
    bam_kernels.DAMAGED: "the BAM record is damaged",
    bam_kernels.BASES_LEFT_OUT: "it has '=' for the bases that match the reference; give a file with all its bases",
}
_WHICH_MATE = flags.FIRST_MATE | flags.SECOND_MATE
_READS_TO_GIVE_UP = 100_000  # if none of so many has bases, none will
_NO_SEQUENCES = "its reads have no sequences, only '*'; give a file that has their bases"


class Sieve:
    """Lets through the reads of a file that count for one sample, and tallies them all."""

    def __init__(self, path: Path, header: str, wanted: frozenset[str] | None, is_collated: bool, tally: Tally) -> None:
        """`wanted` are IDs of read groups, or None for the whole file."""
        self._path, self._is_collated, self._tally, self._has_bases = path, is_collated, tally, False
        self.read_groups = name_table({} if wanted is None else {g.id: g.id in wanted for g in read_groups_in(header)})

    def sifted(self, batches: Iterable[ReadBatch]) -> Iterator[ReadBatch]:
        for batch in batches:
            yield self._sift(batch)
            if not self._has_bases and self._tally.reads >= _READS_TO_GIVE_UP:
                break
        if self._tally.reads and not self._has_bases:
            raise DataError(self._path, _NO_SEQUENCES)

    def _sift(self, batch: ReadBatch) -> ReadBatch:
        assert batch.alignments is not None
        tally, flag, lacks_group = self._tally, batch.alignments["flag"].copy(), batch.alignments["lacks_group"]
        is_flagged, is_empty = flag & (flags.DUPLICATE | flags.FAILED_QC) != 0, batch.lengths() == 0
        self._has_bases |= not is_empty.all()
        tally.reads += len(flag)
        tally.by_flag += np.bincount(flag % FLAG_VALUES, minlength=FLAG_VALUES)
        tally.flagged += int((is_flagged & ~lacks_group).sum())
        tally.without_group += int(lacks_group.sum())
        tally.without_bases += int((flag[is_empty] & flags.UNMAPPED == 0).sum())
        if self._is_collated:
            tally.parted += int((flag[~batch.is_paired()] & flags.PAIRED != 0).sum())
        return batch.only(~is_flagged & ~lacks_group)


def peek_header(stream: InputStream) -> str:
    """The SAM header text, without consuming it."""
    length = int.from_bytes(stream.peek(8)[4:], "little")
    return stream.peek(8 + length)[8:].rstrip(b"\0").decode(errors="replace")


def bam_batches(stream: InputStream, read_groups: NameTable, batch_bytes: int) -> Iterator[ReadBatch]:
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
        count, used, outcome = bam_kernels.decode_records(data[:filled], read_groups, text, spans, starts, alignments)
        if outcome != bam_kernels.FINE or (file_ends and used < filled):
            raise DataError(stream.path, _FAULTS[outcome], f"read {reads_done + count + 1:,}")

        follows_mate = np.zeros(count, bool)
        fastx_kernels.mark_mates(text, spans[:count], USUAL, follows_mate)
        if count and not follows_mate[-1] and not file_ends:
            count -= 1  # its mate may open the next batch
            used = starts[count]
        which = alignments["flag"][:count] & _WHICH_MATE
        follows_mate[:count] &= (which == 0) | (which != np.roll(which, 1))  # merged runs may share their names
        swapped = np.flatnonzero(follows_mate[:count] & (which & flags.SECOND_MATE == 0))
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
