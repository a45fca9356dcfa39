"""Pairs of split clones, one for each junction of an inversion, as in dipSeq."""

import numpy as np

from junctura.arrays import Ints
from junctura.clones.clustering.cliques import intersections, quasi_clique
from junctura.clones.clustering.evidence import CohortEvidence
from junctura.clones.clustering.junctions import Junction
from junctura.clones.clustering.pieces import LEFT, RIGHT

_MOST_PAIRED = 24  # split clones of a junction; those beyond add no knowledge of the breakpoints


def consistent_clones(evidence: CohortEvidence, left: Junction, right: Junction) -> tuple[Ints, Ints] | None:
    """The split clones of the two junctions, less those whose pairs disagree with the rest. None if there is no pair.

    A pair is two split clones of different pools whose lower pieces adjoin and whose upper pieces adjoin. Its
    breakpoints lie in those two gaps. Pairs are joined where their gaps meet, and a quasi-clique of them is kept.
    """
    scale, pools = evidence.scale, evidence.pieces.pool
    all_ends = evidence.edges_of((LEFT, LEFT), left.split_clones)
    all_starts = evidence.edges_of((RIGHT, RIGHT), right.split_clones)
    tried_left = np.argsort(-all_ends.sum(axis=1), kind="stable")[:_MOST_PAIRED]
    tried_right = np.argsort(all_starts.sum(axis=1), kind="stable")[:_MOST_PAIRED]
    first, second = (grid.ravel() for grid in np.meshgrid(tried_left, tried_right))

    gaps = all_starts[second] - all_ends[first]
    adjoin = ((gaps >= -2 * scale.overshoot) & (gaps <= scale.longest_clone)).all(axis=1)
    is_pair = adjoin & (pools[left.split_clones[first, 0]] != pools[right.split_clones[second, 0]])
    first, second = first[is_pair], second[is_pair]
    if not len(first):
        return None
    graph = intersections(all_ends[first] - scale.overshoot, all_starts[second] + scale.overshoot)
    clique = quasi_clique(graph, evidence.settings)
    return (
        np.delete(left.split_clones, np.setdiff1d(tried_left, first[clique]), axis=0),
        np.delete(right.split_clones, np.setdiff1d(tried_right, second[clique]), axis=0),
    )
