"""How a recruited fragment waits, in memory or in a scratch file, until its locus is judged.

A record is three words, then a code for each base of its two reads, padded to whole words:

    locus << 32 | sample      digest      first length << 48 | second length << 32 | markers << 16 | anchors
"""

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.dna import CODE_OF_LETTER, UNKNOWN
from junctura.formats.reads.batch import QUALITY_END, QUALITY_START, SEQUENCE_START
from junctura.genotyping import thresholds
from junctura.graph.hashing import GOLDEN, scramble
from junctura.runtime.bins import Records, add_record
from junctura.runtime.intrinsics import load_word, signed, store_word, unsigned
from junctura.runtime.jit import inlined, kernel

DOUBTFUL = 4  # added to the code of a base of low quality. An unknown base is a doubtful A.
HEADER_BYTES = 24
# The columns of `rows_of`. START is where the codes are. DIGEST is of the bases, so it serves as a random number.
LOCUS, SAMPLE, DIGEST, START, FIRST_LENGTH, SECOND_LENGTH, MARKERS, ANCHORS = range(8)

_PHRED_ZERO = 33


@inlined
def record_bytes(first_length: int, second_length: int) -> int:
    return HEADER_BYTES + (first_length + second_length + 7 & -8)


@inlined
def _encode(text: Bytes, span: Ints, codes: Bytes) -> int:
    """Returns a digest of the read. Where most qualities are low, they are taken to mean nothing."""
    qualities, low = text[span[QUALITY_START] : span[QUALITY_END]][: len(codes)], 0
    for quality in qualities:
        low += quality < _PHRED_ZERO + thresholds.LEAST_BASE_QUALITY
    digest, has_qualities = unsigned(0), len(qualities) > 0 and 2 * low <= len(qualities)
    for offset in range(len(codes)):
        code = CODE_OF_LETTER[text[unsigned(span[SEQUENCE_START] + offset)]]
        is_low = has_qualities and qualities[offset] < _PHRED_ZERO + thresholds.LEAST_BASE_QUALITY
        codes[offset] = code & 3 | DOUBTFUL * (is_low or code == UNKNOWN)
        digest = (digest + unsigned(codes[offset] + 1)) * GOLDEN
    return scramble(digest)


@inlined
def write_record(records: Records, bin_: int, owner: int, tally: int, text: Bytes, spans: Ints, lengths: Ints) -> None:
    """`owner` is the first word, and `tally` the low half of the third. `spans` are of the fragment's reads."""
    at = add_record(records, bin_, record_bytes(lengths[0], lengths[1]))
    digest, start = unsigned(0), at + HEADER_BYTES
    for mate in range(len(spans)):
        digest += _encode(text, spans[mate], records.data[start : start + lengths[mate]])
        start += lengths[mate]
    store_word(records.data, at, unsigned(owner))
    store_word(records.data, at + 8, digest >> unsigned(1))
    store_word(records.data, at + 16, unsigned(lengths[0] << 48 | lengths[1] << 32 | tally))


def rows_of(data: Bytes) -> Ints:
    """A row for each record, by locus, by sample and by digest."""
    rows = np.empty((len(data) // HEADER_BYTES, ANCHORS + 1), np.int64)
    rows = rows[: _list_records(data, rows)]
    return rows[np.lexsort((rows[:, DIGEST], rows[:, SAMPLE], rows[:, LOCUS]))]


@kernel
def _list_records(data: Bytes, rows: Ints) -> int:
    at = count = 0
    while at < len(data):
        row, owner, sizes = rows[count], signed(load_word(data, at)), signed(load_word(data, at + 16))
        row[LOCUS], row[SAMPLE] = owner >> 32, owner & 0xFFFFFFFF
        row[DIGEST], row[START] = signed(load_word(data, at + 8)), at + HEADER_BYTES
        for field in range(4):
            row[FIRST_LENGTH + field] = sizes >> 48 - 16 * field & 0xFFFF
        at += record_bytes(row[FIRST_LENGTH], row[SECOND_LENGTH])
        count += 1
    return count
