import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from junctura.microinversions.depth import BIN, Depth

LENGTH, READ = 400, 60


@given(st.lists(st.lists(st.tuples(st.integers(0, LENGTH - READ), st.sampled_from([1, 200, 70_000])), max_size=4)))
def test_spanning_reads_are_counted_exactly_at_any_depth_and_across_shards(shards):
    whole = Depth.for_text(LENGTH)
    for stacks in shards:
        part = Depth.for_text(LENGTH)
        for start, copies in stacks:
            part.add_reads(np.full(copies, start), np.full(copies, start + READ))
        whole.absorb(part)
    starts = np.arange(0, LENGTH - 3 * BIN, BIN)
    expected = [
        sum(copies for stacks in shards for at, copies in stacks if at <= start and start + 3 * BIN <= at + READ)
        for start in starts
    ]
    assert whole.spanning(starts + 1, starts + 3 * BIN - 1).tolist() == expected
