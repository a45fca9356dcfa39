"""A run on some regions gives the planted variants that touch them, however its reads are given."""

import json
import os
import random
import shutil

import pysam
import pytest

from junctura.simulation.haplotypes import Variant, haplotype
from support.calling import Called, alleles_of
from support.files import random_dna, read_vcf, write_fasta
from support.mapping import write_mapped
from support.running import refusal, run
from support.samples import BOTH, ONE, genotype, insertion, inversion, passing

GENOME = {"before": random_dna(30_000, "before"), "c": random_dna(200_000, "regions")}
BED = "c\t100000\t112000\nc\t113000\t116000\n"
NEW, COPY = insertion(102_000, random_dna(1_500, "new"), BOTH), insertion(111_000, GENOME["before"][9_000:12_000], BOTH)
INSIDE = [
    NEW,
    Variant("c", 105_000, 105_300, "", ONE),
    inversion(GENOME["c"], 108_000, 108_030, ONE),
    COPY,
    inversion(GENOME["c"], 115_000, 190_000, BOTH),
]
REACHING_IN = Variant("c", 10_000, 100_500, "", ONE)
OUTSIDE = [insertion(112_500, random_dna(80, "between"), BOTH), Variant("before", 20_000, 20_200, "", BOTH)]


def fragments_of(haplotypes):
    """At 12x for each."""
    rng = random.Random(1)
    for bases in (bases for genome in haplotypes for bases in genome.values()):
        for start in rng.choices(range(len(bases) - 450), k=len(bases) // 25):
            yield bases[start : start + round(rng.gauss(420, 40))]


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("regions")
    haplotypes = [haplotype(GENOME, [*INSIDE, REACHING_IN, *OUTSIDE], which) for which in BOTH]
    write_mapped(folder / "r.bam", GENOME, fragments_of(haplotypes))
    pysam.faidx(str(write_fasta(folder / "r.fa", GENOME)))
    (folder / "r.bed").write_text(BED)
    return folder


def call(inputs, output, *flags, reads="r.bam", reference="r.fa", bed="r.bed"):
    given = "-r", inputs / reference, "--reads", inputs / reads, "--regions", inputs / bed
    return run("call", *given, "-o", output, "-t", 1, *flags).stderr


@pytest.fixture(scope="module")
def called(inputs, tmp_path_factory):
    before = sorted(inputs.iterdir())
    folder = tmp_path_factory.mktemp("called")
    assert "warning" not in call(inputs, folder)
    assert sorted(inputs.iterdir()) == before
    return folder


def sites(path):
    return [(one.contig, one.pos, one.stop, one.alts, genotype(one)) for one in passing(read_vcf(path))]


def assert_planted(folder):
    long_deletion, *others = sites(folder / "variants.vcf.gz")
    assert long_deletion[3:] == (("<DEL>",), "0/1")
    assert (long_deletion[2] - long_deletion[1], long_deletion[2]) == (90_500, pytest.approx(100_500, abs=5))
    assert len(others) == len(INSIDE)
    assert set(alleles_of(GENOME, INSIDE)) <= set(Called(folder, GENOME, []).alleles())


def test_indexed_reads_give_what_touches_the_regions_from_a_part_of_the_genome(inputs, called):
    assert_planted(called)
    steps = Called(called, GENOME, [])
    assert steps.document("fmi")["counts"]["bases"] < 140_000
    assert steps.document("graph")["inputs"] == [{"role": "reads", "path": str(inputs / "r.bam")}]
    [micro] = passing(read_vcf(called / "steps/junctura.microinversions.vcf"))
    assert micro.pos == pytest.approx(108_000, abs=5)
    with pysam.VariantFile(called / "variants.vcf.gz") as vcf:
        assert {name: one.length for name, one in vcf.header.contigs.items()} == {"before": 30_000, "c": 200_000}
    assert "SOURCE=before,9" in (called / "steps/junctura.insertions.vcf").read_text()
    page = (called / "report.html").read_text()
    assert "regions in r.bed" in page and "wrong reference" not in page and "peak memory" in page


def test_reads_with_no_index_give_the_same(inputs, tmp_path):
    shutil.copy(inputs / "r.bam", tmp_path)
    assert "has no index" in call(inputs, tmp_path, reads=tmp_path / "r.bam")
    assert_planted(tmp_path)


def test_an_index_that_is_older_than_its_reads_is_used_with_a_warning(inputs, tmp_path):
    for name in ("r.bam", "r.bam.bai"):
        shutil.copy(inputs / name, tmp_path)
    os.utime(tmp_path / "r.bam.bai", (0, 0))
    assert "r.bam.bai is older than its file" in call(inputs, tmp_path, reads=tmp_path / "r.bam")
    assert_planted(tmp_path)


@pytest.mark.parametrize("kind", ["bgzip", "no index"])
def test_cram_and_other_references_give_the_same_genotypes(inputs, called, tmp_path, kind):
    pysam.view(
        "-C", "-T", str(inputs / "r.fa"), "-o", str(tmp_path / "r.cram"), str(inputs / "r.bam"), catch_stdout=False
    )
    pysam.index(str(tmp_path / "r.cram"))
    pysam.tabix_compress(str(inputs / "r.fa"), str(reference := tmp_path / "r.fa.gz"))
    if kind == "bgzip":
        pysam.faidx(str(reference))
    before = sorted(tmp_path.iterdir())
    given = "-r", reference, "--reads", tmp_path / "r.cram", "--regions", inputs / "r.bed"
    run("genotype-calls", called / "variants.json", *given, "-o", tmp_path / "z/p")
    assert sites(tmp_path / "z/p.genotyped.vcf.gz") == sites(called / "variants.vcf.gz")
    assert "fetched_bases" in json.loads((tmp_path / "z/p.genotyped.json").read_text())["parameters"]
    assert sorted(tmp_path.iterdir()) == [*before, tmp_path / "z"]


def test_known_alleles_are_judged_only_in_the_regions(inputs, called, tmp_path):
    (tmp_path / "few.bed").write_text("c\t50000\t50001\nc\t105100\t105100\n")
    given = "-r", inputs / "r.fa", "--reads", inputs / "r.bam", "--regions", tmp_path / "few.bed"
    run("genotype-calls", called / "variants.vcf.gz", *given, "-o", tmp_path / "p")
    every = sites(called / "variants.vcf.gz")
    assert sites(tmp_path / "p.genotyped.vcf.gz") == [every[0], every[2]]


def test_a_call_does_not_pass_where_the_mapper_saw_other_copies(inputs, called, tmp_path):
    with pysam.AlignmentFile(inputs / "r.bam") as source, pysam.AlignmentFile(tmp_path / "r.bam", "wb0", source) as bam:
        for record in source:
            record.mapping_quality *= not 96_000 < record.reference_start < 98_000
            bam.write(record)
    pysam.index(str(tmp_path / "r.bam"))
    given = "-r", inputs / "r.fa", "--reads", tmp_path / "r.bam", "--regions", inputs / "r.bed"
    run("genotype-calls", called / "variants.json", *given, "-o", tmp_path / "p")
    filters = [[*record.filter] for record in read_vcf(tmp_path / "p.genotyped.vcf.gz")]
    assert [one for one in filters if one != ["Unclosed"]] == [["UnseenCopy"]] * 2 + [["PASS"]] * 4


def test_the_other_tools_take_its_files_with_the_whole_reference(inputs, called, tmp_path):
    (tmp_path / "one.bed").write_text("c\t105100\t105101\n")
    given, every = ("-r", inputs / "r.fa", "-o", tmp_path / "p"), sites(called / "variants.vcf.gz")
    run("annotate-calls", called / "variants.json", *given)
    run("merge-calls", called / "steps/junctura.genotyped.json", "--regions", tmp_path / "one.bed", *given)
    assert sites(tmp_path / "p.annotated.vcf.gz") == every
    assert sites(tmp_path / "p.variants.vcf.gz") == [every[2]]
    again = "call", "-r", inputs / "r.fa", "--reads", inputs / "r.bam", "--index", called / "steps/junctura.fmi"
    assert "only some regions" in refusal(tmp_path, *again)


def test_a_run_is_kept_only_for_the_same_regions(inputs, tmp_path):
    (tmp_path / "other.bed").write_text("before\t20100\t20101\n")
    call(inputs, tmp_path, "--only", "deletions")
    assert "kept from an earlier run: build-graph, find-insertions, geno" in call(
        inputs, tmp_path, "--only", "deletions"
    )
    assert "kept from" not in call(inputs, tmp_path, "--only", "deletions", bed=tmp_path / "other.bed")
    assert Called(tmp_path, GENOME, []).alleles() == alleles_of(GENOME, OUTSIDE[1:])


def test_a_region_at_the_origin_of_a_circle_takes_in_its_other_end(tmp_path):
    genome = {"c": random_dna(210_000, "round")}
    planted = [inversion(genome["c"], 40, 70, BOTH), insertion(209_900, random_dna(300, "late"), BOTH)]
    sample = haplotype(genome, planted)["c"]
    write_mapped(tmp_path / "r.bam", genome, fragments_of([{"c": sample[-60_000:] + sample[:60_000]}] * 2))
    (tmp_path / "r.fa").write_text(f">c circular=true\n{genome['c']}\n")
    pysam.faidx(str(tmp_path / "r.fa"))
    (tmp_path / "r.bed").write_text("c\t0\t100\nc\t209800\t210000\n")
    call(tmp_path, tmp_path / "out")
    assert Called(tmp_path / "out", genome, []).alleles() == alleles_of(genome, planted)


@pytest.mark.parametrize(
    ("bed", "message"),
    [("", "holds no region"), ("chrc\t1\t2\n", "'chrc' here"), ("c\t300000\t300001\n", "beyond the end")],
)
def test_regions_that_are_not_on_the_reference_are_refused(inputs, tmp_path, bed, message):
    (tmp_path / "r.bed").write_text(bed)
    given = "-r", inputs / "r.fa", "--reads", inputs / "r.bam", "--regions", tmp_path / "r.bed"
    assert message in refusal(tmp_path, "call", *given)


def test_a_file_that_is_cut_short_is_refused(inputs, tmp_path):
    (tmp_path / "r.bam").write_bytes((inputs / "r.bam").read_bytes()[:5_000_000])
    shutil.copy(inputs / "r.bam.bai", tmp_path)
    given = "-r", inputs / "r.fa", "--reads", tmp_path / "r.bam", "--regions", inputs / "r.bed"
    assert "cut short" in refusal(tmp_path, "call", *given)
