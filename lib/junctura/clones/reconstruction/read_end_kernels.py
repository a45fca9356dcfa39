"""Writes the read ends of discordant mates, of their alternative mappings, and of split reads.

Each `add_` function takes the table and the number of its filled rows, and returns the new number.
"""

from typing import NamedTuple

from junctura.arrays import Bytes, Ints
from junctura.clones import rows
from junctura.formats.alignments.keys import NameTable, key_of, value_of
from junctura.formats.alignments.records import ABSENT, Shape, field_end, number_in_text, shape_in_text
from junctura.runtime.intrinsics import find_byte
from junctura.runtime.jit import inlined, subroutine

_MOST_ALTERNATIVES = 10  # mappings of one read; twice what bwa mem lists by default
MOST_READ_ENDS = 3 + _MOST_ALTERNATIVES  # from one record
_MINUS, _SEMICOLON = b"-;"
_NOWHERE = -1


class Contigs(NamedTuple):
    """Where one file's contigs lie on the axis."""

    starts: Ints
    lengths: Ints
    end: int
    numbers: NameTable


class Read(NamedTuple):
    """One alignment of a read, or of a part of it."""

    start: int
    shape: Shape
    is_reversed: bool
    is_ambiguous: bool
    points_away: bool  # from its mate, as is the way of its library


@subroutine
def _place_in_text(data: Bytes, start: int, name_end: int, position_end: int, contigs: Contigs) -> int:
    """The place that `name,position` gives, or _NOWHERE."""
    contig = value_of(contigs.numbers, key_of(data, start, name_end))
    position = number_in_text(data, name_end, position_end) - 1
    is_known = contig != ABSENT and 0 <= position < contigs.lengths[contig]
    return contigs.starts[contig] + position if is_known else _NOWHERE


@inlined
def _facing_end(read: Read, at_start: bool) -> int:
    place = read.start if at_start else read.start + read.shape.reference_bases
    return place << rows.PLACE_SHIFT | rows.IS_START * at_start | rows.IS_AMBIGUOUS * read.is_ambiguous


@inlined
def add_mate(table: Ints, filled: int, key: int, read: Read, bits: int) -> int:
    table[filled, 0], table[filled, 1] = key, _facing_end(read, read.is_reversed != read.points_away) | bits
    return filled + 1


@subroutine
def add_alternatives(
    table: Ints,
    filled: int,
    key: int,
    mate: int,
    points_away: bool,
    data: Bytes,
    text: tuple[int, int],
    contigs: Contigs,
    max_edits: int,
) -> int:
    """From an XA tag: `contig,+position,CIGAR,edits;` for each."""
    start, limit = text[0], filled + _MOST_ALTERNATIVES
    while start < text[1] and filled < limit:
        end = find_byte(data, _SEMICOLON, start, text[1])
        name_end = field_end(data, start, end)
        position_end = field_end(data, name_end + 1, end)
        cigar_end = field_end(data, position_end + 1, end)
        place = _place_in_text(data, start, name_end, position_end, contigs)
        if place != _NOWHERE and number_in_text(data, cigar_end, end) <= max_edits:
            shape = shape_in_text(data, position_end + 1, cigar_end)
            read = Read(place, shape, data[name_end + 1] == _MINUS, True, points_away)
            filled = add_mate(table, filled, key, read, mate | rows.IS_ALTERNATIVE)
        start = end + 1
    return filled


@inlined
def _offset_in_read(read: Read) -> int:
    return read.shape.right_clip if read.is_reversed else read.shape.left_clip


@inlined
def _junction_of(first: Read, second: Read) -> tuple[int, int]:
    """The read ends, lower first, where two parts that follow each other in a read meet.

    Bases that both parts claim are given up so that the lower place is as far left as it can be.
    """
    ends = _facing_end(first, first.is_reversed), _facing_end(second, not second.is_reversed)
    homology = max(_offset_in_read(first) + first.shape.read_bases - _offset_in_read(second), 0)
    noted, shared = min(homology, rows.LONGEST_HOMOLOGY) << rows.HOMOLOGY_SHIFT, homology << rows.PLACE_SHIFT
    lower, upper = min(ends[0], ends[1]) | noted, max(ends[0], ends[1]) | noted
    if not lower & rows.IS_START:
        return lower - shared, upper
    return lower, upper + shared if upper & rows.IS_START else upper - shared


@subroutine
def add_split(
    table: Ints, filled: int, key: int, read: Read, data: Bytes, text: tuple[int, int], contigs: Contigs, min_mapq: int
) -> int:
    """From the first entry of an SA tag: `contig,position,+,CIGAR,quality,edits;`."""
    start, end = text
    name_end = field_end(data, start, end)
    position_end = field_end(data, name_end + 1, end)
    cigar_end = field_end(data, position_end + 3, end)
    place = _place_in_text(data, start, name_end, position_end, contigs)
    if cigar_end == end or place == _NOWHERE or abs(place - read.start) < rows.FAR:
        return filled
    is_ambiguous = number_in_text(data, cigar_end, field_end(data, cigar_end + 1, end)) < min_mapq
    shape = shape_in_text(data, position_end + 3, cigar_end)
    other = Read(place, shape, data[position_end + 1] == _MINUS, is_ambiguous, read.points_away)
    first, second = (read, other) if _offset_in_read(read) <= _offset_in_read(other) else (other, read)
    lower, upper = _junction_of(first, second)
    table[filled, 0], table[filled, 1] = key, lower | rows.IS_SPLIT
    table[filled + 1, 0], table[filled + 1, 1] = key, upper | rows.IS_SPLIT | rows.IS_SECOND
    return filled + 2
