"""Junctura finds the insertions and inversions that short-read mappers lose.

The names in `__all__` are the public interface, described in docs/python.md. All else may change.
"""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from junctura.errors import DataError, JuncturaError

if TYPE_CHECKING:
    from junctura.graph.view import GraphView

__version__ = "0.1.0"
__all__ = ["DataError", "JuncturaError", "__version__", "open_graph", "read_result"]


def read_result(path: str | PathLike[str]) -> dict[str, Any]:
    """Any JSON file of Junctura, checked against its schema."""
    from junctura.formats.documents import read_document

    return read_document(Path(path))


def open_graph(path: str | PathLike[str]) -> "GraphView":
    """A file from build-graph, verified and mapped into memory."""
    from junctura.graph.view import GraphView

    return GraphView(Path(path))
