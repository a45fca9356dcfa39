"""The fields of a raw BAM record (SAM specification, section 4.2), for use inside kernels."""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes
from junctura.runtime.intrinsics import find_byte, load_word, signed
from junctura.runtime.jit import inlined, kernel, subroutine

FIXED_BYTES = 36
ABSENT = -1
LETTERS = b"=ACMGRSVTWYHKDBN"

_NO_QUALITY = 0xFF
_LARGEST_RECORD = 1 << 28
_RECORDS_TRIED, _BYTES_TRIED = 3, 1 << 16  # to guess where a record starts
# Sets of CIGAR operations, with a bit for each of MIDNSHP=X.
_ON_REFERENCE, _ON_READ, _CLIPS = 0b110001101, 0b110000011, 0b000110000
_OPERATION = np.full(256, 6, np.int64)
_OPERATION[list(b"MIDNSHP=X")] = range(9)
_VALUE_BYTES = np.zeros(256, np.int64)
_VALUE_BYTES[list(b"AcCsSiIf")] = 1, 1, 1, 2, 2, 4, 4, 4
_STRING, _HEX, _ARRAY = b"ZHB"
_ZERO, _NINE, _COMMA = b"09,"


class Record(NamedTuple):
    contig: int
    position: int
    mapq: int
    flag: int
    mate_contig: int
    mate_position: int
    template_length: int
    bases: int  # how many it stores
    # Where the parts lie in the data. The name ends with a zero byte just before the CIGAR, and the bases follow it.
    name: int
    cigar: int
    cigar_end: int
    tags: int
    end: int


class Shape(NamedTuple):
    """What a CIGAR says, along the reference's strand."""

    left_clip: int
    read_bases: int
    reference_bases: int
    right_clip: int


@inlined
def record_at(data: Bytes, at: int) -> Record:
    """Needs FIXED_BYTES at `at`. Nothing else may be read before `parts_fit` and `end` have been checked."""
    size_and_contig, position_and_more = signed(load_word(data, at)), signed(load_word(data, at + 8))
    flag_and_lengths, mate = signed(load_word(data, at + 16)), signed(load_word(data, at + 24))
    length = flag_and_lengths >> 32 & 0xFFFFFFFF
    cigar = at + FIXED_BYTES + (position_and_more >> 32 & 0xFF)
    cigar_end = cigar + 4 * (flag_and_lengths & 0xFFFF)
    return Record(
        size_and_contig >> 32,
        position_and_more << 32 >> 32,
        position_and_more >> 40 & 0xFF,
        flag_and_lengths >> 16 & 0xFFFF,
        mate << 32 >> 32,
        mate >> 32,
        signed(load_word(data, at + 28)) >> 32,
        length,
        at + FIXED_BYTES,
        cigar,
        cigar_end,
        cigar_end + (length + 1) // 2 + length,
        at + 4 + (size_and_contig & 0xFFFFFFFF),
    )


@inlined
def parts_fit(record: Record) -> bool:
    return record.name < record.cigar and record.tags <= record.end <= record.name + _LARGEST_RECORD


@inlined
def is_sound(record: Record, contigs: int) -> bool:
    return parts_fit(record) and record.contig < contigs and record.mate_contig < contigs


@inlined
def base_at(data: Bytes, record: Record, offset: int) -> int:
    """An index into LETTERS."""
    return data[record.cigar_end + (offset >> 1)] >> (4 - 4 * (offset & 1)) & 15


@inlined
def quality_at(data: Bytes, record: Record, offset: int) -> int:
    return data[record.tags - record.bases + offset]


@inlined
def has_qualities(data: Bytes, record: Record) -> bool:
    return record.bases > 0 and quality_at(data, record, 0) != _NO_QUALITY


@kernel
def likely_start(data: Bytes, contigs: int) -> int:
    """The first offset from which a few records in a row look sound, or else the end of the data."""
    for start in range(min(len(data), _BYTES_TRIED)):
        at, sound = start, 0
        while sound < _RECORDS_TRIED and at + FIXED_BYTES <= len(data):
            record = record_at(data, at)
            is_whole = is_sound(record, contigs) and record.end <= len(data)
            if not is_whole or min(record.contig, record.position, record.mate_contig) < -1 or data[record.cigar - 1]:
                break
            at, sound = record.end, sound + 1
        if sound == _RECORDS_TRIED:
            return start
    return len(data)


@inlined
def _uint32(data: Bytes, at: int) -> int:
    """Loads the four bytes before it too, which every field after a record's start has."""
    return signed(load_word(data, at - 4)) >> 32 & 0xFFFFFFFF


@inlined
def _extended(shape: Shape, operation: int, length: int) -> Shape:
    clip = length * (_CLIPS >> operation & 1)
    return Shape(
        shape.left_clip + clip * (shape.read_bases == 0),
        shape.read_bases + length * (_ON_READ >> operation & 1),
        shape.reference_bases + length * (_ON_REFERENCE >> operation & 1),
        shape.right_clip + clip * (shape.read_bases != 0),
    )


@inlined
def shape_of(data: Bytes, record: Record) -> Shape:
    shape = Shape(0, 0, 0, 0)
    for at in range(record.cigar, record.cigar_end, 4):
        shape = _extended(shape, _uint32(data, at) & 15, _uint32(data, at) >> 4)
    return shape


@subroutine
def shape_in_text(data: Bytes, start: int, end: int) -> Shape:
    shape, length = Shape(0, 0, 0, 0), 0
    for at in range(start, end):
        if _ZERO <= data[at] <= _NINE:
            length = (10 * length + signed(data[at]) - _ZERO) & 0xFFFFFFF
        else:
            shape, length = _extended(shape, _OPERATION[data[at]], length), 0
    return shape


@subroutine
def number_in_text(data: Bytes, start: int, end: int) -> int:
    """Of the digits alone; a sign is passed over."""
    number = 0
    for at in range(start, end):
        if _ZERO <= data[at] <= _NINE:
            number = (10 * number + signed(data[at]) - _ZERO) & 0xFFFFFFFF
    return number


@inlined
def field_end(data: Bytes, start: int, end: int) -> int:
    """Where the comma-separated field at `start` ends."""
    return find_byte(data, _COMMA, min(start, end), end)


def tag_code(name: str) -> int:
    return int.from_bytes(name.encode("ascii"), "little")


@inlined
def tag_at(data: Bytes, at: int) -> int:
    return signed(data[at]) | signed(data[at + 1]) << 8


@inlined
def next_tag(data: Bytes, at: int, end: int) -> int:
    """Needs four bytes at `at`. The result lies past `end` if the tag is damaged."""
    kind = data[at + 2]
    if _VALUE_BYTES[kind]:
        return at + 3 + _VALUE_BYTES[kind]
    if kind == _STRING or kind == _HEX:  # noqa: SIM109
        return find_byte(data, 0, at + 3, end) + 1
    if kind == _ARRAY and at + 8 <= end:
        return at + 8 + _VALUE_BYTES[data[at + 3]] * _uint32(data, at + 4)
    return end + 1


@inlined
def text_of_tag(data: Bytes, tag: int, end: int) -> tuple[int, int]:
    """The start and end of a string tag's value; empty for an ABSENT tag or one of another type."""
    if tag == ABSENT or data[tag + 2] != _STRING:
        return 0, 0
    return tag + 3, find_byte(data, 0, tag + 3, end)


@subroutine
def number_of_tag(data: Bytes, tag: int) -> int:
    """The value of an integer tag that is not negative, or ABSENT."""
    if tag == ABSENT or not _VALUE_BYTES[data[tag + 2]]:
        return ABSENT
    number = 0
    for byte in range(_VALUE_BYTES[data[tag + 2]]):
        number |= signed(data[tag + 3 + byte]) << 8 * byte
    return number
