"""Junctura finds the structural variants that short-read mappers lose.

The names in `__all__` are the public interface, described in docs/python.md. All else may change.
"""

from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from junctura.errors import DataError, JuncturaError

if TYPE_CHECKING:
    from junctura.graph.view import GraphView
    from junctura.variants import Allele, Evidence, Genotype, Variant

__version__ = "0.2.0"
__all__ = [
    "Allele",
    "DataError",
    "Evidence",
    "Genotype",
    "JuncturaError",
    "Variant",
    "__version__",
    "open_graph",
    "read_result",
    "read_variants",
]


if not TYPE_CHECKING:  # or mypy would take any name to exist

    def __getattr__(name: str) -> object:
        """The model's classes. An import at the top would make every compiled kernel depend on their source."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module("junctura.variants"), name)


def read_variants(path: str | PathLike[str]) -> "list[Variant]":
    """The calls in a JSON file of any method, or in a merged one. Filtered calls are among them."""
    from junctura.variants.results import variants_in

    return variants_in(Path(path), read_result(path))


def read_result(path: str | PathLike[str]) -> dict[str, Any]:
    """Any JSON file of Junctura, checked against its schema."""
    from junctura.formats.documents import read_document

    return read_document(Path(path))


def open_graph(path: str | PathLike[str]) -> "GraphView":
    """A file from build-graph, verified and mapped into memory."""
    from junctura.graph.view import GraphView

    return GraphView(Path(path))
