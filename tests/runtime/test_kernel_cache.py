"""The cache of compiled kernels, tried on a copy of the package that has one kernel more."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import junctura

CALLEE = "from junctura.runtime.jit import inlined\n@inlined\ndef value():\n    return {}\n"
CALLER = """
from junctura.callee import value
from junctura.runtime.jit import kernel
@kernel
def run():
    return value()
"""
PROBE = """
from junctura.caller import run
print(run(), "loaded" if run.stats.cache_hits else "compiled")
"""
# The tests may run as root, whom permissions do not stop.
READ_ONLY = """
import sys
from junctura.runtime import kernel_cache
kernel_cache._can_write = lambda folder: "kernels" not in folder.parts and folder.exists()
kernel_cache._SHARED_FOLDERS = [sys.argv[1]]
"""


@pytest.fixture
def site(tmp_path):
    package = tmp_path / "site" / "junctura"
    shutil.copytree(Path(junctura.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    (package / "caller.py").write_text(CALLER)
    (package / "callee.py").write_text(CALLEE.format(1))
    return package.parent


def start(site, script=PROBE, home="home"):
    environment = {"PATH": os.environ["PATH"], "HOME": str(site.parent / home)}
    command = [sys.executable, "-B", "-c", script, site.parent]
    return subprocess.Popen(command, cwd=site, env=environment, stdout=subprocess.PIPE, text=True)


def probe(site, script=PROBE, home="home"):
    return start(site, script, home).communicate()[0].strip()


def test_jobs_that_start_at_once_compile_a_kernel_once(site):
    jobs = [start(site, home=f"home{number}") for number in range(3)]
    assert sorted(job.communicate()[0].strip() for job in jobs) == ["1 compiled", "1 loaded", "1 loaded"]


def test_a_kernel_is_compiled_again_when_it_is_damaged_or_its_callee_changes(site):
    assert probe(site) == "1 compiled"
    [entry] = site.glob("junctura/__pycache__/kernels/*")
    entry.write_bytes(entry.read_bytes()[:-100])
    assert probe(site) == "1 compiled"
    (site / "junctura/callee.py").write_text(CALLEE.format(22))
    assert probe(site) == "22 compiled"


def test_a_moved_and_read_only_installation_uses_its_kernels_and_keeps_new_ones_elsewhere(site):
    assert probe(site) == "1 compiled"
    moved = shutil.copytree(site, site.with_name("moved"), copy_function=shutil.copyfile)
    assert probe(moved, READ_ONLY + PROBE) == "1 loaded"
    (moved / "junctura/callee.py").write_text(CALLEE.format(2))
    assert [probe(moved, READ_ONLY + PROBE, home) for home in "ab"] == ["2 compiled", "2 loaded"]
    assert len(list(site.parent.glob("junctura-kernels-*/*"))) == 1
