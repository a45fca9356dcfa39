import gzip
import hashlib
import re
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from junctura.errors import DataError
from junctura.formats.alleles import Edit, left_aligned, trimmed, vcf_alleles
from junctura.formats.bed import read_bed
from junctura.formats.fingerprint import Contig
from junctura.formats.reference import read_reference
from junctura.formats.streams import InputStream
from junctura.formats.vcf import VcfRecord, write_vcf
from support.files import fasta_text, read_vcf, write_fasta


@given(
    st.lists(st.text("ACGTacgtNnRY", min_size=1, max_size=50), min_size=1, max_size=4),
    st.integers(-5, 60),
    st.integers(0, 60),
)
def test_any_slice_equals_the_text(tmp_path, sequences, start, length):
    text = fasta_text({f"HLA-A*0{i}:01 a description": bases for i, bases in enumerate(sequences)}, width=7)
    (tmp_path / "r").write_bytes(gzip.compress(text.replace("\n", "\r\n").encode()))
    reference = read_reference(tmp_path / "r")
    for index, bases in enumerate(map(str.upper, sequences)):
        expected = bases[max(start, 0) : max(start + length, 0)].replace("R", "A").replace("Y", "C")
        assert reference.bases(index, start, start + length) == expected
        assert reference.codes(index, start, start + length).tolist() == ["ACGT".find(base) % 5 for base in expected]
        assert reference.contigs[index].name == f"HLA-A*0{index}:01"
        assert reference.contigs[index].md5 == hashlib.md5(bases.encode()).hexdigest()
    assert [path.name for path in tmp_path.iterdir()] == ["r"]
    reference.write_fasta(tmp_path / "r")
    assert (tmp_path / "r").read_text().split()[1::2] == [bases.upper() for bases in sequences]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (">a x\nAC\n>a y\nGT\n", "occurs twice"),
        (">p\nMKVLE\n", "protein"),
        ("", "empty"),
        (">a\n", "no sequence"),
        (">a\nAC\n>\nGT\n", "contig 2: it has no name"),
        (">a\n1 acgt\n", "base 1: '1' is not a nucleotide; remove"),
        (">a\nAC" + "\0" * 512 + "GT\n", "zero bytes"),
        (">caf\xe9\nAC\n", "not UTF-8"),
        ("ID   U00096; SV 3; circular\n", "starts with 'ID"),
    ],
)
def test_bad_references(tmp_path, text, message):
    (tmp_path / "r").write_text(text, "latin-1")
    with pytest.raises(DataError, match=message):
        read_reference(tmp_path / "r")


@given(st.text("AC", min_size=12, max_size=90), st.integers(0, 8), st.integers(0, 4), st.text("AC", max_size=5))
def test_the_normal_form_is_the_shortest_and_leftmost_edit(tmp_path, bases, back, removed, added):
    reference = read_reference(write_fasta(tmp_path / "r", {"c": bases}))
    end = len(bases) - back
    changed = bases[: end - removed] + added + bases[end:]
    edit = left_aligned(reference, 0, trimmed(reference, 0, Edit(end - removed, end, added)))
    start, ref, alt = vcf_alleles(reference, 0, edit)
    assert bases[:start] + alt + bases[start + len(ref) :] == changed
    longer, shorter = sorted((bases, changed), key=len, reverse=True)
    cuts = [at for at in range(len(longer)) if longer[:at] + longer[at + abs(edit.growth) :] == shorter]
    if edit.growth and cuts:
        assert edit.start == cuts[0]


@given(st.lists(st.text("ANX", max_size=30), min_size=1, max_size=5).filter(any), st.integers(1, 9))
def test_runs_of_unknown_bases_are_whole_in_steps_and_chunks_of_any_size(tmp_path, sequences, size):
    path = write_fasta(tmp_path / "r", {f"s{i} a>b": bases for i, bases in enumerate(sequences)})
    text = path.read_bytes()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("junctura.formats.reference.packing._STEP", 4 * size)
        patch.setattr(InputStream, "chunks", lambda _: (text[at : at + size] for at in range(0, len(text), size)))
        reference = read_reference(path)
    assert [reference.bases(index) for index in range(len(reference.contigs))] == sequences
    assert reference.unknown_runs.T.tolist() == [
        [offset + run.start(), offset + run.end(), ord(run[0][0])]
        for offset, bases in zip(reference.offsets, sequences, strict=True)
        for run in re.finditer("N+|X+", bases)
    ]


def test_rna_is_read_as_dna(tmp_path):
    assert read_reference(write_fasta(tmp_path / "r", {"virus": "ACGUu"})).bases(0) == "ACGTT"


def test_tools_without_kernels_do_not_load_numba():
    modules = "junctura.merging.merge, junctura.report.build"
    script = f"import sys, {modules}; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.parametrize(
    "text",
    [
        "track\t5\t100000\n",
        "My regions;;\n\nChrom;Start;End\ntrack;5;100000;a name\n;;\n",
        '"chr","start","end"\n"track",5,1e+05\n',
        "track\t5.0\t50.0\n\ufefftrack\t50\t100000",
    ],
)
def test_bed_as_spreadsheets_and_scripts_save_it(tmp_path, text):
    (tmp_path / "b").write_text(text, "utf-8")
    assert read_bed(tmp_path / "b", [Contig("track", 200_000)]).on(0).tolist() == [[5, 100_000]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("c\t1\t2\nc\t5\t1.23457E+08\n", r"line 2: .*'1\.23457E\+08' is not a position"),
        ("c\t1,000\t2,000\nc\t1\t2\n", "line 1: .*'1,000' is not a position"),
        ("c\t9\t5\n", "the end is smaller"),
        ("c:1-2\n", "'c:1-2' is not a contig, a start and an end"),
        ("c\t1\t" + "9" * 5000, "not a position"),
    ],
    ids=range(5),
)
def test_bad_bed_files(tmp_path, text, message):
    (tmp_path / "b").write_text(text)
    with pytest.raises(DataError, match=message):
        read_bed(tmp_path / "b", [Contig("c", 100)])


def test_bed_files(tmp_path):
    contigs = read_reference(write_fasta(tmp_path / "r", {"1": "A" * 100})).contigs
    (tmp_path / "b").write_bytes(gzip.compress(b"track x\n1 50 60\r\n# note\n1\t5\t20\tname\n1 10 30\n\n"))
    regions = read_bed(tmp_path / "b", contigs)
    assert regions.on(0).tolist() == [[5, 30], [50, 60]]
    assert regions.covered(0, 25, 55) == 10
    (tmp_path / "b").write_text("chr1\t1\t2\n")
    with pytest.raises(DataError, match="'chr1' here, '1' there"):
        read_bed(tmp_path / "b", contigs)


def test_odd_names_and_iupac_codes_give_a_valid_vcf(tmp_path):
    names = ["ref|NC_001147|", "<b>x</b>", "a,b>"]
    contigs = read_reference(write_fasta(tmp_path / "r", dict.fromkeys(names, "YACGT"))).contigs
    records = [
        VcfRecord(name, 0, "Y", "YTT", info={"SVTYPE": "a;b=c"}, samples=[{"GT": "0/1"}]) for name in names[::-1]
    ]
    write_vcf(tmp_path / "v.vcf", records, tool="test", contigs=contigs, samples=["it's $5"])
    found = read_vcf(tmp_path / "v.vcf")
    assert [record.contig for record in found] == list(found[0].header.contigs) == [names[0], names[1], "a%2Cb%3E"]
    assert (found[0].alleles, found[0].info["SVTYPE"], list(found[0].samples)) == (
        ("C", "CTT"),
        "a%3Bb%3Dc",
        ["it's $5"],
    )
