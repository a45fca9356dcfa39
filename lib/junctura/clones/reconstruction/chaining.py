"""Chains the fragments of each pool into clones.

Ambiguous fragments carry a chain across a repeat, but a clone starts and ends with a well-placed fragment.
"""

import math
from typing import NamedTuple

import numpy as np

from junctura.arrays import Ints
from junctura.clones import rows
from junctura.clones.thresholds import BRIDGEHEAD, END_FRAGMENTS, HOLE, LEAST_OVERLAP_SCORE, RATE_TOLERANCE
from junctura.runtime.jit import inlined, kernel, subroutine


class ChainRule(NamedTuple):
    longest_fragment: int
    extension: int  # the widest gap inside a clone
    window: int  # a clone holds a window this long ...
    covered: int  # ... with this many bases under fragments
    min_fragments: int
    splits_overlaps: bool = False
    bridge: int = 0  # the widest gap between two runs of fragments of one clone, where a repeat took the reads away


class Chained(NamedTuple):
    pools: Ints
    starts: Ints
    ends: Ints
    fragments: Ints


class _Fragments(NamedTuple):
    pools: Ints
    starts: Ints
    ends: Ints
    is_ambiguous: Ints
    covered_before: Ints  # scratch: the bases of the chain that earlier fragments cover, left of each start


def in_pool_order(fragments: Ints) -> Ints:
    return fragments.take(np.lexsort((fragments[:, 1], fragments[:, 0])), axis=0)


def chain(fragments: Ints, rule: ChainRule) -> Chained:
    """`fragments` are in pool order. Pairs that are too long to be concordant are left out."""
    lengths = fragments[:, 1] >> rows.LENGTH_SHIFT & rows.LONGEST_FRAGMENT
    is_usable = (lengths <= rule.longest_fragment) | (fragments[:, 1] & rows.IS_PAIR == 0)
    pools, packed = fragments[:, 0][is_usable], fragments[:, 1][is_usable]
    starts = packed >> rows.START_SHIFT
    usable = _Fragments(pools, starts, starts + lengths[is_usable], packed & rows.IS_AMBIGUOUS, np.empty_like(starts))
    clones = np.empty((len(starts), 4), np.int64)
    return Chained(*clones[: _chain(usable, rule, clones)].T.copy())


@kernel
def _chain(fragments: _Fragments, rule: ChainRule, clones: Ints) -> int:
    count = first = 0
    while first < len(fragments.starts):
        stop = _end_of_chain(fragments, first, rule)
        overlap_first, overlap_stop = _overlap(fragments, first, stop) if rule.splits_overlaps else (first, first)
        if overlap_first < overlap_stop:
            count = _add_clone(fragments, first, overlap_stop, rule, clones, count)
        count = _add_clone(fragments, overlap_first, stop, rule, clones, count)
        first = stop
    return count


@inlined
def _is_bridged(fragments: _Fragments, first: int, index: int, rule: ChainRule) -> bool:
    """Whether there is a run of fragments on each side of the gap before `index`."""
    last = index + BRIDGEHEAD - 1
    if index - first < BRIDGEHEAD or last >= len(fragments.starts) or fragments.pools[last] != fragments.pools[index]:
        return False
    return fragments.starts[last] - fragments.starts[index] <= rule.window


@inlined
def _end_of_chain(fragments: _Fragments, first: int, rule: ChainRule) -> int:
    index, reach, covered = first, fragments.starts[first], 0
    while index < len(fragments.starts) and fragments.pools[index] == fragments.pools[first]:
        start = fragments.starts[index]
        gap = start - reach
        if gap > rule.extension and not (gap <= rule.bridge and _is_bridged(fragments, first, index, rule)):
            break
        fragments.covered_before[index] = covered - max(reach - start, 0)
        covered += max(fragments.ends[index] - max(reach, start), 0)
        reach = max(reach, fragments.ends[index])
        index += 1
    return index


@subroutine
def _add_clone(fragments: _Fragments, first: int, stop: int, rule: ChainRule, clones: Ints, count: int) -> int:
    start = end = previous = -1
    placed = 0
    for index in range(first, stop):
        if not fragments.is_ambiguous[index]:
            start = fragments.starts[index] if start < 0 else start
            end = max(end, fragments.ends[index])
            placed += fragments.starts[index] != previous
            previous = fragments.starts[index]
    if placed < rule.min_fragments or end - start < rule.window or not _has_seed(fragments, first, stop, rule):
        return count
    clones[count, 0], clones[count, 1], clones[count, 2], clones[count, 3] = fragments.pools[first], start, end, placed
    return count + 1


@inlined
def _has_seed(fragments: _Fragments, first: int, stop: int, rule: ChainRule) -> bool:
    """Whether a window that begins with a fragment is covered well enough."""
    last, reach = first, fragments.ends[first]
    for index in range(first, stop):
        window_end = fragments.starts[index] + rule.window
        while last + 1 < stop and fragments.starts[last + 1] < window_end:
            last += 1
            reach = max(reach, fragments.ends[last])
        covered = fragments.covered_before[last] + min(reach, window_end) - fragments.starts[last]
        if covered - fragments.covered_before[index] >= rule.covered:
            return True
    return False


@subroutine
def _rate(starts: Ints, first: int, stop: int) -> float:
    """Fragments per base, hardly counting the holes that repeats leave."""
    widest, bases = HOLE * (starts[stop - 1] - starts[first]) // (stop - first), 1
    for index in range(first + 1, stop):
        bases += min(starts[index] - starts[index - 1], widest)
    return (stop - first - 1) / bases


@subroutine
def _overlap(fragments: _Fragments, first: int, stop: int) -> tuple[int, int]:
    """The run of fragments where two clones of one pool overlap, or an empty run at `first`.

    There the fragments come at the sum of the rates on either side. About one BAC in twenty overlaps another.
    """
    starts = fragments.starts
    if stop - first < 4 * END_FRAGMENTS:
        return first, first
    rate = (_rate(starts, first, first + END_FRAGMENTS) + _rate(starts, stop - END_FRAGMENTS, stop)) / 2
    best, low, high = LEAST_OVERLAP_SCORE, first, first
    score, run_start = 0.0, first
    for index in range(first + 1, stop):
        score += math.log(2) - rate * (starts[index] - starts[index - 1])
        if score <= 0:
            score, run_start = 0.0, index
        elif score > best:
            best, low, high = score, run_start, index + 1
    if min(low - first, stop - high) < END_FRAGMENTS // 2:
        return first, first
    # The whole flanks give better rates than the chain's ends did.
    both = _rate(starts, first, low) + _rate(starts, high, stop)
    score = (high - low - 1) * math.log(2) - both / 2 * (starts[high - 1] - starts[low])
    is_their_sum = 1 / RATE_TOLERANCE < _rate(starts, low, high) / both < RATE_TOLERANCE
    return (low, high) if is_their_sum and score >= LEAST_OVERLAP_SCORE else (first, first)
