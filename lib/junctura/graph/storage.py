"""The graph file, opened."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Ints
from junctura.errors import UsageError
from junctura.formats.container import FileKind, open_container
from junctura.graph.abundance import BYTE_OF_COUNT, COUNT_OF_BYTE
from junctura.graph.narrow import length_of
from junctura.graph.segments import SampleChoice, Topology, copy_path, inner_span, path_length
from junctura.graph.tracing import Trace, trace

GRAPH_FILE = FileKind("graph", 1, "build-graph")


@dataclass(frozen=True)
class GraphSample:
    name: str
    min_count: int
    kmer_coverage: float  # the mean count of a k-mer that each haplotype holds once


class Graph:
    """A verified graph file, mapped into memory."""

    def __init__(self, path: Path) -> None:
        container = open_container(path, GRAPH_FILE)
        self.path, self.checksum = path, container.checksum
        self.k: int = container.meta["k"]
        self.samples = [GraphSample(**sample) for sample in container.meta["samples"]]
        self.topology = Topology(self.k, container.meta["minimizer_size"], **container.arrays)
        self.kmer_count = len(self.topology.abundances)
        self.unitig_count = length_of(self.topology.starts) - 1

    def counts(self, bases: str) -> Ints:
        """(k-mers of `bases`, samples). A k-mer that is solid in no sample has zeros."""
        return self.counts_at(self.trace(dna.encode(bases)).ranks)

    def unitigs(self) -> Iterator[str]:
        return (self.spell_path([2 * unitig]) for unitig in range(self.unitig_count))

    def trace(self, codes: Bytes, stride: int = 1) -> Trace:
        return trace(self.topology, codes, stride)

    def counts_at(self, ranks: Ints) -> Ints:
        counts = np.zeros((len(ranks), len(self.samples)), np.int64)
        counts[ranks >= 0] = COUNT_OF_BYTE[self.topology.abundances[ranks[ranks >= 0]]]
        return counts

    def spell_path(self, segments: Sequence[int], skip_first: int = 0, skip_last: int = 0) -> str:
        """The bases of linked segments, less some at either end."""
        path = np.array(segments, np.int64)
        codes = np.empty(max(path_length(self.topology, path) - skip_first - skip_last, 0), np.uint8)
        copy_path(self.topology, path, skip_first, codes)
        return dna.decode(codes)

    def spell_between(self, segments: Sequence[int]) -> str:
        """From the last k-mer of the first segment to the first k-mer of the last."""
        path = np.array(segments, np.int64)
        first, length = inner_span(self.topology, path)
        codes = np.empty(length, np.uint8)
        copy_path(self.topology, path, first, codes)
        return dna.decode(codes)

    def columns_of(self, names: Sequence[str]) -> list[int]:
        """The named samples in the graph's order, or all of them if none is named."""
        known = [sample.name for sample in self.samples]
        if unknown := [name for name in names if name not in known]:
            raise UsageError(f"{self.path} has no sample {unknown[0]!r}; it has {', '.join(map(repr, known))}")
        return [column for column, name in enumerate(known) if name in names or not names]

    def coverage_of(self, columns: Sequence[int]) -> float:
        return max(sum(self.samples[column].kmer_coverage for column in columns), 1.0)

    def choose(self, columns: Sequence[int], least_share: float = 0) -> SampleChoice:
        """With `least_share`, a k-mer must also reach that share of a sample's coverage to count as solid."""
        samples = [self.samples[column] for column in columns]
        thresholds = [max(sample.min_count, round(least_share * sample.kmer_coverage)) for sample in samples]
        return SampleChoice(np.array(columns, np.int64), BYTE_OF_COUNT[thresholds])
