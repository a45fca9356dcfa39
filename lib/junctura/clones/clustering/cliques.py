"""Finds a large quasi-clique by tabu search (after Brunato, Hoos and Battiti, 2008)."""

import numpy as np

from junctura.arrays import Flags, Ints
from junctura.clones.settings import ClusterSettings


def intersections(lows: Ints, highs: Ints) -> Flags:
    """The graph of boxes, one per row, in which two are joined if they meet."""
    joined = ~np.eye(len(lows), dtype=bool)
    for low, high in zip(lows.T, highs.T, strict=True):
        joined &= (low[:, None] <= high) & (low <= high[:, None])
    return joined


def quasi_clique(joined: Flags, settings: ClusterSettings) -> Ints:
    """Nodes of which each is joined to a share `clique_lambda` of the others, with `clique_gamma` of all edges.

    The search adds the best-joined node that keeps this true. When none does, it drops the worst-joined one, which may
    not come back for `tabu` rounds. It ends after `tabu` drops that lead to nothing larger. The seed breaks ties.
    """
    nodes, degrees = len(joined), joined.sum(axis=1)
    if not nodes or _is_dense(degrees, settings):
        return np.arange(nodes)
    preference = (degrees + np.random.default_rng(settings.seed).random(nodes)) / (nodes + 1)
    inside, neighbours_inside = np.zeros(nodes, bool), np.zeros(nodes, np.int64)
    barred_until = np.zeros(nodes, np.int64)
    best = np.empty(0, np.int64)
    round_ = vain_drops = 0
    while vain_drops <= settings.tabu:
        round_ += 1
        candidates = np.flatnonzero(_can_join(joined, inside, neighbours_inside, settings) & (barred_until <= round_))
        is_added = len(candidates) > 0
        if not is_added:
            candidates = np.flatnonzero(inside)
        if not len(candidates):
            break
        merit = neighbours_inside[candidates] + preference[candidates]
        node = candidates[merit.argmax() if is_added else merit.argmin()]
        inside[node] = is_added
        neighbours_inside += joined[node] * (1 if is_added else -1)
        if not is_added:
            barred_until[node], vain_drops = round_ + settings.tabu + 1, vain_drops + 1
        elif inside.sum() > len(best):
            best, vain_drops = np.flatnonzero(inside), 0
    return best


def _is_dense(degrees: Ints, settings: ClusterSettings) -> bool:
    others = len(degrees) - 1
    return bool(degrees.min() >= settings.clique_lambda * others and degrees.mean() >= settings.clique_gamma * others)


def _can_join(joined: Flags, inside: Flags, neighbours_inside: Ints, settings: ClusterSettings) -> Flags:
    size = int(inside.sum())
    needed = settings.clique_lambda * size
    if np.any(neighbours_inside[inside] + 1 < needed):
        return np.zeros_like(inside)
    helps_the_weak = joined[inside & (neighbours_inside < needed)].all(axis=0)
    edges = neighbours_inside[inside].sum() // 2 + neighbours_inside
    is_dense = edges >= settings.clique_gamma * size * (size + 1) / 2
    return np.asarray(~inside & (neighbours_inside >= needed) & helps_the_weak & is_dense)
