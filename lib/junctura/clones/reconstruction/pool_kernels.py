"""Finds the pool of an alignment: a read group, or a barcode in a tag or at the end of the read's name."""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes
from junctura.formats.alignments.records import Record, text_of_tag
from junctura.runtime.intrinsics import signed
from junctura.runtime.jit import inlined, subroutine

FROM_FILE, FROM_READ_GROUP, FROM_TAG, FROM_STLFR_NAME, FROM_TELLSEQ_NAME = range(5)

_HASH_SIGN, _COLON, _SLASH, _UNDERSCORE, _HYPHEN, _ZERO, _NINE, _N = b"#:/_-09N"
_IS_BASE = np.isin(np.arange(256), list(b"ACGTN"))


class PoolRule(NamedTuple):
    source: int
    tag: int = 0
    file_key: int = 0
    shortest_barcode: int = 1


@inlined
def _is_digit(byte: int) -> bool:
    return _ZERO <= byte <= _NINE


@subroutine
def pool_text(data: Bytes, record: Record, tag: int, rule: PoolRule) -> tuple[int, int]:
    """The start and end of the pool's name. They are equal if the record names none."""
    if rule.source in (FROM_TAG, FROM_READ_GROUP):
        return text_of_tag(data, tag, record.end)
    end = record.cigar - 1
    if end - record.name > 2 and data[end - 2] == _SLASH:
        end -= 2
    start = end
    if rule.source == FROM_STLFR_NAME:
        underscores = 0
        while start > record.name and (_is_digit(data[start - 1]) or data[start - 1] == _UNDERSCORE):
            start -= 1
            underscores += data[start] == _UNDERSCORE
        found = underscores == 2 and data[start - 1] == _HASH_SIGN
    else:
        while start > record.name and _IS_BASE[data[start - 1]]:
            start -= 1
        found = end - start >= rule.shortest_barcode and data[start - 1] == _COLON
    return (start, end) if found and start > record.name else (end, end)


@inlined
def is_haplotag(data: Bytes, start: int, end: int) -> bool:
    """Four segments of a letter and two digits, as in A01C02B03D04."""
    if end - start != 12:
        return False
    matches = 0
    for offset in range(12):
        matches += _is_digit(data[start + offset]) == (offset % 3 != 0)
    return matches == 12


@subroutine
def is_unread(data: Bytes, start: int, end: int) -> bool:
    """Whether a barcode says that it could not be read: by an N among bases, or by a numbered segment of zero."""
    bases = unknown = digits = underscores = zero_segments = value = 0
    at = start
    while at < end and data[at] != _HYPHEN:
        bases += _IS_BASE[data[at]]
        unknown += data[at] == _N
        underscores += data[at] == _UNDERSCORE
        if _is_digit(data[at]):
            digits += 1
            value |= signed(data[at]) - _ZERO
            if at + 1 == end or not _is_digit(data[at + 1]):
                zero_segments += value == 0
                value = 0
        at += 1
    if bases == at - start:
        return unknown > 0
    is_stlfr = underscores > 0 and digits + underscores == at - start
    return zero_segments > 0 and (is_stlfr or is_haplotag(data, start, at))
