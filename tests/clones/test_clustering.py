import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from junctura.clones.clustering.chance import log_poisson_tail
from junctura.clones.clustering.cliques import intersections, quasi_clique
from junctura.clones.clustering.stretches import Stretches
from junctura.clones.settings import ClusterSettings


def random_graph(rng, nodes, density):
    upper = np.triu(rng.random((nodes, nodes)) < density, 1)
    return upper | upper.T


def is_quasi_clique(graph, nodes):
    degrees = graph[np.ix_(nodes, nodes)].sum(axis=1)
    return degrees.min() >= 0.6 * (len(nodes) - 1) and degrees.sum() >= 0.5 * len(nodes) * (len(nodes) - 1)


def test_quasi_cliques_are_valid_and_near_the_largest():
    rng, found, possible = np.random.default_rng(1), 0, 0
    for _ in range(30):
        graph = random_graph(rng, 8, 0.5)
        clique = quasi_clique(graph, ClusterSettings())
        assert is_quasi_clique(graph, clique)
        assert clique.tolist() == quasi_clique(graph, ClusterSettings()).tolist()
        found += len(clique)
        possible += next(
            n for n in range(8, 0, -1) if any(is_quasi_clique(graph, c) for c in combinations(range(8), n))
        )
    assert found >= 0.8 * possible  # the search is a heuristic


def test_a_planted_quasi_clique_is_found_among_strays():
    rng = np.random.default_rng(2)
    graph = random_graph(rng, 100, 0.05)
    graph[:30, :30] = random_graph(rng, 30, 0.9)
    assert quasi_clique(graph, ClusterSettings()).tolist() == list(range(30))


def test_boxes_are_joined_only_if_they_meet_in_both_directions():
    lows = np.array([[0, 0], [10, 10], [5, 30]])
    assert np.argwhere(intersections(lows, lows + 10)).tolist() == [[0, 1], [1, 0]]


@given(st.lists(st.tuples(st.integers(0, 80), st.integers(1, 15)), max_size=6), st.integers(0, 100), st.integers(0, 20))
def test_squeezing_counts_the_bases_outside_the_stretches(intervals, place, margin):
    starts, lengths = np.array(intervals, np.int64).reshape(-1, 2).T
    stretches, inside = Stretches(starts, starts + lengths), {s + i for s, n in intervals for i in range(n)}

    def outside(low, high):
        return len(set(range(low, high)) - inside)

    assert stretches.squeezed(np.array([place])).tolist() == [outside(0, place)]
    assert stretches.covered(0, place) == place - outside(0, place)
    low, high = stretches.widened(place, place, margin)
    assert outside(low, place) == outside(place, high) == margin
    assert low - 1 not in inside and high not in inside


@pytest.mark.parametrize(("count", "mean"), [(1, 0.01), (2, 0.03), (5, 2.0), (40, 0.2), (3, 3.5)])
def test_the_poisson_tail_is_a_close_upper_bound(count, mean):
    exact = math.log10(sum(math.exp(k * math.log(mean) - mean - math.lgamma(k + 1)) for k in range(count, 200)))
    assert exact <= log_poisson_tail(count, mean) <= exact + 0.2
