"""Turns raw BAM records into the reads that were sequenced."""

import numpy as np

from junctura.arrays import Bytes, Ints, Records
from junctura.formats.alignments import flags
from junctura.formats.alignments import records as bam
from junctura.formats.alignments.keys import NameTable, value_of_read_group
from junctura.formats.alignments.records import Record
from junctura.formats.reads.batch import NAME_END, NAME_START, QUALITY_END, QUALITY_START, SEQUENCE_END, SEQUENCE_START
from junctura.runtime.intrinsics import copy_bytes, find_byte
from junctura.runtime.jit import inlined, kernel

FINE, DAMAGED, BASES_LEFT_OUT = range(3)
UNWANTED, WANTED = range(2)  # what a table says of a read group

_SAME_AS_REFERENCE = ord("=")
_LETTER = np.frombuffer(bam.LETTERS, np.uint8)
_COMPLEMENT = np.frombuffer(b"=TGKCYSBAWRDMHVN", np.uint8)
_PHRED_OFFSET, _BEST_QUALITY = 33, 93  # the best that FASTQ can spell


@inlined
def _copy_read(data: Bytes, record: Record, text: Bytes, start: int, span: Ints) -> None:
    """Writes the name, bases and qualities from `start` on."""
    name_length, length = record.cigar - 1 - record.name, record.bases
    span[NAME_START] = start
    sequence = span[NAME_END] = span[SEQUENCE_START] = start + name_length
    quality = span[SEQUENCE_END] = span[QUALITY_START] = sequence + length
    span[QUALITY_END] = quality + length if bam.has_qualities(data, record) else quality
    copy_bytes(text, start, data, record.name, name_length)
    is_reversed = record.flag & flags.REVERSED != 0
    for offset in range(length):
        code, place = bam.base_at(data, record, offset), length - 1 - offset if is_reversed else offset
        text[sequence + place] = _COMPLEMENT[code] if is_reversed else _LETTER[code]
        text[quality + place] = min(bam.quality_at(data, record, offset), _BEST_QUALITY) + _PHRED_OFFSET


@inlined
def _note_alignment(record: Record, has_group: bool, alignments: Records, read: int) -> None:
    row = alignments[read]
    row["lacks_group"] = not has_group
    row["contig"], row["position"], row["quality"] = record.contig, record.position, record.mapq
    row["flag"], row["mate_contig"], row["mate_position"] = record.flag, record.mate_contig, record.mate_position


@kernel
def decode_records(
    data: Bytes, groups: NameTable, text: Bytes, spans: Ints, starts: Ints, alignments: Records
) -> tuple[int, int, int]:
    """Decodes the whole primary records in `data`, and notes where each starts.

    Those of UNWANTED read groups are passed over. With no `groups`, no tag is looked at.
    `text` needs twice the room of `data`, and the tables a row per FIXED_BYTES. Returns (reads, bytes used, outcome).
    """
    reads = at = written = 0
    while at + bam.FIXED_BYTES <= len(data):
        record = bam.record_at(data, at)
        if not bam.parts_fit(record):
            return reads, at, DAMAGED
        if record.end > len(data):
            break
        group = value_of_read_group(groups, data, record) if len(groups.keys) else WANTED
        if group != UNWANTED and not record.flag & (flags.SECONDARY | flags.SUPPLEMENTARY):
            span = spans[reads]
            _copy_read(data, record, text, written, span)
            if find_byte(text, _SAME_AS_REFERENCE, span[SEQUENCE_START], span[SEQUENCE_END]) < span[SEQUENCE_END]:
                return reads, at, BASES_LEFT_OUT
            _note_alignment(record, group == WANTED, alignments, reads)
            starts[reads], written = at, span[QUALITY_END]
            reads += 1
        at = record.end
    return reads, at, FINE
