"""The graph as the public interface shows it."""

from collections.abc import Iterator
from pathlib import Path

from junctura.arrays import Ints
from junctura.graph.storage import Graph


class GraphView:
    """Made by `junctura.open_graph`. Its length is the number of solid k-mers."""

    def __init__(self, path: Path) -> None:
        self._graph = Graph(path)
        self.k = self._graph.k
        self.samples = [sample.name for sample in self._graph.samples]

    def __len__(self) -> int:
        return self._graph.kmer_count

    def counts(self, bases: str) -> Ints:
        """A row for each k-mer of `bases` and a column for each sample. A k-mer that is not solid has zeros."""
        return self._graph.counts(bases)

    def unitigs(self) -> Iterator[str]:
        return self._graph.unitigs()
