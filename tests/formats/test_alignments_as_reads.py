"""What counts in a BAM, CRAM or SAM file, and for whom."""

import gzip
import struct
import zlib

import pysam
import pytest

from junctura.errors import DataError, UsageError
from junctura.formats.alignments.stream import open_alignments
from junctura.formats.reads.sources import open_samples
from junctura.formats.samples import Sample
from junctura.runtime.resources import Resources
from support.files import fastq_text, random_dna
from support.reading import fragments_of, open_sample, unmapped_pair, write_sam
from support.running import refusal, run
from support.samples import load

PAIRS = [(random_dna(50, f"{i} a"), random_dna(50, f"{i} b")) for i in range(40)]
FAMILY = "@RG\tID:m1\tSM:mum\n@RG\tID:d\tSM:dad\n@RG\tID:m2\tSM:mum\n"


def as_bam(sam):
    pysam.view("-b", "-o", str(sam.with_suffix(".bam")), str(sam), catch_stdout=False)
    return sam.with_suffix(".bam")


def test_flagged_reads_count_nowhere(tmp_path):
    flags = [0, 0, 0, 1024, 0, 0, 0, 512] * 5
    records = [read for i, pair in enumerate(PAIRS) for read in unmapped_pair(f"r{i}", pair, flag=flags[i])]
    bam = as_bam(write_sam(tmp_path / "x.sam", records))
    kept = [pair for pair, flag in zip(PAIRS, flags, strict=True) if not flag]
    assert fragments_of(open_sample(bam), batch_bytes=300) == kept
    assert "20 more are flagged" in run("build-graph", bam, "--min-count", 1, "-o", tmp_path / "s").stderr
    counts = load(tmp_path / "s", "graph")["counts"]
    assert (counts["reads"], counts["flagged_reads"], counts["solid_kmers"]) == (60, 20, 60 * 20)


@pytest.fixture
def family(tmp_path):
    groups = ["m1", "d", "m2", "d"] * 10
    records = [
        read for i, pair in enumerate(PAIRS) for read in unmapped_pair(f"r{i}", pair, "XA:i:1", f"RG:Z:{groups[i]}")
    ]
    return as_bam(write_sam(tmp_path / "family.sam", records + unmapped_pair("stray", PAIRS[0]), FAMILY))


@pytest.mark.parametrize("names", [[None], ["mum", "dad"]])
def test_each_sm_tag_is_a_sample(family, names):
    samples = open_samples([Sample(name, (family,)) for name in names], None, Resources(1))
    assert {reads.name: fragments_of(reads, batch_bytes=500) for reads in samples} == {
        "mum": PAIRS[::2],
        "dad": PAIRS[1::2],
    }
    assert samples[0].warnings == [f"{family}: 2 reads are in no read group of the header, and are left out"]


@pytest.mark.parametrize(("name", "expected"), [("x.bam", ["mum", "dad", "child"]), ("dad", ["dad", "child"])])
def test_a_named_sample_may_be_split_beside_others(family, tmp_path, name, expected):
    (tmp_path / "c.fq").write_text(fastq_text([("r", "ACGT" * 10, "I" * 40)]))
    samples = ["--sample", name, family, "--sample", "child", tmp_path / "c.fq"]
    run("build-graph", *samples, "--split-sample", name, "--split-sample", "child", "-o", tmp_path / "s")
    assert [sample["name"] for sample in load(tmp_path / "s", "graph")["samples"]] == expected
    assert "no --sample has" in refusal(tmp_path, "build-graph", *samples, "--split-sample", "x", status=2)


def test_a_name_chooses_one_sample_of_a_file_or_pools_them_with_a_warning(family, tmp_path):
    dad, both = open_sample(family, name="dad"), open_sample(family, name="both")
    assert dad.warnings == [f"{family} also holds reads of mum, which are left out"]
    assert "reads of 2 samples (mum, dad) are treated as one" in both.warnings[0]
    assert (fragments_of(dad), len(fragments_of(both))) == (PAIRS[1::2], 41)
    assert "choose one with --sample-name" in refusal(tmp_path, "trim", family, status=2)
    with pytest.raises(UsageError, match="given for two samples"):
        open_samples([Sample(name, (family,)) for name in ("dad", "both")], None, Resources(1))
    (tmp_path / "whose.fq").write_text(fastq_text([("r", "ACGT", "IIII")]))
    with pytest.raises(DataError, match=r"whose\.fq: it names no sample"):
        open_sample(family, tmp_path / "whose.fq")


def mapped(flag, count, bases="ACGT", name="r"):
    return [(f"{name}{i}", flag, "c", i + 1, 60, "4M", "=", i + 1, 0, bases, "*") for i in range(count)]


@pytest.mark.parametrize(
    ("records", "warning"),
    [
        (mapped(0, 1000), "it has no unmapped reads"),
        (mapped(73, 5), "its unmapped reads were removed"),
        (mapped(73, 1000) + mapped(133, 1000), "it has no pairs with both reads unmapped"),
        (mapped(73, 1000) + mapped(133, 1000) + unmapped_pair("u", PAIRS[0]), None),
        (mapped(0, 5) + mapped(0, 2, "*", "s"), "2 of 7 reads are stored without their bases"),
        (mapped(99, 5) + mapped(99, 5), "paired reads without their mates"),
    ],
)
def test_what_a_file_has_lost_is_told(tmp_path, records, warning):
    reads = open_sample(as_bam(write_sam(tmp_path / "x.sam", records, "@SQ\tSN:c\tLN:2000\n")))
    assert sum(map(len, fragments_of(reads, pair_alignments="mates" in (warning or "")))) == len(records)
    assert [warning in told for told in reads.warnings] == [True] * bool(warning)


def test_a_file_with_no_sequences_is_refused(tmp_path):
    bam = as_bam(write_sam(tmp_path / "x.sam", mapped(0, 5, "*"), "@SQ\tSN:c\tLN:2000\n"))
    assert "x.bam: its reads have no sequences" in refusal(tmp_path, "build-graph", bam)


def bgzf_block(data, before, after):
    deflated = zlib.compress(data, wbits=-15)
    extra = before + struct.pack("<2sHH", b"BC", 2, len(before + after + deflated) + 25) + after
    return (
        b"\x1f\x8b\x08\x04"
        + bytes(6)
        + struct.pack("<H", len(extra))
        + extra
        + deflated
        + struct.pack("<II", zlib.crc32(data), len(data))
    )


@pytest.mark.parametrize("first_is_plain", [False, True])
def test_bgzf_blocks_may_have_other_subfields(family, tmp_path, first_is_plain):
    content, other = gzip.decompress(family.read_bytes()), b"XY\x03\0BC\x02"
    pieces = [content[:500], content[500:1500], content[1500:], b""]
    extras = [(b"" if first_is_plain else other, b""), (b"", other), (other, other), (other, b"")]
    blocks = [bgzf_block(piece, *extra) for piece, extra in zip(pieces, extras, strict=True)]
    (path := tmp_path / "extra.bam").write_bytes(b"".join(blocks))
    assert fragments_of(open_sample(path, name="dad")) == PAIRS[1::2]
    with open_alignments(path, None, Resources(1)) as stream:
        assert stream.can_seek
        assert content.endswith(rest := stream.pending(len(content)).tobytes())
        assert len(rest) > 5000
    path.write_bytes(b"".join(blocks[:-1]))
    with pytest.raises(DataError, match="cut short"):
        fragments_of(open_sample(path, name="dad"))
