import subprocess
import sys

# In a process of its own, since other tests have used the kernels of this one.
UNUSED_KERNELS = """
import importlib, pathlib, pkgutil, sys, junctura
from numba.core.dispatcher import Dispatcher
from junctura.pipeline.compiling import rehearsals
for rehearsal in rehearsals(pathlib.Path(sys.argv[1]), []):
    rehearsal()
for module in pkgutil.walk_packages(junctura.__path__, "junctura."):
    for name, value in vars(importlib.import_module(module.name)).items():
        if isinstance(value, Dispatcher) and "compile" in vars(value) and value.__module__ == module.name:
            print(module.name, name, "used" if value.signatures else "unused")
"""


def test_the_rehearsals_use_every_kernel(tmp_path):
    done = subprocess.run([sys.executable, "-c", UNUSED_KERNELS, tmp_path], capture_output=True, text=True, check=True)
    kernels = done.stdout.splitlines()
    assert len(kernels) > 50
    unused = {line.split()[1] for line in kernels if line.endswith(" unused")}
    assert unused <= {"prefix_distance"}  # only other kernels call it, and they hold a copy
