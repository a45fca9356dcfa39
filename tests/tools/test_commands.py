"""What holds for every executable, tried on real processes."""

import os
import resource
import shutil
import signal
import subprocess
import sys
import time
import tomllib
from pathlib import Path

import pytest

from junctura import __version__
from junctura_tools.junctura import COMMANDS
from support.files import random_dna, write_fasta
from support.running import attempt, run

ROOT = Path(__file__).parents[2]
BUILD_GRAPH = Path(sys.executable).with_name("build-graph")
SUBCOMMANDS = {"call", "demo", "inspect", "compile", "graph-partition", "graph-count", "graph-join", "gather"}


@pytest.mark.parametrize("name", COMMANDS)
def test_help_version_and_bad_usage(name):
    assert "example:" in attempt(name, "--help").stdout
    assert attempt(name, "--version").stdout.endswith(f"{name} {__version__}\n")
    status, _, error = attempt(name, "--no-such-flag")
    assert (status, len(error.splitlines())) == (2, 1)


def test_every_tool_is_an_executable():
    scripts = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["scripts"]
    assert set(scripts) == set(COMMANDS) - SUBCOMMANDS | {"junctura"}


def test_help_loads_no_heavy_library():
    modules = ", ".join(f"junctura_tools.{name.replace('-', '_')}" for name in COMMANDS)
    script = f"import sys, {modules}; print(*{{'numpy', 'numba', 'pysam'}} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout.strip() == b""


def test_sigterm_ends_a_waiting_job_and_leaves_nothing(tmp_path):
    command = [BUILD_GRAPH, "-", "-o", tmp_path / "out" / "p", "--tmp-dir", tmp_path / "out"]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as job:
        job.stdin.write(b"@r\nACGT\n+\nIIII\n" * 10_000)
        job.stdin.flush()
        while not list(tmp_path.glob("out/.junctura-*")):
            assert job.poll() is None
            time.sleep(0.05)
        job.terminate()
        assert job.wait() == -signal.SIGTERM
    assert list((tmp_path / "out").iterdir()) == []


def test_a_full_disk_is_one_line_and_leaves_nothing(tmp_path):
    reads = write_fasta(tmp_path / "r.fa", {"r": random_dna(100_000, 1)})
    words = [reads, "--min-count", "1", "-o"]
    run("build-graph", *words, tmp_path / "warm")

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, 150_000))

    job = subprocess.run(
        [BUILD_GRAPH, *words, tmp_path / "out/p"], preexec_fn=limit_files, capture_output=True, text=True
    )
    assert (job.returncode, job.stderr) == (1, "build-graph: error: file too large; check -o and --tmp-dir\n")
    assert list((tmp_path / "out").iterdir()) == []


def test_a_wheel_runs_outside_the_checkout(tmp_path):
    source = tmp_path / "source"
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "demo", "bench*")
    )
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-build-isolation"]
    subprocess.run([*pip, "--target", tmp_path / "site", source], check=True)
    fixture = ROOT / "tests/fixtures/v1.insertions.json"
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    command = [tmp_path / "site/bin/report-calls", fixture, "-o", tmp_path / "p"]
    subprocess.run(command, cwd=tmp_path, env=environment, check=True)
    assert (tmp_path / "p.report.html").exists()

    def shipped(folder, pattern):
        return {path.relative_to(folder) for path in folder.rglob(pattern) if "__pycache__" not in path.parts}

    assert shipped(tmp_path / "site/junctura", "*") == shipped(source / "lib/junctura", "*")
    assert shipped(tmp_path / "site/junctura_schemas", "*.json") == shipped(source / "schemas", "*.json")
