"""Reading anyone's VCF. Each way to write an allele must give the haplotype that was meant."""

import gzip

import pysam
import pytest

from junctura.errors import DataError
from junctura.formats.reference import read_reference
from junctura.genotyping.calling.known import read_catalogue
from support.files import random_dna, revcomp, write_fasta

BASES = random_dna(1000, "known") + "CAG" * 20 + random_dna(940, "after")
NEW = random_dna(60, "new")
HEADER = "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"
ANCHOR, OLD = BASES[99], BASES[100:200]
WRONG = revcomp(ANCHOR)


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    return read_reference(write_fasta(tmp_path_factory.mktemp("known") / "reference.fa", {"1": BASES}))


def line(ref, alt, info=".", position=100, contig="1", name="."):
    return f"{contig}\t{position}\t{name}\t{ref}\t{alt}\t.\t.\t{info}\n"


def read(folder, reference, *lines, header=HEADER):
    (folder / "known.dat").write_text(header + "".join(lines))
    return read_catalogue(folder / "known.dat", reference)


def haplotypes(catalogue, reference):
    return ["...".join(change.haplotype(reference, [(0, len(BASES))])) for change in catalogue.ids]


@pytest.mark.parametrize(
    ("lines", "meant"),
    [
        (
            [
                line(ANCHOR, ANCHOR + NEW),
                line(ANCHOR.lower(), (ANCHOR + NEW).lower()),
                line(WRONG, WRONG + NEW),
                line("N", "N" + NEW),
                line("N", NEW),
                line(BASES[99:104], ANCHOR + NEW + BASES[100:104]),
                line("N", "<INS>", f"SVINSSEQ={NEW}"),
                line("N", "<INS:ME:ALU>", f"LEFT_SVINSSEQ=ACGT;SEQ={NEW}"),
                line(ANCHOR, ANCHOR + NEW, contig="chr1"),
            ],
            NEW + OLD,
        ),
        (
            [
                line(ANCHOR + OLD, ANCHOR),
                line(ANCHOR + OLD[:50] + revcomp(OLD[50]) + OLD[51:], ANCHOR),
                line(OLD, "N", position=101),
                line("N", "<DEL>", "CIEND=0,5;END=200"),
                line("N", "<DEL>", "SVLEN=-100"),
                line("N", "<DEL:ME>", "SVLEN=100"),
            ],
            "",
        ),
        (
            [
                line("N", "<INV>", "END=200"),
                line(ANCHOR + OLD, ANCHOR + revcomp(OLD)),
                line(OLD, revcomp(OLD[:50] + revcomp(OLD[50]) + OLD[51:]), position=101),
            ],
            revcomp(OLD),
        ),
        ([line("N", "<DUP>", "END=200"), line("N", "<DUP:TANDEM>", "SVLEN=100")], OLD + OLD),
        ([line("N", "<INS>", f"LEFT_SVINSSEQ={NEW[:20]};RIGHT_SVINSSEQ={NEW[20:]}")], f"{NEW[:20]}...{NEW[20:]}{OLD}"),
    ],
    ids=["insertion", "deletion", "inversion", "duplication", "two ends"],
)
def test_all_ways_to_write_an_allele_are_one_allele(tmp_path, reference, lines, meant):
    catalogue = read(tmp_path, reference, *lines)
    assert haplotypes(catalogue, reference) == [BASES[:100] + meant + BASES[200:]]
    assert catalogue.counts["known_duplicates"] == len(lines) - 1


def test_an_allele_anywhere_in_a_repeat_is_one_and_keeps_all_its_ids(tmp_path, reference):
    lines = [line(BASES[at - 1], BASES[at - 1] + BASES[at : at + 6], ".", at, name=f"at{at}") for at in (1040, 1001)]
    assert list(read(tmp_path, reference, *lines).ids.values()) == [["at1040", "at1001"]]


def test_each_alt_of_a_record_is_an_allele(tmp_path, reference):
    catalogue = read(tmp_path, reference, line(ANCHOR, f"{ANCHOR}{NEW},*,<DEL>,<DEL>", "END=200;SVLEN=60,.,-50,-100"))
    assert haplotypes(catalogue, reference) == [
        BASES[:100] + rest for rest in (NEW + BASES[100:], BASES[150:], BASES[200:])
    ]


@pytest.mark.parametrize(
    ("record", "reason"),
    [
        (line(ANCHOR, WRONG), "small"),
        (line(ANCHOR, ANCHOR + "AC"), "small"),
        (line(OLD[:60], NEW, position=101), "small"),
        (line(ANCHOR, "."), "no_allele"),
        (line(ANCHOR, f"{ANCHOR}[1:500["), "breakend"),
        (line(ANCHOR, f"{ANCHOR}."), "breakend"),
        (line("N", "<CNV>", "END=200"), "other_type"),
        (line("N", "<DUP:INV>", "END=200"), "other_type"),
        (line("N", "<INS>", "SVLEN=300"), "no_sequence"),
        (line("N", "<INV>", "END=x"), "no_end"),
        (line(ANCHOR, ANCHOR + NEW + "NNN" + NEW), "unknown_bases"),
        (line("N", "<DEL>", "END=200", contig="2"), "unknown_contig"),
        (line("N", "<DEL>", "END=2001"), "beyond_contig"),
        (line("A", "A" + NEW, position=2001), "beyond_contig"),
        (line(ANCHOR + NEW, ANCHOR), "other_ref"),
    ],
    ids=lambda value: value[-14:],
)
def test_what_cannot_be_used_is_counted_and_named(tmp_path, reference, record, reason):
    catalogue = read(tmp_path, reference, record, line("N", "<DEL>", "END=400", position=300))
    assert +catalogue.counts == {"known_alleles": 2, f"known_unused_{reason}": 1}
    [warning] = catalogue.warnings
    assert "1 of 2" in warning and ":".join(record.split()[:2]) in warning


def test_gzip_and_bcf(tmp_path, reference):
    header = HEADER.replace("#CHROM", "##contig=<ID=1,length=2000>\n#CHROM")
    plain = read(tmp_path, reference, line(ANCHOR, ANCHOR + NEW, name="a"), header=header)
    (tmp_path / "gzip").write_bytes(gzip.compress(plain.path.read_bytes()))
    with (
        pysam.VariantFile(plain.path) as source,
        pysam.VariantFile(tmp_path / "bcf", "wb", header=source.header) as bcf,
    ):
        bcf.write(next(source))
    assert [read_catalogue(tmp_path / name, reference).ids for name in ("gzip", "bcf")] == [plain.ids] * 2
    assert list(plain.ids.values()) == [["a"]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEADER + line("A", "ACGT", contig="NC_1"), "'NC_1' here, and '1' there"),
        (HEADER + "##contig=<ID=1,length=2500>\n" + line("A", "ACGT"), "2,500 bases here and 2,000 there"),
        (HEADER + "1\t100\t.\tA\tACG", "line 3: it has 5 of the 8 columns"),
        (HEADER + line("A", "ACGT", position="1e3"), "line 3: POS is '1e3'"),
        (">1\nACGT\n", "must be VCF or BCF, but this is FASTA"),
    ],
    ids=["names", "lengths", "cut", "position", "format"],
)
def test_a_wrong_file_is_refused(tmp_path, reference, text, cause):
    with pytest.raises(DataError, match=cause):
        read(tmp_path, reference, header=text)
