"""Finds where the graph leaves one strand of the reference and lands on the other.

The junction `a rc(v)` shows twice on the forward strand: as a branch after a that lands on rc(v), and as a branch
after v that lands on rc(a). The two branches are a *switch*. The junction `rc(u) b` is a switch of the reverse strand.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Flags, Ints
from junctura.formats.reference import Reference
from junctura.graph.branch_kernels import KMER, LANDING, LANDING_STEPS, NO_KMER, REJOINS, Search, Strand
from junctura.graph.branches import STEPS_IN_KMERS, branches_from, other_strand, trace_strand
from junctura.graph.storage import Graph
from junctura.graph.windows import Joined, Window, batches_of, windows_of
from junctura.inversions.thresholds import MOST_PLACES
from junctura.runtime.progress import progress
from junctura.runtime.threads import ordered_map

_SCATTER = -0x61C8864680B583EB  # two nodes become one key; a collision costs only time


@dataclass(frozen=True, order=True)
class Switch:
    contig: int
    left: int  # where the branch leaves the reference, at each of its two places
    right: int
    path: str  # read from the left place on the forward strand, or from the right place on the reverse strand


class _Landings(NamedTuple):
    """The branches from one strand of a batch that land elsewhere. A genome has millions, so they stay in arrays."""

    contigs: Ints
    positions: Ints  # where each leaves the reference
    origins: Ints  # the node before it
    targets: Ints  # the node that it lands on
    path_bounds: Ints  # in `paths`
    paths: Bytes  # each from its origin to its target


def find_switches(
    graph: Graph, reference: Reference, search: Search, threads: int
) -> tuple[list[Switch], list[Switch]]:
    """Those of the forward strand, and those of the reverse."""

    def scan(batch: list[Window]) -> tuple[_Landings, _Landings]:
        margin = 2 * STEPS_IN_KMERS * graph.k  # as a gap, it keeps a branch from rejoining in the next window
        joined = Joined(reference, batch, before=margin, after=margin, gap=margin)
        strand = trace_strand(graph, search, joined.codes)
        return (
            _landings(graph, search, strand, batch, joined, is_reverse=False),
            _landings(graph, search, other_strand(strand), batch, joined, is_reverse=True),
        )

    batches = batches_of(windows_of(reference))
    scans = list(progress(ordered_map(scan, batches, threads), "placing", len(batches)))
    return (
        list(_switches([forward for forward, _ in scans], reference, is_reverse=False)),
        list(_switches([reverse for _, reverse in scans], reference, is_reverse=True)),
    )


def _landings(
    graph: Graph, search: Search, strand: Strand, batch: list[Window], joined: Joined, is_reverse: bool
) -> _Landings:
    def nodes_at(kmers: Ints) -> Ints:
        return 2 * strand.ranks[kmers] + (strand.segments[kmers] & 1)

    k, (table, bases, _) = graph.k, branches_from(graph, search, strand)
    offsets = len(strand.codes) - table[:, KMER] - k if is_reverse else table[:, KMER] + k
    owners = joined.owners(offsets)
    contigs, starts, ends = np.array([(window.contig, window.start, window.end) for window in batch])[owners].T
    positions = joined.positions(offsets, owners)
    last_kept = positions - 1 + is_reverse
    is_small_variant = (table[:, REJOINS] != NO_KMER) & (table[:, LANDING] == nodes_at(table[:, REJOINS]))
    chosen = (table[:, LANDING_STEPS] > 0) & ~is_small_variant & (starts <= last_kept) & (last_kept < ends)
    kmers, targets, lengths = table[chosen, KMER], table[chosen, LANDING], k + table[chosen, LANDING_STEPS]
    padded = np.hstack([strand.codes[kmers[:, None] + np.arange(k)], bases[chosen]])
    paths = padded[np.arange(padded.shape[1]) < lengths[:, None]]
    return _Landings(contigs[chosen], positions[chosen], nodes_at(kmers), targets, np.r_[0, lengths.cumsum()], paths)


def _switches(batches: Sequence[_Landings], reference: Reference, is_reverse: bool) -> Iterator[Switch]:
    branches: dict[tuple[int, int], list[tuple[int, int, str]]] = defaultdict(list)
    for batch, is_mirrored in zip(batches, _mirrored(batches), strict=True):
        for row in np.flatnonzero(is_mirrored).tolist():
            path = dna.decode(batch.paths[batch.path_bounds[row] : batch.path_bounds[row + 1]])
            key = int(batch.origins[row]), int(batch.targets[row])
            branches[key].append((int(batch.contigs[row]), int(batch.positions[row]), path))
    for (origin, target), starts in branches.items():
        ends = branches.get((target ^ 1, origin ^ 1), [])
        if len(starts) * len(ends) <= MOST_PLACES:
            for contig, position, path in starts:
                for other_contig, other, _ in ends:
                    other = reference.nearest(contig, other, position)
                    if other_contig == contig and (other < position if is_reverse else position < other):
                        yield Switch(contig, min(position, other), max(position, other), path)


def _mirrored(batches: Sequence[_Landings]) -> Iterator[Flags]:
    """Whether the same path may also be a branch from its other end. Few are."""
    keys = np.sort(np.concatenate([batch.origins * _SCATTER + batch.targets for batch in batches]))
    for batch in batches:
        mirrors = (batch.targets ^ 1) * _SCATTER + (batch.origins ^ 1)
        yield keys.searchsorted(mirrors) < keys.searchsorted(mirrors, "right")
