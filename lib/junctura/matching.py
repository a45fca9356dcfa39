"""Where a query fits best in a text, and by which edits: the bit-vector algorithm of Myers (1999).

The table of edit distances has a row for each base of the query and a column for each base of the text. Neighbouring
cells differ by at most 1, so 64 rows of a column fit in two words: `rises` has a bit for each cell that is 1 more than
the cell above it, and `falls` for each that is 1 less. A dozen operations turn such a block into the next column's.
Blocks in which every cell is over the limit on edits are skipped (Ukkonen 1985).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from junctura.arrays import Bytes, Ints, Words
from junctura.runtime.intrinsics import count_ones, signed, unsigned
from junctura.runtime.jit import inlined, kernel

_ROWS = 64  # of a block
# A block's work space: for each ASCII letter, the rows of the query that have it; then these.
_RISES, _FALLS, _GROWS, _BOTTOM, _WORDS_PER_BLOCK = range(128, 133)
_MATCH, _MISMATCH, _INSERTION, _DELETION = b"=XID"


@dataclass(frozen=True)
class Match:
    """The best fit of a whole query to any part of a text."""

    query: str
    text: str
    edits: int
    ends: list[int]  # of all the parts that fit equally well, in order

    def spans(self) -> Iterator[tuple[int, int]]:
        """For each end, the longest such part. Its start is found by aligning backwards from there."""
        for end in self.ends:
            before = self.text[max(end - len(self.query) - self.edits, 0) : end]
            yield end - _best_ends(self.query[::-1], before[::-1], self.edits, is_anchored=True)[1][-1], end


def best_match(query: str, text: str, most_edits: int) -> Match | None:
    edits, ends = _best_ends(query, text, most_edits, is_anchored=False)
    return Match(query, text, edits, ends) if ends else None


def edits_to_fit(query: str, text: str) -> int:
    """Those of the best match. Low limits are tried first, as they cost less."""
    most = _ROWS
    while not (match := best_match(query, text, most)):
        most *= 4
    return match.edits


def edit_runs(query: str, text: str) -> list[tuple[str, int]]:
    """A best alignment of the two as wholes, as CIGAR's =, X, I and D with their lengths. Gaps lie to the right."""
    blocks = _work_space(query)
    columns, steps = np.empty((len(text), len(blocks), 2), np.uint64), np.empty(len(query) + len(text), np.uint8)
    first = _trace(_letters(query), _letters(text), blocks, columns, steps)
    return [(chr(step), len(list(run))) for step, run in groupby(steps[first:].tobytes())]


def _best_ends(query: str, text: str, most: int, is_anchored: bool) -> tuple[int, list[int]]:
    """An anchored match starts where the text does."""
    if not query:
        return 0, [0]
    ends = np.empty(len(text) + 1, np.int64)
    edits, count = _scan(_letters(query), _letters(text), most, int(is_anchored), _work_space(query), ends)
    return edits, ends[:count].tolist()


def _letters(bases: str) -> Bytes:
    return np.frombuffer(bases.encode("ascii"), np.uint8)


def _work_space(query: str) -> Words:
    return np.zeros((-(-len(query) // _ROWS), _WORDS_PER_BLOCK), np.uint64)


@inlined
def _prepare(query: Bytes, blocks: Words) -> None:
    for row in range(len(query)):
        blocks[row // _ROWS, query[row]] |= unsigned(1) << unsigned(row % _ROWS)
    for block in range(len(blocks)):
        _restart(blocks, block, block * _ROWS)


@inlined
def _restart(blocks: Words, block: int, above: int) -> None:
    """Makes each cell 1 more than the one above it, as in the first column."""
    blocks[block, _RISES], blocks[block, _FALLS], blocks[block, _BOTTOM] = unsigned(-1), unsigned(0), above + _ROWS


@inlined
def _advance(blocks: Words, block: int, letter: int, change_above: int) -> int:
    """To the next column. Takes how the cell above the block changed, and returns how its bottom cell does."""
    at, one, top = unsigned(block), unsigned(1), unsigned(_ROWS - 1)
    grew, shrank = unsigned(change_above > 0), unsigned(change_above < 0)
    matches, rises, falls = blocks[at, letter] | shrank, blocks[at, _RISES], blocks[at, _FALLS]
    diagonal = ((matches & rises) + rises ^ rises) | matches | falls
    grows, shrinks = falls | ~(diagonal | rises), rises & diagonal  # against the cell to the left
    change = signed(grows >> top) - signed(shrinks >> top)
    blocks[at, _GROWS], blocks[at, _BOTTOM] = grows, signed(blocks[at, _BOTTOM]) + change
    grows, shrinks = grows << one | grew, shrinks << one | shrank
    blocks[at, _RISES], blocks[at, _FALLS] = shrinks | ~(diagonal | grows), grows & diagonal
    return change


@inlined
def _last_cell(blocks: Words, rows: int) -> int:
    """The query may end above the last block's bottom."""
    last, beyond = len(blocks) - 1, unsigned(-2) << unsigned((rows - 1) % _ROWS)
    rises, falls = count_ones(blocks[last, _RISES] & beyond), count_ones(blocks[last, _FALLS] & beyond)
    return signed(blocks[last, _BOTTOM]) - rises + falls


@kernel
def _scan(query: Bytes, text: Bytes, most: int, skip_cost: int, blocks: Words, ends: Ints) -> tuple[int, int]:
    """Returns the fewest edits, and how many `ends` have them. `skip_cost` is for each base of text before a match."""
    _prepare(query, blocks)
    last = min(most // _ROWS, len(blocks) - 1)
    ends[0], count, most = 0, int(len(query) <= most), min(most, len(query))
    for column in range(len(text)):
        first, change = min(skip_cost * max(column - most, 0) // _ROWS, last), skip_cost
        for block in range(first, last + 1):
            change = _advance(blocks, block, text[column], change)
        previous = signed(blocks[last, _BOTTOM]) - change
        if last + 1 < len(blocks) and previous <= most:
            last += 1
            _restart(blocks, last, previous)
            _advance(blocks, last, text[column], change)
        while last > first and signed(blocks[last, _BOTTOM]) >= most + _ROWS:
            last -= 1
        edits = _last_cell(blocks, len(query))
        if last == len(blocks) - 1 and edits <= most:
            count, most = count * (edits == most) + 1, edits
            ends[count - 1] = column + 1
    return most, count


@kernel
def _trace(query: Bytes, text: Bytes, blocks: Words, columns: Words, steps: Bytes) -> int:
    """Fills the whole table, and walks back from its last cell. Returns where in `steps` the alignment starts."""
    _prepare(query, blocks)
    for column in range(len(text)):
        change = 1
        for block in range(len(blocks)):
            change = _advance(blocks, block, text[column], change)
            columns[column, block, 0], columns[column, block, 1] = blocks[block, _RISES], blocks[block, _GROWS]
    row, column, first = len(query) - 1, len(text) - 1, len(steps)
    while row >= 0 or column >= 0:
        bit = unsigned(1) << unsigned(row % _ROWS)
        if column < 0 or (row >= 0 and columns[column, row // _ROWS, 0] & bit):
            step, row = _INSERTION, row - 1
        elif row < 0 or columns[column, row // _ROWS, 1] & bit:
            step, column = _DELETION, column - 1
        else:
            step, row, column = _MATCH if query[row] == text[column] else _MISMATCH, row - 1, column - 1
        first -= 1
        steps[first] = step
    return first
