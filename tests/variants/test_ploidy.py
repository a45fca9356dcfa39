"""Ploidy by sex and region, against the tables of bcftools."""

import subprocess

import pytest

from junctura.composition import Composition
from junctura.errors import JuncturaError
from junctura.formats.fingerprint import Contig
from junctura.formats.ploidy_files import read_ploidy_file, read_sexes
from junctura.formats.sample_sheet import read_sample_sheet
from junctura.formats.sex_chromosomes import ASSEMBLIES
from junctura.variants.ploidy import Ploidies

SEXES = (("he", "M"), ("she", "F"))


def human(assembly, names=("chr1", "chrX", "chrY", "chrM")):
    lengths = 10**8, ASSEMBLIES[assembly].x_length, ASSEMBLIES[assembly].y_length, 16_569
    return list(map(Contig, names, lengths))


def ploidies(contigs, samples=("he", "she"), sexes=SEXES, **settings):
    return Ploidies(Composition(sexes=sexes, **settings), samples, contigs)


def rows_of(tmp_path, text):
    (tmp_path / "ploidy").write_text(text)
    return tuple(read_ploidy_file(tmp_path / "ploidy"))


@pytest.mark.parametrize("assembly", ["GRCh37", "GRCh38"])
def test_sexes_alone_give_what_the_preset_of_bcftools_gives(tmp_path, assembly):
    """Its regions end within two bases of the assembly's own, and leave the N at the end of X diploid."""
    table = subprocess.run(["bcftools", "call", "--ploidy", f"{assembly}?"], capture_output=True, text=True)
    rows, contigs = rows_of(tmp_path, table.stdout + table.stderr), human(assembly)
    ours, theirs = ploidies(contigs), ploidies(contigs, ploidy_rows=rows)
    places = [(contig, at) for contig, start, end, *_ in rows if contig[:3] == "chr" for at in (start + 2, end - 2)]
    places += [("chr1", 5), *(("chrX", end + 2) for contig, _, end, *_ in rows if contig == "chrX")]
    assert [ours.haplotypes_at(*place) for place in places] == [theirs.haplotypes_at(*place) for place in places]
    assert [ours.haplotypes_at(contig.name, 5_000_000) for contig in contigs[:3]] == [[2, 2], [1, 2], [1, 0]]
    assert ours.warnings == theirs.warnings == []


def test_a_sample_of_unknown_sex_has_the_most_copies_of_any():
    contigs = human("GRCh38", ["NC_000001.11", "NC_000023.11", "NC_000024.10", "NC_012920.1"])
    found = ploidies(contigs, ["who", "what"], [("what", "XXY")], assembly="GRCh38")
    assert [found.haplotypes_at(contig.name, 9_000) for contig in contigs] == [[2, 2], [2, 2], [1, 1], [1, 1]]
    assert ["no sex is given" in found.warnings[0], "'XXY' is none of M, F" in found.warnings[1]] == [True, True]


def test_a_ploidy_file_has_defaults_any_sexes_and_ends_that_count(tmp_path):
    rows = rows_of(tmp_path, "CHROM FROM TO SEX PLOIDY\nc 1 100 female 1\nc 11 20 F 0\n* * * drone 1\nother 1 9 M 1\n")
    found = ploidies([Contig("c", 200)], ["he", "she", "it"], (*SEXES, ("it", "drone")), ploidy_rows=rows)
    expected = [[2, 1, 1], [2, 0, 1], [2, 0, 1], [2, 1, 1], [2, 1, 1], [2, 2, 1]]
    assert [found.haplotypes_at("c", at) for at in (9, 10, 19, 20, 99, 100)] == expected


def test_other_references_get_a_warning():
    mouse = ploidies([Contig("X", 1_000), Contig("Y", 500)])
    assert (mouse.haplotypes_at("X", 0), "all of a male's X" in mouse.warnings[0]) == ([1, 2], True)
    assert "sex changes nothing" in ploidies([Contig("c", 9)]).warnings[0]
    assert ploidies([Contig("X", 9)], ploidy=1).haplotypes_at("X", 0) == [1, 1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("X 1 9 M 1\n", "'X' here, 'chr1' there"),
        ("chrX 1 9 M 3\n", "line 1: the ploidy is '3'"),
        ("chrX\t0\t9\n", "expected CHROM"),
        ("chrX 9 1 M 1\n", "TO is smaller"),
        ("chrX 1 9 M 1\n", "GRCh37 does not fit"),
    ],
)
def test_a_ploidy_that_cannot_be_meant_is_refused(tmp_path, text, message):
    with pytest.raises(JuncturaError, match=message):
        assembly = "GRCh37" * ("GRCh37" in message)
        ploidies(human("GRCh38"), ploidy_rows=rows_of(tmp_path, text), assembly=assembly)


@pytest.mark.parametrize("text", ["he M\nshe XX\nit\n", "f\the\t0\t0\t1\t0\nf she 0 0 2 0\nf it 0 0 0 0\n"])
def test_files_of_sexes(tmp_path, text):
    (tmp_path / "sexes").write_text(text)
    assert read_sexes(tmp_path / "sexes") == [*SEXES, ("it", "")]


def test_the_rows_of_a_sample_must_agree_on_its_sex(tmp_path):
    for name in "abcd":
        (tmp_path / name).touch()
    (tmp_path / "sheet").write_text("sample,Sex,reads\nhe,XY,a\nhe,NA,b\nshe,2,c\nit,,d\n")
    assert read_sample_sheet(tmp_path / "sheet").sexes == dict(SEXES)
    (tmp_path / "sheet").write_text("sample,sex,reads\nhe,XY,a\nhe,female,b\n")
    with pytest.raises(JuncturaError, match="line 3: an earlier row gives 'he' another sex"):
        read_sample_sheet(tmp_path / "sheet")
