"""The packaging files, which no test can build, against pyproject.toml."""

import re
import tomllib
from pathlib import Path

import pytest

from junctura import __version__

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


@pytest.mark.parametrize(
    "name",
    [
        "Dockerfile",
        "recipe/meta.yaml",
        "nextflow/nextflow.config",
        "docs/install.md",
        "CITATION.cff",
        "nextflow/nextflow_schema.json",
    ],
)
def test_the_version_is_the_same_everywhere(name):
    assert set(re.findall(r"""(?:junctura:|^ *version ?[:=] ["']?)(\d[\d.]*)""", (ROOT / name).read_text(), re.M)) == {
        __version__
    }


def test_the_changelog_starts_with_this_version():
    assert re.findall(r"^## (\d.*)", (ROOT / "CHANGELOG.md").read_text(), re.M)[0] == __version__


def test_the_recipe_has_every_library_and_tool():
    recipe = (ROOT / "recipe/meta.yaml").read_text()
    needed = re.findall(r"- (?:python-)?([\w-]+) (>=\S+)", recipe.partition("  run:")[2])
    assert sorted(map("".join, needed)) == sorted([*PROJECT["dependencies"], "python" + PROJECT["requires-python"]])
    assert dict(re.findall(r"- (\S+) = (\S+)", recipe)) == PROJECT["scripts"]
