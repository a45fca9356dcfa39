"""A reference laid over a graph: how often it holds each k-mer of the graph, and where."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from junctura.arrays import Bytes, Flags, Ints
from junctura.formats.reference import Reference
from junctura.graph.misreads import misread_starts
from junctura.graph.storage import Graph
from junctura.graph.tracing import Trace
from junctura.graph.windows import Joined, Window, batches_of, windows_of
from junctura.runtime.intrinsics import unsigned
from junctura.runtime.jit import inlined, kernel
from junctura.runtime.progress import progress
from junctura.runtime.resources import Resources
from junctura.runtime.threads import ordered_map

MANY_COPIES = 255
NOWHERE = -1
_PLACE_SPACING = 16


class Overlay(NamedTuple):
    """Indexed by the rank of a k-mer. One with no copy in the reference is *novel*."""

    copies: Bytes  # stops at MANY_COPIES
    places: Ints  # of every _PLACE_SPACING-th k-mer: 2 * position in Reference.packed + the strand of its segment there
    found_share: float  # of the reference's k-mers, those that are in the graph
    misread_starts: Flags  # by segment: its first k-mer is novel, but only by errors in a common repeat


_LAST: WeakKeyDictionary[Graph, tuple[Reference | None, Overlay]] = WeakKeyDictionary()


def lay_over(graph: Graph, reference: Reference | None, resources: Resources) -> Overlay:
    """With no reference, every k-mer is novel. The last overlay lives as long as its graph, as steps share it."""
    if graph not in _LAST or _LAST[graph][0] is not reference:
        _LAST[graph] = reference, _new_overlay(graph, reference, resources)
    return _LAST[graph][1]


def _new_overlay(graph: Graph, reference: Reference | None, resources: Resources) -> Overlay:
    copies = resources.zeros(graph.kmer_count, np.uint8)
    places = resources.zeros(graph.kmer_count // _PLACE_SPACING + 1, np.int64)
    if reference is None:
        return Overlay(copies, places, 0.0, np.zeros(2 * graph.unitig_count, bool))

    def trace(batch: list[Window]) -> tuple[Trace, Ints, Ints]:
        joined = Joined(reference, batch, after=graph.k - 1)
        firsts = np.array([reference.offset_at(window.contig, window.start) + window.start for window in batch])
        return graph.trace(joined.codes), joined.bounds, firsts

    batches = batches_of(windows_of(reference))
    traces = progress(ordered_map(trace, batches, resources.threads), "reading the reference", len(batches))
    found = sum(_record(one.segments, one.ranks, bounds, firsts, copies, places) for one, bounds, firsts in traces)
    unknown = int((reference.unknown_runs[1] - reference.unknown_runs[0]).sum())
    kmers = sum(max(end - start - graph.k + 1, 0) for _, start, end in reference.pieces) - unknown
    return Overlay(copies, places, min(found / max(kmers, 1), 1.0), misread_starts(graph, copies, resources))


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
def _record(segments: Ints, ranks: Ints, bounds: Ints, firsts: Ints, copies: Bytes, places: Ints) -> int:
    """`firsts` has the place of each window of a batch, and `bounds` where its k-mers start."""
    found = 0
    for window in range(len(firsts)):
        offset = firsts[window] - bounds[window]
        for index in range(bounds[window], min(bounds[window + 1], len(ranks))):
            rank = ranks[unsigned(index)]
            if rank >= 0:
                found += 1
                copies[unsigned(rank)] += copies[unsigned(rank)] < MANY_COPIES
                if rank % _PLACE_SPACING == 0:
                    places[rank // _PLACE_SPACING] = 2 * (offset + index) + (segments[index] & 1)
    return found
