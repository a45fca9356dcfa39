"""Reads a BAM stream in batches: each read once, on the strand that was sequenced."""

from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from junctura.errors import DataError
from junctura.formats.alignments import flags
from junctura.formats.alignments.keys import NameTable, name_table
from junctura.formats.alignments.read_groups import read_groups_in
from junctura.formats.reads import bam_kernels, fastx_kernels
from junctura.formats.reads.bam_chunks import Chunk
from junctura.formats.reads.batch import ALIGNMENT, SPAN_COLUMNS, ReadBatch
from junctura.formats.reads.names import USUAL
from junctura.formats.reads.tally import FLAG_VALUES, Tally
from junctura.formats.streams import InputStream
from junctura.runtime.threads import ordered_map

_BASES_LEFT_OUT = "it has '=' for the bases that match the reference; give a file with all its bases"
_READS_TO_GIVE_UP = 100_000  # if none of so many has bases, none will
_NO_SEQUENCES = "its reads have no sequences, only '*'; give a file that has their bases"


class Sieve:
    """Lets through the reads of a file that count for one sample, and tallies them all."""

    def __init__(self, path: Path, header: str, wanted: frozenset[str] | None, is_collated: bool, tally: Tally) -> None:
        """`wanted` are IDs of read groups, or None for the whole file."""
        self._path, self._is_collated, self._tally, self._has_bases = path, is_collated, tally, False
        self._header = header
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
        return batch.only(~is_flagged & ~lacks_group)._replace(sam_header=self._header)


def peek_header(stream: InputStream) -> str:
    """The SAM header text, without consuming it."""
    length = int.from_bytes(stream.peek(8)[4:], "little")
    return stream.peek(8 + length)[8:].rstrip(b"\0").decode(errors="replace")


def bam_batches(
    path: Path, chunks: Iterable[Chunk], read_groups: NameTable, with_qualities: bool, threads: int
) -> Iterator[ReadBatch]:
    """Mates are paired where they are adjacent, the first mate first."""
    reads_done = 0
    for batch, is_whole in ordered_map(partial(_decoded, read_groups, with_qualities), chunks, threads):
        reads_done += len(batch.spans)
        if not is_whole:
            raise DataError(path, _BASES_LEFT_OUT, f"read {reads_done + 1:,}")
        if len(batch.spans):
            yield batch


def _decoded(read_groups: NameTable, with_qualities: bool, chunk: Chunk) -> tuple[ReadBatch, bool]:
    text, rows = np.empty(2 * len(chunk.data), np.uint8), len(chunk.starts)
    spans, alignments = np.empty((rows, SPAN_COLUMNS), np.int64), np.empty(rows, ALIGNMENT)
    count, is_whole = bam_kernels.decode_records(*chunk, read_groups, with_qualities, text, spans, alignments)
    spans, alignments, follows_mate = spans[:count], alignments[:count], np.zeros(count, bool)
    fastx_kernels.mark_mates(text, spans, USUAL, follows_mate)
    which = alignments["flag"] & flags.WHICH_MATE
    follows_mate &= (which == 0) | (which != np.roll(which, 1))  # merged runs may share their names
    order = np.arange(count)
    swapped = np.flatnonzero(follows_mate & (which & flags.SECOND_MATE == 0))
    order[swapped], order[swapped - 1] = swapped - 1, swapped
    if len(swapped):
        spans, alignments = spans.take(order, axis=0), alignments.take(order)
    return ReadBatch(text, spans, follows_mate, alignments), is_whole
