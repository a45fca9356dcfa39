import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from junctura.clones import rows
from junctura.clones.reconstruction.chaining import ChainRule, chain, in_pool_order


def chained(fragments, rule):
    """`fragments` are (pool, start, length, is ambiguous)."""
    packed = [
        (p, s << rows.START_SHIFT | n << rows.LENGTH_SHIFT | rows.IS_PAIR | unsure) for p, s, n, unsure in fragments
    ]
    return np.column_stack(chain(in_pool_order(np.array(packed, np.int64).reshape(-1, 2)), rule)).tolist()


def chained_slowly(fragments, rule):
    chains = []
    for pool, start, length, unsure in sorted(f for f in fragments if f[2] <= rule.longest_fragment):
        if not chains or chains[-1][0] != pool or start > max(end for _, end, _ in chains[-1][1]) + rule.extension:
            chains.append((pool, []))
        chains[-1][1].append((start, start + length, unsure))
    clones = []
    for pool, members in chains:
        covered = {base for start, end, _ in members for base in range(start, end)}
        best = max(len(covered & set(range(start, start + rule.window))) for start, _, _ in members)
        starts, ends = {m[0] for m in members if not m[2]}, {m[1] for m in members if not m[2]}
        if len(starts) >= rule.min_fragments and max(ends) - min(starts) >= rule.window and best >= rule.covered:
            clones.append([pool, min(starts), max(ends), len(starts)])
    return clones


@given(
    st.lists(st.tuples(st.sampled_from([-5, 7]), st.integers(0, 300), st.integers(1, 25), st.booleans()), min_size=25),
    st.builds(
        ChainRule,
        st.just(22),
        st.integers(0, 30),
        st.integers(1, 40),
        st.integers(0, 30),
        st.integers(1, 3),
        st.just(False),
        st.just(0),
    ),
)
def test_chains_match_the_obvious_method(fragments, rule):
    assert chained(fragments, rule) == chained_slowly(fragments, rule)


def clone(rng, start, end, spacing):
    return [(1, int(at), 500, False) for at in rng.integers(start, end - 500, (end - start) // spacing)]


def test_two_clones_of_a_pool_that_overlap_are_parted():
    rng, rule = np.random.default_rng(1), ChainRule(800, 1_500, 6_500, 3_250, 2, True)
    found = chained(clone(rng, 0, 150_000, 60) + clone(rng, 110_000, 240_000, 80), rule)
    assert [end for row in found for end in row[1:3]] == pytest.approx([0, 150_000, 110_000, 240_000], abs=2_000)
    assert sum(len(chained(clone(rng, 0, 250_000, 60), rule)) for _ in range(100)) <= 101


def test_a_gap_is_bridged_to_a_run_of_fragments_but_not_to_a_stray():
    rng, rule = np.random.default_rng(1), ChainRule(800, 1_500, 6_500, 3_250, 2, bridge=10_000)
    fragments = clone(rng, 0, 30_000, 60) + clone(rng, 36_000, 39_000, 60) + [(1, 45_000, 500, False)]
    assert [row[2] for row in chained(fragments, rule)] == pytest.approx([39_000], abs=500)
    assert [row[2] for row in chained(fragments, rule._replace(bridge=0))] == pytest.approx([30_000], abs=500)
