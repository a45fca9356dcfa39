"""Names as numbers, by which kernels look up a contig, a barcode or a record's read group."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.formats.alignments import records as bam
from junctura.formats.alignments.records import ABSENT, Record
from junctura.runtime.intrinsics import signed, unsigned
from junctura.runtime.jit import inlined, kernel, subroutine
from junctura.runtime.slots import GOLDEN

_READ_GROUP_TAG = bam.tag_code("RG")


class NameTable(NamedTuple):
    keys: Ints  # sorted
    values: Ints


@inlined
def mixed(value: int) -> int:
    value = signed(unsigned(value ^ (value >> 32 & 0xFFFFFFFF)) * GOLDEN)
    return value ^ (value >> 29 & 0x7FFFFFFFF)


@kernel
def key_of(data: Bytes, start: int, end: int) -> int:
    """A hash of some text. It is odd, so never 0."""
    key = end - start
    for at in range(start, end):
        key = signed((unsigned(key) + unsigned(data[at])) * GOLDEN)
        key ^= key >> 32 & 0xFFFFFFFF
    return mixed(key) | 1


def key_of_name(name: str) -> int:
    text = np.frombuffer(name.encode(errors="surrogateescape"), np.uint8)
    return key_of(text, 0, len(text))


def name_table(values: Mapping[str, int]) -> NameTable:
    keys = np.array(list(map(key_of_name, values)), np.int64)
    return NameTable(np.sort(keys), np.array(list(values.values()), np.int64)[keys.argsort()])


@inlined
def value_of(table: NameTable, key: int) -> int:
    """Or ABSENT."""
    low, high = 0, len(table.keys)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if table.keys[middle] < key else (low, middle)
    return table.values[low] if low < len(table.keys) and table.keys[low] == key else ABSENT


@subroutine
def value_of_read_group(table: NameTable, data: Bytes, record: Record) -> int:
    """ABSENT if the record names none, or one that the table lacks."""
    at = record.tags
    while at + 4 <= record.end and bam.tag_at(data, at) != _READ_GROUP_TAG:
        at = bam.next_tag(data, at, record.end)
    if at + 4 > record.end:
        return ABSENT
    start, end = bam.text_of_tag(data, at, record.end)
    return value_of(table, key_of(data, start, end))
