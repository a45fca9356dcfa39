"""junctura compile, and the warm-up that it runs."""

import subprocess
import sys

from junctura.pipeline import compiling
from junctura.runtime.resources import Resources
from support.running import attempt

# In a process of its own, since other tests have used the kernels of this one.
UNUSED_KERNELS = """
import importlib, pathlib, pkgutil, sys, junctura
from junctura.pipeline.warm_up import warm_up, write_tiny_sample
from junctura.runtime.jit import KERNELS
write_tiny_sample(folder := pathlib.Path(sys.argv[1]))
warm_up(folder, [])
for module in pkgutil.walk_packages(junctura.__path__, "junctura."):
    importlib.import_module(module.name)
for name, kernel in KERNELS.items():
    print(name.rpartition(".")[2], "used" if kernel.signatures else "unused")
"""


def test_the_warm_up_uses_every_kernel(tmp_path):
    done = subprocess.run([sys.executable, "-c", UNUSED_KERNELS, tmp_path], capture_output=True, text=True, check=True)
    kernels = done.stdout.splitlines()
    assert len(kernels) > 50
    unused = {line.split()[0] for line in kernels if line.endswith(" unused")}
    assert unused <= {"prefix_distance"}  # only other kernels call it, and they hold a copy


def test_a_failed_warm_up_is_reported_in_one_line(monkeypatch):
    monkeypatch.setattr(compiling, "write_tiny_sample", lambda folder: None)
    status, _, error = attempt("compile", "-t", 1)
    assert (status, len(error.splitlines())) == (1, 1)
    assert "compiling the kernels failed" in error and "no such file" in error


def test_compiling_ahead_is_done_once(monkeypatch):
    compiling.compile_ahead(Resources(threads=2))
    monkeypatch.delattr(compiling, "compile_kernels")
    compiling.compile_ahead(Resources(threads=2))
