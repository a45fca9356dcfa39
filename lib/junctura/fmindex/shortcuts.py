"""The rows of every short word, so that one look-up takes the place of a search's first steps."""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.dna import UNKNOWN
from junctura.fmindex.bwt import Bwt, narrow
from junctura.runtime.intrinsics import prefetch, signed, unsigned
from junctura.runtime.jit import inlined, kernel

NO_WORD = -1
_LONGEST_WORD = 11  # its table takes 64 MB
_ROWS_PER_WORD = 2  # on average, at least; a longer word would mostly be absent
_LENGTH_BITS = 4


class Shortcuts(NamedTuple):
    """A word is a number with two bits a base, the first base highest."""

    length: int  # of the words
    entries: Ints  # two by word, for its longest end that occurs: low, and high << _LENGTH_BITS | its length


def shortcuts_for(bwt: Bwt, shortest_pattern: int) -> Shortcuts:
    length = min(max(((bwt.rows // _ROWS_PER_WORD).bit_length() - 1) // 2, 1), _LONGEST_WORD, shortest_pattern)
    shortcuts = Shortcuts(length, np.empty(2 * 4**length, np.int64))
    _fill(bwt, shortcuts)
    return shortcuts


@kernel
def _fill(bwt: Bwt, shortcuts: Shortcuts) -> None:
    """Lengthens all words a base at a time, in place: those that start with A overwrite the shorter ones last."""
    entries = shortcuts.entries
    entries[0], entries[1] = 0, bwt.rows << _LENGTH_BITS
    for length in range(shortcuts.length):
        words = 1 << 2 * length
        for base in range(3, -1, -1):
            for word in range(words):
                matched, low, high = longest_end(shortcuts, word)
                next_low, next_high = narrow(bwt, low, high, base)
                if (matched == length) & (next_low < next_high):
                    matched, low, high = length + 1, next_low, next_high
                at = 2 * (base * words + word)
                entries[unsigned(at)], entries[unsigned(at + 1)] = low, high << _LENGTH_BITS | matched


@inlined
def word_before(shortcuts: Shortcuts, pattern: Bytes, floor: int, end: int) -> int:
    """The word that ends pattern[floor:end], or NO_WORD if that is too short or the word has an N."""
    if end - floor < shortcuts.length:
        return NO_WORD
    word = all_codes = 0
    for at in range(end - shortcuts.length, end):
        code = signed(pattern[unsigned(at)])
        word, all_codes = word << 2 | code, all_codes | code
    return NO_WORD if all_codes & UNKNOWN else word


@inlined
def prefetch_word(shortcuts: Shortcuts, word: int) -> None:
    prefetch(shortcuts.entries, 16 * word)


@inlined
def longest_end(shortcuts: Shortcuts, word: int) -> tuple[int, int, int]:
    """How many of the word's last bases occur in the text, and their rows."""
    low, rest = shortcuts.entries[unsigned(2 * word)], shortcuts.entries[unsigned(2 * word + 1)]
    return rest & (1 << _LENGTH_BITS) - 1, low, rest >> _LENGTH_BITS
