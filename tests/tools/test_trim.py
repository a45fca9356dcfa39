"""trim against cutadapt, which is run and never imported."""

import gzip
import random
import subprocess
import sys
from pathlib import Path

import pysam
import pytest

from junctura.formats.documents import read_document
from support.files import fastq_text, random_dna, revcomp, write_fasta
from support.running import refusal, run

ADAPTER, MATE_ADAPTER = "AGATCGGAAGAGCACACGTC", "CTGTCTCTTATACACATCT"


def noisy_reads(count, side, adapter=""):
    rng, reads = random.Random(side), []
    for number in range(count):
        length = rng.choice([0, 1, 25, 60, 100, 100, 100])
        bases = (random_dna(rng.randint(0, 150), rng.random()) + adapter + random_dna(100, number))[:length]
        bases = "".join(rng.choice("ACGTN") if rng.random() < 0.02 else base for base in bases)
        middle = rng.choice([5, 18, 22, 35])
        quality = "".join(chr(33 + max(middle + rng.randint(-12, 6), 0)) for _ in bases)
        reads.append((f"r{number}/{side} a comment", bases, quality))
    return reads


def saved(path, reads):
    path.write_text(fastq_text(reads))
    return path


def cutadapt(*words):
    command = [sys.executable, "-m", "cutadapt", "--quiet", *map(str, words)]
    return subprocess.run(command, check=True, capture_output=True).stdout


def unzipped(path):
    return gzip.decompress(path.read_bytes())


def trimmed(folder, reads, *flags):
    run("trim", saved(folder / "in.fq", reads), "-o", folder / "p", *flags)
    return unzipped(folder / "p.trimmed.fastq.gz").decode().splitlines()[1::4]


@pytest.fixture(scope="module")
def mates(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mates")
    return [
        saved(folder / f"{n}.fq", noisy_reads(1500, n, adapter)) for n, adapter in ((1, ADAPTER), (2, MATE_ADAPTER))
    ]


@pytest.mark.parametrize(("quality", "length"), [("20", 30), ("15,22", 0), ("25,0", 1)])
def test_single_reads_equal_cutadapts(mates, tmp_path, quality, length):
    run("trim", mates[0], "-q", quality, "-m", length, "-o", tmp_path / "p")
    assert unzipped(tmp_path / "p.trimmed.fastq.gz") == cutadapt("-q", quality, "-m", length, mates[0])


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ([], []),
        (["--clip-start", 4, "--clip-end", 7], ["-u", 4, "-u", -7, "-U", 4, "-U", -7]),
        (["-a", ADAPTER, "-A", MATE_ADAPTER.lower()], ["--no-indels", "-a", ADAPTER, "-A", MATE_ADAPTER]),
    ],
)
def test_pairs_equal_cutadapts_and_are_counted(mates, tmp_path, ours, theirs):
    run("trim", *mates, "-q", 20, "-m", 30, *ours, "-o", tmp_path / "p")
    cutadapt("-q", 20, "-m", 30, *theirs, "-o", tmp_path / "1.fq", "-p", tmp_path / "2.fq", *mates)
    expected = [(tmp_path / f"{side}.fq").read_bytes() for side in (1, 2)]
    assert [unzipped(tmp_path / f"p.trimmed_{side}.fastq.gz") for side in (1, 2)] == expected

    counts, kept = read_document(tmp_path / "p.trim.json", "trim")["counts"], b"".join(expected).splitlines()[1::4]
    assert (counts["reads"], counts["pairs"]) == (3000, 1500)
    assert (counts["kept_reads"], counts["kept_bases"]) == (len(kept), sum(map(len, kept)))
    assert counts["short_reads"] + counts["mates_of_short_reads"] == 3000 - len(kept)


@pytest.mark.parametrize("flagged", [1, 2])
def test_a_pair_goes_whole_if_one_title_says_that_it_failed(tmp_path, flagged):
    def text(side, numbers):
        titles = (f"r{n} {side}:{'Y' if (n, side) == (1, flagged) else 'N'}:0:ACGT" for n in numbers)
        return fastq_text([(title, random_dna(40, title), "I" * 40) for title in titles])

    for side in (1, 2):
        (tmp_path / f"{side}.fq").write_text(text(side, range(4)))
    run("trim", tmp_path / "1.fq", tmp_path / "2.fq", "-o", tmp_path / "p")
    for side in (1, 2):
        assert unzipped(tmp_path / f"p.trimmed_{side}.fastq.gz").decode() == text(side, [0, 2, 3])


def test_mates_stream_interleaved_from_standard_input(mates, tmp_path):
    interleaved = cutadapt("--interleaved", *mates)
    command = [Path(sys.executable).with_name("junctura"), "trim", "-", "-o", "-"]
    done = subprocess.run(command, input=interleaved, capture_output=True, check=True, cwd=tmp_path)
    assert done.stdout == cutadapt("--interleaved", "-q", 20, "-m", 30, *mates)
    assert not list(tmp_path.iterdir())


def test_many_batches_give_the_same_file_on_any_threads(mates, tmp_path):
    (tmp_path / "many.fq").write_bytes(mates[0].read_bytes() * 40)
    for threads in (1, 3):
        run("trim", tmp_path / "many.fq", "-o", tmp_path / f"t{threads}", "-t", threads)
    assert (tmp_path / "t1.trimmed.fastq.gz").read_bytes() == (tmp_path / "t3.trimmed.fastq.gz").read_bytes()
    assert unzipped(tmp_path / "t3.trimmed.fastq.gz") == cutadapt("-q", 20, "-m", 30, mates[0]) * 40


def test_poly_g_tails_go_despite_an_error_and_short_ones_stay(tmp_path):
    body = "ACGTTGCATCAGGACTATCA"
    tails = ["G" * 30, "G" * 12 + "T" + "G" * 9, "G" * 20 + "AG", "G" * 9, "G" * 20 + "ACTACTAC"]
    reads = [(f"r{n}", body + tail, "I" * len(body + tail)) for n, tail in enumerate(tails)]
    assert trimmed(tmp_path, reads, "--poly-g", 10, "-m", 0) == [body] * 3 + [body + tail for tail in tails[3:]]


def test_an_adapter_may_hold_wildcards(tmp_path):
    reads = [(name, f"CCCCC{base}ATTGACTT", "I" * 14) for name, base in (("a", "A"), ("g", "G"), ("t", "T"))]
    assert trimmed(tmp_path, reads, "-a", "RATNGAC", "-m", 0) == ["CCCCC", "CCCCC", "CCCCCTATTGACTT"]


def test_a_sorted_bam_gives_its_pairs_together_as_sequenced(tmp_path):
    bases = random_dna(40, 1)
    with pysam.AlignmentFile(tmp_path / "in.bam", "wb", reference_names=["c"], reference_lengths=[900]) as bam:
        for name, flag, position, quality in (
            ("a", 99, 1, "I"),
            ("b", 99, 5, "#"),
            ("a", 147, 7, "I"),
            ("b", 147, 9, "I"),
        ):
            line = f"{name}\t{flag}\tc\t{position}\t60\t40M\t=\t1\t0\t{bases}\t{quality * 40}"
            bam.write(pysam.AlignedSegment.fromstring(line, bam.header))
    run("trim", tmp_path / "in.bam", "-o", tmp_path / "p")
    expected = fastq_text([("a", bases, "I" * 40), ("a", revcomp(bases), "I" * 40)])
    assert unzipped(tmp_path / "p.trimmed.fastq.gz").decode() == expected


def test_reads_without_qualities_are_written_with_a_warning(tmp_path):
    outcome = run("trim", write_fasta(tmp_path / "in.fa", {"a": "ACGT" * 10}), "--clip-end", 2, "-o", tmp_path / "p")
    assert "no qualities" in outcome.stderr
    assert unzipped(tmp_path / "p.trimmed.fastq.gz").decode() == fastq_text([("a", "ACGT" * 9 + "AC", "I" * 38)])


def test_no_reads_give_valid_empty_files(tmp_path):
    outcome = run("trim", saved(tmp_path / "1.fq", []), saved(tmp_path / "2.fq", []), "-o", tmp_path / "p")
    assert "no reads" in outcome.stderr
    for side in (1, 2):
        assert (
            subprocess.run(["gzip", "-dc", tmp_path / f"p.trimmed_{side}.fastq.gz"], capture_output=True).returncode
            == 0
        )


@pytest.mark.parametrize(
    ("bases", "quality", "flags", "cause"),
    [
        ("ACGTT" * 5, "I", [], "under 30 bases from the start"),
        ("ACGTT" * 12, "#", [], "qualities are poor"),
        ("ACGTT" + ADAPTER * 3, "I", ["-a", ADAPTER], "mostly adapter"),
        ("ACGTT" + "G" * 50, "I", ["--poly-g", 10], "mostly G"),
        ("ACGTT" * 12, "I", ["--clip-end", 40], "clipping"),
    ],
)
def test_the_warning_says_why_reads_were_dropped(tmp_path, bases, quality, flags, cause):
    reads = saved(tmp_path / "in.fq", [("r", bases, quality * len(bases))])
    assert cause in run("trim", reads, *flags, "-o", tmp_path / "p").stderr


def test_bad_input_is_refused(mates, tmp_path):
    reads = noisy_reads(1500, 2)
    assert "not the mates" in refusal(tmp_path, "trim", mates[0], saved(tmp_path / "2.fq", reads[1:]))
    assert "out of step" in refusal(tmp_path, "trim", mates[0], saved(tmp_path / "2.fq", reads[:9] + reads[10:]))
    assert "IUPAC" in refusal(tmp_path, "trim", mates[0], "-a", "adapters.fa", status=2)
    assert "whole number" in refusal(tmp_path, "trim", mates[0], "-q", "1,2,3", status=2)


def test_a_version_1_file_opens():
    assert read_document(Path(__file__).parents[1] / "fixtures/trim-v1.json", "trim")["counts"]["kept_reads"] == 21
