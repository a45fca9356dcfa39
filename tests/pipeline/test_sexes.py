"""A male and a female on a small genome that stands in for GRCh38, with its pseudoautosomal region on X and on Y."""

import numpy as np
import pytest

from junctura.formats.sex_chromosomes import ASSEMBLIES, Assembly
from junctura.simulation.haplotypes import Variant, haplotype
from junctura.simulation.rearrangements import Rearrangement
from junctura.simulation.sequencing import Library, write_reads
from support import clones
from support.files import random_dna, read_vcf, write_fasta
from support.running import run
from support.samples import BOTH, ONE, genotype, insertion, inversion, passing, snp

PAR = random_dna(4_000, "PAR")
X, Y = PAR + random_dna(16_000, "X"), PAR + random_dna(4_000, "Y")
GENOME = {"chr1": random_dna(50_000, 1), "chrX": X, "chrY": Y}
FIRST = (0,)
ON_X = [
    insertion(2_000, random_dna(300, 2), FIRST, "chrX"),
    insertion(6_000, random_dna(300, 3), FIRST, "chrX"),
    Variant("chrX", 8_000, 8_500, "", FIRST),
    inversion(X, 10_000, 10_024, FIRST, "chrX"),
    inversion(X, 12_000, 13_000, FIRST, "chrX"),
    insertion(15_000, X[15_000:15_200], FIRST, "chrX"),
    snp(X, 18_000, FIRST, "chrX"),
]
PLANTED = [insertion(9_000, random_dna(300, 4), ONE, "chr1"), *ON_X, Variant("chrY", 6_000, 6_400, "", BOTH)]
EXPECTED = [("0/1", "0/1"), ("0/1", "0/1"), *[("1", "0/1")] * 5, ("1", ".")]


@pytest.fixture(scope="module", autouse=True)
def small_assembly():
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(ASSEMBLIES, "GRCh38", Assembly(len(X), len(Y), ((0, len(PAR)),), ((0, len(PAR)),)))
        yield


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sexes")
    for name, sex_chromosomes in {"he": ("chrX", "chrY"), "she": ("chrX", "chrX")}.items():
        genomes = [
            {contig: haplotype(GENOME, PLANTED, which)[contig] for contig in ("chr1", sex_chromosomes[which])}
            for which in BOTH
        ]
        write_reads(np.random.default_rng(1), genomes, Library(40), folder / name)
    (folder / "sheet").write_text("sample,sex,fastq_1,fastq_2\nhe,XY,he_1.fq,he_2.fq\nshe,XX,she_1.fq,she_2.fq\n")
    said = run("call", "-r", write_fasta(folder / "r.fa", GENOME), "--samples", folder / "sheet", "-o", folder).stderr
    assert "set aside the pseudoautosomal regions of chrY" in said
    return folder


def genotypes(path):
    return [(genotype(record, "he"), genotype(record, "she")) for record in passing(read_vcf(path))]


def test_a_sex_column_makes_the_male_haploid_outside_the_pseudoautosomal_region(folder):
    assert genotypes(folder / "variants.vcf.gz") == EXPECTED
    on_x = read_vcf(folder / "variants.vcf.gz")[2]
    assert [len(on_x.samples[name]["PL"]) for name in ("he", "she")] == [2, 3]


def test_so_are_the_finders_own_calls(folder, tmp_path):
    for kind in ("microinversions", "inversions", "othervariants"):
        records = [one for one in read_vcf(folder / f"steps/junctura.{kind}.vcf") if one.contig == "chrX"]
        assert {(genotype(one, "he"), genotype(one, "she")) for one in passing(records)} == {("1", "0/1")}, kind
    found = [
        folder / f"steps/junctura.{kind}.json" for kind in ("insertions", "deletions", "microinversions", "inversions")
    ]
    run("merge-calls", *found, "-r", folder / "r.fa", "-o", tmp_path / "p")
    assert genotypes(tmp_path / "p.variants.vcf.gz") == EXPECTED


def test_a_cohort_has_missing_genotypes_of_each_place_s_ploidy(folder, tmp_path):
    reference, steps = ("-r", folder / "r.fa"), folder / "steps"
    for name, sex, kind in (("he", "male", "inversions"), ("she", "she=F", "insertions")):
        reads = "--sample", name, folder / f"{name}_1.fq", folder / f"{name}_2.fq"
        found = [steps / f"junctura.{kind}.json", steps / "junctura.deletions.json"]
        run("genotype-calls", *found, *reference, *reads, "--sex", sex, "--ploidy", "GRCh38", "-o", tmp_path / name)
    run("merge-calls", *tmp_path.glob("*.genotyped.json"), *reference, "-o", tmp_path / "p")
    inverted, inserted = ("1", "./."), (".", "0/1")
    expected = [("./.", "0/1"), ("./.", "0/1"), inserted, ("1", "0/1"), inverted, inserted, ("1", ".")]
    assert genotypes(tmp_path / "p.variants.vcf.gz") == expected


def test_clones_follow_a_ploidy_file(tmp_path):
    lengths = {"one": 800 * clones.KB}
    change = Rearrangement("INV", "one", 200 * clones.KB, 450 * clones.KB, BOTH)
    clones.reconstruct(tmp_path / "p", clones.simulate(tmp_path / "linked.bam", lengths, [change]))
    (tmp_path / "ploidy").write_text("one 1 800000 F 1\n")
    for sex, expected in {"F": "1", "M": "1/1"}.items():
        document = clones.cluster(
            tmp_path / "p", tmp_path / "p.clones", "--sex", sex, "--ploidy-file", tmp_path / "ploidy"
        )
        assert [call["genotypes"][0]["call"] for call in document["calls"] if not call["filters"]] == [expected]
