import bz2
import gzip
import lzma
import os
import random
import threading
from pathlib import Path

import pysam
import pytest
from hypothesis import given
from hypothesis import strategies as st
from xopen import xopen

from junctura.errors import DataError
from junctura.formats.reads.sources import open_samples
from junctura.formats.reference import read_reference
from junctura.formats.samples import Sample
from junctura.runtime.resources import Resources
from support.clones import write_bam
from support.files import fasta_text, fastq_text, random_dna, revcomp, write_fasta

READS = [
    (f"r{i} comment", random_dna(length, i), "".join(random.Random(i).choices("@+#5I", k=length)))
    for i, length in enumerate([50, 0, 7, 120, 33] * 8)
]
FASTQ = fastq_text(READS).encode()


def open_files(*paths, reference=None):
    return open_samples([Sample(None, tuple(paths))], reference, Resources(1))[0]


def read_all(*paths, reference=None, **options):
    """Each read as (name, sequence, quality, whether it follows its mate)."""
    return [
        (batch.name(i), batch.sequence(i), batch.quality(i), bool(batch.follows_mate[i]))
        for batch in open_files(*paths, reference=reference).batches(**options)
        for i in range(len(batch.spans))
    ]


def saved(folder, content, name="reads.dat"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def unpaired(reads):
    return [(*read, False) for read in reads]


def wrapped(text):
    return "\n".join(text[i : i + 20] for i in range(0, len(text), 20))


SPELLINGS = {
    "plain": FASTQ,
    "gzip": gzip.compress(FASTQ),
    "gzip members": gzip.compress(FASTQ[:501]) + gzip.compress(FASTQ[501:]),
    "bzip2 members": bz2.compress(FASTQ[:501]) + bz2.compress(FASTQ[501:]),
    "xz": lzma.compress(FASTQ),
    "xz members with padding": lzma.compress(FASTQ[:501]) + bytes(8) + lzma.compress(FASTQ[501:]),
    "gzip twice": gzip.compress(gzip.compress(FASTQ)),
    "utf-16 without a mark": FASTQ.decode().encode("utf-16-le"),
    "utf-32": FASTQ.decode().encode("utf-32"),
    "crlf": FASTQ.replace(b"\n", b"\r\n"),
    "cr": FASTQ.replace(b"\n", b"\r"),
    "byte-order mark": b"\xef\xbb\xbf" + FASTQ,
    "utf-16": FASTQ.decode().encode("utf-16"),
    "no final newline": FASTQ[:-1],
    "blank lines at the end": FASTQ + b"\n\r\n\n",
    "name after plus": "".join(f"@{n}\n{s}\n+{n}\n{q}\n" for n, s, q in READS),
    "wrapped": "".join(f"@{n}\n{wrapped(s)}\n+\n{wrapped(q)}\n" for n, s, q in READS),
    "phred+64": fastq_text((n, s, "".join(chr(ord(c) + 31) for c in q)) for n, s, q in READS),
}


@pytest.mark.parametrize("batch_bytes", [16, 301, 1 << 20])
@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_of_fastq_gives_the_same_reads(tmp_path, spelling, batch_bytes):
    assert read_all(saved(tmp_path, SPELLINGS[spelling], "reads.gz"), batch_bytes=batch_bytes) == unpaired(READS)


def test_zstd_and_bgzip(tmp_path):
    with xopen(tmp_path / "a.zst", "wb", threads=0) as file:
        file.write(FASTQ)
    pysam.tabix_compress(str(saved(tmp_path, FASTQ)), str(tmp_path / "b"))
    assert read_all((tmp_path / "a.zst").rename(tmp_path / "a")) == read_all(tmp_path / "b") == unpaired(READS)
    as_pzstd_writes = b"\x50\x2a\x4d\x18\x04\0\0\0size" + (tmp_path / "a").read_bytes()
    assert read_all(saved(tmp_path, 2 * as_pzstd_writes)) == 2 * unpaired(READS)
    assert read_all(saved(tmp_path, (tmp_path / "b").read_bytes() + SPELLINGS["gzip"])) == 2 * unpaired(READS)


@pytest.mark.parametrize("suffix", ["gz", "bz2", "xz", "zst"])
def test_a_damaged_later_member_is_not_taken_for_the_end(tmp_path, suffix):
    with xopen(tmp_path / f"a.{suffix}", "wb", threads=0) as file:
        file.write(FASTQ)
    member = (tmp_path / f"a.{suffix}").read_bytes()
    for second in (b"?" + member[1:], member[:30] + b"????" + member[34:], member[:3], member[:-1]):
        with pytest.raises(DataError, match=r"damaged|cut short"):
            read_all(saved(tmp_path, member + second))


def test_phred64_that_opens_with_many_failed_reads(tmp_path):
    reads = [(f"r{i}", "ACGT" * 25, "B" * 100) for i in range(1000)] + [("good", "AC", "hB")]
    assert [read[2] for read in read_all(saved(tmp_path, fastq_text(reads)))] == ["#" * 100] * 1000 + ["I#"]
    joined = SPELLINGS["phred+64"] * 20 + FASTQ.decode()
    with pytest.raises(DataError, match=r"record 801: the qualities change from Phred\+64"):
        read_all(saved(tmp_path, joined))


def piped(content):
    read_end, write_end = os.pipe()

    def write():
        with open(write_end, "wb") as pipe:
            pipe.write(content)

    threading.Thread(target=write, daemon=True).start()
    return Path(f"/dev/fd/{read_end}")


@pytest.mark.parametrize("spelling", ["plain", "gzip"])
def test_a_pipe(spelling):
    assert read_all(piped(SPELLINGS[spelling])) == unpaired(READS)


@given(st.lists(st.text("ACGTNacgt", max_size=90), min_size=1, max_size=8), st.integers(1, 70), st.integers(4, 200))
def test_fasta_of_any_width_in_windows_of_any_size(tmp_path, sequences, width, batch_bytes):
    records = {f"s{i} a>b": bases for i, bases in enumerate(sequences)}
    found = read_all(saved(tmp_path, fasta_text(records, width)), batch_bytes=batch_bytes)
    assert found == [(title, bases, "", False) for title, bases in records.items()]


def mates(side):
    return [(f"p{i}/{side} {side}:N", random_dna(20 + 30 * side, i), "I" * (20 + 30 * side)) for i in range(30)]


PAIRS = [(*read, side == 1) for pair in zip(mates(1), mates(2), strict=True) for side, read in enumerate(pair)]


@pytest.mark.parametrize("batch_bytes", [16, 700, 1 << 20])
def test_mates_in_two_files_or_interleaved(tmp_path, batch_bytes):
    files = [saved(tmp_path, fastq_text(mates(side)), f"{side}.fq") for side in (1, 2)]
    assert read_all(*files, batch_bytes=batch_bytes) == PAIRS
    assert read_all(saved(tmp_path, fastq_text(read[:3] for read in PAIRS)), batch_bytes=batch_bytes) == PAIRS


@pytest.mark.parametrize(
    ("names", "are_mates"),
    [
        (("SRR20.7.1 x", "SRR20.7.2 x"), True),
        (("SRR20.1", "SRR20.2"), False),
        (("contig.7.1", "contig.7.2"), False),
        (("", ""), False),
    ],
)
def test_which_names_are_mates(tmp_path, names, are_mates):
    texts = [fastq_text([(name, "ACGT", "IIII")]) for name in names]
    files = [saved(tmp_path, text, f"{side}.fq") for side, text in enumerate(texts)]
    for paths in (files, [saved(tmp_path, "".join(texts))]):
        assert [read[3] for read in read_all(*paths)] == [False, are_mates]


@given(st.text("ab!é:", min_size=1, max_size=30), st.integers(0, 40), st.sampled_from(["", " x", "\tlong comment"]))
def test_mates_have_the_same_name_in_every_byte_before_a_space(tmp_path, name, changed, comment):
    other = name[:changed] + "c" * (changed <= len(name)) + name[changed + 1 :]
    path = saved(tmp_path, fastq_text([(f"{name} 1:N:0:ACGT", "A", "I"), (other + comment, "C", "I")]))
    assert [read[3] for read in read_all(path)] == [False, name == other]


@pytest.mark.parametrize(
    "text",
    [
        "# lane 1\r\nin here/1.fq\r\n\r\nin here/2.fq",
        '"in here/1.fq";\n;\n"in here/2.fq";\n',
        "in here/1.fq\tin here/2.fq\n",
        " in here/1.fq, in here/2.fq \n",
    ],
)
def test_a_list_names_files_relative_to_itself(tmp_path, text):
    (tmp_path / "in here").mkdir()
    for side in (1, 2):
        saved(tmp_path / "in here", fastq_text(mates(side)), f"{side}.fq")
    assert read_all(saved(tmp_path, text)) == PAIRS
    with pytest.raises(DataError, match=r"reads\.dat, line \d: there is no file .*3\.fq"):
        read_all(saved(tmp_path, text.replace("2.fq", "3.fq")))


@pytest.mark.parametrize(
    ("second", "message"),
    [(mates(2)[:9] + mates(2)[10:], "record 10: mates are out of step"), (mates(2)[:20], "ends after 20 reads")],
)
def test_mates_out_of_step_are_refused(tmp_path, second, message):
    with pytest.raises(DataError, match=message):
        read_all(saved(tmp_path, fastq_text(mates(1)), "1"), saved(tmp_path, fastq_text(second), "2"), batch_bytes=900)


def test_a_server_can_turn_lists_off(tmp_path, monkeypatch):
    (tmp_path / "private.fq").write_bytes(FASTQ)
    (tmp_path / "list").write_text("private.fq\n")
    monkeypatch.setenv("JUNCTURA_NO_READ_LISTS", "1")
    with pytest.raises(DataError, match="lists of files are turned off"):
        open_files(tmp_path / "list")


def test_a_record_cut_anywhere_is_refused(tmp_path):
    whole = fastq_text(READS[:1]).encode()
    for cut in range(1, len(whole) - 1):
        with pytest.raises(DataError, match="record 41: the record is incomplete"):
            read_all(saved(tmp_path, FASTQ + whole[:cut]))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (SPELLINGS["gzip"][:-20], "cut short"),
        (SPELLINGS["gzip"][:5], "cut short"),
        (SPELLINGS["xz"][:-20], "cut short"),
        (SPELLINGS["bzip2 members"][:-20], "cut short"),
        (SPELLINGS["gzip"][:-8] + bytes(8), "damaged"),
        ("@a\nACGT\n+\nIII\n@b\nACGT\n+\nIIII\n", "record 1: the sequence and its qualities differ"),
        ("@a\nACGT\n+\nIIII\nACGT\n", "record 2: a title line is missing"),
        *(
            (
                f"@a\nACGT\n+\nhhhh\n@b\nACGT\n+\nhh{letter}h\n",
                "record 2: its qualities hold .*, which is not a quality",
            )
            for letter in " \t\v\x1b\x1f\x7f"
        ),
        ("@a\nAC GT\n+\nII II\n", "record 1: its qualities hold ' '"),
        ("0123456789abcdef0123456789abcdef  a.fq\n", "this is a list of checksums"),
        (">p\nMEEPQSDPSV\n", "protein"),
        ("##fileformat=VCFv4.3\n", "this is VCF"),
        ("Dear colleague,\n", "some other text"),
        (b"\x89PNG\r\n\x1a\n\0\0", "binary"),
        (FASTQ + bytes(4096), "zero bytes"),
        ("@a\nT0120312203.120\n+\nIIIIIIIIIIIIIII\n", "colour space"),
        ("r\t4\t*\t0\t0\t*\t*\t0\t0\tACGT\tIIII\n", "SAM without a header"),
        ("<!DOCTYPE html>\n<title>404</title>", "a web page"),
        (gzip.compress(b"a.fq".ljust(257, b"\0") + b"ustar\0"), "a tar archive"),
        (b"\n" * 5000 + FASTQ, "blank lines"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_bad_files_are_refused_with_the_cause(tmp_path, content, message):
    with pytest.raises(DataError, match=message):
        read_all(saved(tmp_path, content))


GENOME = random_dna(3000, "genome")
SEQUENCED = {f"q{i}": (GENOME[i * 20 : i * 20 + 51], revcomp(GENOME[i * 20 + 300 : i * 20 + 351])) for i in range(100)}
QUALITY = "#" + "I" * 50


@pytest.fixture(scope="module")
def alignments(tmp_path_factory):
    folder = tmp_path_factory.mktemp("alignments")
    rows = []
    for i, (name, (first, second)) in enumerate(SEQUENCED.items()):
        rows.append((i * 20 + 1, name, 99, first, QUALITY))
        rows.append((i * 20 + 301, name, 147, revcomp(second), QUALITY[::-1]))
        rows += [(i * 20 + 2, name, flag, first, QUALITY) for flag in (0x141, 0x841)]
    header = "@HD\tVN:1.6\tSO:coordinate\n@SQ\tSN:c\tLN:3000\n@RG\tID:x\tSM:NA 1\n"
    lines = [f"{name}\t{flag}\tc\t{at}\t60\t51M\t=\t1\t0\t{s}\t{q}\n" for at, name, flag, s, q in sorted(rows)]
    sam = saved(folder, header + "".join(lines), "sam")
    moved = write_fasta(folder / "moved.fa", {"c": GENOME})
    pysam.view("-b", "-o", str(folder / "bam"), str(sam), catch_stdout=False)
    pysam.view("-C", "-T", str(moved), "-o", str(folder / "cram"), str(sam), catch_stdout=False)
    moved.unlink()
    saved(folder, gzip.compress(fasta_text({"c": GENOME}).encode()), "reference")
    return folder


@pytest.mark.parametrize("through_pipe", [False, True])
@pytest.mark.parametrize("kind", ["bam", "cram", "sam"])
def test_alignments_give_each_read_once_as_sequenced(alignments, kind, through_pipe):
    path = piped((alignments / kind).read_bytes()) if through_pipe else alignments / kind
    found = read_all(path, reference=read_reference(alignments / "reference"), batch_bytes=100)
    assert sorted(read[:3] for read in found) == sorted((n, s, QUALITY) for n, pair in SEQUENCED.items() for s in pair)
    assert open_files(alignments / kind).name == "NA 1"


@pytest.mark.parametrize("kind", ["bam", "cram"])
def test_mates_of_a_sorted_file_are_brought_together(alignments, kind):
    reference = read_reference(alignments / "reference")
    found = read_all(alignments / kind, reference=reference, pair_alignments=True, batch_bytes=1000)
    assert [read[3] for read in found] == [False, True] * 100
    assert {a[0]: (a[1], b[1]) for a, b in zip(found[::2], found[1::2], strict=True)} == SEQUENCED


def test_cram_without_its_reference_says_what_to_do(alignments, tmp_path):
    with pytest.raises(DataError, match="give it with -r"):
        read_all(alignments / "cram")
    other = read_reference(write_fasta(tmp_path / "other.fa", {"c": random_dna(3000, 1)}))
    with pytest.raises(DataError, match="is not that reference"):
        read_all(alignments / "cram", reference=other)


@pytest.mark.parametrize(("kind", "lost"), [("bam", 28), ("bam", 500), ("cram", 38), ("cram", 300)])
def test_alignments_cut_short_are_refused(alignments, tmp_path, kind, lost):
    cut = saved(tmp_path, (alignments / kind).read_bytes()[:-lost])
    with pytest.raises(DataError, match="cut short"):
        read_all(cut, reference=read_reference(alignments / "reference"))


def test_sam_that_opens_with_a_comment_and_names_its_sample_after_many_contigs(tmp_path):
    contigs = "".join(f"@SQ\tSN:contig{i}\tLN:100\n" for i in range(60_000))
    assert open_files(saved(tmp_path, f"@CO\tby hand\n{contigs}@RG\tID:x\tSM:late\n")).name == "late"


def test_bases_that_a_bam_leaves_to_its_reference_are_refused(tmp_path):
    bam = write_bam(tmp_path / "x.bam", ["r\t0\tone\t1\t60\t4M\t*\t0\t0\t==G=\tIIII"])
    with pytest.raises(DataError, match="read 1: it has '='"):
        read_all(bam)


def test_an_empty_file_has_no_reads_and_a_warning(tmp_path):
    path = saved(tmp_path, gzip.compress(b""))
    assert read_all(path) == []
    assert open_files(path).warnings == [f"{path} is empty"]
