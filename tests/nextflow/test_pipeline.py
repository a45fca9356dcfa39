"""The pipeline on the real Nextflow, against the planted truth and against `junctura call`."""

import gzip
import json
import shutil

import numpy as np
import pytest
from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from junctura import __version__
from junctura.errors import DataError
from junctura.formats.sample_sheet import read_sample_sheet
from junctura.simulation.sequencing import Library, write_reads
from support.files import random_dna, read_vcf, write_fasta
from support.nextflow import ROOT, nextflow, require_the_demo_calls, tasks_in, write_known_deletion
from support.running import run
from support.samples import ONE, genotype, insertion, inversion, load, passing, reads_of

pytestmark = pytest.mark.nextflow

BASES = random_dna(20_000, "nextflow")
AWKWARD = 'it\'s "$HOME" `id` $(touch pwned) {a,b}*'


def vcf_text(folder):
    return gzip.decompress((folder / "variants.vcf.gz").read_bytes())


def test_the_test_profile_gives_the_result_of_one_machine_and_resumes(tmp_path):
    nextflow(tmp_path, "-profile", "test")
    require_the_demo_calls(tmp_path)
    results, alone = tmp_path / "results", tmp_path / "alone"
    run("demo", "-o", alone)
    assert vcf_text(results) == vcf_text(alone)
    for suffix in ("graph", "othervariants.vcf", "insertions.fasta", "inversions.fasta", "large.bedpe"):
        assert (results / f"steps/junctura.{suffix}").read_bytes() == (alone / f"steps/junctura.{suffix}").read_bytes()
    assert (
        load(results / "steps/junctura", "deletions")["counts"] == load(alone / "steps/junctura", "deletions")["counts"]
    )
    assert "DemoSINE" in (results / "report.html").read_text()
    assert (results / "pipeline_info/versions.yml").read_text().count(f"junctura: {__version__}\n") > 10

    names = sorted(task["name"] for task in tasks_in(results))
    assert sum("2/2" in name for name in names) == 8
    nextflow(tmp_path, "-profile", "test", "-resume")
    assert sorted(task["name"] for task in tasks_in(results) if task["status"] == "CACHED") == names


@pytest.fixture
def sheet(tmp_path):
    """Two samples in a folder, files and rows whose names a shell would act on."""
    folder = tmp_path / AWKWARD
    folder.mkdir()
    planted = [insertion(5000, random_dna(300, 1), ONE), inversion(BASES, 12_000, 12_600)]
    write_fasta(folder / f"{AWKWARD}.fa", {"c": BASES})
    (folder / f"{AWKWARD}.gff").write_text("c\t.\tCDS\t12101\t12400\t.\t+\t0\tID=a;gene=turned\n")
    reads_of(folder / "plain", {"c": BASES})
    for lane in (1, 2):
        reads_of(folder / f"$lane {lane}", {"c": BASES}, planted, seed=lane + 1, depth=25)
    name = '"' + AWKWARD.replace('"', '""') + '"'
    rows = ["plain,plain_1.fq,plain_2.fq", *(f"{name},$lane {n}_1.fq,$lane {n}_2.fq" for n in (1, 2))]
    (folder / "samples.csv").write_text("\n".join(["sample,fastq_1,fastq_2", *rows]))
    return folder / "samples.csv"


def test_awkward_names_stay_text_and_a_killed_job_is_retried_with_more_memory(sheet, tmp_path):
    (tmp_path / "killing.config").write_text(
        "process { withName: FILL { beforeScript = { task.attempt == 1 ? 'exit 137' : '' }\n"
        "memory = { 500.MB * task.attempt } } }\ntrace.fields = 'name,status,memory'\n"
    )
    results, reference = tmp_path / f"out {AWKWARD}", sheet.with_name(f"{AWKWARD}.fa")
    flags = ["--input", sheet, "--reference", reference, "--outdir", results, "--max_cpus", 1, "--max_memory", "2.GB"]
    genes = ["--genes", sheet.with_name(f"{AWKWARD}.gff")]
    nextflow(tmp_path, *flags, *genes, "--skip", "microinversions", "-c", "killing.config")
    calls = passing(read_vcf(results / "variants.vcf.gz"))
    assert [(genotype(call, "plain"), genotype(call, AWKWARD)) for call in calls] == [("0/0", "0/1"), ("0/0", "1/1")]
    assert not list(tmp_path.rglob("pwned"))
    assert not [task for task in tasks_in(results) if "MICROINVERSIONS" in task["name"]]
    tries = [(task["status"], task["memory"]) for task in tasks_in(results) if ":FILL" in task["name"]]
    assert tries == [("FAILED", "500 MB"), ("COMPLETED", "1000 MB")]
    run("call", "--samples", sheet, "-r", reference, *genes, "--skip", "microinversions", "-o", tmp_path / "alone")
    assert "turned: inverted" in (results / "variants.tsv").read_text()
    assert vcf_text(results) == vcf_text(tmp_path / "alone")


KILL_WORKERS = "import os; os.register_at_fork(after_in_child=lambda: os.kill(os.getpid(), 9))"


def test_a_job_whose_worker_is_killed_is_retried_and_flags_reach_every_tool(tmp_path):
    """At the first attempt, each process that fill forks gets SIGKILL, as from a kernel that is out of memory."""
    (tmp_path / "sitecustomize.py").write_text(KILL_WORKERS)
    (tmp_path / "killing.config").write_text(
        f"process {{ withName: FILL {{ beforeScript = {{ task.attempt == 1 ? 'export PYTHONPATH={tmp_path}' : '' }}\n"
        "memory = { 1.GB * task.attempt } } }\ntrace.fields = 'name,status,exit,memory'\n"
    )
    write_fasta(tmp_path / "r.fa", {"c": BASES})
    reads_of(tmp_path / "s", {"c": BASES}, [insertion(at, random_dna(200, at)) for at in range(3000, 18_000, 4000)])
    (tmp_path / "samples.csv").write_text("sample,fastq_1,fastq_2\ns,s_1.fq,s_2.fq\n")
    flags = ["--input", "samples.csv", "--reference", "r.fa", "--only", "insertions", "--trim", "--vcf_version", "4.2"]
    nextflow(tmp_path, *flags, "--max_cpus", 2, "--max_memory", "2.GB", "-c", "killing.config")

    results = tmp_path / "results"
    tries = [(task["status"], task["exit"], task["memory"]) for task in tasks_in(results) if ":FILL" in task["name"]]
    assert tries == [("FAILED", "137", "1 GB"), ("COMPLETED", "0", "2 GB")]
    assert any("a worker process was killed" in log.read_text() for log in tmp_path.glob("work/*/*/.command.err"))
    assert len(passing(read_vcf(results / "variants.vcf.gz"))) == 4
    texts = [vcf_text(results), *(path.read_bytes() for path in results.glob("steps/*.vcf"))]
    assert [text.splitlines()[0] for text in texts] == [b"##fileformat=VCFv4.2"] * 3
    assert load(results / "steps/sample1.lane1", "trim")["parameters"]["find_adapters"]
    assert load(results / "steps/junctura", "sites")["parameters"]["skip_repeats"]


def test_contigs_are_set_aside_by_name_by_file_and_by_a_alt_file(sheet, tmp_path):
    copies = dict.fromkeys(["c_x_alt", "named", "listed", "in_alt_file"], BASES[3000:14_000])
    reference = write_fasta(tmp_path / "full.fa", {"c": BASES} | copies)
    (tmp_path / "full.fa.alt").write_text("in_alt_file\t0\tc\t3001\t60\t11000M\t*\t0\t0\t*\t*\n")
    (tmp_path / "listed.bed").write_text("listed\t0\t11000\n")
    flags = ["--exclude", "listed.bed", "--exclude_contigs", "named", "--max_cpus", 1, "--max_memory", "2.GB"]
    nextflow(tmp_path, "--input", sheet, "--reference", reference, *flags)
    calls = passing(read_vcf(tmp_path / "results/variants.vcf.gz"))
    assert [(call.contig, genotype(call, AWKWARD)) for call in calls] == [("c", "0/1"), ("c", "1/1")]


def test_all_contigs_can_be_kept_even_on_resuming(sheet, tmp_path):
    reference = write_fasta(tmp_path / "full.fa", {"c": BASES, "c_x_alt": BASES[:1000]})
    for flags, bases in (([], 20_000), (["--keep_all_contigs", "-resume"], 21_000)):
        nextflow(tmp_path, "--input", sheet, "--reference", reference, "--only", "microinversions", *flags)
        assert load(tmp_path / "results/steps/junctura", "fmi")["counts"]["bases"] == bases


def test_a_population_on_a_genbank_reference_with_known_alleles(tmp_path):
    gene = SeqFeature(SimpleLocation(4800, 5400, 1), "CDS", qualifiers={"gene": ["hit"]})
    record = SeqRecord(Seq(BASES), "c", "c", features=[gene], annotations={"molecule_type": "DNA"})
    SeqIO.write(record, tmp_path / "r.gbk", "genbank")
    usual = BASES[:9000] + BASES[9060:15_000] + BASES[15_700:]
    cells = [{"c": usual}] * 4 + [{"c": usual[:5000] + random_dna(300, 1) + usual[5000:]}]
    write_reads(np.random.default_rng(1), cells, Library(150), tmp_path / "s")
    (tmp_path / "samples.csv").write_text("sample,fastq_1,fastq_2\ns,s_1.fq,s_2.fq\n")
    known = write_known_deletion(tmp_path / "known.vcf", BASES, 15_000, 15_700)
    flags = ["--input", "samples.csv", "--reference", "r.gbk", "--known", known, "--min_length", 100, "--population"]
    nextflow(tmp_path, *flags, "--skip", "inversions,microinversions", "--max_cpus", 1, "--max_memory", "2.GB")

    inserted, deleted = read_vcf(tmp_path / "results/variants.vcf.gz")  # the deletion of 60 bases is too short
    low, high = inserted.samples[0]["AF_CI"]
    assert 0.1 < low < 0.2 < high < 0.3
    assert (deleted.info["SVTYPE"], deleted.info["KNOWN"], genotype(deleted)) == ("DEL", True, "1/1")
    assert inserted.info["GENE"] == ("hit",)


def test_regions_confine_the_calls_of_every_method(sheet, tmp_path):
    (tmp_path / "first.bed").write_text("c\t0\t8000\n")
    flags = ["--regions", "first.bed", "--shards", 2, "--max_cpus", 1, "--max_memory", "2.GB"]
    nextflow(tmp_path, "--input", sheet, "--reference", sheet.with_name(f"{AWKWARD}.fa"), *flags)
    assert [genotype(call, AWKWARD) for call in read_vcf(tmp_path / "results/variants.vcf.gz")] == ["0/1"]


def test_the_sex_column_and_a_ploidy_file_reach_the_genotypes(sheet, tmp_path):
    header, plain, *lanes = sheet.read_text().splitlines()
    sheet.write_text("\n".join([f"{header},sex", f"{plain},XX", *(f"{lane},male" for lane in lanes)]))
    (tmp_path / "ploidy").write_text("c 10001 20000 M 1\nc 10001 20000 F 0\n")
    flags = ["--ploidy_file", "ploidy", "--trim", "--max_cpus", 1, "--max_memory", "2.GB"]
    nextflow(tmp_path, "--input", sheet, "--reference", sheet.with_name(f"{AWKWARD}.fa"), *flags)
    calls = passing(read_vcf(tmp_path / "results/variants.vcf.gz"))
    assert [(genotype(call, "plain"), genotype(call, AWKWARD)) for call in calls] == [("0/0", "0/1"), (".", "1")]


def test_inversions_with_no_reference(sheet, tmp_path):
    nextflow(tmp_path, "--input", sheet, "--kmer_size", 25)  # with no caps, so the machine sets them
    [inverted] = json.loads((tmp_path / "results/steps/junctura.inversions.json").read_text())["inversions"]
    assert (inverted["length"], len(inverted["words"][0])) == (pytest.approx(600, abs=8), pytest.approx(50, abs=8))
    assert {path.name for path in (tmp_path / "results").glob("*.*")} == {"report.html", "report_mqc.json"}


def test_the_files_of_a_row_must_be_mates(tmp_path):
    first, _ = reads_of(tmp_path / "a", {"c": BASES}, depth=2)
    other, _ = reads_of(tmp_path / "b", {"c": BASES}, seed=2, depth=2)
    (tmp_path / "samples.csv").write_text(f"sample,fastq_1,fastq_2\ns,{first.name},{other.name}\n")
    assert "these are not the mates of" in nextflow(tmp_path, "--input", "samples.csv", status=1)


def test_the_stubs_run(tmp_path):
    nextflow(tmp_path, "-profile", "test", "-stub")
    ran = {task["name"].split()[0].split(":")[-1] for task in tasks_in(tmp_path / "results")}
    assert {path.stem.upper() for path in ROOT.glob("nextflow/modules/*.nf")} - ran == {"BUILD_GRAPH", "CALL", "GATHER"}
    assert (tmp_path / "results/variants.vcf.gz").exists()


def test_conda_is_asked_for_this_clone_and_again_after_an_upgrade(tmp_path, monkeypatch):
    """A stand-in for conda notes what it was asked to make, and fails."""
    clone, asked = tmp_path / "a clone", tmp_path / "asked"
    for folder in ("nextflow", "lib", "schemas", "tools"):
        shutil.copytree(ROOT / folder, clone / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("nextflow.config", "environment.yml", "pyproject.toml", "setup.py"):
        shutil.copy(ROOT / name, clone)
    (tmp_path / "conda").write_text(f'#!/bin/bash\necho "$@" > {asked}; cp "${{@: -1}}" {asked}.yml; exit 1\n')
    (tmp_path / "conda").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")

    def command():
        nextflow(tmp_path, "-profile", "test,conda", script=clone, status=1)
        assert f'- "junctura @ {clone.as_uri()}/"' in asked.with_suffix(".yml").read_text()
        return asked.read_text()

    before = command()
    (clone / "lib/junctura/new.py").touch()
    assert command() != before


def test_help(tmp_path):
    assert "--kmer_size         The k of the graph" in nextflow(tmp_path, "--help")
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--refernce", "r.fa"], "There is no parameter --refernce"),
        (["--kmer_size", "32"], "--kmer_size cannot be '32'"),
        ([], "samples.csv, line 2: there is no file"),
    ],
)
def test_a_fault_stops_the_run_before_any_job(tmp_path, flags, message):
    (tmp_path / "samples.csv").write_text("sample,fastq_1\na,missing.fq\n")
    assert message in nextflow(tmp_path, "--input", "samples.csv", *flags, status=1)
    assert not list(tmp_path.glob("work/*"))


CLEAN = "sample,fastq_1,fastq_2,clones\né,a,b,\nx y,c,,d\né,e,f,\n"
SHEETS = {
    "clean": CLEAN.encode(),
    "mark and CRLF": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16 and tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "bad: a Windows code page": CLEAN.encode("cp1252"),
    "title and semicolons": ("Run 7;;;\n;;;\n" + CLEAN.replace(",", ";") + ";;;\n# done\n").encode(),
    "case and spaces": CLEAN.replace("sample,fastq_1", "Sample,FASTQ 1").replace(",", ", ").encode(),
    "quotes": b'"notes","sample","bam"\n"1,2","a ""b"", c","a"\n',
    "joined sheets": (CLEAN + "sample,fastq1,fastq2,clones\nz,NA,-,a\n").encode(),
    "a note of two lines": b'sample,reads,note\ns,a,"one\ntwo"\nt,b,\n',
    "two patients": b"patient,sample,reads\nP1,normal,a\nP2,normal,b\nP1,normal,c\nP1,tumour,d\n",
    "one BAM for two samples": b"sample,bam\nmum,a\ndad,a\n",
    "a row in a comment": b"sample,reads\ns,a\n#t,b\n",
    "a row above the header": b"t,b\nsample,reads\ns,a\n",
    "reads in an unknown column": b"sample,fastq_1,R2\ns,a,b.fq.gz\n",
    "reads and their BAM": b"sample,fastq_1,bam\ns,a,b\n",
    "names that look alike": "sample,reads\nWT,a\nwt,b\n\xe9,c\ne\u0301,d\n".encode(),
    "bad: a FASTQ in two samples": b"sample,fastq_1,fastq_2\ns,a,b\nt,c,b\n",
    "bad: a second mate alone": b"sample,fastq_1,fastq_2\ns,,b\n",
    "bad: a row with no patient": b"subject,sample,reads\nP1,n,a\nP2,n,b\n,n,c\n",
    "bad: a missing file": b"sample,reads\ns,missing\n",
    "bad: two sexes": b"sample,sex,reads\ns,XY,a\ns,female,b\n",
    "one sex in two words": b"sample,sex,reads\ns,XY,a\ns,male,b\ns,NA,c\n",
    "bad: no header": b"a,b\n",
    "bad: no rows": b"sample,reads\n",
    "bad: no name": b"sample,reads\n,a\n",
    "bad: a cell too many": b"sample,reads\ns,a,b\n",
    "bad: a column twice": b"sample,reads,reads\ns,a,b\n",
    "bad: a workbook": b"PK\3\4\0\0sample,reads\ns,a\n",
}
READ_SHEETS = """
include { readSampleSheet } from './functions/sheet'
workflow {
    def results = files('*.csv').collectEntries { sheet ->
        try {
            def read = readSampleSheet(sheet)
            def samples = [read.reads, read.clones].collect { all -> all.collect { [it.name, it.files*.name] } }
            [sheet.baseName, samples + [read.warnings.size()]]
        }
        catch (error) {
            while (error.cause) { error = error.cause }
            [sheet.baseName, error.message?.startsWith(sheet.toString()) ? 'refused' : error.toString()]
        }
    }
    file('sheets.json').text = groovy.json.JsonOutput.toJson(results)
}
"""


def test_sheets_are_read_as_junctura_call_reads_them(tmp_path):
    shutil.copytree(ROOT / "nextflow/functions", tmp_path / "functions")
    (tmp_path / "main.nf").write_text(READ_SHEETS)
    for name in "abcdef":
        (tmp_path / name).touch()
    expected = {}
    for name, content in SHEETS.items():
        (tmp_path / f"{name}.csv").write_bytes(content)
        try:
            sheet = read_sample_sheet(tmp_path / f"{name}.csv")
            expected[name] = [
                [[s.name, [f.name for f in s.files]] for s in all_] for all_ in (sheet.reads, sheet.clones)
            ] + [len(sheet.warnings)]
        except DataError:
            expected[name] = "refused"
        assert (expected[name] == "refused") == name.startswith("bad"), name
    nextflow(tmp_path, script="main.nf")
    assert json.loads((tmp_path / "sheets.json").read_text()) == expected
