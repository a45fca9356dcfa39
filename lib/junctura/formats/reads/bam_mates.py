"""Brings together the mates of a BAM file that is not sorted by name.

In a file that is sorted by position, nearly all mates are in the same chunk. The other reads wait in bins, by the hash
of their names, and each bin is paired at the end as one more chunk.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.formats.alignments import flags
from junctura.formats.alignments import records as bam
from junctura.formats.alignments.records import Record
from junctura.formats.reads.bam_chunks import Chunk, primary_records
from junctura.runtime.bins import BINS, CACHE_BYTES, BinStore, Records, add_record, empty_records, run_of
from junctura.runtime.intrinsics import copy_bytes, load_word, signed, unsigned
from junctura.runtime.jit import inlined, kernel
from junctura.runtime.resources import Resources
from junctura.runtime.slots import GOLDEN, home_slot, next_slot

_EMPTY, _PAIRED = -1, -2  # in a slot, in place of a read that awaits its mate
_SLASH, _ONE, _TWO = b"/12"
_MOST_WAITING = 1 << 28  # bytes in memory


def with_mates_together(chunks: Iterable[Chunk], resources: Resources) -> Iterator[Chunk]:
    with BinStore(min(resources.spare_memory() // 8, _MOST_WAITING), resources) as waiting:
        for chunk in chunks:
            paired, alone = _paired(chunk)
            records = empty_records(len(chunk.data), len(alone))
            _copy_records(chunk.data, alone, records)
            waiting.add_run(run_of(records))
            yield Chunk(chunk.data, paired)
        for bins in waiting.ranges(CACHE_BYTES):
            chunk = primary_records(waiting.read(bins))[0]
            yield Chunk(chunk.data, np.concatenate(_paired(chunk)))


def _paired(chunk: Chunk) -> tuple[Ints, Ints]:
    """The starts of the pairs and of the single-end reads, and those of the reads whose mates are not here."""
    slots, paired = np.full(2 << len(chunk.starts).bit_length(), _EMPTY), np.empty_like(chunk.starts)
    count = _pair_records(chunk.data, chunk.starts, np.empty_like(slots), slots, paired)
    return paired[:count], np.sort(slots[slots >= 0])


@inlined
def _name_hash(data: Bytes, record: Record) -> int:
    """Of the name, less any /1 or /2. Reads that it pairs by chance are parted again when their names are compared."""
    end = record.cigar - 1
    end -= 2 * (end - record.name > 2 and data[end - 2] == _SLASH and _ONE <= data[end - 1] <= _TWO)
    hash_ = unsigned(0)
    for word_end in range(end, record.name, -8):
        before_name = unsigned(8 * max(record.name + 8 - word_end, 0))
        hash_ = (hash_ ^ hash_ >> unsigned(32) ^ load_word(data, word_end - 8) >> before_name) * GOLDEN
    return signed(hash_ ^ hash_ >> unsigned(32))


@inlined
def _may_be_mates(one: Record, other: Record) -> bool:
    """Runs that were merged may share their names."""
    return one.flag & flags.WHICH_MATE != other.flag & flags.WHICH_MATE or one.flag & flags.WHICH_MATE == 0


@kernel
def _pair_records(data: Bytes, starts: Ints, hashes: Ints, slots: Ints, paired: Ints) -> int:
    count = 0
    for start in starts:
        record = bam.record_at(data, start)
        if not record.flag & flags.PAIRED:
            paired[count], count = start, count + 1
            continue
        hash_ = _name_hash(data, record)
        slot = home_slot(hash_, len(slots))
        while slots[slot] != _EMPTY and not (
            slots[slot] != _PAIRED and hashes[slot] == hash_ and _may_be_mates(bam.record_at(data, slots[slot]), record)
        ):
            slot = next_slot(slot, len(slots))
        if slots[slot] == _EMPTY:
            slots[slot], hashes[slot] = start, hash_
        else:
            paired[count], paired[count + 1], slots[slot] = slots[slot], start, _PAIRED
            count += 2
    return count


@kernel
def _copy_records(data: Bytes, starts: Ints, records: Records) -> None:
    for start in starts:
        record = bam.record_at(data, start)
        at = add_record(records, _name_hash(data, record) & BINS - 1, record.end - start)
        copy_bytes(records.data, at, data, start, record.end - start)
