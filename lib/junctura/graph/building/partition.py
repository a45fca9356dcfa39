"""Cuts reads into super-k-mers, and sorts them into cells.

A k-mer has two *joints*, its first and last k - 1 bases. A joint belongs to the cell that its minimizer names, and a
k-mer goes to the cells of both its joints. So a cell sees every k-mer at each of its joints, and can tell alone
whether the graph branches there. A bin is a run of CELLS_PER_BIN cells.

A super-k-mer is a 4-byte header, then its bases as by dna.pack:

    bits 0-15    cell
    bits 16-23   number of bases
    bits 24-29   sample
    bit 30       its first joint belongs to another cell
    bit 31       its last joint does
"""

from collections.abc import Iterator

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.dna import UNKNOWN
from junctura.formats.reads.batch import SEQUENCE_END, SEQUENCE_START, ReadBatch
from junctura.graph.building.minimizers import CELLS, Sheet, assign_cells, empty_sheet, packed_from
from junctura.runtime.bins import BINS, Records, Run, add_record, empty_records, run_of
from junctura.runtime.intrinsics import copy_bytes, find_byte, load_word, signed, store_word, unsigned
from junctura.runtime.jit import inlined, kernel

CELLS_PER_BIN = CELLS // BINS
HEADER_BYTES = 4
FOREIGN_START, FOREIGN_END = 1, 2

_MOST_BASES = 255  # of a super-k-mer
_PIECE_KMERS = 2048  # longer sequences are cut into overlapping pieces, so that a sheet stays in cache
_BASES_AT_ONCE = 2 << 20
_SEPARATOR = ord("N")


class Partitioner:
    """One thread's work space."""

    def __init__(self, k: int, sample: int) -> None:
        self._k, self._sample = k, sample
        self._sheet, self._changes = empty_sheet(_PIECE_KMERS + k), np.empty(_PIECE_KMERS + k, np.int64)
        most_joints = _BASES_AT_ONCE + _PIECE_KMERS + k
        self._records = empty_records(most_joints * (HEADER_BYTES + k // 4 + 2), most_joints)

    def runs_of(self, batch: ReadBatch) -> Iterator[Run]:
        k, records = self._k, self._records
        starts, ends = _pieces(batch, k)
        cuts = np.r_[0, np.flatnonzero(np.diff((ends - starts).cumsum() // _BASES_AT_ONCE)) + 1, len(starts)]
        for part in map(slice, cuts[:-1], cuts[1:]):
            records.filled[0] = 0
            _cut_sequences(batch.text, starts[part], ends[part], k, self._sample, self._sheet, self._changes, records)
            yield run_of(records)


def _pieces(batch: ReadBatch, k: int) -> tuple[Ints, Ints]:
    """Spans of the text that hold each k-mer once."""
    counts = -(-(batch.lengths() - k + 1).clip(0) // _PIECE_KMERS)
    within_read = np.arange(counts.sum()) - (counts.cumsum() - counts).repeat(counts)
    starts = batch.spans[:, SEQUENCE_START].repeat(counts) + within_read * _PIECE_KMERS
    return starts, np.minimum(starts + _PIECE_KMERS + k - 1, batch.spans[:, SEQUENCE_END].repeat(counts))


@inlined
def read_header(data: Bytes, at: int) -> tuple[int, int, int, int]:
    """The cell, the number of bases, the sample, and which ends are foreign."""
    header = signed(load_word(data, at))
    return header & 0xFFFF, header >> 16 & 0xFF, header >> 24 & 0x3F, header >> 30 & 3


@inlined
def record_size(bases: int) -> int:
    return HEADER_BYTES + (bases + 3 >> 2)


@inlined
def _write(sheet: Sheet, start: int, bases: int, cell: int, sample: int, foreign: int, records: Records) -> None:
    at = add_record(records, cell // CELLS_PER_BIN, record_size(bases))
    store_word(records.data, at, unsigned(cell | bases << 16 | sample << 24 | foreign << 30))
    store_word(records.data, at + HEADER_BYTES, packed_from(sheet, start))
    for done in range(32, max(bases, 64), 32):  # a loop that nearly always runs once is never mispredicted
        store_word(records.data, at + HEADER_BYTES + (done >> 2), packed_from(sheet, start + done))
    records.data[unsigned(at + record_size(bases) - 1)] &= 0xFF >> 2 * (-bases & 3)


@inlined
def _cut_stretch(sheet: Sheet, first: int, stop: int, k: int, sample: int, changes: Ints, records: Records) -> None:
    """Of known bases. A joint is numbered by its first base."""
    last_joint, runs = stop - k + 1, unsigned(0)
    for joint in range(unsigned(first), unsigned(last_joint)):
        changes[runs] = joint + unsigned(1)
        runs += unsigned(sheet.cells[joint + unsigned(1)] != sheet.cells[joint])
    changes[runs] = last_joint + 1

    first_joint = first
    for end_joint in changes[: signed(runs) + 1]:
        cell = signed(sheet.cells[unsigned(first_joint)])
        foreign = FOREIGN_START * (first_joint > first) | FOREIGN_END * (end_joint <= last_joint)
        start, end = max(first_joint - 1, first), min(end_joint + k - 1, stop)
        while end - start > _MOST_BASES:
            _write(sheet, start, _MOST_BASES, cell, sample, foreign & FOREIGN_START, records)
            start, foreign = start + _MOST_BASES - k + 1, foreign & FOREIGN_END
        _write(sheet, start, end - start, cell, sample, foreign, records)
        first_joint = end_joint


@kernel
def _cut_sequences(
    text: Bytes, starts: Ints, ends: Ints, k: int, sample: int, sheet: Sheet, changes: Ints, records: Records
) -> None:
    piece = 0
    while piece < len(starts):
        filled = 0
        while piece < len(starts) and filled + ends[piece] - starts[piece] < _PIECE_KMERS + k:
            length = ends[piece] - starts[piece]
            copy_bytes(sheet.letters, filled, text, starts[piece], length)
            sheet.letters[filled + length] = _SEPARATOR
            filled, piece = filled + length + 1, piece + 1
        assign_cells(sheet, filled, k)
        first = 0
        while first < filled:
            stop = find_byte(sheet.codes, UNKNOWN, first, filled)
            if stop - first >= k:
                _cut_stretch(sheet, first, stop, k, sample, changes, records)
            first = stop + 1
