"""Whose reads a file holds, what its pools are, and how its mates lie."""

import pysam
import pytest

from junctura.clones.clone_file import open_clone_file
from junctura.simulation.rearrangements import Rearrangement
from support.clones import KB, bed_rows, reconstruct, rewrite, sam_pair, simulate
from support.running import refusal


def clone(start, tags, length=400):
    """Ten pairs that span 9,400 bases."""
    return [line for i in range(10) for line in sam_pair(f"r{start + i}", start + 1_000 * i, tags, length=length)]


def write(path, lines, groups):
    """`groups` are (ID, SM, LB)."""
    header = "@SQ\tSN:one\tLN:5000000\n" + "".join("@RG\tID:{}\tSM:{}\tLB:{}\n".format(*group) for group in groups)
    path.with_suffix(".sam").write_text(header + "\n".join(lines) + "\n")
    pysam.view("-b", "--no-PG", "-o", str(path), str(path.with_suffix(".sam")), catch_stdout=False)
    return path


def clones_by_sample(document):
    return {sample["name"]: sample["clones"] for sample in document["samples"]}


def test_each_sm_tag_is_a_sample(tmp_path):
    lines = [*clone(0, "BX:Z:AA-1\tRG:Z:m"), *clone(9_000, "BX:Z:AA-1\tRG:Z:d"), *clone(900_000, "BX:Z:CC-1\tRG:Z:d")]
    bam = write(tmp_path / "x.bam", lines, [("m", "mum", "1"), ("d", "dad", "2")])
    both = reconstruct(tmp_path / "p", bam)
    assert (clones_by_sample(both), both["counts"]["reads"]) == ({"mum": 1, "dad": 2}, 60)
    dad = reconstruct(tmp_path / "p", "--sample", "dad", bam)
    assert (clones_by_sample(dad), dad["warnings"][0]) == (
        {"dad": 2},
        f"{bam} also holds reads of mum, which are left out",
    )
    assert "(mum, dad) are treated as one" in reconstruct(tmp_path / "p", "--sample", "all", bam)["warnings"][0]
    assert "given for two samples" in refusal(
        tmp_path, "reconstruct-clones", "--sample", "a", bam, "--sample", "b", bam, status=2
    )


def test_sm_tags_that_name_pools_are_one_sample(tmp_path):
    lines = [line for pool in range(3) for line in clone(pool * 500 * KB, f"RG:Z:{pool}")]
    bam = write(tmp_path / "x.bam", lines, [(pool, f"pool{pool}", "lib") for pool in range(3)])
    assert clones_by_sample(reconstruct(tmp_path / "p", bam)) == {"sample": 3}


@pytest.mark.parametrize("files", [1, 2, 4])
def test_the_lanes_of_a_library_are_one_pool(tmp_path, files):
    """Each lane has a half of its pool's clone, and a file has all lanes, those of one number, or just one."""
    lanes = [
        (f"{pool}.{lane}", pool, start + 10_000 * lane)
        for pool, start in (("A", 0), ("B", 700 * KB))
        for lane in (0, 1)
    ]
    bams = []
    for number in range(files):
        own = lanes[number::files]
        lines = [line for group, _, start in own for line in clone(start, f"RG:Z:{group}")]
        bams.append(write(tmp_path / f"{number}.bam", lines, [(group, "s", pool) for group, pool, _ in own]))
    reconstruct(tmp_path / "p", *bams, "--preset", "linked")
    assert bed_rows(tmp_path / "p") == [("one", 0, 19_400, "A"), ("one", 700_000, 719_400, "B")]


def test_a_small_library_of_longer_fragments_keeps_its_clones(tmp_path):
    lengths = [400] * 9 + [3_000]
    lines = [line for i, length in enumerate(lengths) for line in clone(i * 100 * KB, f"BX:Z:{i}", length)]
    reconstruct(tmp_path / "p", write(tmp_path / "x.bam", lines, []))
    assert [end - start for _, start, end, _ in bed_rows(tmp_path / "p")] == [9_000 + length for length in lengths]


def test_libraries_of_one_file_may_differ_in_orientation(tmp_path):
    ends = [line for i in range(8) for line in clone(i * 100 * KB, f"BX:Z:e{i}\tRG:Z:ends")]
    starts = (i * 100 * KB + 1_000 * pair for i in range(6) for pair in range(10))
    jumps = [
        line
        for at in starts
        for line in sam_pair(f"j{at}", at, f"BX:Z:j{at // (100 * KB)}\tRG:Z:jumps", flags=(83, 163), length=900)
    ]
    bam = write(tmp_path / "x.bam", ends + jumps, [(name, "s", name) for name in ("ends", "jumps")])
    assert reconstruct(tmp_path / "p", bam)["counts"]["fragments"] == 80 + 60
    assert {(pool[0], end - start) for _, start, end, pool in bed_rows(tmp_path / "p")} == {("e", 9_400), ("j", 9_900)}


@pytest.mark.parametrize("form", ["bam", "sam"])
def test_a_file_that_is_sorted_by_barcode(tmp_path, monkeypatch, form):
    monkeypatch.setattr("junctura.clones.reconstruction.file_start.HEAD_BYTES", 500)
    lines = clone(0, "RG:Z:1\tBX:Z:A01C02B03D04") + clone(90_000, "RG:Z:1") + clone(300_000, "RG:Z:2")
    bam = write(tmp_path / "x.bam", lines, [("1", "s", "l"), ("2", "s", "l")])
    pysam.sort("-t", "BX", *["--no-PG"] * (form == "bam"), "-O", form, "-o", str(tmp_path / "sorted"), str(bam))
    reconstruct(tmp_path / "p", tmp_path / "sorted")
    assert bed_rows(tmp_path / "p") == [("one", 0, 9_400, "A01C02B03D04")]


@pytest.mark.parametrize("turned", [(True, True), (False, True), (True, False)])
def test_every_orientation_gives_the_clones_and_read_ends_of_an_ordinary_library(tmp_path, turned):
    def turn(read):
        read.flag ^= 16 * turned[read.is_read2] + 32 * turned[read.is_read1]

    def is_whole(read):
        return read.cigarstring == "100M"

    def far_ends(prefix):
        return open_clone_file(prefix.with_suffix(".clones")).samples[0].read_ends.tolist()

    bam = simulate(tmp_path / "x.bam", {"one": 300 * KB}, [Rearrangement("INV", "one", 80 * KB, 220 * KB)])
    usual = reconstruct(tmp_path / "usual", rewrite(bam, tmp_path / "usual.bam", is_whole))
    other = reconstruct(tmp_path / "other", rewrite(bam, tmp_path / "other.bam", is_whole, turn))
    assert "the mates of a library" in other["warnings"][0]
    assert other["samples"][0]["library"] == usual["samples"][0]["library"]
    assert other["counts"] == usual["counts"]
    assert far_ends(tmp_path / "other") == far_ends(tmp_path / "usual") != []
