"""What holds for every executable, tried on real processes."""

import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from junctura import __version__
from junctura_tools.junctura import COMMANDS
from support.running import attempt

ROOT = Path(__file__).parents[2]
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
    heavy = {"numpy", "numba", "pysam", "subprocess", "tempfile"}
    script = f"import sys, {modules}; print(*{heavy} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout.strip() == b""
