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
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from junctura.arrays import Bytes, Ints, Words
from junctura.dna import CODE_OF_LETTER, UNKNOWN
from junctura.formats.reads.batch import SEQUENCE_END, SEQUENCE_START, ReadBatch
from junctura.runtime.bins import BINS, Records, Run, add_record, empty_records, run_of
from junctura.runtime.intrinsics import load_word, signed, store_word, unsigned
from junctura.runtime.jit import inlined, kernel

CELLS = 1 << 16
CELLS_PER_BIN = CELLS // BINS
HEADER_BYTES = 4
FOREIGN_START, FOREIGN_END = 1, 2

_MOST_BASES = 255  # of a super-k-mer
_PIECE_KMERS = 2048  # longer sequences are cut into overlapping pieces, which stay in the first-level cache
_BASES_AT_ONCE = 2 << 20
_MINIMIZER_SIZE = 11
_VECTOR = 32


class _Piece(NamedTuple):
    """Work space for one stretch of known bases."""

    words: Words  # words[i] holds the 32 bases that end with base i
    minima: NDArray[np.uint32]  # two rows, written in turn
    changes: Ints  # the joints at which the cell changes


def partition_batch(batch: ReadBatch, k: int, sample: int) -> Iterator[Run]:
    starts, ends = _pieces(batch, k)
    room = _PIECE_KMERS + k + 2 * _VECTOR
    piece = _Piece(np.zeros(room, np.uint64), np.zeros((2, room), np.uint32), np.zeros(room, np.int64))
    cuts = np.r_[0, np.flatnonzero(np.diff((ends - starts).cumsum() // _BASES_AT_ONCE)) + 1, len(starts)]
    for part in map(slice, cuts[:-1], cuts[1:]):
        joints = int((ends[part] - starts[part] - k + 2).sum())
        records = empty_records(joints * (HEADER_BYTES + k // 4 + 2), joints)
        _cut_sequences(batch.text, starts[part], ends[part], k, sample, piece, records)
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
def _load(text: Bytes, start: int, end: int, size: int, piece: _Piece) -> int:
    """Reads up to the first unknown base, and returns how many were read.

    Leaves in minima[0][i] the canonical word of `size` bases that ends with base i.
    """
    forward = reverse = unsigned(0)
    mask, shift = unsigned((1 << 2 * size) - 1), unsigned(64 - 2 * size)
    words, canonical = piece.words, piece.minima[0]
    for offset in range(unsigned(end - start)):
        code = unsigned(CODE_OF_LETTER[text[unsigned(start) + offset]])
        if code == UNKNOWN:
            return signed(offset)
        forward = forward >> unsigned(2) | code << unsigned(62)
        reverse = reverse << unsigned(2) | code ^ unsigned(3)
        words[offset], canonical[offset] = forward, min(forward >> shift, reverse & mask)
    return end - start


@inlined
def _find_minimizers(piece: _Piece, bases: int, k: int, size: int) -> int:
    """Returns the row of `minima` that holds each joint's smallest hash.

    Minima over windows that double in width need no branch, so they vectorise.
    """
    count = unsigned((bases - size + _VECTOR) // _VECTOR * _VECTOR)
    words, hashes = piece.minima[0], piece.minima[1]
    for index in range(count):
        hashes[index] = (words[index + unsigned(size - 1)] ^ np.uint32(0x2545F491)) * np.uint32(0x9E3779B1)
    row, width, window = 1, 1, k - size
    while width < window:
        source, target, reach = piece.minima[row], piece.minima[1 - row], min(width, window - width)
        for index in range(count):
            target[index] = min(source[index], source[index + unsigned(reach)])
        row, width = 1 - row, width + reach
    return row


@inlined
def _cell(minimizer: int) -> int:
    return (signed(minimizer) * 0x2C1B3C6D >> 16) & (CELLS - 1)


@inlined
def _write(words: Words, start: int, bases: int, cell: int, sample: int, foreign: int, records: Records) -> None:
    at = add_record(records, cell // CELLS_PER_BIN, record_size(bases))
    store_word(records.data, at, unsigned(cell | bases << 16 | sample << 24 | foreign << 30))
    for done in range(0, bases, 32):
        taken = min(bases - done, 32)
        word = words[unsigned(start + done + taken - 1)] >> unsigned(64 - 2 * taken)
        store_word(records.data, at + HEADER_BYTES + (done >> 2), word)


@inlined
def _cut_piece(piece: _Piece, bases: int, k: int, size: int, sample: int, records: Records) -> None:
    minimizers, joints = piece.minima[_find_minimizers(piece, bases, k, size)], bases - k + 2
    runs = unsigned(0)
    cell = _cell(minimizers[0])
    for joint in range(unsigned(1), unsigned(joints)):
        previous, cell = cell, _cell(minimizers[joint])
        piece.changes[runs] = joint
        runs += unsigned(cell != previous)
    piece.changes[runs] = joints

    first_joint = 0
    for end_joint in piece.changes[: signed(runs) + 1]:
        cell = _cell(minimizers[unsigned(first_joint)])
        foreign = FOREIGN_START * (first_joint > 0) | FOREIGN_END * (end_joint < joints)
        start, end = max(first_joint - 1, 0), min(end_joint + k - 1, bases)
        while end - start > _MOST_BASES:
            _write(piece.words, start, _MOST_BASES, cell, sample, foreign & FOREIGN_START, records)
            start, foreign = start + _MOST_BASES - k + 1, foreign & FOREIGN_END
        _write(piece.words, start, end - start, cell, sample, foreign, records)
        first_joint = end_joint


@kernel
def _cut_sequences(text: Bytes, starts: Ints, ends: Ints, k: int, sample: int, piece: _Piece, records: Records) -> None:
    size = min(_MINIMIZER_SIZE, k - 6)
    for sequence in range(len(starts)):
        start, end = starts[sequence], ends[sequence]
        while end - start >= k:
            bases = _load(text, start, end, size, piece)
            if bases >= k:
                _cut_piece(piece, bases, k, size, sample, records)
            start += bases + 1
