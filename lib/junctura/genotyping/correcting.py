"""Tells the sequencing errors in a locus's reads from the differences between its haplotypes and repeat units."""

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.genotyping.fragments import Fragments
from junctura.genotyping.records import DOUBTFUL
from junctura.runtime.intrinsics import unsigned
from junctura.runtime.jit import kernel
from junctura.runtime.slots import home_slot, next_slot
from junctura.runtime.words import with_base

_WORD = 19  # seldom met twice by chance, yet short enough to fit between errors
_COUNT_BITS = 20  # a slot holds a word above its count


def with_errors_doubted(fragments: Fragments, solid_count: int) -> Fragments:
    """A base is also doubtful unless a word that covers it occurs `solid_count` times among the reads."""
    codes = fragments.codes.copy()
    table, slots = np.zeros(1 << (len(codes) * 3 // 5).bit_length(), np.int64), np.empty(len(codes), np.int64)
    _count_words(fragments, table, slots)
    _doubt_errors(fragments.starts, solid_count, table, slots, codes)
    return fragments._replace(codes=codes)


@kernel
def _count_words(fragments: Fragments, table: Ints, slots: Ints) -> None:
    """Notes the slot of the word that ends at each base of the forward strands."""
    for read in range(0, len(fragments.starts) - 1, 2):
        forward = reverse = 0
        start = fragments.starts[read]
        for position in range(start, fragments.starts[read + 1]):
            code = fragments.codes[unsigned(position)] & 3
            forward, reverse = with_base(forward, code, _WORD), reverse >> 2 | (3 - code) << 2 * _WORD - 2
            if position + 1 - start >= _WORD:
                word = min(forward, reverse)
                slot = home_slot(word, len(table))
                while table[unsigned(slot)] and table[unsigned(slot)] >> _COUNT_BITS != word:
                    slot = next_slot(slot, len(table))
                table[unsigned(slot)] = (table[unsigned(slot)] | word << _COUNT_BITS) + 1
                slots[unsigned(position)] = slot


@kernel
def _doubt_errors(starts: Ints, solid_count: int, table: Ints, slots: Ints, codes: Bytes) -> None:
    for read in range(0, len(starts) - 1, 2):
        start, end, solid_from = starts[read], starts[read + 1], len(codes)
        for position in range(end - 1, start - 1, -1):
            is_word = position + 1 - start >= _WORD
            if is_word and table[unsigned(slots[unsigned(position)])] & (1 << _COUNT_BITS) - 1 >= solid_count:
                solid_from = position + 1 - _WORD
            if position < solid_from:
                codes[position] |= DOUBTFUL
                codes[2 * end - 1 - position] |= DOUBTFUL
