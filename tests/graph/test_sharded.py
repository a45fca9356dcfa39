"""A graph that is built in separate jobs, against one that is built in one."""

from pathlib import Path

import pytest

import junctura
from support.files import random_dna
from support.running import refusal, run
from support.samples import load, reads_of

FIXTURES = Path(__file__).parents[1] / "fixtures"
GENOME = {"c": random_dna(20_000, "sharded") + "AC" * 100}


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reads")
    lanes = [reads_of(folder / f"lane{seed}", GENOME, seed=seed, depth=15) for seed in (1, 2, 3)]
    (folder / "empty.fq").touch()
    return ["--sample", "a b", *lanes[0], *lanes[1], folder / "empty.fq", "--sample", "c", *lanes[2]]


def in_shards(folder, step, count, inputs, *flags):
    for index in range(1, count + 1):
        run(step, *inputs, "--shard", f"{index}/{count}", "-o", folder / f"p{index}", *flags)
    return sorted(folder.glob("*.bins" if step == "graph-partition" else "*.fragments"), reverse=True)


@pytest.mark.parametrize(("readers", "counters", "flags"), [(1, 3, []), (2, 1, ["--min-count", "1,auto"]), (7, 2, [])])
def test_the_graph_is_that_of_one_job(samples, tmp_path, readers, counters, flags):
    run("build-graph", *samples, *flags, "--gfa", "-o", tmp_path / "whole")
    bins = in_shards(tmp_path, "graph-partition", readers, samples, *flags)
    run("graph-join", *in_shards(tmp_path, "graph-count", counters, bins), "--gfa", "-o", tmp_path / "joined")
    for suffix in (".graph", ".graph.json", ".gfa"):
        assert (tmp_path / f"joined{suffix}").read_bytes() == (tmp_path / f"whole{suffix}").read_bytes()


def test_threads_and_memory_change_no_file(samples, tmp_path):
    contents = []
    for folder, flags in ((tmp_path / "a", ["-t", 1]), (tmp_path / "b", ["-t", 3, "--memory", "1M"])):
        bins = in_shards(folder, "graph-partition", 2, samples, *flags)
        contents.append([path.read_bytes() for path in (*bins, *in_shards(folder, "graph-count", 1, bins, *flags))])
    assert contents[0] == contents[1]


def test_shards_that_do_not_make_one_build_are_refused(samples, tmp_path):
    second, first = in_shards(tmp_path, "graph-partition", 2, samples)
    assert "shard 2/2 of its run is missing" in refusal(tmp_path, "graph-count", first)
    assert "shard 1/2 is given twice" in refusal(tmp_path, "graph-count", first, second, first)
    assert "expected a fragments file" in refusal(tmp_path, "graph-join", first)
    swapped = [*samples[:2], *samples[-2:], *samples[4:-2], *samples[2:4]]
    for other, cause in (
        ([*samples, "-k", 25], "another -k"),
        ([*samples, "--population"], "another --population"),
        (swapped, "from other reads"),
    ):
        run("graph-partition", *other, "--shard", "2/2", "-o", tmp_path / "other")
        assert cause in refusal(tmp_path, "graph-count", first, tmp_path / "other.bins")
    content = bytearray(second.read_bytes())
    content[-100] ^= 1
    second.write_bytes(content)
    assert f"{second}, array" in refusal(tmp_path, "graph-count", first, second)


def test_the_first_formats_still_give_their_graph(tmp_path):
    """Both hold the first 200 bases of v1.reference.fa."""
    run("graph-count", FIXTURES / "v1.bins", "-o", tmp_path / "p")
    bases = "".join((FIXTURES / "v1.reference.fa").read_text().split()[1:])[:200]
    for fragments in (tmp_path / "p.fragments", FIXTURES / "v1.fragments"):
        run("graph-join", fragments, "-o", tmp_path / "p")
        assert load(tmp_path / "p", "graph")["counts"]["unitigs"] == 1
        assert junctura.open_graph(tmp_path / "p.graph").counts(bases)[:, 0].tolist() == [1] * 170
