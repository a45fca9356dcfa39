"""The Burrows-Wheeler transform of a text, laid out so that one step of a search reads one cache line.

A text of n bases has n + 1 rows, one per suffix in sorted order; row 0 is the empty suffix. Each row holds the base
before its suffix, and whether the suffix's position is sampled. The rows are stored in blocks of uint64:

    word 0        four 16-bit counts of the rows before this block in its superblock: A, C, G, sampled
    3 words       for each 64 rows: the bases' low bits, their high bits, and the sampled flags

A superblock is 65,536 rows. Its 64-bit counts make the layout the same for a text of any length.
"""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Ints, Words
from junctura.runtime.intrinsics import count_ones, load_word, prefetch, signed, unsigned
from junctura.runtime.jit import inlined, kernel

SAMPLED = 4  # the flag beside the base in a row's symbol, and the column of its count
_COUNTS = 5
_SUPERBLOCK_SHIFT = 16
_LOW, _HIGH, _FLAGS, _PLANES = range(4)
_T = 3


class Bwt(NamedTuple):
    blocks: Words
    superblocks: Ints  # five numbers each: the row that A, C, G and T lead to from its first row; samples before it
    block_shift: int  # log2 of the rows in a block
    rows: int
    whole_text_row: int  # nothing precedes this suffix; it is stored as an A and not counted


def pack_bwt(symbols: Bytes, rows: int, whole_text_row: int, block_rows: int) -> Bwt:
    """`symbols` has a byte per row: its base, plus SAMPLED. At least 64 zeros follow the last row."""
    blocks = np.zeros((rows // block_rows + 1) * (1 + _PLANES * block_rows // 64), np.uint64)
    superblocks = np.zeros(((rows >> _SUPERBLOCK_SHIFT) + 1, _COUNTS), np.int64)
    totals = np.zeros(_COUNTS, np.int64)
    _fill_blocks(symbols, rows, block_rows, blocks, superblocks, totals)
    totals[0] -= 1
    superblocks[:, :4] += 1 + np.cumsum(totals[:4]) - totals[:4]
    return Bwt(blocks, superblocks.ravel(), block_rows.bit_length() - 1, rows, whole_text_row)


@kernel
def _fill_blocks(symbols: Bytes, rows: int, block_rows: int, blocks: Words, superblocks: Ints, totals: Ints) -> None:
    at = 0
    for first in range(0, rows + 1, 64):
        superblock = superblocks[first >> _SUPERBLOCK_SHIFT]
        if first % (1 << _SUPERBLOCK_SHIFT) == 0:
            for column in range(_COUNTS):
                superblock[column] = totals[column]
        if first & block_rows - 1 == 0:
            counts = (totals[SAMPLED] - superblock[SAMPLED]) << 48
            for base in range(_T):
                counts |= (totals[base] - superblock[base]) << 16 * base
            blocks[at] = counts
            at += 1
        low = high = flags = 0
        for bit in range(0, 64, 8):
            eight = signed(load_word(symbols, first + bit))
            low |= lowest_bits(eight) << bit
            high |= lowest_bits(eight >> 1) << bit
            flags |= lowest_bits(eight >> 2) << bit
        totals[0] += min(64, rows - first) - count_ones(unsigned(low | high))
        for column, bits in enumerate((low & ~high, high & ~low, low & high, flags), 1):
            totals[column] += count_ones(unsigned(bits))
        blocks[at + _LOW], blocks[at + _HIGH], blocks[at + _FLAGS] = low, high, flags
        at += _PLANES


@inlined
def lowest_bits(eight_bytes: int) -> int:
    """The lowest bit of each byte, side by side: the product moves them all to its top byte.

    It must be unsigned, since the compiler assumes that a signed product never overflows.
    """
    return signed(unsigned(eight_bytes & 0x0101010101010101) * unsigned(0x0102040810204080) >> unsigned(56))


@inlined
def _word(bwt: Bwt, at: int) -> int:
    return signed(bwt.blocks[unsigned(at)])


@inlined
def _words_of(bwt: Bwt, row: int) -> tuple[int, int]:
    """Where the counts of the row's block lie, and where its own three words start."""
    block = row >> bwt.block_shift
    return block + _PLANES * (block << bwt.block_shift >> 6), block + 1 + _PLANES * (row >> 6)


@inlined
def _rows_with(bwt: Bwt, at: int, base: int) -> int:
    """A bit for each of 64 rows that holds `base`."""
    return (_word(bwt, at + _LOW) ^ ((base & 1) - 1)) & (_word(bwt, at + _HIGH) ^ ((base >> 1) - 1))


@inlined
def _ones_before(bits: int, row: int) -> int:
    return count_ones(unsigned(bits & ~(-1 << (row & 63))))


@inlined
def step_back(bwt: Bwt, row: int, base: int) -> int:
    """How many suffixes sort before `base` followed by the suffix of `row`: the LF mapping. `row` may be `rows`."""
    block, own = _words_of(bwt, row)
    counts = _word(bwt, block) & ((1 << 48) - 1)
    rows_before = row >> bwt.block_shift << bwt.block_shift & 0xFFFF
    counts |= (rows_before - (counts & 0xFFFF) - (counts >> 16 & 0xFFFF) - (counts >> 32)) << 48  # the rest are T
    rank = (counts >> 16 * base & 0xFFFF) + _ones_before(_rows_with(bwt, own, base), row)
    while own > block + 1:
        own -= _PLANES
        rank += count_ones(unsigned(_rows_with(bwt, own, base)))
    rank -= (base == 0) & (row > bwt.whole_text_row)
    return bwt.superblocks[unsigned((row >> _SUPERBLOCK_SHIFT) * _COUNTS + base)] + rank


@inlined
def narrow(bwt: Bwt, low: int, high: int, base: int) -> tuple[int, int]:
    """`step_back` from both ends of some rows. Where these share a word, the second needs only a count of bits."""
    next_low = step_back(bwt, low, base)
    if low >> 6 != (high - 1) >> 6 or low <= bwt.whole_text_row < high:
        return next_low, step_back(bwt, high, base)
    from_low = unsigned(_rows_with(bwt, _words_of(bwt, low)[1], base)) >> unsigned(low & 63)
    return next_low, next_low + count_ones(from_low << unsigned(low - high & 63))


@inlined
def prefetch_row(bwt: Bwt, row: int) -> None:
    prefetch(bwt.blocks, 8 * _words_of(bwt, row)[1])


@inlined
def symbol_at(bwt: Bwt, row: int) -> int:
    _, own = _words_of(bwt, row)
    bit = row & 63
    base = (_word(bwt, own + _LOW) >> bit & 1) | (_word(bwt, own + _HIGH) >> bit & 1) << 1
    return base | (_word(bwt, own + _FLAGS) >> bit & 1) * SAMPLED


@inlined
def samples_before(bwt: Bwt, row: int) -> int:
    block, own = _words_of(bwt, row)
    rank = (_word(bwt, block) >> 48 & 0xFFFF) + _ones_before(_word(bwt, own + _FLAGS), row)
    while own > block + 1:
        own -= _PLANES
        rank += count_ones(unsigned(_word(bwt, own + _FLAGS)))
    return bwt.superblocks[unsigned((row >> _SUPERBLOCK_SHIFT) * _COUNTS + SAMPLED)] + rank
