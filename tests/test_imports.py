"""Imports point one way, down the table in CONTRIBUTING.md."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

LIBRARY = Path(__file__).parents[1] / "lib"
BASE = {"errors", "arrays", "dna", "runtime"}  # these alone may import within their layer
LAYERS = [
    BASE,
    {"formats", "alignment", "edit_distance", "matching", "composition"},
    {"variants"},
    {"graph", "fmindex", "simulation", "genotypes", "report", "tandem_repeats", "inverted_repeats", "indels"},
    {"insertions", "deletions", "inversions", "microinversions", "clones", "trimming"},
    {"merging"},
    {"genotyping", "annotation"},
    {"pipeline"},
    {"__init__"},
]
LEVELS = {part: level for level, parts in enumerate(LAYERS) for part in parts}
FOR_TOOLS_ONLY = ("argparse", "junctura_tools", "sys.exit")


def names_reached(source, package):
    """The full name of all that a module imports, wherever and however it does, and `sys.exit` if it calls that."""
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Import(names=aliases):
                yield from (alias.name for alias in aliases)
            case ast.ImportFrom(module=module, names=aliases, level=dots):
                parent = resolve_name("." * dots + (module or ""), package)
                yield from (f"{parent}.{alias.name}" for alias in aliases)
            case ast.Call(func=function, args=[ast.Constant(value=str(name)), *_]) if is_importer(function):
                yield resolve_name(name, package)
            case ast.Attribute(value=ast.Name(id="sys"), attr="exit"):
                yield "sys.exit"


def is_importer(function):
    return ast.unparse(function).endswith(("import_module", "__import__"))


def is_allowed(own, name):
    """`own` is a package or module at the top of the library."""
    if any(name == banned or name.startswith(f"{banned}.") for banned in FOR_TOOLS_ONLY):
        return False
    top, other, *_ = [*name.split("."), "__init__"]
    if top != "junctura" or other in (own, "__version__") or {own, other} <= BASE:
        return True
    return LEVELS.get(other, LEVELS["__init__"]) < LEVELS[own]


def forbidden(path, source):
    """`path` is relative to lib/."""
    own, package = path.parts[1].removesuffix(".py"), ".".join(path.parent.parts)
    return [name for name in names_reached(source, package) if not is_allowed(own, name)]


def test_imports_point_one_way():
    sources = {path.relative_to(LIBRARY): path.read_text() for path in LIBRARY.glob("junctura/**/*.py")}
    assert len(sources) > 100
    assert [f"{path}: {name}" for path, source in sources.items() for name in forbidden(path, source)] == []


@pytest.mark.parametrize(
    "source",
    [
        "from junctura.merging.merge import merge_calls",
        "from junctura.inversions import find",
        "from junctura import (dna,\n clones)",
        "from junctura import open_graph",
        "import junctura",
        "import os, junctura.pipeline.call as call",
        "from ...inversions.find import find_inversions",
        "from ... import trimming",
        "def late():\n    if True: from junctura.clones import axis",
        "importlib.import_module('junctura.pipeline')",
        "__import__('junctura.pipeline')",
        "import argparse",
        "from junctura_tools import options",
        "from sys import exit",
        "sys.exit(1)",
    ],
)
def test_each_form_of_a_wrong_import_is_caught(source):
    assert len(forbidden(Path("junctura/insertions/filling/fill.py"), source)) == 1


def test_imports_from_below_and_from_its_own_package_pass():
    source = "from . import calls\nfrom ..sites import Site\nfrom junctura import __version__, graph\nimport numpy"
    assert forbidden(Path("junctura/insertions/filling/fill.py"), source) == []
