"""Lays a chain out as blocks: its runs on one strand, between the junctions."""

from typing import Any

import numpy as np

from junctura.arrays import Records
from junctura.microinversions.chains import IMPOSSIBLE, NO_PIECE, base_score, extension, link
from junctura.microinversions.outcomes import Rules
from junctura.microinversions.pieces import Window
from junctura.runtime.jit import inlined, subroutine

# Bases [start, end) of the read against [low, high) of the text.
BLOCK = np.dtype([(name, np.int64) for name in ("start", "end", "low", "high", "direction", "score", "differences")])
MOST_BLOCKS = 3  # flank, inverted middle, flank


@subroutine
def trace_blocks(window: Window, pieces: Records, first: int, rules: Rules, blocks: Records) -> int:
    """Follows the chain from piece `first`. Returns the number of blocks, or 0 if there are too many."""
    piece, block, count = pieces[first], blocks[0], 1
    _open(window, block, piece, extension(window, piece, -1, rules).ahead, rules)
    while piece.next != NO_PIECE:
        following = pieces[piece.next]
        step = link(window, piece, following, rules, IMPOSSIBLE)
        if following.direction == piece.direction:
            block.score += step.score
            block.differences += step.differences
            _add(window, block, following, following.start, following.end, rules)
        elif count == MOST_BLOCKS:
            return 0
        else:
            _add(window, block, piece, piece.end, piece.end + step.ahead, rules)
            block, count = blocks[count], count + 1
            _open(window, block, following, step.behind, rules)
        piece = following
    _add(window, block, piece, piece.end, piece.end + extension(window, piece, 1, rules).ahead, rules)
    return count


@inlined
def _open(window: Window, block: Any, piece: Any, behind: int, rules: Rules) -> None:
    """Starts a block with a piece and the `behind` bases before it."""
    block.start, block.direction = piece.start - behind, piece.direction
    block.low, block.high, block.score, block.differences = window.end, window.start, 0, 0
    _add(window, block, piece, block.start, piece.end, rules)


@subroutine
def _add(window: Window, block: Any, piece: Any, start: int, end: int, rules: Rules) -> None:
    """Adds bases [start, end) of the read, on a piece's diagonal."""
    for at in range(start, end):
        score, position = base_score(window, piece, at, rules), piece.origin + piece.direction * at
        block.score += score
        block.differences += score < 0
        block.low = max(min(block.low, position), window.start)
        block.high = min(max(block.high, position + 1), window.end)
    block.end = end
