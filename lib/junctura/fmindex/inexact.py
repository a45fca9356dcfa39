"""Best-first (A*) search for a pattern with mismatches and gaps.

A node is a suffix of the pattern aligned to some rows. Its cost is the score lost against a perfect match, and it is
ranked by that plus a lower bound on what the rest of the pattern must lose, so matches come out best first.
"""

from typing import Any, NamedTuple

import numpy as np

from junctura.arrays import Bytes, Ints, Records
from junctura.fmindex.bwt import Bwt, step_back
from junctura.fmindex.index import FmIndex
from junctura.fmindex.search import match_back, position_of
from junctura.fmindex.text import stretch_around
from junctura.runtime.jit import inlined, subroutine

MATCH = np.dtype([(name, np.int64) for name in ("start", "end", "score", "differences")])

_ALIGNED, _INSERTED, _DELETED = range(3)
_NODE_FIELDS = ("remaining", "low", "high", "text_length", "cost", "differences", "last_step")
_MOST_CHILDREN = 9
_NODE_BITS = 24
_LAST_NODE = (1 << _NODE_BITS) - 1


class Scoring(NamedTuple):
    """A bonus and three penalties, all positive. A gap of n bases costs gap_open + n * gap_extend."""

    match: int
    mismatch: int
    gap_open: int
    gap_extend: int


class Limits(NamedTuple):
    differences: int  # mismatches, and bases in gaps; no gap lies at either end of the pattern
    exact_seed: int  # this many bases at the pattern's end must match exactly
    cost: int  # the most score that a match may lose against a perfect one


class SearchSpace(NamedTuple):
    """Scratch arrays for one thread. A search that fills `nodes` stops with the matches found so far."""

    nodes: Records
    queue: Ints  # a binary heap of rank << _NODE_BITS | (_LAST_NODE - node): among equals, the newest comes first
    bounds: Ints  # bounds[i]: the fewest differences with which pattern[:i] can match anywhere
    matches: Records  # of MATCH; its length is the most that are reported


def new_search_space(longest_pattern: int, most_matches: int, most_nodes: int = 1 << 13) -> SearchSpace:
    nodes = np.empty(most_nodes, [(name, np.int64) for name in _NODE_FIELDS])
    bounds = np.empty(longest_pattern + 1, np.int64)
    return SearchSpace(nodes, np.empty(most_nodes, np.int64), bounds, np.empty(most_matches, MATCH))


@subroutine
def find_matches(index: FmIndex, pattern: Bytes, scoring: Scoring, limits: Limits, space: SearchSpace) -> int:
    """Fills `space.matches`, best first, with the best alignment from each start in the text. Returns how many."""
    length, nodes, queue = len(pattern), space.nodes, space.queue
    seed_start = max(length - limits.exact_seed, 0)
    unmatched, low, high = match_back(index.bwt, pattern[seed_start:], length - seed_start, 0, index.bwt.rows)
    if unmatched or _bound_differences(index.bwt, pattern, limits.differences, space.bounds) > limits.differences:
        return 0
    cheapest = min(scoring.match + scoring.mismatch, scoring.gap_extend)
    root = nodes[0]
    root.remaining, root.low, root.high, root.text_length = seed_start, low, high, length - seed_start
    root.cost, root.differences, root.last_step = 0, 0, _ALIGNED
    queue[0], made, waiting, found = _LAST_NODE, 1, 1, 0
    while waiting and found < len(space.matches) and made + _MOST_CHILDREN <= len(nodes):
        node = nodes[_LAST_NODE - (_pop(queue, waiting) & _LAST_NODE)]
        waiting -= 1
        if node.differences == limits.differences:
            start, node.low, node.high = match_back(index.bwt, pattern, node.remaining, node.low, node.high)
            if start:
                continue
            node.text_length += node.remaining
            node.remaining = 0
        if node.remaining == 0:
            found = _report(index, node, length * scoring.match - node.cost, space.matches, found)
            continue
        for number in range(made, _branch(index.bwt, pattern, scoring, node, nodes, made)):
            child = nodes[number]
            to_come = space.bounds[child.remaining]
            rank = child.cost + to_come * cheapest
            if child.low < child.high and child.differences + to_come <= limits.differences and rank <= limits.cost:
                nodes[made] = child
                _push(queue, waiting, rank << _NODE_BITS | (_LAST_NODE - made))
                made, waiting = made + 1, waiting + 1
    return found


@subroutine
def _bound_differences(bwt: Bwt, pattern: Bytes, most: int, bounds: Ints) -> int:
    """BWA's bound: cut the pattern from the left into pieces that occur nowhere; each needs a difference.

    BWA grows a piece with an index of the reversed text. Bisection finds the same ends without one.
    """
    bounds[0] = pieces = start = 0
    while start < len(pattern) and pieces <= most:
        present, absent, end = start, len(pattern) + 1, len(pattern)
        while absent - present > 1:
            if match_back(bwt, pattern[start:], end - start, 0, bwt.rows)[0]:
                absent = end
            else:
                present = end
            end = (present + absent) >> 1
        for prefix in range(start + 1, absent):
            bounds[prefix] = pieces
        if absent <= len(pattern):
            pieces += 1
            bounds[absent] = pieces
        start = absent
    return pieces


@subroutine
def _branch(bwt: Bwt, pattern: Bytes, scoring: Scoring, node: Any, nodes: Records, made: int) -> int:
    """Writes each way to take one more step after the `made` nodes, and returns the new number of nodes."""
    may_gap = node.remaining < len(pattern)
    for base in range(4):
        low, high = step_back(bwt, node.low, base), step_back(bwt, node.high, base)
        cost = (base != pattern[node.remaining - 1]) * (scoring.match + scoring.mismatch)
        _step(node, nodes[made], _ALIGNED, low, high, cost)
        made += 1
        if may_gap:
            cost = scoring.gap_extend + scoring.gap_open * (node.last_step != _DELETED)
            _step(node, nodes[made], _DELETED, low, high, cost)
            made += 1
    if may_gap and node.remaining > 1:
        cost = scoring.match + scoring.gap_extend + scoring.gap_open * (node.last_step != _INSERTED)
        _step(node, nodes[made], _INSERTED, node.low, node.high, cost)
        made += 1
    return made


@inlined
def _step(parent: Any, child: Any, step: int, low: int, high: int, cost: int) -> None:
    child.remaining = parent.remaining - (step != _DELETED)
    child.text_length = parent.text_length + (step != _INSERTED)
    child.cost, child.differences = parent.cost + cost, parent.differences + (cost > 0)
    child.low, child.high, child.last_step = low, high, step


@subroutine
def _report(index: FmIndex, node: Any, score: int, matches: Records, found: int) -> int:
    """Adds the node's rows, except those that cross an N or a contig's end or start where a better match does."""
    for row in range(node.low, node.high):
        if found == len(matches):
            break
        start = position_of(index, row)
        is_wanted = start + node.text_length <= stretch_around(index.text, start)[1]
        for earlier in range(found):
            is_wanted &= matches[earlier].start != start
        if is_wanted:
            match = matches[found]
            match.start, match.end = start, start + node.text_length
            match.score, match.differences = score, node.differences
            found += 1
    return found


@inlined
def _push(heap: Ints, size: int, key: int) -> None:
    while size and heap[(size - 1) >> 1] > key:
        heap[size] = heap[(size - 1) >> 1]
        size = (size - 1) >> 1
    heap[size] = key


@inlined
def _pop(heap: Ints, size: int) -> int:
    smallest, last, hole = heap[0], heap[size - 1], 0
    while 2 * hole + 2 < size:
        child = 2 * hole + 1 + (heap[2 * hole + 2] < heap[2 * hole + 1])
        if heap[child] >= last:
            break
        heap[hole], hole = heap[child], child
    heap[hole] = last
    return smallest
