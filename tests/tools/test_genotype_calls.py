"""genotype-calls and the join of merge-calls, on three samples with planted variants."""

import gzip
import json
import shutil
import subprocess
from types import SimpleNamespace

import pytest

import junctura
from junctura.simulation.haplotypes import Variant
from support.files import random_dna, read_vcf, write_fasta
from support.running import refusal, run
from support.samples import BOTH, ONE, genotype, insertion, inversion, passing, reads_of

BASES = random_dna(24_000, "cohort")
SHARED, RIVAL, ABSENT = (random_dna(length, length) for length in (200, 90, 70))
PLANTED = {
    "a": [insertion(3000, SHARED, ONE), inversion(BASES, 8000, 8600, ONE), Variant("c", 13_000, 13_300, "", ONE)],
    "b": [insertion(3000, SHARED, BOTH), insertion(17_000, "ACGTTGCATC", ONE)],
    "c": [insertion(3000, SHARED, (0,)), insertion(3000, RIVAL, ONE)],
}
KNOWN = f"""##fileformat=VCFv4.2
c\t21000\tabsent\t{BASES[20_999]}\t{BASES[20_999]}{ABSENT}\t.\t.\t.
c\t3000\tshared\tN\t<INS>\t.\t.\tSVINSSEQ={SHARED}
c\t13000\tdeleted\tN\t<DEL>\t.\t.\tEND=13300
c\t15000\tjoined\tN\tN[c:19000[\t.\t.\t.
"""


@pytest.fixture(scope="module")
def cohort(tmp_path_factory):
    """Each sample is called alone."""
    folder = tmp_path_factory.mktemp("cohort")
    reference = ["-r", write_fasta(folder / "reference.fa", {"c": BASES})]
    (folder / "known.vcf").write_text(KNOWN)
    reads = {}
    for seed, (name, planted) in enumerate(PLANTED.items()):
        reads[name] = ["--sample", name, *reads_of(folder / name, {"c": BASES}, planted, seed)]
        run("call", *reference, *reads[name], "--skip", "microinversions", "-t", 1, "-o", folder / name)
    calls = [folder / name / "variants.json" for name in PLANTED]
    return SimpleNamespace(folder=folder, reference=reference, reads=reads, known=folder / "known.vcf", calls=calls)


def genotypes(records):
    """By length. The inversion is written at its widest, which is a base more on each side."""
    return {
        abs(record.info["SVLEN"][0]): " ".join(genotype(record, name) for name in record.samples) for record in records
    }


def test_every_allele_of_a_vcf_is_answered(cohort, tmp_path):
    said = run("genotype-calls", cohort.known, *cohort.reference, *cohort.reads["a"], "-o", tmp_path / "p").stderr
    assert "1 of 4 alleles, which are breakends (as at c:15000)" in said
    records = read_vcf(vcf := tmp_path / "p.genotyped.vcf.gz")
    assert [(*record.info["KNOWN_ID"], genotype(record), *record.filter) for record in records] == [
        ("shared", "0/1", "PASS"),
        ("deleted", "0/1", "PASS"),
        ("absent", "0/0", "Refuted"),
    ]
    counts = junctura.read_result(tmp_path / "p.genotyped.json")["counts"]
    assert (counts["known_unused_breakend"], counts["refuted"], counts["passing_known"]) == (1, 1, 2)
    fasta = shutil.copy(cohort.reference[1], tmp_path)
    normalised = subprocess.run(["bcftools", "norm", "-c", "e", "-f", fasta, vcf], capture_output=True, check=True)
    assert normalised.stderr.decode().splitlines()[-1].endswith("/0/0")

    run("genotype-calls", vcf, *cohort.reference, *cohort.reads["a"], "-o", tmp_path / "again")
    again = read_vcf(tmp_path / "again.genotyped.vcf.gz")
    assert [(r.alleles, r.qual, genotype(r)) for r in again] == [(r.alleles, r.qual, genotype(r)) for r in records]


def test_the_refuted_calls_of_a_finder_are_only_in_the_json(cohort, tmp_path):
    words = "genotype-calls", cohort.folder / "a/steps/junctura.inversions.json", *cohort.reference, *cohort.reads["b"]
    run(*words, "-o", tmp_path / "p")
    assert read_vcf(tmp_path / "p.genotyped.vcf.gz") == []
    assert [variant.filters for variant in junctura.read_variants(tmp_path / "p.genotyped.json")] == [("Refuted",)]
    run(*words, "--keep-rejected", "--ploidy", 1, "-o", tmp_path / "p")
    assert list(map(genotype, read_vcf(tmp_path / "p.genotyped.vcf.gz"))) == ["0"]


def test_call_with_known_alleles(cohort, tmp_path):
    def called(*flags):
        given = *cohort.reference, *cohort.reads["b"], "--graph", cohort.folder / "b/steps/junctura.graph"
        run("call", *given, "--only", "insertions", "--known", cohort.known, *flags, "-o", tmp_path)
        records = read_vcf(tmp_path / "variants.vcf.gz")
        assert len(junctura.read_variants(tmp_path / "variants.json")) == len(records)
        return [(abs(record.info["SVLEN"][0]), *record.info["METHODS"]) for record in records]

    assert called() == [(200, "insertions", "known"), (10, "insertions")]
    assert called("--min-length", 71, "--keep-rejected") == [(200, "insertions", "known"), (300, "known")]
    assert "--known needs reads" in refusal(tmp_path, "call", *cohort.reference, "--known", cohort.known, status=2)


def test_shards_give_the_files_of_one_run(cohort, tmp_path):
    words = "genotype-calls", *cohort.calls, cohort.known, *cohort.reference, *cohort.reads["a"], "--min-length", 20
    run(*words, "-o", tmp_path / "whole")
    for index in (1, 2):
        run(*words, "--shard", f"{index}/2", "-o", tmp_path / f"part{index}")
    parts = sorted(tmp_path.glob("part*.json"), reverse=True)
    run("gather", *parts, *cohort.reference, "-o", tmp_path / "gathered")
    for suffix, read in ((".json", json.loads), (".vcf.gz", gzip.decompress)):
        whole, gathered = (
            read((tmp_path / f"{name}.genotyped{suffix}").read_bytes()) for name in ("whole", "gathered")
        )
        assert gathered == whole
    run("merge-calls", *parts, *cohort.reference, "-o", tmp_path / "m")
    assert genotypes(read_vcf(tmp_path / "m.variants.vcf.gz")) == {200: "0/1", 602: "0/1", 300: "0/1"}
    for tool in ("gather", "merge-calls"):
        assert "shard 1/2 of its run is missing" in refusal(tmp_path, tool, parts[0], *cohort.reference)


def test_samples_genotyped_apart_and_joined_equal_a_joint_run(cohort, tmp_path):
    run("merge-calls", *cohort.calls, *cohort.reference, "--sites-only", "-o", tmp_path / "sites")
    for name, reads in cohort.reads.items():
        run(
            "genotype-calls",
            tmp_path / "sites.variants.json",
            cohort.known,
            *cohort.reference,
            *reads,
            "-o",
            tmp_path / name,
        )
    apart = [tmp_path / f"{name}.genotyped.json" for name in PLANTED]
    run("merge-calls", *apart, *cohort.reference, "-o", tmp_path / "joined")
    everyone = [word for reads in cohort.reads.values() for word in reads]
    run("call", *cohort.reference, *everyone, "--known", cohort.known, "--skip", "microinversions", "-o", tmp_path)
    joined = read_vcf(tmp_path / "joined.variants.vcf.gz")
    assert passing(joined) == joined
    assert genotypes(joined) == genotypes(read_vcf(tmp_path / "variants.vcf.gz"))
    assert genotypes(joined) == {
        200: "0/1 1/1 0/1",
        90: "0/0 0/0 0/1",
        602: "0/1 0/0 0/0",
        300: "0/1 0/0 0/0",
        10: "0/0 0/1 0/0",
    }
    columns = [{variant.allele: variant for variant in junctura.read_variants(path)} for path in apart]
    for variant in junctura.read_variants(tmp_path / "joined.variants.json"):
        own = [column[variant.allele] for column in columns]
        assert variant.genotypes == {name: one.genotypes[name] for name, one in zip(PLANTED, own, strict=True)}
        assert variant.quality == max(one.quality for one in own)


def test_a_sample_that_was_not_genotyped_for_an_allele_is_missing(cohort, tmp_path):
    run("merge-calls", *cohort.calls[:2], *cohort.reference, "-o", tmp_path / "p")
    assert genotypes(read_vcf(tmp_path / "p.variants.vcf.gz")) == {
        200: "0/1 1/1",
        602: "0/1 ./.",
        300: "0/1 ./.",
        10: "./. 0/1",
    }


def test_wrong_inputs_are_refused(cohort, tmp_path):
    assert "its sample 'a' is also in" in refusal(tmp_path, "merge-calls", *cohort.calls[:1] * 2, *cohort.reference)
    other = write_fasta(tmp_path / "other.fa", {"c": BASES[::-1]})
    assert "another reference" in refusal(tmp_path, "genotype-calls", cohort.calls[0], "-r", other, *cohort.reads["a"])
    assert "another reference" in refusal(tmp_path, "merge-calls", cohort.calls[0], "-r", other)
    assert "but this is FASTA" in refusal(tmp_path, "genotype-calls", other, *cohort.reference, *cohort.reads["a"])
