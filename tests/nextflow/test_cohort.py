"""Samples that are called one by one, on the real Nextflow."""

from collections import Counter

import pytest

from junctura.simulation.haplotypes import Variant
from support.files import random_dna, read_vcf, write_fasta
from support.nextflow import nextflow, require_the_demo_calls, tasks_in, write_known_deletion
from support.samples import BOTH, ONE, genotype, insertion, inversion, passing, reads_of

pytestmark = pytest.mark.nextflow

BASES = random_dna(6000, "cohort")
FLAGS = ["--input", "samples.csv", "--reference", "r.fa", "--max_cpus", 1, "--max_memory", "2.GB"]
GENOTYPES = {(): "0/0", ONE: "0/1", BOTH: "1/1"}


def jobs_in(folder, process):
    tasks = tasks_in(folder / "results")
    return Counter(task["status"] for task in tasks if task["name"].split()[0].endswith(f":{process}"))


def test_a_hundred_samples_of_which_the_last_comes_late(tmp_path):
    """The first run is stopped once it has found the alleles, since genotyping everyone twice would only take time."""
    write_fasta(tmp_path / "r.fa", {"c": BASES})
    carriers = {f"s{number}": (list(GENOTYPES)[number % 3], ONE * (number == 0)) for number in range(100)}
    for seed, (name, (common, private)) in enumerate(carriers.items()):
        planted = [insertion(2000, random_dna(200, 1), common), insertion(4000, random_dna(150, 2), private)]
        reads_of(tmp_path / name, {"c": BASES}, planted, seed)
    rows = [f"{name},{name}_1.fq,{name}_2.fq" for name in carriers]
    (tmp_path / "stop.config").write_text("process { withName: LIST_SITES { beforeScript = 'exit 1' } }")

    (tmp_path / "samples.csv").write_text("\n".join(["sample,fastq_1,fastq_2", *rows[1:]]))
    nextflow(tmp_path, *FLAGS, "--only", "insertions", "-c", "stop.config", status=1)
    assert jobs_in(tmp_path, "CALL") == {"COMPLETED": 99}
    (tmp_path / "samples.csv").write_text("\n".join(["sample,fastq_1,fastq_2", *rows]))
    nextflow(tmp_path, *FLAGS, "--only", "insertions", "-resume")
    assert jobs_in(tmp_path, "CALL") == {"CACHED": 99, "COMPLETED": 1}

    calls = passing(read_vcf(tmp_path / "results/variants.vcf.gz"))
    assert [(name, [genotype(call, name) for call in calls]) for name in calls[0].samples] == [
        (name, [GENOTYPES[haplotypes] for haplotypes in own]) for name, own in carriers.items()
    ]
    assert len(list(tmp_path.glob("results/samples/*.report.html"))) == 100


def test_a_small_cohort_takes_every_method_and_the_flags_of_one_run(tmp_path):
    """The two names would be one if they were only made safe for a file."""
    write_fasta(tmp_path / "r.fa", {"c": BASES})
    reads_of(tmp_path / "a", {"c": BASES}, [Variant("c", 1000, 1400, "", ONE), inversion(BASES, 5000, 5024)])
    reads_of(tmp_path / "b", {"c": BASES}, [inversion(BASES, 3000, 3600)], seed=2)
    (tmp_path / "samples.csv").write_text("sample,sex,fastq_1,fastq_2\nz $x,M,a_1.fq,a_2.fq\nz 'x,F,b_1.fq,b_2.fq\n")
    (tmp_path / "ploidy").write_text("c 4501 6000 M 1\n")
    known = write_known_deletion(tmp_path / "known.vcf", BASES, 2000, 2200)
    flags = ["--trim", "--shards", 2, "--known", known, "--keep_rejected", "--ploidy_file", "ploidy"]
    nextflow(tmp_path, *FLAGS, "--cohort", *flags)

    calls = [one for one in read_vcf(tmp_path / "results/variants.vcf.gz") if "PASS" in one.filter or one.info["KNOWN"]]
    assert list(calls[0].samples) == ["z $x", "z 'x"]
    assert [(call.info["SVTYPE"], genotype(call, 0), genotype(call, 1)) for call in calls] == [
        ("DEL", "0/1", "0/0"),
        ("DEL", "0/0", "0/0"),
        ("INV", "0/0", "1/1"),
        ("INV", "1", "0/0"),
    ]
    assert jobs_in(tmp_path, "INDEX_BWT") == {"COMPLETED": 1}


def test_a_cohort_keeps_the_calls_from_clones(tmp_path):
    nextflow(tmp_path, "-profile", "test", "--cohort", "--shards", 1, "--trim", "false")
    require_the_demo_calls(tmp_path)
