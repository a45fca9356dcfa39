"""junctura call, merge-calls and the demo, from reads to the merged VCF."""

import json
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pysam
import pytest

from support.files import random_dna, read_vcf, write_fasta
from support.running import attempt, refusal, run
from support.samples import ONE, applied, genotype, insertion, inversion, passing, reads_of

BASES = random_dna(40_000, "pipeline")
INSERTED = random_dna(500, "inserted")
PLANTED = [insertion(5000, INSERTED, ONE), inversion(BASES, 12_000, 12_120, ONE), inversion(BASES, 20_000, 23_000)]


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("it's $input")
    return write_fasta(folder / "reference.fa", {"c": BASES}), *reads_of(folder / "reads", {"c": BASES}, PLANTED)


def call(inputs, folder, *flags):
    return run("call", "-r", inputs[0], "--reads", *inputs[1:], "-o", folder, *flags).stderr


@pytest.fixture(scope="module")
def done(inputs, tmp_path_factory):
    folder = tmp_path_factory.mktemp("call")
    call(inputs, folder)
    return folder


def rows(folder):
    return [str(record) for record in read_vcf(folder / "variants.vcf.gz")]


def test_each_event_is_one_record_with_the_methods_that_saw_it(done):
    first, short, long = records = read_vcf(done / "variants.vcf.gz")
    assert passing(records) == records
    assert [genotype(record) for record in records] == ["0/1", "0/1", "1/1"]
    assert applied(BASES, first) == BASES[:5000] + INSERTED + BASES[5000:]
    assert (short.pos, short.stop, long.pos, long.stop) == pytest.approx((12_000, 12_120, 20_000, 23_000), abs=4)
    assert {"microinversions", "inversions"} <= set(short.info["METHODS"])
    assert long.info["METHODS"] == ("inversions",)
    with pysam.VariantFile(str(done / "variants.vcf.gz")) as indexed:
        assert [record.id for record in indexed.fetch("c", 21_000, 21_001)] == [long.id]
    assert long.id in (done / "report.html").read_text()


def test_bcftools_takes_the_vcf_as_it_is(inputs, done, tmp_path):
    vcf, reference = done / "variants.vcf.gz", shutil.copy(inputs[0], tmp_path)
    normalised = subprocess.run(["bcftools", "norm", "-c", "e", "-f", reference, vcf], capture_output=True, check=True)
    assert normalised.stderr.decode().splitlines()[-1].endswith("/0/0")


@pytest.mark.slow
def test_truvari_takes_the_vcf_as_it_is(inputs, done, tmp_path):
    vcf, reference = done / "variants.vcf.gz", shutil.copy(inputs[0], tmp_path)
    truvari = [Path(sys.executable).with_name("truvari"), "bench", "-b", vcf, "-c", vcf, "-f", reference]
    subprocess.run([*truvari, "-o", tmp_path / "bench"], capture_output=True, check=True)
    summary = json.loads((tmp_path / "bench" / "summary.json").read_text())
    assert (summary["TP-base"], summary["FP"], summary["FN"]) == (3, 0, 0)


def test_a_rerun_keeps_finished_steps_and_redoes_stale_ones(inputs, done, tmp_path):
    def kept(*flags):
        return set(call(copies, tmp_path / "out", *flags).partition("earlier run: ")[2].partition(";")[0].split(", "))

    copies = [Path(shutil.copy(path, tmp_path)) for path in inputs]
    everything = {"index-bwt", "anchor-match", "build-graph", "find-insertions", "fill", "find-inversions"}
    everything.add("genotype-calls")
    assert kept() == {""}
    assert kept("-t", 1, "--min-length", 50, "--keep-rejected") == everything
    (tmp_path / "out/steps/junctura.insertions.vcf").write_text("cut short")
    assert kept() == everything - {"fill", "genotype-calls"}
    assert rows(tmp_path / "out") == rows(done)
    assert kept("--ploidy", 1) == {"index-bwt", "build-graph"}
    reads_of(tmp_path / "reads", {"c": BASES})
    assert kept("--ploidy", 1) == {"index-bwt"}
    assert rows(tmp_path / "out") == []


def test_reads_from_pipes(inputs, done, tmp_path):
    pipes = [tmp_path / "1", tmp_path / "2"]
    for pipe, source in zip(pipes, inputs[1:], strict=True):
        os.mkfifo(pipe)
        threading.Thread(target=pipe.write_bytes, args=[source.read_bytes()], daemon=True).start()
    call([inputs[0], *pipes], tmp_path / "out", "--tmp-dir", tmp_path / "new" / "tmp")
    assert rows(tmp_path / "out") == rows(done)
    assert not list((tmp_path / "new" / "tmp").iterdir())


@pytest.mark.parametrize("list_is_a_pipe", [False, True])
def test_pipes_in_a_list_that_one_program_writes_in_turn(inputs, done, tmp_path, list_is_a_pipe):
    def write():
        if list_is_a_pipe:
            (tmp_path / "list").write_text(f"{pipes[0]} {pipes[1]}\n")
        for pipe, source in zip(pipes[::-1], inputs[:0:-1], strict=True):
            pipe.write_bytes(source.read_bytes())

    pipes = [tmp_path / "1", tmp_path / "2"]
    for pipe in [*pipes, *[tmp_path / "list"] * list_is_a_pipe]:
        os.mkfifo(pipe)
    if not list_is_a_pipe:
        (tmp_path / "list").write_text("1\n2\n")
    threading.Thread(target=write, daemon=True).start()
    call([inputs[0], tmp_path / "list"], tmp_path / "out")
    assert rows(tmp_path / "out") == rows(done)


def test_an_error_names_a_listed_pipe_and_waits_for_no_other(inputs, tmp_path):
    os.mkfifo(pipe := tmp_path / "reads")
    (tmp_path / "list").write_text("reads\n")
    assert "missing.fq: no such file" in refusal(tmp_path, "call", "--reads", tmp_path / "list", "missing.fq")
    pipe.write_bytes(b"")  # releases the thread that was left waiting
    pipe.unlink()
    os.mkfifo(pipe)
    threading.Thread(target=pipe.write_bytes, args=[inputs[1].read_bytes()[:-30]], daemon=True).start()
    assert f"error: {pipe}, record" in refusal(tmp_path, "call", "--reads", tmp_path / "list")


def test_an_existing_graph_and_index_and_a_choice_of_methods(inputs, done, tmp_path):
    earlier = "--graph", done / "steps/junctura.graph", "--index", done / "steps/junctura.fmi"
    call(inputs, tmp_path, *earlier, "--skip", "inversions,insertions,deletions")
    assert {path.stem for path in (tmp_path / "steps").glob("*.done")} == {"anchor-match", "genotype-calls"}
    call(inputs, tmp_path, *earlier, "--only", "insertions")
    assert [record.info["SVTYPE"] for record in passing(read_vcf(tmp_path / "variants.vcf.gz"))] == ["INS"]
    assert not (tmp_path / "steps/junctura.graph").exists()


def test_a_sample_sheet_with_and_without_a_reference(inputs, tmp_path):
    reads_of(tmp_path / "plain", {"c": BASES}, seed=2)
    (tmp_path / "sheet.csv").write_text(
        f"sample,fastq_1,fastq_2\nplain,plain_1.fq,plain_2.fq\n<i>,{inputs[1]},{inputs[2]}\n"
    )
    run("call", "--samples", tmp_path / "sheet.csv", "-o", tmp_path / "out")
    assert (tmp_path / "out/steps/junctura.inversions.fasta").read_text().count(">") == 2 * 4
    assert (tmp_path / "out/report.html").exists()
    run("call", "--samples", tmp_path / "sheet.csv", "-r", inputs[0], "-o", tmp_path / "out")
    records = passing(read_vcf(tmp_path / "out/variants.vcf.gz"))
    assert [(genotype(r, "plain"), genotype(r, "<i>")) for r in records] == [
        ("0/0", "0/1"),
        ("0/0", "0/1"),
        ("0/0", "1/1"),
    ]


def test_no_reads_give_valid_empty_outputs_and_a_warning(inputs, tmp_path):
    (tmp_path / "empty.fq").touch()
    assert "there are no reads" in call([inputs[0], tmp_path / "empty.fq"], tmp_path / "out")
    assert rows(tmp_path / "out") == []


def test_bad_inputs_leave_no_output(inputs, tmp_path):
    (tmp_path / "cut.fq").write_bytes(inputs[1].read_bytes()[:-30])
    assert "cut short" in refusal(tmp_path, "call", "-r", inputs[0], "--reads", tmp_path / "cut.fq")
    assert "no such file" in refusal(tmp_path, "call", "-r", inputs[0], "--reads", tmp_path / "missing.fq")
    assert "insertions needs -r (" in refusal(tmp_path, "call", "--reads", inputs[1], "--only", "insertions", status=2)


def test_merging_shards(inputs, done, tmp_path):
    graph, reference = done / "steps/junctura.graph", ["-r", inputs[0]]
    for i in (1, 2):
        prefix, shard = tmp_path / f"p{i}", ["--shard", f"{i}/2"]
        run("find-insertions", graph, *reference, *shard, "-o", prefix)
        run("fill", graph, "--sites", f"{prefix}.sites.json", *reference, "--reads", *inputs[1:], "-o", prefix)
        run("find-inversions", graph, *reference, *shard, "-o", prefix)
    parts = sorted(tmp_path.glob("p*.in*.json"), reverse=True)
    run("merge-calls", *parts, done / "steps/junctura.microinversions.json", *reference, "-o", tmp_path / "m")
    reads = "--reads", *inputs[1:]
    run("genotype-calls", tmp_path / "m.variants.json", *reference, *reads, "--discover", "-o", tmp_path / "m")
    assert [str(record) for record in passing(read_vcf(tmp_path / "m.genotyped.vcf.gz"))] == rows(done)

    assert "shard 2/2 of its run is missing" in refusal(tmp_path, "merge-calls", *parts[1:], *reference)
    assert "is given twice" in refusal(tmp_path, "merge-calls", *parts, parts[0], *reference)
    other = write_fasta(tmp_path / "other.fa", {"c": BASES[::-1]})
    assert "another reference" in refusal(tmp_path, "merge-calls", *parts, "-r", other)


def test_inspect_verifies_every_file(done, tmp_path):
    for path in [*done.glob("steps/*.json"), done / "variants.json", done / "steps/junctura.fmi"]:
        assert "whole and valid" in run("inspect", path).stderr
    assert "k: 31\n" in run("inspect", done / "steps/junctura.graph").stdout
    for name, old, new, message in [
        ("junctura.graph", b'"k": 31', b'"k": 33', "damaged"),
        ("junctura.sites.json", b'"schema_version": 1', b'"schema_version": 2', "newer"),
        ("junctura.sites.json", b'"leaves": ', b'"leaves": -', "/sites/0/leaves"),
    ]:
        (tmp_path / "bad").write_bytes((done / "steps" / name).read_bytes().replace(old, new))
        status, _, error = attempt("inspect", tmp_path / "bad")
        assert (status, message in error) == (1, True)


def test_the_demo_finds_all_that_it_plants(tmp_path):
    printed = run("demo", "-o", tmp_path).stdout
    records = [r for r in passing(read_vcf(tmp_path / "variants.vcf.gz")) if r.info["SVLEN"][0] >= 10]
    lengths = [60, 2500, 332, 800, 1200, 20, 90, 3000, 300_000]
    assert [record.info["SVLEN"][0] for record in records] == pytest.approx(lengths, abs=8)
    assert "large" in records[-1].info["METHODS"]
    assert "missed" not in printed
    assert printed.endswith(f"{tmp_path / 'report.html'}\n")
