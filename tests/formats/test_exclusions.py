"""What is set aside of a reference leaves the reference that a user would have made by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from junctura.errors import JuncturaError
from junctura.formats.fingerprint import Contig, require_same_reference
from junctura.formats.reference import Exclusions, read_reference
from support.files import write_fasta

REDUNDANT = [
    "chr1_KI270762v1_alt",
    "chr1_KN196472v1_fix",
    "chr6_cox_hap2",
    "chr17_ctg5_hap1",
    "chrUn_JTFH01000001v1_decoy",
    "hs37d5",
    "HLA-DRB1*15:03:01:01",
    "CHR_HSCHR6_MHC_COX_CTG1",
    "HSCHR19KIR_FH05_A_HAP_CTG3_1",
    "HG1342_HG2282_PATCH",
    "CHR_MG4151_PATCH",
    "GL000256.2 HSCHR6_MHC_SSTO_CTG1",
    "NT_187515.1 Homo sapiens chromosome 1 genomic scaffold, GRCh38.p14 alternate locus group ALT_REF_LOCI_1",
    "NW_012132914.1 Homo sapiens chromosome 1 genomic patch of type FIX, GRCh38.p14 PATCHES HG1342_HG2282_PATCH",
]
PRIMARY = [
    "chr1",
    "MT",
    "chr1_KI270706v1_random",
    "chrUn_GL000220v1",
    "GL000008.2 GL000008.2",
    "KI270706.1 HSCHR1_CTG1_UNLOCALIZED",
    "NT_187361.1 Homo sapiens chromosome 1 unlocalized genomic scaffold, GRCh38.p14 Primary Assembly",
    "chr1_hap1",
    "plasmid_fix",
    "CHR_1",
]


def read(path, *given, keep=False):
    return read_reference(path, Exclusions(path, list(map(str, given)), keep))


def test_contigs_are_known_by_their_usual_names(tmp_path):
    path = write_fasta(tmp_path / "r", dict.fromkeys(REDUNDANT + PRIMARY, "ACGT"))
    assert list(read(path).index_of) == [title.split()[0] for title in PRIMARY]
    assert f"chr1_KI270762v1_alt and {len(REDUNDANT) - 1} more" in read(path).warnings[0]
    assert (len(read(path, keep=True).contigs), read(path, keep=True).warnings) == (len(REDUNDANT + PRIMARY), ())


def test_a_reference_of_only_such_contigs_is_used(tmp_path):
    reference = read(write_fasta(tmp_path / "r", {"HLA-A*01:01": "ACGT", "HLA-B*07:02": "TTG"}))
    assert (reference.bases(1), reference.warnings) == ("TTG", ())


@pytest.mark.parametrize(
    "text",
    [
        "b\nc\n",
        '"b",\r\n"c",\r\n',
        "chrom\tstart\tend\nb\t0\t2\nb\t2\t9\nc\t0\t4\n",
        "b\nchrb\nc\t0\t4\tcentromere\nchrc\t0\t4\nchr2_x_alt\n",
        "@SQ\tSN:a\tLN:4\nb\t0\ta\t1\t60\t4M\t*\t0\t0\t*\t*\nc\t4\t*\t0\t0\t*\t*\t0\t0\t*\t*\n",
    ],
    ids=["names", "from a spreadsheet", "BED", "both namings", "alt"],
)
def test_a_file_may_list_contigs_in_several_ways(tmp_path, text):
    path = write_fasta(tmp_path / "r", dict.fromkeys("abcd", "ACGT"))
    (tmp_path / "list").write_text(text)
    assert list(read(path, tmp_path / "list").index_of) == list(read(path, "b,c").index_of) == ["a", "d"]


@pytest.mark.parametrize("ending", [".alt", ".64.alt"])
def test_a_alt_file_is_found_beside_the_reference(tmp_path, ending):
    path = write_fasta(tmp_path / "r.fa", dict.fromkeys("ab", "ACGT"))
    (tmp_path / f"r.fa{ending}").write_text("b\t0\ta\t1\t60\t4M\t*\t0\t0\t*\t*\n")
    assert (list(read(path).index_of), list(read(path, keep=True).index_of)) == (["a"], ["a", "b"])
    assert "set aside b:" in read(path).warnings[0]


@given(
    st.lists(st.text("ACGTNRY", min_size=6, max_size=40), min_size=2, max_size=2),
    st.lists(st.tuples(st.integers(1, 6), st.integers(0, 45)), max_size=3),
)
def test_a_masked_reference_is_one_with_n_and_can_still_be_written_whole(tmp_path, sequences, spans):
    path = write_fasta(tmp_path / "r", {"a_x_alt": sequences[0], "a": sequences[1], "b": sequences[0]})
    (tmp_path / "bed").write_text("".join(f"a\t{start}\t{start + length}\n" for start, length in spans))
    masked = "".join(
        "N" if any(start <= at < start + length for start, length in spans) else base
        for at, base in enumerate(sequences[1])
    )
    found = read(path, tmp_path / "bed")
    expected = read_reference(write_fasta(tmp_path / "by hand", {"a": masked, "b": sequences[0]}))
    for name in ("packed", "offsets", "unknown_runs", "ambiguous"):
        assert np.array_equal(getattr(found, name), getattr(expected, name))
    found.write_fasta(tmp_path / "copy")
    assert read_reference(tmp_path / "copy").contigs == read_reference(path).contigs == found.listed


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "neither a file nor a contig"),
        ("1\t0\t2\n", "'1' here, 'chr1' there"),
        ("chr1\t9\t12\n", "beyond the end"),
        ("chr2\nchr1\t5\t2\n", "line 2"),
        ("chr1\nchr2\n", "leaves nothing"),
        (">chr1\nACGT\n", "this is FASTA"),
    ],
)
def test_a_slip_in_what_is_to_be_excluded_is_refused(tmp_path, text, message):
    if text:
        (tmp_path / "list").write_text(text)
    with pytest.raises(JuncturaError, match=message):
        read(write_fasta(tmp_path / "r", {"chr1": "ACGT", "chr2": "ACGT"}), tmp_path / "list")


@pytest.mark.parametrize(
    ("ours", "theirs", "is_same"),
    [
        ("chr1 chr1_x_alt chrEBV", "chr1", True),
        ("NC_000001.11", "NC_000001.11 NT_187515.1", True),
        ("chr1 plasmid", "chr1", False),
        ("NW_000001.1", "NW_000002.1", False),
    ],
)
def test_only_editions_of_one_assembly_are_the_same_reference(tmp_path, ours, theirs, is_same):
    arguments = [item for names in (ours, theirs) for item in (tmp_path, [Contig(name, 5) for name in names.split()])]
    if is_same:
        require_same_reference(*arguments)
    else:
        with pytest.raises(JuncturaError, match="is missing"):
            require_same_reference(*arguments)
