import os
import shutil
import subprocess
import sys
from pathlib import Path

import junctura

CALLEE = "from junctura.runtime.jit import inlined\n@inlined\ndef value():\n    return {}\n"
CALLER = """
from junctura.callee import value
from junctura.runtime.jit import kernel
@kernel
def run():
    return value()
"""
PROBE = "from junctura.caller import run; print(run(), sum(run.stats.cache_hits.values()))"


def test_a_kernel_is_compiled_once_whatever_the_home_and_again_when_its_callee_changes(tmp_path):
    package = tmp_path / "junctura"
    shutil.copytree(Path(junctura.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    (package / "caller.py").write_text(CALLER)

    def probe(value, home):
        (package / "callee.py").write_text(CALLEE.format(value))
        environment = {"PATH": os.environ["PATH"], "HOME": str(tmp_path / home), "PYTHONDONTWRITEBYTECODE": "1"}
        done = subprocess.run(
            [sys.executable, "-c", PROBE], cwd=tmp_path, env=environment, capture_output=True, check=True
        )
        return done.stdout.decode().split()

    assert probe(1, "first") == ["1", "0"]
    assert probe(1, "second") == ["1", "1"]
    assert probe(22, "second") == ["22", "0"]
