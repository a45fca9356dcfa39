"""Exports a graph as GFA 1."""

from pathlib import Path

import numpy as np

from junctura import dna
from junctura.graph.abundance import COUNT_OF_BYTE
from junctura.graph.narrow import widened
from junctura.graph.storage import Graph
from junctura.runtime.threads import split_range

_UNITIGS_AT_ONCE = 4096


def write_gfa(graph: Graph, path: Path) -> None:
    """Segments are the unitigs, numbered from 1. KC is the sum of a unitig's k-mer counts over all samples."""
    parts = split_range(range(graph.unitig_count), _UNITIGS_AT_ONCE)
    with path.open("w") as file:
        file.write("H\tVN:Z:1.0\n")
        for lines in (_segment_lines, _link_lines):
            for part in parts:
                file.writelines(lines(graph, part))


def _segment_lines(graph: Graph, unitigs: range) -> list[str]:
    starts = widened(graph.topology.starts, unitigs.start, unitigs.stop + 1)
    ranks = starts - np.arange(unitigs.start, unitigs.stop + 1) * (graph.k - 1)
    counts = COUNT_OF_BYTE[graph.topology.abundances[ranks[0] : ranks[-1]]].sum(axis=1)
    totals = np.add.reduceat(counts, ranks[:-1] - ranks[0]).tolist()
    text = dna.decode(dna.unpack(graph.topology.text, starts[0], starts[-1]))
    cuts = (starts - starts[0]).tolist()
    return [
        f"S\t{unitig + 1}\t{text[start:end]}\tLN:i:{end - start}\tKC:i:{total}\n"
        for unitig, start, end, total in zip(unitigs, cuts, cuts[1:], totals, strict=False)
    ]


def _link_lines(graph: Graph, unitigs: range) -> list[str]:
    starts = widened(graph.topology.link_starts, 2 * unitigs.start, 2 * unitigs.stop + 1)
    sources = np.arange(2 * unitigs.start, 2 * unitigs.stop).repeat(np.diff(starts))
    targets = widened(graph.topology.links, starts[0], starts[-1])
    once = sources <= targets ^ 1  # the graph holds each link on both strands
    return [
        f"L\t{source // 2 + 1}\t{'+-'[source & 1]}\t{target // 2 + 1}\t{'+-'[target & 1]}\t{graph.k - 1}M\n"
        for source, target in zip(sources[once].tolist(), targets[once].tolist(), strict=True)
    ]
