"""A reference laid over a graph: how often it holds each k-mer of the graph, and where."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Flags, Ints
from junctura.formats.reference import Reference
from junctura.graph.storage import Graph, Trace
from junctura.runtime.intrinsics import unsigned
from junctura.runtime.jit import inlined, kernel
from junctura.runtime.progress import progress
from junctura.runtime.resources import Resources
from junctura.runtime.threads import ordered_map

MANY_COPIES = 255
NOWHERE = -1
_PLACE_SPACING = 16
_WINDOW_BASES = 1 << 19


class Overlay(NamedTuple):
    """Indexed by the rank of a k-mer. One with no copy in the reference is *novel*."""

    copies: Bytes  # stops at MANY_COPIES
    places: Ints  # of every _PLACE_SPACING-th k-mer: 2 * position in Reference.packed + the strand of its segment there
    found_share: float  # of the reference's k-mers, those that are in the graph


@dataclass(frozen=True)
class Window:
    contig: int
    start: int
    end: int


def windows_of(reference: Reference) -> Iterator[Window]:
    for index, contig in enumerate(reference.contigs):
        for start in range(0, contig.length, _WINDOW_BASES):
            yield Window(index, start, min(start + _WINDOW_BASES, contig.length))


def lay_over(graph: Graph, reference: Reference | None, resources: Resources) -> Overlay:
    """With no reference, every k-mer is novel."""
    copies = resources.zeros(graph.kmer_count, np.uint8)
    places = resources.zeros(graph.kmer_count // _PLACE_SPACING + 1, np.int64)
    if reference is None:
        return Overlay(copies, places, 0.0)

    def trace(window: Window) -> tuple[Trace, int]:
        codes = reference.codes(window.contig, window.start, window.end + graph.k - 1)
        return graph.trace(codes), int(reference.offsets[window.contig]) + window.start

    windows = list(windows_of(reference))
    traces = progress(ordered_map(trace, windows, resources.threads), "reading the reference", len(windows))
    found = sum(_record(traced.segments, traced.ranks, position, copies, places) for traced, position in traces)
    unknown = int((reference.unknown_runs[1] - reference.unknown_runs[0]).sum())
    kmers = sum(max(contig.length - graph.k + 1, 0) for contig in reference.contigs) - unknown
    return Overlay(copies, places, min(found / max(kmers, 1), 1.0))


def has_place(ranks: Ints) -> Flags:
    return np.asarray(ranks % _PLACE_SPACING == 0)


def nearby_places(overlay: Overlay, ranks: Ints) -> Ints:
    """Positions in Reference.packed that probably lie within a few bases of a copy of these k-mers."""
    sampled = np.unique(np.r_[ranks // _PLACE_SPACING, -(-ranks // _PLACE_SPACING)])
    sampled = sampled[sampled * _PLACE_SPACING < len(overlay.copies)]
    return np.asarray(overlay.places[sampled[overlay.copies[sampled * _PLACE_SPACING] > 0]] >> 1)


@inlined
def place_of(overlay: Overlay, segment: int, rank: int) -> tuple[int, int]:
    """Where a single-copy k-mer starts in Reference.packed, and 1 if `segment` reads against the reference.

    The position is NOWHERE for most k-mers; a walk along the reference meets a known one within a few steps.
    """
    if rank % _PLACE_SPACING or overlay.copies[unsigned(rank)] != 1:
        return NOWHERE, 0
    place = overlay.places[unsigned(rank // _PLACE_SPACING)]
    return place >> 1, (place ^ segment) & 1


@kernel
def _record(segments: Ints, ranks: Ints, position: int, copies: Bytes, places: Ints) -> int:
    found = 0
    for index in range(len(ranks)):
        rank = unsigned(ranks[index])
        if ranks[index] >= 0:
            found += 1
            copies[rank] += copies[rank] < MANY_COPIES
            if ranks[index] % _PLACE_SPACING == 0:
                places[ranks[index] // _PLACE_SPACING] = 2 * (position + index) + (segments[index] & 1)
    return found
