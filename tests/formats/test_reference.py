import gzip
import hashlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from junctura.errors import DataError
from junctura.formats.alleles import Edit, left_aligned, trimmed, vcf_alleles
from junctura.formats.bed import read_bed
from junctura.formats.reference import read_reference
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
        expected = bases[max(start, 0) : max(start + length, 0)]
        assert reference.bases(index, start, start + length) == expected
        assert reference.codes(index, start, start + length).tolist() == ["ACGT".find(base) % 5 for base in expected]
        assert reference.contigs[index].name == f"HLA-A*0{index}:01"
        assert reference.contigs[index].md5 == hashlib.md5(bases.encode()).hexdigest()
    assert [path.name for path in tmp_path.iterdir()] == ["r"]


@pytest.mark.parametrize(
    ("text", "message"),
    [(">a x\nAC\n>a y\nGT\n", "occurs twice"), (">p\nMKVLE\n", "protein"), ("", "empty"), (">a\n", "no sequence")],
)
def test_bad_references(tmp_path, text, message):
    (tmp_path / "r").write_text(text)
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
