"""annotate-calls and junctura call --genes, on a bacterium in which an insertion sequence has jumped."""

import csv

import pytest

import junctura
from annotation.made_genes import Model, genome_with, gff_line
from junctura.dna import reverse_complement
from support.files import read_vcf, write_fasta
from support.running import refusal, run
from support.samples import insertion, inversion, reads_of

GENES = {"hit": (3000, 3900, "-"), "tnp": (6050, 6710, "-"), "switched": (10_400, 11_000, "+")}
BASES = genome_with([Model(name, s, ((a, b),), ((a, b),)) for name, (a, b, s) in GENES.items()], 14_000, seed=2)
ELEMENT = reverse_complement(BASES[6000:6768])  # as it is read
PRODUCTS = {"hit": '=1+1, "quoted"%3B 50%25 é', "tnp": "IS1 family transposase", "switched": "fimbrin"}
GFF = "".join(gff_line("CDS", *GENES[g], f"ID={g}_1;gene={g};product={PRODUCTS[g]}", 0) for g in GENES)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("annotate")
    planted = [insertion(1000, "GTTCA"), insertion(3509, ELEMENT + BASES[3500:3509]), inversion(BASES, 10_000, 10_300)]
    reads = reads_of(folder / "s", {"c": BASES}, planted, depth=40)
    write_fasta(folder / "reference.fa", {"c": BASES})
    (folder / "genes.gff").write_text(GFF)
    inputs = ["-r", folder / "reference.fa", "--genes", folder / "genes.gff", "--sample", "@home", *reads]
    outcome = run("call", *inputs, "--ploidy", 1, "--skip", "microinversions", "-t", 1, "-o", folder)
    assert "2 structural variants pass (1 insertion and 1 inversion), and 1 short one under 50 bp" in outcome.stderr
    return folder


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def annotate(folder, tmp_path, *flags, calls="variants.json"):
    run("annotate-calls", folder / calls, "-r", folder / "reference.fa", *flags, "-o", tmp_path / "p")
    return rows(tmp_path / "p.annotated.tsv")


def test_the_table_leads_with_structural_variants_and_keeps_text_as_text(folder):
    jump, switch, short = rows(folder / "variants.tsv")
    assert (jump["start"], jump["length"], jump["note"]) == ("3500", "777", "IS1 (+), 9 bp target site")
    assert (jump["effect"], jump["details"]) == ("interrupted", "hit: interrupted, coding bases 392-400 of 900")
    assert (jump["products"], jump["'@home genotype"]) == ('\'=1+1, "quoted", 50% é', "present")
    assert (switch["effect"], switch["genes"], switch["gene_ids"]) == (
        "promoter_inverted",
        "switched; tnp",
        "switched_1; tnp_1",
    )
    assert (short["size_class"], short["effect"]) == ("short", "downstream")


def test_the_vcf_and_python_have_the_same(folder):
    record, variant = read_vcf(folder / "variants.vcf.gz")[1], junctura.read_variants(folder / "variants.json")[1]
    tags = [record.info[name] for name in ("GENE", "EFFECT", "DISTANCE", "ELEMENT", "ELEMENT_STRAND")]
    assert tags == [("hit",), ("interrupted",), (0,), "IS1", "+"]
    [effect] = variant.effects
    assert (effect.product, effect.coding_bases, variant.element.name) == (
        '=1+1, "quoted"; 50% é',
        (392, 400, 900),
        "IS1",
    )


def test_the_tool_gives_what_junctura_call_does_and_keeps_nothing_from_before(folder, tmp_path):
    assert annotate(folder, tmp_path, "--genes", folder / "genes.gff") == rows(folder / "variants.tsv")
    assert {row["genes"] for row in annotate(folder, tmp_path)} == {""}
    own = annotate(folder, tmp_path, "--genes", folder / "genes.gff", calls="steps/junctura.insertions.json")
    assert own[0]["effect"] == "interrupted"


def test_an_element_is_named_by_a_library_before_the_annotation(folder, tmp_path):
    marked = gff_line("mobile_genetic_element", 6000, 6768, "+", "ID=m;mobile_element_type=insertion sequence:IS9B")
    (tmp_path / "genes.gff").write_text(GFF + marked)
    write_fasta(tmp_path / "elements.fa", {"ISmine": ELEMENT})
    flags = ["--genes", tmp_path / "genes.gff"]
    assert annotate(folder, tmp_path, *flags)[0]["note"].startswith("IS9 (-)")
    assert annotate(folder, tmp_path, *flags, "--elements", tmp_path / "elements.fa")[0]["note"].startswith(
        "ISmine (+)"
    )


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        *((name, f"'{name}") for name in ("SEPT2", "March1", "1-Dec", "2310009E13", "007", "1/2", "-x", "+x", "TRUE")),
        *((name, name) for name in ("marA", "oct", "DECR1", "128up", "17", "a-1")),
    ],
)
def test_a_name_that_a_spreadsheet_would_rewrite_is_marked(folder, tmp_path, name, cell):
    (tmp_path / "genes.gff").write_text(gff_line("gene", 3000, 3900, "-", f"ID=g;Name={name}"))
    assert annotate(folder, tmp_path, "--genes", tmp_path / "genes.gff")[0]["genes"] == cell


def test_inputs_that_do_not_belong_together_are_refused(folder, tmp_path):
    calls, reference = folder / "variants.json", ["-r", folder / "reference.fa"]
    write_fasta(tmp_path / "other.fa", {"c": BASES[1:]})
    (tmp_path / "other.gff").write_text(GFF.replace("c\t", "chromosome\t"))
    other_genes, reads = ["--genes", tmp_path / "other.gff"], ["--reads", folder / "s_1.fq"]
    assert "another reference" in refusal(tmp_path, "annotate-calls", calls, "-r", tmp_path / "other.fa")
    assert "holds no variants" in refusal(tmp_path, "annotate-calls", folder / "steps/junctura.graph.json", *reference)
    assert "contig names" in refusal(tmp_path, "annotate-calls", calls, *reference, *other_genes)
    assert "contig names" in refusal(tmp_path, "call", *reads, *reference, *other_genes)  # before any step has run
    assert "needs the reference" in refusal(tmp_path, "call", *reads, *other_genes, status=2)
