"""Turns decompressed BAM records (SAM specification, section 4.2) into the reads that were sequenced."""

import numpy as np

from junctura.arrays import Bytes, Flags, Ints
from junctura.formats.reads.batch import NAME_END, NAME_START, QUALITY_END, QUALITY_START, SEQUENCE_END, SEQUENCE_START
from junctura.runtime.intrinsics import copy_bytes, find_byte, signed
from junctura.runtime.jit import inlined, kernel

FINE, DAMAGED, BASES_LEFT_OUT = range(3)

# Offsets within a record, counted from its length field.
_NAME_LENGTH, _CIGAR_LENGTH, _FLAG, _SEQUENCE_LENGTH, _NAME = 12, 16, 18, 20, 36
_REVERSED, _SECOND_MATE, _SECONDARY, _SUPPLEMENTARY = 0x10, 0x80, 0x100, 0x800
_NO_QUALITY = 0xFF
_SAME_AS_REFERENCE = ord("=")
_LETTER = np.frombuffer(b"=ACMGRSVTWYHKDBN", np.uint8)
_COMPLEMENT = np.frombuffer(b"=TGKCYSBAWRDMHVN", np.uint8)
_LARGEST_RECORD = 1 << 28


@inlined
def _number(data: Bytes, at: int, size: int) -> int:
    value = 0
    for byte in range(size):
        value |= signed(data[at + byte]) << 8 * byte
    return value


@inlined
def _copy_read(data: Bytes, at: int, length: int, is_reversed: bool, text: Bytes, span: Ints) -> None:
    """Writes the sequence stored at `at`, and the qualities after it, behind the name in `span`."""
    sequence = span[SEQUENCE_START] = span[NAME_END]
    quality = span[SEQUENCE_END] = span[QUALITY_START] = sequence + length
    stored_quality = at + (length + 1) // 2
    span[QUALITY_END] = quality + length if length and data[stored_quality] != _NO_QUALITY else quality
    for offset in range(length):
        code = data[at + (offset >> 1)] >> (4 - 4 * (offset & 1)) & 15
        place = length - 1 - offset if is_reversed else offset
        text[sequence + place] = _COMPLEMENT[code] if is_reversed else _LETTER[code]
        text[quality + place] = min(data[stored_quality + offset], 93) + 33


@kernel
def decode_records(data: Bytes, text: Bytes, spans: Ints, starts: Ints, is_second: Flags) -> tuple[int, int, int]:
    """Decodes the whole primary records in `data`, and notes where each starts.

    `text` needs twice the room of `data`, and the tables a row per 36 bytes. Returns (reads, bytes used, outcome).
    """
    reads = at = written = 0
    while at + _NAME <= len(data):
        size = 4 + _number(data, at, 4)
        name_length, length = _number(data, at + _NAME_LENGTH, 1), _number(data, at + _SEQUENCE_LENGTH, 4)
        sequence = _NAME + name_length + 4 * _number(data, at + _CIGAR_LENGTH, 2)
        if name_length == 0 or not sequence + (length + 1) // 2 + length <= size <= _LARGEST_RECORD:
            return reads, at, DAMAGED
        if at + size > len(data):
            break
        flag = _number(data, at + _FLAG, 2)
        if not flag & (_SECONDARY | _SUPPLEMENTARY):
            span = spans[reads]
            span[NAME_START], span[NAME_END] = written, written + name_length - 1
            copy_bytes(text, written, data, at + _NAME, name_length - 1)
            _copy_read(data, at + sequence, length, flag & _REVERSED != 0, text, span)
            if find_byte(text, _SAME_AS_REFERENCE, span[SEQUENCE_START], span[SEQUENCE_END]) < span[SEQUENCE_END]:
                return reads, at, BASES_LEFT_OUT
            starts[reads], is_second[reads] = at, flag & _SECOND_MATE != 0
            written = span[QUALITY_END]
            reads += 1
        at += size
    return reads, at, FINE
