"""Reads the blocks of a chain as an allele: the reference, an inversion, a fold, or nothing to rely on."""

from typing import Any

from junctura.arrays import Records
from junctura.microinversions.outcomes import FOLDED, INVERTED, NOWHERE, PARTIAL, PLAIN, UNPLACED, Rules
from junctura.microinversions.thresholds import (
    ANCHOR_DISTANCE,
    FLANK_BASES_PER_DIFFERENCE,
    LONGEST_OVERRUN,
    PLAIN_BASES_PER_DIFFERENCE,
)
from junctura.runtime.jit import inlined, subroutine


@subroutine
def judge_chain(blocks: Records, read_length: int, rules: Rules, hit: Any) -> int:
    """Returns the read's state. For INVERTED and FOLDED, also fills `hit`."""
    if not len(blocks) or 2 * (blocks[len(blocks) - 1].end - blocks[0].start) < read_length:
        return UNPLACED
    if len(blocks) == 1:
        allowed = max(rules.max_differences, read_length // PLAIN_BASES_PER_DIFFERENCE)
        return PLAIN if blocks[0].differences <= allowed else PARTIAL
    return _judge_junctions(blocks, read_length, rules, hit)


@inlined
def _judge_junctions(blocks: Records, read_length: int, rules: Rules, hit: Any) -> int:
    middle = _inner_block(blocks)
    inner = blocks[middle]
    hit.inner_start, hit.inner_end, hit.score, hit.differences = inner.low, inner.high, inner.score, inner.differences
    hit.left_start = hit.left_end = hit.right_start = hit.right_end = NOWHERE
    hit.left_inserted = hit.right_inserted = 0
    is_clean, is_folded = inner.differences <= rules.inverted_differences, False
    for number in range(1 - middle, len(blocks), 2):
        flank = blocks[number]
        between = inner.start - flank.end if number < middle else flank.start - inner.end
        shared, inserted = max(-between, 0), max(between, 0)
        is_clean &= flank.differences <= 1 + (flank.end - flank.start) // FLANK_BASES_PER_DIFFERENCE
        if (number < middle) == (flank.direction == 1):
            hit.left_start, hit.left_end, hit.left_inserted = flank.low, flank.high - shared, inserted
            is_folded |= hit.left_end - inner.low > LONGEST_OVERRUN
            is_clean &= inner.high - hit.left_end <= rules.max_size
        else:
            hit.right_start, hit.right_end, hit.right_inserted = flank.low + shared, flank.high, inserted
            is_folded |= inner.high - hit.right_start > LONGEST_OVERRUN
            is_clean &= hit.right_start - inner.low <= rules.max_size
    if len(blocks) == 3:
        is_clean &= hit.right_end - hit.left_start <= ANCHOR_DISTANCE * read_length
    if not is_clean:
        return PARTIAL
    return FOLDED if is_folded else INVERTED


@inlined
def _inner_block(blocks: Records) -> int:
    """With one junction, the inner block is the one that leads from it back toward the other."""
    if len(blocks) == 3:
        return 1
    first, second = blocks[0], blocks[1]
    first_is_flank = first.high <= second.high if first.direction == 1 else first.low >= second.low
    return 1 if first_is_flank else 0
