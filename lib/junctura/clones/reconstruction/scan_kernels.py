"""Turns raw BAM records into fragments, read ends and pool names. `rows.py` gives their layouts."""

from typing import NamedTuple

from junctura.arrays import Bytes, Ints
from junctura.clones import rows
from junctura.clones.reconstruction.pool_kernels import FROM_FILE, FROM_READ_GROUP, PoolRule, is_unread, pool_text
from junctura.clones.reconstruction.read_end_kernels import (
    MOST_READ_ENDS,
    Contigs,
    Read,
    add_alternatives,
    add_mate,
    add_split,
)
from junctura.formats.alignments import flags
from junctura.formats.alignments import records as bam
from junctura.formats.alignments.keys import NameTable, key_of, mixed, value_of, value_of_read_group
from junctura.formats.alignments.records import ABSENT, Record
from junctura.runtime.intrinsics import copy_bytes
from junctura.runtime.jit import inlined, kernel, subroutine
from junctura.runtime.slots import home_slot

# The entries of `Tables.tally`. A read is counted in the first of them, and in at most one reason to skip it.
COUNTS = ("reads", "unmapped_reads", "duplicate_reads", "reads_without_mate", "discordant_reads", "split_reads")
READS, UNMAPPED, DUPLICATES, WITHOUT_MATE, DISCORDANT, SPLIT, RECORDS, NAMED, POOLED, POOLLESS = range(10)
TALLIES = 10
FRAGMENTS, READ_ENDS, NAMES = range(3)  # the entries of `Tables.filled`
NEEDS_DATA, IS_FULL, IS_DAMAGED = range(3)
UNWANTED = 4  # in place of an Orientation: the read is not of this sample

_SPLIT_TAG, _ALTERNATIVES_TAG, _EDITS_TAG, _VALID_TAG = map(bam.tag_code, ("SA", "XA", "NM", "VX"))
_LONGEST_DOVETAIL = 100  # how far a reverse mate may start before its forward one


class Reading(NamedTuple):
    """The Orientation of each read's library."""

    by_read_group: NameTable  # if it is empty, no tag is looked at
    otherwise: int


class Rules(NamedTuple):
    pools: PoolRule
    library_keys: NameTable  # by read group, where the lanes of a library are one pool
    reading: Reading
    min_mapq: int
    max_edits: int
    # The part of the axis that this shard owns. Fragments are written outside it too, for the survey.
    low: int
    high: int


class Tables(NamedTuple):
    fragments: Ints
    read_ends: Ints
    names: Ints
    filled: Ints
    named: Ints  # the keys whose names were written lately, each in the slot that its hash gives; a power of two
    tally: Ints


class Tags(NamedTuple):
    pool: int
    valid: int
    split: int
    alternatives: int
    edits: int


@inlined
def _find_tags(data: Bytes, record: Record, pool_tag: int) -> Tags:
    pool = valid = split = alternatives = edits = ABSENT
    at = record.tags
    while at + 4 <= record.end:
        tag, following = bam.tag_at(data, at), bam.next_tag(data, at, record.end)
        if following > record.end:
            break
        pool = at if tag == pool_tag else pool
        valid = at if tag == _VALID_TAG else valid
        split = at if tag == _SPLIT_TAG else split
        alternatives = at if tag == _ALTERNATIVES_TAG else alternatives
        edits = at if tag == _EDITS_TAG else edits
        at = following
    return Tags(pool, valid, split, alternatives, edits)


@subroutine
def _write_name(data: Bytes, start: int, end: int, key: int, tables: Tables) -> None:
    row = tables.filled[NAMES]
    tables.filled[NAMES] += 1
    for column in range(rows.NAME_COLUMNS):
        tables.names[row, column] = key * (column == 0)
    copy_bytes(tables.names, 8 * (row * rows.NAME_COLUMNS + 1), data, start, min(end - start, rows.NAME_BYTES))


@inlined
def _pool_of(data: Bytes, record: Record, tags: Tags, rules: Rules, tables: Tables) -> int:
    rule = rules.pools
    if rule.source == FROM_FILE:
        return rule.file_key
    start, end = pool_text(data, record, tags.pool, rule)
    if start == end:
        return rows.NO_POOL
    tables.tally[NAMED] += 1
    is_barcode = rule.source != FROM_READ_GROUP
    if is_barcode and bam.number_of_tag(data, tags.valid) == 0:
        return rows.NO_POOL
    key = key_of(data, start, end)
    library = value_of(rules.library_keys, key)
    if library != ABSENT:
        return library
    slot = home_slot(key, len(tables.named))
    if tables.named[slot] != key:
        if is_barcode and is_unread(data, start, end):
            return rows.NO_POOL
        tables.named[slot] = key
        _write_name(data, start, end, key, tables)
    return key


@inlined
def _reason_to_skip(record: Record) -> int:
    """An entry of the tally, or READS for none."""
    if record.flag & flags.UNMAPPED or record.contig < 0 or record.position < 0 or record.cigar == record.cigar_end:
        return UNMAPPED
    if record.flag & (flags.DUPLICATE | flags.FAILED_QC):
        return DUPLICATES
    if record.flag & flags.PAIRED and (
        record.flag & flags.MATE_UNMAPPED or min(record.mate_contig, record.mate_position) < 0
    ):
        return WITHOUT_MATE
    return READS


@inlined
def _is_far_from_mate(record: Record) -> bool:
    apart = record.contig != record.mate_contig or abs(record.position - record.mate_position) >= rows.FAR
    return record.flag & flags.PAIRED != 0 and apart


@inlined
def _orientation_of(data: Bytes, record: Record, reading: Reading) -> int:
    found = value_of_read_group(reading.by_read_group, data, record) if len(reading.by_read_group.keys) else ABSENT
    return reading.otherwise if found == ABSENT else found


@inlined
def _pointing_away(record: Record, orientation: int) -> tuple[bool, bool]:
    """Whether the library has this read point away from its mate, and the mate from it."""
    is_second = record.flag & flags.SECOND_MATE != 0
    return orientation & 1 + is_second != 0, orientation & 2 - is_second != 0


@inlined
def _faces_mate(record: Record, orientation: int) -> bool:
    """Once those that point away are turned. The same for both mates."""
    is_turned, mate_is_turned = _pointing_away(record, orientation)
    is_reversed = (record.flag & flags.REVERSED != 0) != is_turned
    if not record.flag & flags.PAIRED or is_reversed == ((record.flag & flags.MATE_REVERSED != 0) != mate_is_turned):
        return False
    ahead = record.position - record.mate_position if is_reversed else record.mate_position - record.position
    return record.contig == record.mate_contig and -_LONGEST_DOVETAIL <= ahead < rows.FAR


@inlined
def _add_fragment(record: Record, read: Read, pool: int, is_pair: bool, orientation: int, tables: Tables) -> None:
    length = read.shape.reference_bases
    if is_pair:  # mappers agree on the template length only for mates that face each other
        length = (
            abs(record.template_length) * (orientation == 0) or max(record.mate_position - record.position, 0) + length
        )
    row = tables.filled[FRAGMENTS]
    tables.filled[FRAGMENTS] += 1
    tables.fragments[row, 0] = pool
    tables.fragments[row, 1] = (
        read.start << rows.START_SHIFT
        | min(length, rows.LONGEST_FRAGMENT) << rows.LENGTH_SHIFT
        | rows.IS_PAIR * is_pair
        | rows.IS_AMBIGUOUS * read.is_ambiguous
    )


@inlined
def _take(
    data: Bytes, record: Record, orientation: int, contigs: Contigs, rules: Rules, tables: Tables, is_ours: bool
) -> None:
    """Writes the rows of a mapped record. Of mates that face each other, the forward one stands for the fragment.

    Mates far apart make no fragment: clones and read pairs must be independent evidence.
    """
    shape = bam.shape_of(data, record)
    is_primary, is_reversed = not record.flag & flags.SECONDARY, record.flag & flags.REVERSED != 0
    is_pair, is_far = _faces_mate(record, orientation), _is_far_from_mate(record)
    is_clipped, points_away = shape.left_clip + shape.right_clip > 0, _pointing_away(record, orientation)[0]
    makes_fragment = is_primary and not is_far and not (is_pair and is_reversed != points_away)
    if not (makes_fragment or is_far or (is_primary and is_clipped)):
        return
    tags = _find_tags(data, record, rules.pools.tag)
    pool = _pool_of(data, record, tags, rules, tables)
    start = contigs.starts[record.contig] + min(record.position, contigs.lengths[record.contig])
    read = Read(start, shape, is_reversed, record.mapq < rules.min_mapq, points_away)
    if makes_fragment:
        tables.tally[POOLLESS if pool == rows.NO_POOL else POOLED] += is_ours
        if pool != rows.NO_POOL:
            _add_fragment(record, read, pool, is_pair, orientation, tables)
    if not is_ours or not (is_far or tags.split != ABSENT):
        return

    # The pool is part of the key, since the files of two pools may use the same read names.
    key = mixed(key_of(data, record.name, record.cigar - 1) + pool)
    mate = rows.IS_SECOND * (record.flag & flags.SECOND_MATE != 0)
    ends, filled = tables.read_ends, tables.filled[READ_ENDS]
    if is_far and is_primary:
        tables.tally[DISCORDANT] += 1
        filled = add_mate(ends, filled, key, read, mate)
        text = bam.text_of_tag(data, tags.alternatives, record.end)
        filled = add_alternatives(ends, filled, key, mate, points_away, data, text, contigs, rules.max_edits)
    elif is_far and bam.number_of_tag(data, tags.edits) <= rules.max_edits:
        filled = add_mate(ends, filled, key, read, mate | rows.IS_ALTERNATIVE)
    if is_primary:
        text, before = bam.text_of_tag(data, tags.split, record.end), filled
        filled = add_split(ends, filled, mixed(key + 1 + mate), read, data, text, contigs, rules.min_mapq)
        tables.tally[SPLIT] += filled > before
    tables.filled[READ_ENDS] = filled


@inlined
def _is_full(tables: Tables) -> bool:
    return (
        tables.filled[FRAGMENTS] == len(tables.fragments)
        or tables.filled[NAMES] == len(tables.names)
        or tables.filled[READ_ENDS] + MOST_READ_ENDS > len(tables.read_ends)
    )


@kernel
def scan_records(data: Bytes, contigs: Contigs, rules: Rules, tables: Tables) -> tuple[int, int, int]:
    """Returns the bytes used, why it stopped, and the last record's place. Reads with no place are the axis's last."""
    at = place = 0
    while at + bam.FIXED_BYTES <= len(data):
        record = bam.record_at(data, at)
        if not bam.is_sound(record, len(contigs.lengths)):
            return at, IS_DAMAGED, place
        if record.end > len(data):
            break
        if _is_full(tables):
            return at, IS_FULL, place
        place = contigs.starts[record.contig] if record.contig >= 0 else contigs.end - 1
        orientation, reason = _orientation_of(data, record, rules.reading), _reason_to_skip(record)
        is_ours = rules.low <= place < rules.high and orientation != UNWANTED
        tables.tally[RECORDS] += 1
        if is_ours and not record.flag & flags.NOT_PRIMARY:
            tables.tally[READS] += 1
            tables.tally[reason] += reason != READS
        if reason == READS and orientation != UNWANTED and not record.flag & flags.SUPPLEMENTARY:
            _take(data, record, orientation, contigs, rules, tables, is_ours)
        at = record.end
    return at, NEEDS_DATA, place
