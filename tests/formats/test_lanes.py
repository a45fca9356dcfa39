"""Which files are mates, however they name their reads and whatever lies beside them."""

import gzip
import os
import threading
import zipfile

import pytest

from junctura.errors import DataError, UsageError
from junctura.formats.reads.sources import open_samples
from junctura.formats.samples import Sample
from junctura.genotyping.recruiting import FIT_LENGTHS
from junctura.runtime.resources import Resources
from support.files import fastq_text, random_dna
from support.reading import fragments_of, open_sample
from support.running import refusal, run

ILLUMINA = "A01:7:HYTWYDSXY:{lane}:1101:{i}:1000 {mate}:N:0:ACGT"


def pairs_of(lane=1):
    return [(random_dna(40, f"{lane} {i} a"), random_dna(40, f"{lane} {i} b")) for i in range(1, 31)]


def records(title, mate, lane=1, mark=None):
    return [
        (title.format(i=i, mate=mark or mate, lane=lane, odd=i * mate % 2), pair[mate - 1], "I" * 40)
        for i, pair in enumerate(pairs_of(lane), 1)
    ]


def written(path, reads):
    path.write_text(fastq_text(reads))
    return path


def lane_files(folder, title=ILLUMINA, lane=1):
    return [written(folder / f"s_S1_L00{lane}_R{mate}_001.fastq", records(title, mate, lane)) for mate in (1, 2)]


@pytest.mark.parametrize(
    ("title", "marks"),
    [
        (ILLUMINA, "12"),
        ("V350012345L1C001R0010000{i:03}/{mate}", "12"),
        ("SRR20.{i} {i} length=40", "12"),
        ("SRR20.{i}.{mate} {i} length=40", "12"),
        ("ERR20.{i} HWI:1:{i}/{mate}", "12"),
        ("HWI:1:1212:{i}:1995#CCGTCC/{mate};{odd}", "12"),
        ("HWI:1:1212:{i}:1995#0/{mate}", "13"),
        ("NB50:192:HH7:1:11101:{i}:4936_{mate}:N:0:GCCAAT", "12"),
        ("NB50:192:HH7:1:11101:{i}:4936:{mate}:N:0:GCCAAT", "12"),
        ("read{i}_{mate}", "12"),
        ("read_{i}_R{mate}_ACGTAC", "12"),
        ("sim-read-{i}.{mate}", "12"),
        ("clone{i}.{mate}", "fr"),
        ("read{i}-{mate}", ("forward", "reverse")),
    ],
)
def test_mates_are_found_however_they_are_named(tmp_path, title, marks):
    sides = [records(title, mate, mark=mark) for mate, mark in enumerate(marks, 1)]
    interleaved = [read for pair in zip(*sides, strict=True) for read in pair]
    for files in (
        [written(tmp_path / "a", sides[0]), written(tmp_path / "b", sides[1])],
        [written(tmp_path / "c", interleaved)],
    ):
        reads = open_sample(*files)
        assert (fragments_of(reads, batch_bytes=700), reads.warnings) == (pairs_of(), [])
    orphaned = open_sample(written(tmp_path / "d", interleaved[1:20] + interleaved[21:]))
    assert fragments_of(orphaned) == [pair[1:] if i in (0, 10) else pair for i, pair in enumerate(pairs_of())]


@pytest.mark.parametrize("title", [ILLUMINA, "SRR123456{lane}.{i}", "lane_{lane}_read_{i}", "L{lane}.{i}/1"])
def test_single_reads_that_count_up_or_differ_by_lane_are_not_mates(tmp_path, title):
    reads = open_sample(*(written(tmp_path / f"lane{lane}", records(title, 1, lane)) for lane in (1, 2)))
    assert (fragments_of(reads), reads.warnings) == ([pair[:1] for lane in (1, 2) for pair in pairs_of(lane)], [])


@pytest.mark.parametrize("title", [ILLUMINA, "r{i}/{mate}"])
def test_mates_need_not_be_in_a_row(tmp_path, title):
    one, two = lane_files(tmp_path, title, 1), lane_files(tmp_path, title, 2)
    reads = open_sample(one[0], two[0], one[1], two[1])
    assert (fragments_of(reads), reads.warnings) == (pairs_of(1) + pairs_of(2), [])


@pytest.mark.parametrize("indexes", [["I1"], ["I1", "I2"]])
def test_a_glob_of_a_run_folder(tmp_path, indexes):
    lane_files(tmp_path)
    for mate, index in enumerate(indexes, 1):
        short = [(title, bases[:8], "I" * 8) for title, bases, _ in records(ILLUMINA, mate, 1)]
        written(tmp_path / f"s_S1_L001_{index}_001.fastq", short)
    (tmp_path / "md5sum.txt").write_text(f"{'0f' * 16}  s_S1_L001_R1_001.fastq\n")
    (tmp_path / "SampleSheet.csv").write_text("[Header]\nDate,today\n")
    (tmp_path / "s_fastqc.html").write_text("<html><head><title>s.fastq FastQC Report</title>")
    with zipfile.ZipFile(tmp_path / "s_fastqc.zip", "w") as archive:
        archive.writestr("s_fastqc/summary.txt", "PASS")
    reads = open_sample(*sorted(tmp_path.iterdir()))
    assert fragments_of(reads) == pairs_of()
    assert len(reads.warnings) == 4 + len(indexes)
    assert all(warning.endswith("is left out") for warning in reads.warnings)


def test_a_umi_that_was_read_between_the_mates(tmp_path):
    umis = [(title, bases[:9], "I" * 9) for title, bases, _ in records(ILLUMINA, 2)]
    sides = records(ILLUMINA, 1), umis, records(ILLUMINA, 2, mark=3)
    assert fragments_of(open_sample(*(written(tmp_path / f"R{n}", one) for n, one in enumerate(sides)))) == pairs_of()


def test_reads_that_failed_the_sequencers_filter_are_left_out(tmp_path):
    files = lane_files(tmp_path)
    for file in files:
        file.write_text(file.read_text().replace(":N:0:", ":Y:18:", 12))
    reads = open_sample(*files)
    assert fragments_of(reads, batch_bytes=500) == pairs_of()[12:]
    assert reads.warnings == [
        f"{files[0]}: 24 of 60 reads are flagged as duplicates or as failing quality checks, and are left out"
    ]


def test_pairs_that_are_read_singly_are_told(tmp_path):
    first, second = lane_files(tmp_path)
    joined = written(tmp_path / "joined", records(ILLUMINA, 1) + records(ILLUMINA, 2))
    shifted = written(tmp_path / "shifted", records(ILLUMINA, 2)[3:])
    renamed = [written(tmp_path / f"x_{mate}.fq", records(f"{mate}x{{i}}", mate)) for mate in (1, 2)]
    for files, warning in (
        ([first], f"if {second} holds its mates, give both"),
        ([joined], "paired reads without their mates"),
        ([first, shifted], "look like mates, but are read singly: their first reads have different names"),
        (renamed, "look like mates, but are read singly"),
    ):
        reads = open_sample(*files)
        assert {len(fragment) for fragment in fragments_of(reads)} == {1}
        assert warning in reads.warnings[0]


def test_files_that_the_sequencer_named_as_two_samples_are_told(tmp_path):
    stray = written(tmp_path / "Undetermined_S0_L002_R1_001.fastq", records(ILLUMINA, 1, 2))
    [warning] = open_sample(*lane_files(tmp_path), stray).warnings
    assert "2 samples (Undetermined, s) are treated as one" in warning


def test_files_that_are_given_as_mates_must_be(tmp_path):
    one, two = lane_files(tmp_path, "r{i}/{mate}", 1), lane_files(tmp_path, "r{i}/{mate}", 2)
    other, empty = written(tmp_path / "other", records(ILLUMINA, 2, 3)), written(tmp_path / "empty", [])
    for second, cause in ((two[0], "both hold read 1"), (other, "it starts with 'A01"), (empty, "not an empty file")):
        assert cause in refusal(tmp_path, "build-graph", one[0], second, "--require-mates", one[0], second)
    assert "of one sample too" in refusal(tmp_path, "build-graph", one[0], "--require-mates", *one, status=2)


def test_call_takes_a_glob_and_checks_mates_that_come_from_pipes(tmp_path):
    first, _ = lane_files(tmp_path)
    (tmp_path / "MD5.txt").write_text(f"{'0f' * 16}  {first.name}\n")
    assert "MD5.txt is a list of checksums" in run("call", "--reads", *tmp_path.iterdir(), "-o", tmp_path / "o").stderr
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=written, args=[pipe, records(ILLUMINA, 2, 2)], daemon=True).start()
    told = refusal(tmp_path, "call", "--reads", first, pipe, "--require-mates", first, pipe)
    assert f"{pipe}, record 1: these are not the mates of {first}" in told


@pytest.mark.parametrize(
    ("length", "mates", "complaint"),
    [
        (35, 1, "most reads have no mate and are under 64 bases long"),
        (35, 2, ""),
        (25, 2, "most reads are under 32 bases long"),
        (1200, 1, "most reads are over 1,000 bases long"),
    ],
)
def test_reads_of_an_unfit_length_are_told_the_one_cause(tmp_path, length, mates, complaint):
    reads = [(f"r{i}", random_dna(length, f"{i} {mate}"), "I" * length) for i in range(5) for mate in range(mates)]
    [batch] = open_sample(written(tmp_path / "reads", reads)).batches()
    assert FIT_LENGTHS.complaint(FIT_LENGTHS.count(batch)) == complaint


def test_the_same_reads_twice(tmp_path):
    first, second = lane_files(tmp_path)
    (tmp_path / "copy.gz").write_bytes(gzip.compress(first.read_bytes()))
    os.link(first, tmp_path / "link")
    with pytest.raises(DataError, match=r"copy\.gz: it starts with the same reads as"):
        open_sample(first, tmp_path / "copy.gz", second)
    with pytest.raises(UsageError, match="link is given for two samples, 'a' and 'b'"):
        open_samples([Sample("a", (first, second)), Sample("b", (tmp_path / "link",))], None, Resources(1))
    reads, _ = open_samples([Sample("a", (first, second)), Sample("A", (tmp_path / "copy.gz",))], None, Resources(1))
    assert ["only in case" in reads.warnings[0], "which is of another sample" in reads.warnings[1]] == [True, True]
