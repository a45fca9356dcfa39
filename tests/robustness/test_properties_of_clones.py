"""What holds for the calls from clones, whatever was planted."""

import random
from dataclasses import replace

import pysam
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from junctura.simulation.rearrangements import Rearrangement
from support.clones import KB, SMALL_MOLECULES, cluster, reconstruct, simulate

pytestmark = pytest.mark.slow

LENGTHS = {"one": 350 * KB, "two": 100 * KB}
CROWDED = replace(SMALL_MOLECULES, pools=500)  # so that chance gives split clones too, and there are ties to break

rearrangements = st.builds(
    Rearrangement,
    st.sampled_from(["INV", "DEL", "DUP:TANDEM"]),
    st.just("one"),
    st.integers(60 * KB, 120 * KB),
    st.integers(220 * KB, 290 * KB),
    st.sampled_from([(0, 1), (1,)]),
)


def shuffled(source, path, seed):
    with pysam.AlignmentFile(str(source)) as old:
        header, reads = old.header.to_dict() | {"HD": {"VN": "1.6", "SO": "unsorted"}}, list(old)
    with pysam.AlignmentFile(str(path), "wb0", header=header) as new:
        for read in random.Random(seed).sample(reads, len(reads)):
            new.write(read)
    return path


@settings(max_examples=3, phases=[Phase.generate])
@given(rearrangements, st.integers(0, 1 << 16), st.integers(2, 3), st.integers(2, 4))
def test_calls_do_not_depend_on_the_order_of_reads_or_on_threads_memory_or_shards(
    tmp_path_factory, planted, seed, threads, shards
):
    folder = tmp_path_factory.mktemp("clones")
    bam = simulate(folder / "sorted.bam", LENGTHS, [planted], CROWDED, seed)
    reconstruct(folder / "whole", bam, "-t", 1)
    expected = cluster(folder / "whole", folder / "whole.clones", "-t", 1)["calls"]
    assert [call["type"] for call in expected if not call["filters"]] == [planted.type]

    unsorted, numbers = shuffled(bam, folder / "unsorted.bam", seed), range(shards, 0, -1)
    for number in numbers:
        reconstruct(folder / f"s{number}", unsorted, "--shard", f"{number}/{shards}", "-t", threads, "--memory", "1M")
    parts = [folder / f"s{number}.clones" for number in numbers]
    assert cluster(folder / "parts", *parts, "-t", threads)["calls"] == expected
