"""GenBank and GFF3 give the reference that the FASTA file of the same genome gives."""

import gzip
import random

import pytest

from junctura.errors import DataError
from junctura.formats.reference import read_reference
from junctura.formats.streams import InputStream
from support.files import genbank_text, write_fasta

BASES = "".join(random.Random(1).choices("ACGT", k=130)) + "NNRY"
NCBI = "LOCUS       NC_000913                134 bp    DNA     circular CON 09-MAR-2022"
NCBI_HEADER = "ACCESSION   NC_000913\nVERSION     NC_000913.3  GI:556503834\n"
PROKKA_HEADER = "ACCESSION   \nVERSION\nKEYWORDS    .\n"


def read(tmp_path, text):
    (tmp_path / "r.dat").write_bytes(gzip.compress(text.replace("\n", "\r\n").encode()))
    return read_reference(tmp_path / "r.dat")


@pytest.mark.parametrize(
    ("locus", "header", "name", "is_circular"),
    [
        (NCBI, NCBI_HEADER, "NC_000913.3", True),
        (
            "LOCUS       NODE_1_length_134_cov_13.6631134 bp   DNA linear\n16-NOV-2020",
            PROKKA_HEADER,
            "NODE_1_length_134_cov_13.6631",
            False,
        ),
        ("LOCUS       1                        134 bp    DNA     linear       30-JUL-2015", PROKKA_HEADER, "1", False),
        (
            "LOCUS       contig_1                 134 bp    DNA     circular BCT 31-AUG-2023",
            "ACCESSION   contig_1\nVERSION     contig_1\n",
            "contig_1",
            True,
        ),
        ("LOCUS       my plasmid 134 bp ds-DNA circular", "ACCESSION   .\nVERSION     .\n", "my_plasmid", True),
        (
            "LOCUS       1 134 bp DNA HTG 1-JAN-2020",
            "ACCESSION   chromosome:R64:1:1:134:1\nVERSION     1R64\n",
            "1",
            False,
        ),
        (
            "LOCUS       a_long_name_of_a 134 bp DNA",
            "VERSION     a_long_name_of_a_contig\n",
            "a_long_name_of_a_contig",
            False,
        ),
        ("LOCUS       circular 134 bp DNA linear", "", "circular", False),
    ],
    ids=["NCBI", "Prokka, run together", "Prokka", "Bakta", "an editor", "Ensembl", "cut", "no header"],
)
def test_genbank_as_programs_write_it(tmp_path, locus, header, name, is_circular):
    contents = "LOCUS       ABCD01000000  2 rc    DNA     linear   BCT 01-JAN-2020\nWGS         ABCD01000001\n//\n"
    second = genbank_text("LOCUS       p2 4 bp DNA linear", "", "ACGT")
    reference = read(tmp_path, contents + genbank_text(locus, header, BASES) + "\n" + second)
    plain = read_reference(write_fasta(tmp_path / "r.fa", {name: BASES, "p2": "ACGT"}))
    assert [(c.name, c.length, c.md5) for c in reference.contigs] == [(c.name, c.length, c.md5) for c in plain.contigs]
    assert reference.bases(0) == plain.bases(0)
    assert [contig.is_circular for contig in reference.contigs] == [is_circular, False]


GFF = """##gff-version 3
##sequence-region a;1 1 134
a%3B1\tBakta\tregion\t1\t134\t.\t+\t.\tID=a%3B1;Is_circular=true
b\tProdigal\tCDS\t1\t3\t.\t+\t0\tID=cds1;product=3'->5' exonuclease
"""


@pytest.mark.parametrize("chunk", [1, 7, 1000])
@pytest.mark.parametrize("features", [GFF + "##FASTA\n", GFF.split("\n", 2)[2]], ids=["whole", "no directives"])
def test_gff3_gives_its_contigs_but_not_its_proteins(tmp_path, monkeypatch, features, chunk):
    text = f"{features}>a;1\n{BASES}\n>cds1\nMKL\n>b\nACGT\n>bare\nTT\n".encode()
    (tmp_path / "r").write_bytes(text)
    monkeypatch.setattr(InputStream, "chunks", lambda _: (text[at : at + chunk] for at in range(0, len(text), chunk)))
    found = [(c.name, c.length, c.is_circular) for c in read_reference(tmp_path / "r").contigs]
    assert found == [("a;1", 134, True), ("b", 4, False), ("bare", 2, False)]


def test_a_fasta_title_can_say_circular(tmp_path):
    titles = ["1 depth=1.00x circular=true", "2 [topology=circular]", "3 circular=false", "4 suggestCircular=yes"]
    reference = read_reference(write_fasta(tmp_path / "r", dict.fromkeys(titles, "ACGT")))
    assert [contig.is_circular for contig in reference.contigs] == [True, True, False, False]


WHOLE = genbank_text(NCBI, NCBI_HEADER, BASES)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (WHOLE[:-20], "cut short"),
        (WHOLE[:-3] + WHOLE, "lacks its closing"),
        (WHOLE + ">b\nACGT\n", "expected a LOCUS line"),
        (genbank_text(NCBI, NCBI_HEADER, BASES[:70]), "holds 70 bases, but its LOCUS line says 134"),
        (WHOLE.split("ORIGIN")[0] + "CONTIG      join(U00096.3:1..134)\n//\n", r"NC_000913.3: .*GenBank \(full\)"),
        (WHOLE.split("ORIGIN")[0] + "//\n", "holds no sequence"),
        (WHOLE.replace(" bp ", " aa "), "protein"),
        (GFF, "holds no sequence"),
        (GFF + "##FASTA\n>a;1\nACGT\n", "'b' has features but no sequence"),
    ],
    ids=range(9),
)
def test_files_without_all_of_their_sequence_are_refused(tmp_path, text, message):
    with pytest.raises(DataError, match=message):
        read(tmp_path, text)
