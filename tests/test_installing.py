"""A wheel and a git URL each give a Junctura that works with no checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

import junctura
from junctura.runtime.kernel_cache import writable_folder

ROOT = Path(__file__).parents[1]
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]  # scripts/test-wheels resolves the libraries

pytestmark = pytest.mark.slow


def output_of(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def copy_of_the_checkout(folder):
    """With the changes that are not committed yet, and without what git ignores."""
    folder.mkdir()
    output_of("git", "init", "--quiet", folder)
    git = ["git", "--git-dir", folder / ".git", "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    output_of(*git, "--work-tree", ROOT, "add", "--all", cwd=ROOT)
    output_of(*git, "--work-tree", ROOT, "commit", "--quiet", "--no-gpg-sign", "--message", "Copy", cwd=ROOT)
    output_of(*git, "checkout", "--quiet", ".", cwd=folder)
    return folder


def as_wheel(source):
    output_of(*PIP, "wheel", *OFFLINE, "--wheel-dir", source / "dist", source)
    (wheel,) = (source / "dist").glob(f"junctura-{junctura.__version__}-py3-none-any.whl")
    return wheel


def as_git_url(source):
    return f"git+{source.as_uri()}"


def environment_with_our_libraries(folder):
    """Returns its site-packages. It borrows the libraries by their path, which leaves out the editable Junctura."""
    venv.create(folder, symlinks=True)
    (packages,) = folder.glob("lib/python*/site-packages")
    (packages / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    return packages


def files_in(folder, pattern):
    return {path.relative_to(folder) for path in folder.rglob(pattern) if "__pycache__" not in path.parts}


@pytest.mark.parametrize("packaged", [as_wheel, as_git_url])
def test_an_installed_copy_runs_the_demo(packaged, tmp_path):
    source = copy_of_the_checkout(tmp_path / "source")
    packages = environment_with_our_libraries(tmp_path / "venv")
    python = tmp_path / "venv/bin/python"
    output_of(python, *PIP[1:], "install", *OFFLINE, "--ignore-installed", packaged(source), cwd=tmp_path)
    assert files_in(packages / "junctura", "*") == files_in(source / "lib/junctura", "*")
    assert files_in(packages / "junctura_schemas", "*.json") == files_in(source / "schemas", "*.json")
    shutil.rmtree(source)

    outside = {"cwd": tmp_path, "env": os.environ | {"JUNCTURA_CACHE_DIR": str(writable_folder()), "PYTHONPATH": ""}}
    assert output_of(python, "-c", "import junctura; print(junctura.__file__)", **outside).startswith(str(packages))
    output_of(tmp_path / "venv/bin/junctura", "demo", "-o", "demo", **outside)

    planted = (tmp_path / "demo/input/demo.truth.bed").read_text().splitlines()
    calls = junctura.read_variants(tmp_path / "demo/variants.json")
    assert sum(call.passes and call.is_structural for call in calls) == len(planted) == 9
    assert (tmp_path / "demo/report.html").exists()
