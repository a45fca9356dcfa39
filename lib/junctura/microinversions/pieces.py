"""Finds the pieces of a read in a window of the reference: its maximal exact matches there, on either strand."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from junctura.arrays import Bytes, Records
from junctura.dna import UNKNOWN
from junctura.fmindex.text import base_at, bases_from
from junctura.microinversions.settings import LONGEST_READ
from junctura.runtime.intrinsics import prefetch, signed, unsigned
from junctura.runtime.jit import inlined, subroutine

# Bases [start, end) of the read. Base i lies at origin + direction * i, complemented where direction is -1.
# `rank` and `next` belong to the chain that starts with this piece.
PIECE = np.dtype([(name, np.int64) for name in ("start", "end", "origin", "direction", "rank", "next")])

_WORD = 8  # the shortest piece; a table of all such words fits the cache
_WORD_MASK = (1 << 2 * _WORD) - 1
_WORDS_PER_LOAD = 22  # in the 29 bases that one load gives
_SHORTEST_DISTANT_PIECE = 12  # shorter ones arise by chance in any window, and count only beside the longest
_MOST_PIECES = 48  # the longest are kept, since chaining takes the square of their number
_MOST_WORD_MATCHES = 20_000  # beyond it, read and window are one simple repeat


class Window(NamedTuple):
    """A read, and the part [start, end) of the text that it is compared with."""

    read: Bytes
    packed: Bytes
    start: int
    end: int


class WordTable(NamedTuple):
    """Linked lists of where each word occurs in a read. An entry is 2 * (offset + 1) + strand; 0 ends a list."""

    first: NDArray[np.uint16]  # by word
    next: NDArray[np.uint16]  # by entry


def new_word_table() -> WordTable:
    return WordTable(np.zeros(_WORD_MASK + 1, np.uint16), np.zeros(2 * LONGEST_READ + 2, np.uint16))


def new_pieces() -> Records:
    return np.empty(_MOST_PIECES + 1, PIECE)


@subroutine
def list_words(strands: tuple[Bytes, Bytes], table: WordTable, is_listed: bool) -> None:
    """Enters a read's words in an empty table or, with `is_listed` false, empties it of them again."""
    for strand in range(2):
        codes, word, known = strands[strand], 0, 0
        for at in range(len(codes)):
            code = signed(codes[unsigned(at)])
            word = word >> 2 | (code & 3) << 2 * _WORD - 2  # as in the text, the first base is lowest
            known = 0 if code == UNKNOWN else known + 1
            if known >= _WORD:
                entry = 2 * (at - _WORD + 2) + strand
                table.next[unsigned(entry)] = table.first[unsigned(word)]
                table.first[unsigned(word)] = entry * is_listed


@inlined
def agrees(window: Window, origin: int, direction: int, at: int) -> bool:
    """Whether base `at` of the read equals the text's base on that diagonal. False outside the read or the window."""
    position = origin + direction * at
    if unsigned(at) >= unsigned(len(window.read)) or not window.start <= position < window.end:
        return False
    return window.read[unsigned(at)] == base_at(window.packed, position) ^ (direction >> 1 & 3)


@subroutine
def find_pieces(window: Window, table: WordTable, pieces: Records) -> int:
    """Fills `pieces` with the longest ones, in the order of their starts in the read, and returns how many."""
    for byte in range(window.start >> 2, window.end >> 2, 64):
        prefetch(window.packed, byte)
    count = word_matches = 0
    for first in range(window.start, window.end - _WORD + 1, _WORDS_PER_LOAD):
        bases = bases_from(window.packed, first)
        if not _lists_any(table, bases):
            continue
        for at in range(min(_WORDS_PER_LOAD, window.end - _WORD + 1 - first)):
            entry = signed(table.first[unsigned(bases >> 2 * at & _WORD_MASK)])
            while entry:
                count = _extend(window, first + at, entry, pieces, count)
                entry = signed(table.next[unsigned(entry)])
                word_matches += 1
        if word_matches > _MOST_WORD_MATCHES:
            return 0
    return _order_by_start(pieces, _drop_chance_pieces(pieces, count, len(window.read)))


@inlined
def _lists_any(table: WordTable, bases: int) -> bool:
    """Most words are not in the read, and this tells so for many with no branch."""
    entries = 0
    for at in range(_WORDS_PER_LOAD):
        entries |= signed(table.first[unsigned(bases >> 2 * at & _WORD_MASK)])
    return entries != 0


@inlined
def _extend(window: Window, position: int, entry: int, pieces: Records, count: int) -> int:
    """Makes a piece of the word at `position`, unless an earlier word did. Keeps the longest first."""
    offset, direction = (entry >> 1) - 1, 1 - 2 * (entry & 1)
    first = offset if direction == 1 else len(window.read) - 1 - offset  # the read's base at `position`
    origin = position - direction * first
    if agrees(window, origin, direction, first - direction):
        return count
    length = _WORD
    while agrees(window, origin, direction, first + direction * length):
        length += 1
    place = count
    while place and pieces[place - 1].end - pieces[place - 1].start < length:
        pieces[place] = pieces[place - 1]
        place -= 1
    piece = pieces[place]
    piece.start = first if direction == 1 else first - length + 1
    piece.end, piece.origin, piece.direction = piece.start + length, origin, direction
    return min(count + 1, _MOST_PIECES)


@inlined
def _position(piece: Any) -> int:
    return piece.origin + piece.direction * piece.start


@inlined
def _drop_chance_pieces(pieces: Records, count: int, read_length: int) -> int:
    kept = 0
    for number in range(count):
        piece = pieces[number]
        if (
            piece.end - piece.start >= _SHORTEST_DISTANT_PIECE
            or abs(_position(piece) - _position(pieces[0])) <= 2 * read_length
        ):
            pieces[kept] = piece
            kept += 1
    return kept


@inlined
def _order_by_start(pieces: Records, count: int) -> int:
    for number in range(1, count):
        pieces[_MOST_PIECES] = pieces[number]
        place = number
        while place and pieces[place - 1].start > pieces[_MOST_PIECES].start:
            pieces[place] = pieces[place - 1]
            place -= 1
        pieces[place] = pieces[_MOST_PIECES]
    return count
