"""Finds the links between unitigs, by looking up the four k-mers that could follow each segment."""

from collections.abc import Callable
from typing import BinaryIO

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.formats.container import GrowingArray
from junctura.graph.lookup import locate
from junctura.graph.narrow import NarrowWriter, length_of
from junctura.graph.segments import NO_SEGMENT, Topology, copy_bases, kmers_in
from junctura.runtime.jit import kernel
from junctura.runtime.threads import ordered_map, split_range

_SEGMENTS_AT_ONCE = 1 << 15


def build_links(graph: Topology, threads: int, scratch: Callable[[], BinaryIO]) -> dict[str, GrowingArray]:
    """The arrays `link_starts` and `links`."""
    segments = 2 * (length_of(graph.starts) - 1)

    def successors(part: range) -> Ints:
        found = np.empty((len(part), 4), np.int64)
        _find_successors(graph, part.start, np.empty(graph.k, np.uint8), found)
        return found

    starts, links, done = NarrowWriter(4 * segments, scratch()), NarrowWriter(segments, scratch()), 0
    for found in ordered_map(successors, split_range(range(segments), _SEGMENTS_AT_ONCE), threads):
        degrees = (found != NO_SEGMENT).sum(axis=1)
        starts.append(done + degrees.cumsum() - degrees)
        links.append(found[found != NO_SEGMENT])
        done += int(degrees.sum())
    starts.append(np.array([done]))
    return {"link_starts": starts.finish(), "links": links.finish()}


@kernel
def _find_successors(graph: Topology, first_segment: int, kmer: Bytes, found: Ints) -> None:
    for row in range(len(found)):
        segment = first_segment + row
        copy_bases(graph, segment, kmers_in(graph, segment), graph.k - 1, kmer, 0)
        for code in range(4):
            kmer[graph.k - 1] = code
            found[row, code], _ = locate(graph, kmer, 0)
