"""Kernels still run, after one warning, when a private part of numba is gone or fails."""

import os
import subprocess
import sys

import pytest

# If numba renamed a part, its own code would still find it. So a part is made to fail only for Junctura.
RENAMING = """
import builtins, inspect, sys, numba
from numba.core.compiler import CompileResult
from numba.core.dispatcher import Dispatcher

def rename(owner, name, error=AttributeError, when=lambda *given: True):
    usual = getattr(owner, name)
    def renamed(*given, **named):
        if sys._getframe(1).f_globals["__name__"].startswith("junctura") and when(*given):
            raise error(name)
        return usual(*given, **named)
    setattr(owner, name, renamed)
"""
BREAKAGES = {
    "import": "rename(builtins, '__import__', ImportError, lambda name, *_: name.startswith('numba.core'))",
    "option": "rename(builtins, 'getattr', when=lambda owner, name, *_: name == '_nrt')",
    "decoration": "Dispatcher.get_call_template.__signature__ = inspect.signature(lambda self, a, b, more: None)",
    "saving": "rename(CompileResult, '_reduce')",
    "loading": "rename(CompileResult, '_rebuild')",
}
KERNELS = """
import numpy as np
from junctura.runtime.intrinsics import count_ones, unsigned
from junctura.runtime.jit import inlined, kernel

@inlined
def ones(word):
    return count_ones(unsigned(word))

@kernel
def first():
    return ones(7)

@kernel
def second():
    return ones(255) + first()

print(first(), second(), "loaded" if second.stats.cache_hits else "compiled")
"""


def probe(folder, breakage=""):
    """Returns the output and the warnings."""
    if not (module := folder / "tiny.py").exists():
        module.write_text(KERNELS)
    script = f"{RENAMING}\n{breakage}\nimport tiny"
    environment = os.environ | {"JUNCTURA_CACHE_DIR": str(folder / "cache")}
    done = subprocess.run([sys.executable, "-c", script], cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip(), done.stderr.splitlines()


@pytest.mark.parametrize("name", BREAKAGES)
def test_kernels_run_after_one_warning(tmp_path, name):
    if name == "loading":
        assert probe(tmp_path) == ("3 11 compiled", [])
    output, [warning] = probe(tmp_path, BREAKAGES[name])
    assert output == "3 11 compiled"
    assert warning.startswith("junctura: warning: ") and "public API" in warning
    if name == "import":
        assert probe(tmp_path, BREAKAGES[name]) == ("3 11 loaded", [warning])
