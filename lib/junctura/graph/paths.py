"""The walker: finds the sequences that lead from one k-mer of the graph to another."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from junctura import dna
from junctura.graph.exploring import NO_PARENT, Bounds, Frontier, Scoring, Tree, explore
from junctura.graph.likeness import are_alike
from junctura.graph.segments import NO_SEGMENT
from junctura.graph.settings import WalkLimits
from junctura.graph.storage import Graph

Failure = Literal["no_start", "dead_end", "too_long", "too_many_nodes"]

RIVAL_SLACK = 40.0  # a path that costs this much more than the best is no longer a rival
_MOST_RIVALS_TRIED = 40


@dataclass(frozen=True)
class Path:
    bases: str  # from the first base of a start to the last base of an end
    cost: float


@dataclass(frozen=True)
class Walk:
    paths: list[Path]  # the cheapest first; the others differ from it, and from each other, beyond the limit
    failure: Failure | None = None
    is_partial: bool = False  # the search ran out of nodes or tries, so there may be rivals that it did not see


def walk(
    graph: Graph,
    scoring: Scoring,
    starts: Sequence[str],
    ends: Sequence[str],
    limits: WalkLimits,
    slack: float = RIVAL_SLACK,
) -> Walk:
    """Searches from both sides, and joins the two trees wherever they hold the same unitig."""
    start_nodes, end_nodes = locate_kmers(graph, starts), locate_kmers(graph, list(map(dna.reverse_complement, ends)))
    if not start_nodes or not end_nodes:
        return Walk([], "no_start")
    forward = grow_tree(graph, scoring, start_nodes, limits, end_nodes[0][0] ^ 1, slack)
    backward = grow_tree(graph, scoring, end_nodes, limits, start_nodes[0][0] ^ 1, slack)
    paths: list[Path] = []
    too_long = False
    joined = list(_joined_paths(graph, forward, backward, slack))
    for path in joined:
        if len(path.bases) > limits.max_length + 2 * graph.k:
            too_long = True
        elif not any(are_alike(path.bases, kept.bases, limits.min_identity) for kept in paths):
            paths.append(path)
    is_full = [len(tree.segments) >= limits.max_nodes for tree in (forward, backward)]
    is_far = [tree.length_after.max() > limits.max_length for tree in (forward, backward)]
    if paths:
        return Walk(paths, is_partial=any(is_full) or len(joined) == _MOST_RIVALS_TRIED)
    if not too_long and not all(full or far for full, far in zip(is_full, is_far, strict=True)):
        return Walk([], "dead_end")
    return Walk([], "too_many_nodes" if any(is_full) and not too_long else "too_long")


def grow_tree(
    graph: Graph,
    scoring: Scoring,
    roots: Sequence[tuple[int, int]],
    limits: WalkLimits,
    goal: int = NO_SEGMENT,
    slack: float = 0,
) -> Tree:
    size = max(limits.max_nodes, len(roots))
    segments, offsets, parents, lengths = np.empty((4, size), np.int64)
    tree = Tree(segments, offsets, parents, np.empty(size), np.empty(size), lengths)
    tree.segments[: len(roots)], tree.offsets[: len(roots)] = zip(*roots, strict=True)
    frontier = Frontier(np.empty(size, np.int64), np.full(2 << size.bit_length(), NO_SEGMENT))
    size = explore(graph.topology, scoring, Bounds(limits.max_length, goal, slack), len(roots), tree, frontier)
    return Tree._make(column[:size] for column in tree)


def lineage(tree: Tree, entry: int) -> list[int]:
    """The entries from a root down to this one."""
    entries = []
    while entry != NO_PARENT:
        entries.append(entry)
        entry = int(tree.parents[entry])
    return entries[::-1]


def locate_kmers(graph: Graph, kmers: Sequence[str]) -> list[tuple[int, int]]:
    found = graph.trace(dna.encode("N".join(kmers)))
    nodes = zip(found.segments[:: graph.k + 1].tolist(), found.offsets[:: graph.k + 1].tolist(), strict=True)
    return [node for node in nodes if node[0] != NO_SEGMENT]


def _meetings(forward: Tree, backward: Tree) -> list[tuple[float, int, int]]:
    """(cost, forward entry, backward entry) for each unitig that both trees hold, cheapest first."""
    order = np.argsort(backward.segments ^ 1, kind="stable")
    low, high = ((backward.segments[order] ^ 1).searchsorted(forward.segments, side) for side in ("left", "right"))
    ahead = np.arange(len(low)).repeat(high - low)
    behind = order[np.arange(len(ahead)) + (high - (high - low).cumsum()).repeat(high - low)]
    costs = np.minimum(
        forward.cost_after[ahead] + backward.cost_before[behind],
        forward.cost_before[ahead] + backward.cost_after[behind],
    )
    return sorted(zip(costs.tolist(), ahead.tolist(), behind.tolist(), strict=True))


def _joined_paths(graph: Graph, forward: Tree, backward: Tree, slack: float) -> Iterator[Path]:
    """The cheapest path, then the cheapest through each unitig that no path so far has used."""
    used: set[int] = set()
    ceiling, tried = np.inf, 0
    for cost, ahead, behind in _meetings(forward, backward):
        if cost >= ceiling or tried == _MOST_RIVALS_TRIED:
            return
        if forward.segments[ahead] in used:
            continue
        first_half, second_half = lineage(forward, ahead), lineage(backward, behind)
        segments = [*forward.segments[first_half].tolist(), *(backward.segments[second_half[-2::-1]] ^ 1).tolist()]
        bases = graph.spell_path(segments, int(forward.offsets[first_half[0]]), int(backward.offsets[second_half[0]]))
        if len(bases) >= graph.k:  # otherwise the end lies before the start in one unitig
            used.update(segments)
            ceiling, tried = min(ceiling, cost + slack), tried + 1
            yield Path(bases, cost)
