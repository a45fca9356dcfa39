"""Runs the pipeline on the real Nextflow."""

import csv
import os
import subprocess
import sys
from pathlib import Path

from support.files import read_vcf
from support.samples import genotype, passing

ROOT = Path(__file__).parents[2]


def start(folder, *words, script=ROOT):
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    command = [ROOT / "scripts/nextflow", "run", script, "-ansi-log", "false", *map(str, words)]
    return subprocess.Popen(
        command, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )


def nextflow(folder, *words, script=ROOT, status=0):
    job = start(folder, *words, script=script)
    printed = job.communicate()[0]
    assert job.returncode == status, printed
    return printed


def tasks_in(results):
    with (results / "pipeline_info/trace.tsv").open() as trace:
        return list(csv.DictReader(trace, delimiter="\t"))


def write_known_deletion(path, bases, start, end):
    header = "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"
    path.write_text(f"{header}c\t{start}\tknown\t{bases[start - 1 : end]}\t{bases[start - 1]}\t.\t.\t.\n")
    return path


def require_the_demo_calls(folder):
    """`folder` is where `-profile test` was run."""
    [truth] = folder.glob("work/*/*/input/demo.truth.bed")
    planted = [line.split("\t") for line in truth.read_text().splitlines()]
    calls = [call for call in passing(read_vcf(folder / "results/variants.vcf.gz")) if call.info["SVLEN"][0] >= 10]
    assert len(planted) == 9
    for (_, start, _, kind, length, planted_genotype, label), call in zip(planted, calls, strict=True):
        assert (call.info["SVTYPE"], genotype(call, "demo")) == (kind, planted_genotype), label
        assert abs(call.info["SVLEN"][0] - int(length)) <= 8, label
        assert abs(call.pos + int(length) * (label == "tandem duplication") - int(start)) <= 15, label
