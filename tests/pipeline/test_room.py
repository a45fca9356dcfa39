"""What junctura call says before its first step, on machines that are too small."""

import gzip
import shutil
from types import SimpleNamespace

import pytest

from junctura.formats.reads.sources import open_samples
from junctura.formats.samples import Sample
from junctura.pipeline import room
from junctura.runtime.resources import Resources
from support.chain import chain_in
from support.files import random_dna, write_fasta
from support.running import attempt, refusal, run
from support.samples import load


@pytest.fixture
def chain(tmp_path_factory):
    return chain_in(tmp_path_factory.getbasetemp())


def test_too_little_memory_for_the_index_is_refused_before_any_step(chain, tmp_path):
    reference = write_fasta(tmp_path / "r.fa", {"c": random_dna(500_000, "large")})
    words = *chain.words("call", REFERENCE=reference), "--memory", "1M"
    assert "raise --memory, or give --skip microinversions" in refusal(tmp_path, *words, "--trim")

    # The same memory is enough for a run that does not index, or that has indexed already.
    run(*words, "--only", "inversions", "-o", tmp_path / "out")
    run(*words, "--only", "microinversions", "--memory", "1G", "-o", tmp_path / "out")
    assert "index-bwt" in run(*words, "--only", "microinversions", "-o", tmp_path / "out").stderr


def test_flags_that_the_graph_would_refuse_are_refused_before_trimming(chain, tmp_path):
    assert "2 values for 1" in refusal(tmp_path, *chain.words("call"), "--trim", "--min-count", "2,2", status=2)


@pytest.mark.parametrize(("free", "total", "warns"), [(1000, 10**9, True), (10**6, 10**9, False), (0, 0, False)])
def test_a_small_disk_is_a_warning_that_comes_first(chain, tmp_path, monkeypatch, free, total, warns):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=free, total=total))
    (tmp_path / "cut.fq").write_bytes(chain.files["READS"][0].read_bytes()[:-30])
    said = attempt(*chain.words("call", READS=tmp_path / "cut.fq"), "-o", tmp_path / "out").stderr.splitlines()
    assert ["will probably fail" in line for line in said] == [True] * warns + [False]
    assert "cut short" in said[-1]


def test_a_human_sample_on_a_small_machine(chain, tmp_path, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=50 << 30, total=1 << 40))
    monkeypatch.setattr(room, "usable_memory", lambda: 8 << 30)
    with (tmp_path / "r.fq").open("wb") as file:
        file.write(chain.files["READS"][0].read_bytes())
        file.truncate(210 * 10**9)  # 30x, in a hole that takes no disk
    resources = Resources(tmp_dir=tmp_path / "scratch")
    [reads] = open_samples([Sample("s", (tmp_path / "r.fq",))], None, resources)
    work = room.Work(reads.files, 3 * 10**9, trims=False, builds_graph=True, builds_index=True)
    memory, disk = room.shortages(work, tmp_path / "out", resources)
    assert "about 13.4 GB of memory, and this job has 8.0 GB" in memory
    assert f"about 135.1 GB on the disk of {tmp_path / 'scratch'}" in disk
    assert disk.endswith("--tmp-dir")


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_bases_of_a_file_are_estimated_within_a_fifth(chain, tmp_path, pack):
    (tmp_path / "reads").write_bytes(pack(b"".join(path.read_bytes() for path in chain.files["READS"])))
    [reads] = open_samples([Sample("s", (tmp_path / "reads",))], None, Resources())
    bases = load(chain.folder / "build-graph/p", "graph")["counts"]["bases"]
    assert room.estimated_bases(reads.files[0]) == pytest.approx(bases, rel=0.2)
