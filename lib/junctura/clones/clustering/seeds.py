"""Finds the split clones that others agree with, without comparing split clones with each other.

A split clone is a point: the edges of its two pieces. The points are counted in the cells of four grids, shifted so
that any points within the tolerance of each other share a cell in one of them.
"""

import math
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from junctura.arrays import Flags, Floats, Ints
from junctura.clones.clustering.chance import log_poisson_tail
from junctura.clones.clustering.evidence import CohortEvidence
from junctura.clones.clustering.pieces import LEFT, RIGHT, Sides, expanded
from junctura.clones.thresholds import UNLIKELY
from junctura.runtime.progress import progress
from junctura.runtime.threads import ordered_map

PAIRS_AT_ONCE = 1 << 19  # of pieces; it bounds the memory
_SCATTER = -0x61C8864680B583EB  # a cell's two numbers become one key; a collision costs only time


class Seed(NamedTuple):
    support: int
    sides: Sides
    lower: int
    upper: int


def find_seeds(evidence: CohortEvidence, threads: int) -> list[Seed]:
    """Those with the most support first."""
    blocks = [(side, block) for side in (LEFT, RIGHT) for block in _blocks(evidence, side)]
    found = ordered_map(lambda item: _seeds_in(evidence, *item), blocks, threads)
    support: dict[tuple[Sides, int, int], int] = {}
    for seeds in progress(found, "finding split clones", len(blocks)):
        for seed in seeds:
            support[seed[1:]] = max(support.get(seed[1:], 0), seed.support)
    edges = evidence.pieces.edges

    def rank(seed: Seed) -> tuple[int, Sides, int, int]:
        return -seed.support, seed.sides, edges[seed.sides[0], seed.lower], edges[seed.sides[1], seed.upper]

    return sorted((Seed(count, *key) for key, count in support.items()), key=rank)


def _blocks(evidence: CohortEvidence, side: int) -> Iterator[Ints]:
    """Runs of lower pieces along the genome. They overlap by a cell, so every cell is whole in one of them."""
    pieces = evidence.pieces
    pairs = np.cumsum(pieces.later_in_pool[pieces.order[side]])
    cuts = np.flatnonzero(np.diff(pairs // PAIRS_AT_ONCE, prepend=-1))
    for first, stop in pairwise([*cuts.tolist(), len(pairs)]):
        places = pieces.sorted[side, [first, stop - 1]]
        yield pieces.between(side, places[0], places[1] + 2 * evidence.scale.tolerance)


def _seeds_in(evidence: CohortEvidence, side: int, block: Ints) -> list[Seed]:
    pieces, tolerance = evidence.pieces, evidence.scale.tolerance
    rows, upper = expanded(block + 1, pieces.later_in_pool[block])
    fits = pieces.could_be_one_clone(block[rows], upper)
    split_clones = np.column_stack([block[rows[fits]], upper[fits]])
    seeds = []
    for sides in ((side, LEFT), (side, RIGHT)):
        points = evidence.edges_of(sides, split_clones)
        apart = np.flatnonzero(points[:, 1] - points[:, 0] > 2 * tolerance)
        if not len(apart):
            continue
        support = _support(evidence, sides, split_clones.take(apart, axis=0), points.take(apart, axis=0))
        chosen = split_clones[apart[support > 0]].tolist()
        seeds += [Seed(count, sides, *pair) for count, pair in zip(support[support > 0].tolist(), chosen, strict=True)]
    return seeds


def _support(evidence: CohortEvidence, sides: Sides, split_clones: Ints, points: Ints) -> Ints:
    """For each point, the count of its fullest cell, or 0 if none of its cells is worth a look."""
    tolerance, least = evidence.scale.tolerance, evidence.min_clones
    low, high = points[:, 0].min() - 2 * tolerance, points[:, 0].max() + 2 * tolerance
    reads = evidence.reads.within(sides, np.array([low, 0]), np.array([high, np.iinfo(np.int64).max]))
    half_cells, read_half_cells = (points // tolerance).T.copy(), (reads.squeezed // tolerance).T
    support = np.zeros(len(points), np.int64)
    for shift in product((0, 1), repeat=2):
        keys, read_keys = _cell_keys(half_cells, shift), _cell_keys(read_half_cells, shift)
        ordered = np.sort(keys)
        crowd = max(least, 2)
        wanted = ordered[crowd - 1 :][ordered[crowd - 1 :] == ordered[: max(len(ordered) - crowd + 1, 0)]]
        near = np.flatnonzero(_among(keys, np.r_[wanted, read_keys] if least == 1 else wanted))
        counts = ordered.searchsorted(keys[near], "right") - ordered.searchsorted(keys[near])
        is_vouched = _among(keys[near], read_keys) | _at_duplicons(evidence, sides, split_clones[near])
        # Alone, the better junction of an inversion must bear half of a search through all pairs of cells.
        bar = np.where(is_vouched, UNLIKELY, -math.log10(evidence.cells))
        is_worthy = log_poisson_tail(counts, _by_chance(evidence, sides, half_cells[:, near], shift)) <= bar
        support[near] = np.maximum(support[near], counts * is_worthy)
    return support


def _by_chance(evidence: CohortEvidence, sides: Sides, half_cells: Ints, shift: tuple[int, ...]) -> Floats:
    """The split clones expected in each cell. It is four times a junction's window, so only half of them count."""
    pieces, tolerance = evidence.pieces, evidence.scale.tolerance
    expected = np.full(half_cells.shape[1], pieces.joint_sharing / 2)
    for side, halves, offset in zip(sides, half_cells, shift, strict=True):
        lows = ((halves + offset & -2) - offset) * tolerance
        expected *= pieces.sorted[side].searchsorted(lows + 2 * tolerance) - pieces.sorted[side].searchsorted(lows)
    return expected


def _cell_keys(half_cells: Ints, shift: tuple[int, ...]) -> Ints:
    return ((half_cells[0] + shift[0] >> 1) * _SCATTER + (half_cells[1] + shift[1] >> 1)) * _SCATTER


def _among(keys: Ints, wanted: Ints) -> Flags:
    """np.isin for hashes. A table of their top bits spares nearly all keys the search."""
    table = np.zeros(1 << 20, bool)
    table[wanted >> 44] = True
    found = table[keys >> 44]
    found[found] = np.isin(keys[found], wanted)
    return found


def _at_duplicons(evidence: CohortEvidence, sides: Sides, split_clones: Ints) -> Flags:
    edges, tolerance = evidence.pieces.edges[np.array(sides), split_clones], evidence.scale.tolerance
    return np.asarray(evidence.duplicons.touches(edges - tolerance, edges + tolerance).all(axis=1))
