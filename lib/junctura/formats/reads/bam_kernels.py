"""Turns raw BAM records into the reads that were sequenced."""

import numpy as np

from junctura.arrays import Bytes, Ints, Records
from junctura.formats.alignments import flags
from junctura.formats.alignments import records as bam
from junctura.formats.alignments.keys import NameTable, value_of_read_group
from junctura.formats.alignments.records import Record
from junctura.formats.reads.batch import NAME_END, NAME_START, QUALITY_END, QUALITY_START, SEQUENCE_END, SEQUENCE_START
from junctura.runtime.intrinsics import copy_bytes, find_byte, load_word, store_word, unsigned
from junctura.runtime.jit import inlined, kernel

UNWANTED, WANTED = range(2)  # what a table says of a read group

_SAME_AS_REFERENCE = ord("=")
_LETTER = np.frombuffer(bam.LETTERS, np.uint8).astype(np.uint64)
_COMPLEMENT = np.frombuffer(b"=TGKCYSBAWRDMHVN", np.uint8).astype(np.uint64)
# By a byte of two bases: their two letters, and the same on the other strand.
_TWO_LETTERS = (_LETTER[:, None] | _LETTER << np.uint64(8)).ravel()
_TWO_COMPLEMENTS = (_COMPLEMENT[:, None] << np.uint64(8) | _COMPLEMENT).ravel()
_PHRED_OFFSET, _BEST_QUALITY = 33, 93  # the best that FASTQ can spell


@inlined
def _copy_bases(data: Bytes, record: Record, text: Bytes, start: int) -> None:
    """Eight at a time, and then the last few."""
    length, is_reversed = record.bases, record.flag & flags.REVERSED != 0
    for done in range(0, length - 7, 8):
        packed, word = load_word(data, record.cigar_end + (done >> 1)), unsigned(0)
        for byte in range(4):
            two = packed >> unsigned(8 * byte) & unsigned(0xFF)
            if is_reversed:
                word |= unsigned(_TWO_COMPLEMENTS[two]) << unsigned(48 - 16 * byte)
            else:
                word |= unsigned(_TWO_LETTERS[two]) << unsigned(16 * byte)
        store_word(text, start + (length - 8 - done if is_reversed else done), word)
    for offset in range(length & -8, length):
        code, place = bam.base_at(data, record, offset), length - 1 - offset if is_reversed else offset
        text[start + place] = _COMPLEMENT[code] if is_reversed else _LETTER[code]


@inlined
def _copy_qualities(stored: Bytes, spelled: Bytes, is_reversed: bool) -> None:
    if is_reversed:
        for offset in range(len(stored)):
            spelled[offset] = min(stored[unsigned(len(stored) - 1 - offset)], np.uint8(_BEST_QUALITY)) + _PHRED_OFFSET
    else:
        for offset in range(len(stored)):
            spelled[offset] = min(stored[offset], np.uint8(_BEST_QUALITY)) + _PHRED_OFFSET


@inlined
def _copy_read(data: Bytes, record: Record, with_qualities: bool, text: Bytes, start: int, span: Ints) -> None:
    """Writes the name, bases and qualities from `start` on."""
    name_length, length = record.cigar - 1 - record.name, record.bases
    span[NAME_START] = start
    sequence = span[NAME_END] = span[SEQUENCE_START] = start + name_length
    quality = span[SEQUENCE_END] = span[QUALITY_START] = span[QUALITY_END] = sequence + length
    copy_bytes(text, start, data, record.name, name_length)
    _copy_bases(data, record, text, sequence)
    if with_qualities and bam.has_qualities(data, record):
        span[QUALITY_END] += length
        _copy_qualities(data[record.tags - length : record.tags], text[quality:], record.flag & flags.REVERSED != 0)


@inlined
def _note_alignment(record: Record, has_group: bool, alignments: Records, read: int) -> None:
    row = alignments[read]
    row["lacks_group"] = not has_group
    row["contig"], row["position"], row["quality"] = record.contig, record.position, record.mapq
    row["flag"], row["mate_contig"], row["mate_position"] = record.flag, record.mate_contig, record.mate_position


@kernel
def decode_records(
    data: Bytes, starts: Ints, groups: NameTable, with_qualities: bool, text: Bytes, spans: Ints, alignments: Records
) -> tuple[int, bool]:
    """Those of UNWANTED read groups are passed over. With no `groups`, no tag is looked at.

    `text` needs twice the room of `data`. Returns how many reads there are, and False if the next lacks its bases.
    """
    reads = written = 0
    for start in starts:
        record = bam.record_at(data, start)
        group = value_of_read_group(groups, data, record) if len(groups.keys) else WANTED
        if group != UNWANTED:
            span = spans[reads]
            _copy_read(data, record, with_qualities, text, written, span)
            if find_byte(text, _SAME_AS_REFERENCE, span[SEQUENCE_START], span[SEQUENCE_END]) < span[SEQUENCE_END]:
                return reads, False
            _note_alignment(record, group == WANTED, alignments, reads)
            reads, written = reads + 1, span[QUALITY_END]
    return reads, True
