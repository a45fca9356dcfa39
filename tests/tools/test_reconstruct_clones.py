import gzip
import os
import random
import resource
import threading
from dataclasses import replace

import numpy as np
import pysam
import pytest

from junctura.clones import rows
from junctura.clones.axis import Axis
from junctura.clones.clone_file import open_clone_file
from junctura.clones.reconstruction import batches, survey
from junctura.formats.alignments.records import likely_start
from junctura.formats.alignments.stream import open_alignments
from junctura.runtime.resources import Resources
from junctura.simulation.clones import BACS, FOSMIDS, barcode, draw_clones
from junctura.simulation.rearrangements import Diploid, Rearrangement
from support.clones import CONTIGS, KB, bed_rows, cluster, reconstruct, sam_pair, simulate, write_bam
from support.files import random_dna, write_fasta
from support.running import refusal

LENGTHS = {"one": 300 * KB, "two": 250 * KB, "three": 200 * KB, "empty": 10}


@pytest.fixture(scope="module")
def linked(tmp_path_factory):
    inversion = Rearrangement("INV", "one", 80 * KB, 220 * KB)
    exchange = Rearrangement("EXCHANGE", "two", 120 * KB, 120 * KB, (0,), ("three", 90 * KB))
    return simulate(tmp_path_factory.mktemp("linked") / "linked.bam", LENGTHS, [inversion, exchange])


def molecule(start, name="r{}", tags="", **options):
    """Five pairs that span 8,400 bases."""
    return [line for i in range(5) for line in sam_pair(name.format(start + i), start + 2_000 * i, tags, **options)]


BARCODES = {
    "10x": ("r{}", "BX:Z:{}", ["ACGTACGTACGTACGT-1", "ACGTACGTACGTACGT-2"], []),
    "haplotagging": ("r{}", "BX:Z:{}", ["A01C02B03D04", "A10C20B30D40-1"], ["A01C00B03D04", "A01C02B03D00-1"]),
    "stlfr": ("r{{}}#{}", "", ["1_2_3", "10_200_30"], ["0_0_0", "12_0_3"]),
    "tellseq": ("M1:7:{{}}:{}", "", ["ACGTACGTACGTACGTAA", "TTGTACGTACGTACGTAA"], ["ACGTACGTNCGTACGTAA"]),
}


@pytest.mark.parametrize("kind", BARCODES)
def test_barcodes_are_detected_and_unread_ones_make_no_clone(tmp_path, kind):
    name, tag, good, unread = BARCODES[kind]
    lines = []
    for rank, code in enumerate(good + unread):
        lines += molecule(1_000 + rank, name if tag else name.format(code), tag.format(code))
    lines += molecule(500_000, name if tag else name.format(good[0]), f"{tag.format(good[0])}\tVX:i:0".strip())
    (sample,) = reconstruct(tmp_path / "p", write_bam(tmp_path / "x.dat", lines))["samples"]
    assert sample["pool_kinds"] == [kind]
    assert bed_rows(tmp_path / "p") == [("one", 1_000 + rank, 9_400 + rank, code) for rank, code in enumerate(good)]
    assert sample["counts"]["fragments_without_pool"] == 5 * (len(unread) + 1)


def test_another_barcode_tag_is_found_behind_tags_of_every_type(tmp_path):
    tags = "XB:B:s,1,2,3\tXF:f:1.5\tXC:A:c\tXH:H:1AE3\tXI:i:70000\tCB:Z:cell_0"
    reconstruct(tmp_path / "p", write_bam(tmp_path / "x.bam", molecule(0, tags=tags)), "--barcode-tag", "CB")
    assert bed_rows(tmp_path / "p") == [("one", 0, 8_400, "cell_0")]


def test_duplicates_and_pairs_without_a_mate_position_are_counted_and_skipped(tmp_path):
    tag = "BX:Z:AAAA-1"
    lines = molecule(1_000, tags=tag) + sam_pair("copy", 11_000, tag, flags=(99 + 1024, 147 + 1024))
    lines += [f"lone\t65\tone\t12000\t60\t100M\t*\t0\t0\t*\t*\t{tag}", f"lost\t77\t*\t0\t0\t*\t*\t0\t0\t*\t*\t{tag}"]
    counts = reconstruct(tmp_path / "p", write_bam(tmp_path / "x.bam", lines))["counts"]
    assert [counts[name] for name in ("reads", "duplicate_reads", "reads_without_mate", "unmapped_reads")] == [
        14,
        2,
        1,
        1,
    ]
    assert bed_rows(tmp_path / "p") == [("one", 1_000, 9_400, "AAAA-1")]


def test_discordant_reads_alternatives_and_split_reads_are_kept(tmp_path):
    tag = "BX:Z:AAAA-1"
    lines = [
        f"far\t65\tone\t1001\t60\t100M\ttwo\t5001\t0\t*\t*\t{tag}",
        f"far\t129\ttwo\t5001\t0\t100M\tone\t1001\t0\t*\t*\t{tag}\tXA:Z:one,-90001,100M,1;two,+7001,100M,9;gone,+1,9M,0;",
        f"far\t385\ttwo\t70001\t0\t50M2D50M\tone\t1001\t0\t*\t*\t{tag}\tNM:i:2",
        f"cut\t0\tone\t2001\t60\t63M37S\t*\t0\t0\t*\t*\t{tag}\tSA:Z:one,300001,-,40M60S,60,0;",
    ]
    reconstruct(tmp_path / "p", write_bam(tmp_path / "x.bam", lines))
    file = open_clone_file(tmp_path / "p.clones")
    ends = file.samples[0].read_ends[:, 1].tolist()
    found = {(*Axis(file.contigs).locate(end >> rows.PLACE_SHIFT), end & 0xFF, end >> 8 & 0xFF) for end in ends}
    unsure_second = rows.IS_SECOND | rows.IS_AMBIGUOUS
    assert found == {
        (0, 1_100, 0, 0),
        (1, 5_100, unsure_second, 0),
        (0, 90_000, unsure_second | rows.IS_ALTERNATIVE | rows.IS_START, 0),
        (1, 70_102, unsure_second | rows.IS_ALTERNATIVE, 0),
        (0, 2_060, rows.IS_SPLIT, 3),  # both parts claim three bases
        (0, 300_040, rows.IS_SPLIT | rows.IS_SECOND, 3),
    }


@pytest.mark.parametrize(("library", "preset"), [(BACS, "bac"), (FOSMIDS, "fosmid")])
def test_planted_clones_and_their_library_are_recovered(tmp_path, library, preset):
    lengths, library = {"one": 40 * library.clone_mean}, replace(library, physical_depth=1.5, pools=60)
    bam = simulate(tmp_path / "x.bam", lengths, library=library, pool_tag="RG")
    (sample,) = reconstruct(tmp_path / "p", bam)["samples"]
    assert (sample["pool_kinds"], sample["library"]["preset"]) == (["read-group"], preset)
    assert sample["library"]["fragment_mean"] == pytest.approx(library.fragment_mean, abs=3)
    assert sample["library"]["fragment_sd"] == pytest.approx(library.fragment_sd, abs=3)
    assert sample["clone_length"]["mean"] == pytest.approx(library.clone_mean, rel=0.1)
    assert sum(pool["clones"] for pool in sample["pool_list"]) == sample["clones"]

    planted, found = draw_clones(np.random.default_rng(1), Diploid(lengths, []), library), bed_rows(tmp_path / "p")
    hits = [
        any(
            name == barcode(pool) and abs(a - start % lengths["one"]) + abs(b - a - end + start) < KB
            for _, a, b, name in found
        )
        for pool, start, end in zip(*planted, strict=True)
    ]
    assert np.mean(hits) >= 0.95


def test_the_file_does_not_depend_on_threads_memory_order_or_form(tmp_path, linked, monkeypatch):
    monkeypatch.setattr(survey, "SURVEYED_FRAGMENTS", 3_000)
    expected = reconstruct(tmp_path / "p", linked, "-t", 1)["clones"]
    monkeypatch.setattr(batches, "TABLE_ROWS", 500)
    assert (
        reconstruct(tmp_path / "p", linked, "-t", 3, "--memory", "1M", "--tmp-dir", tmp_path / "new")["clones"]
        == expected
    )

    pysam.sort("-n", "-o", str(tmp_path / "by_name.bam"), str(linked))
    (tmp_path / "gzip.bam").write_bytes(gzip.compress(gzip.decompress(linked.read_bytes()), 1))
    with pysam.BGZFile(str(tmp_path / "straddling.bam"), "wb", None) as file:
        file.write(gzip.decompress(linked.read_bytes()))
    pysam.view("-h", "-o", str(tmp_path / "text.sam"), str(linked), catch_stdout=False)
    os.mkfifo(tmp_path / "pipe")
    threading.Thread(target=(tmp_path / "pipe").write_bytes, args=[linked.read_bytes()], daemon=True).start()
    for name in ("pipe", "by_name.bam", "gzip.bam", "straddling.bam", "text.sam"):
        assert reconstruct(tmp_path / "p", tmp_path / name)["clones"] == expected, name


@pytest.mark.parametrize("guess", [0, 1_001, 1 << 30])
def test_wrong_guesses_at_where_records_start_change_nothing(tmp_path, linked, monkeypatch, guess):
    expected = reconstruct(tmp_path / "p", linked)
    with pysam.BGZFile(str(tmp_path / "straddling.bam"), "wb", None) as file:
        file.write(gzip.decompress(linked.read_bytes()))
    monkeypatch.setattr("junctura.formats.alignments.bgzf._RUN_BYTES", 70_000)
    monkeypatch.setattr("junctura.formats.alignments.stream.likely_start", lambda data, _: min(guess, len(data)))
    result = reconstruct(tmp_path / "p", tmp_path / "straddling.bam", "-t", 2)
    assert (result["clones"], result["counts"]) == (expected["clones"], expected["counts"])


def test_the_guess_finds_the_next_record(linked):
    with open_alignments(linked, None, Resources(1)) as stream:
        data, contigs = stream.pending(20_000)[:20_000], len(stream.contigs)
    start = 0
    for cut in range(5_000):
        if start < cut:
            start += 4 + int.from_bytes(data[start : start + 4], "little")
        assert cut + likely_start(data[cut:], contigs) == start


def test_cram_gives_the_clones_of_the_bam(tmp_path, linked):
    reference = write_fasta(tmp_path / "ref.fa", {name: random_dna(size, 1) for name, size in LENGTHS.items()})
    pysam.view("-C", "-T", str(reference), "-o", str(tmp_path / "x.cram"), str(linked), catch_stdout=False)
    reconstruct(tmp_path / "bam", linked)
    reconstruct(tmp_path / "cram", tmp_path / "x.cram", "-r", reference)
    assert bed_rows(tmp_path / "cram") == bed_rows(tmp_path / "bam") != []


def test_the_lanes_of_a_library_are_one_sample(tmp_path):
    first, second = molecule(1_000, tags="BX:Z:AAAA-1"), molecule(10_000, tags="BX:Z:AAAA-1")
    backwards = dict(reversed(CONTIGS.items()))
    reconstruct(tmp_path / "p", write_bam(tmp_path / "a", first), write_bam(tmp_path / "b", second, backwards))
    assert bed_rows(tmp_path / "p") == [("one", 1_000, 18_400, "AAAA-1")]


@pytest.mark.parametrize("has_index", [True, False])
def test_shards_add_up_to_the_whole(tmp_path, linked, monkeypatch, has_index):
    monkeypatch.setattr(survey, "SURVEYED_FRAGMENTS", 300)
    monkeypatch.setattr(batches, "TABLE_ROWS", 500)
    monkeypatch.setattr("junctura.formats.alignments.bgzf._RUN_BYTES", 70_000)
    if not has_index:
        (tmp_path / "bare.bam").write_bytes(linked.read_bytes())
        linked = tmp_path / "bare.bam"
    whole = reconstruct(tmp_path / "whole", linked)
    shards = [reconstruct(tmp_path / f"s{i}", linked, "--shard", f"{i}/4") for i in (1, 2, 3, 4)]
    for name in ("reads", "fragments", "clones", "discordant_reads", "split_reads"):
        assert sum(shard["counts"][name] for shard in shards) == whole["counts"][name] > 0
    paths = [tmp_path / f"s{i}.clones" for i in (3, 1, 4, 2)]
    calls = cluster(tmp_path / "whole", tmp_path / "whole.clones")["calls"]
    assert cluster(tmp_path / "joined", *paths)["calls"] == calls
    assert [call["type"] for call in calls] == ["INV", "TRA"]
    assert "shard 2/4 of its run is missing" in refusal(tmp_path, "cluster-clones", *paths[:3])
    assert "is given twice" in refusal(tmp_path, "cluster-clones", *paths, paths[0])


def test_more_pools_than_open_files(tmp_path):
    def dense(start):
        return [line for i in range(30) for line in sam_pair(f"r{i}", start + 250 * i)]

    files = [write_bam(tmp_path / f"{i}.bam", dense(10_000 * i), groups=[f"pool {i}"]) for i in range(100)]
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (len(os.listdir("/dev/fd")) + 40, limits[1]))
    try:
        document = reconstruct(tmp_path / "p", "--sample", "it's $me", *files, "-t", 3)
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
    assert document["samples"][0]["name"] == "it's $me"
    assert bed_rows(tmp_path / "p") == [("one", 10_000 * i, 10_000 * i + 7_650, f"pool {i}") for i in range(100)]
    for shard in (1, 2):
        reconstruct(tmp_path / f"s{shard}", *files[:10], "--shard", f"{shard}/2")
    assert bed_rows(tmp_path / "s1") + bed_rows(tmp_path / "s2") == bed_rows(tmp_path / "p")[:10]


def test_no_reads_give_empty_outputs_and_a_warning(tmp_path):
    document = reconstruct(tmp_path / "p", write_bam(tmp_path / "x.bam", []))
    assert (document["warnings"], bed_rows(tmp_path / "p")) == (["sample has no reads"], [])
    assert cluster(tmp_path / "p", tmp_path / "p.clones")["calls"] == []


def test_an_ordinary_library_is_refused(tmp_path):
    rng = random.Random(1)

    def lane(group):
        return [line for i in range(600) for line in sam_pair(f"r{i}:ACGTACGT", rng.randrange(50_000), f"RG:Z:{group}")]

    lanes = [write_bam(tmp_path / name, lane(name), groups=[name]) for name in "ab"]
    merged = write_bam(tmp_path / "merged", lane("a") + lane("b"), groups="ab")
    for files in (lanes[:1], lanes, [merged]):
        message = refusal(tmp_path, "reconstruct-clones", *files)
        assert all(word in message for word in ("no pools and no barcodes", "BX", "stLFR", "TELL-seq", "read groups"))
    assert "--pools stlfr" in refusal(tmp_path, "reconstruct-clones", merged, "--pools", "stlfr")
    assert reconstruct(tmp_path / "p", lanes[0], "--pools", "file")["counts"]["clones"] == 1


def test_files_that_do_not_belong_are_refused(tmp_path, linked):
    other = write_bam(tmp_path / "other.bam", molecule(0, tags="BX:Z:AAAA-1"))
    bare = write_bam(tmp_path / "bare.bam", molecule(0))
    reference = write_fasta(tmp_path / "ref.fa", {"chr1": "ACGT"})
    assert "another reference" in refusal(tmp_path, "reconstruct-clones", linked, other)
    assert "another reference" in refusal(tmp_path, "reconstruct-clones", other, "-r", reference)
    assert "bare.bam: it has no barcodes" in refusal(tmp_path, "reconstruct-clones", other, bare)
    assert "this is FASTA" in refusal(tmp_path, "reconstruct-clones", reference)
    assert "not aligned" in refusal(tmp_path, "reconstruct-clones", write_bam(tmp_path / "u.bam", [], {}))
    assert "twice" in refusal(tmp_path, "reconstruct-clones", other, other, status=2)


def test_damaged_files_are_refused(tmp_path, linked):
    whole, plain = linked.read_bytes(), gzip.decompress(linked.read_bytes())
    record = plain.index(b"BXZ", len(plain) // 2) + 22
    damaged = {
        "cut short": [whole[:-28], whole[: len(whole) // 2], gzip.compress(plain[:-5], 1), gzip.compress(plain[:20])],
        "damaged": [
            whole[:-500] + bytes([whole[-500] ^ 1]) + whole[-499:],
            gzip.compress(plain[: record + 4] + b"\x7f" * 4 + plain[record + 8 :], 1),
        ],
    }
    for cause, contents in damaged.items():
        for content in contents:
            (tmp_path / "x.bam").write_bytes(content)
            assert cause in refusal(tmp_path, "reconstruct-clones", tmp_path / "x.bam")
