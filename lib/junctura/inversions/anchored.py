"""Finds inversions against a reference, which stands in for the other allele.

The junction `a rc(v)` shows twice on the forward strand: as a branch after a that lands on rc(v), and as a branch
after v that lands on rc(a). The junction `rc(u) b` shows likewise on the reverse strand. Two such *switches* of
strand between the same two places are an inversion.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from junctura import dna
from junctura.alignment import agreeing_length
from junctura.formats.reference import Reference
from junctura.graph.branch_kernels import KMER, LANDING, LANDING_STEPS, NO_KMER, REJOINS, Search
from junctura.graph.branches import STEPS_IN_KMERS, branch_search, branches_from, other_strand, trace_strand
from junctura.graph.overlay import MANY_COPIES, Overlay, Window, windows_of
from junctura.graph.storage import Graph
from junctura.inversions.patterns import Pattern
from junctura.runtime.progress import progress
from junctura.runtime.threads import ordered_map

MOST_PLACES = 10_000  # pairs of places that one junction may fit


@dataclass(frozen=True, order=True)
class Placement:
    """The longest stretch that can be taken as inverted. An inverted repeat lets both ends move in by `homology`."""

    contig: int
    start: int
    end: int
    homology: int


@dataclass(frozen=True)
class Anchored:
    pattern: Pattern  # its first allele is the reference's
    places: list[Placement]  # more than one if the inversion recurs with its flanks


@dataclass(frozen=True, order=True)
class Switch:
    contig: int
    left: int  # where the branch leaves the reference, at each of its two places
    right: int
    path: str  # read from the left place on the forward strand, or from the right place on the reverse strand


_Key = tuple[int, int, int]  # the strand, the node before a branch, and the node that it lands on
_Branch = tuple[int, int, str]  # the contig, the position where it leaves, and its path


def find_anchored(
    graph: Graph, reference: Reference, overlay: Overlay, columns: Sequence[int], ploidy: int, threads: int
) -> list[Anchored]:
    search = branch_search(graph, overlay, columns, ploidy, MANY_COPIES - 1, 0)
    windows = list(windows_of(reference))
    branches: dict[_Key, list[_Branch]] = defaultdict(list)
    scans = ordered_map(lambda window: list(_landing_branches(graph, reference, search, window)), windows, threads)
    for found in progress(scans, "placing", len(windows)):
        for key, branch in found:
            branches[key].append(branch)

    reach = STEPS_IN_KMERS * graph.k // 2
    closing: dict[tuple[int, int, int], list[Switch]] = defaultdict(list)
    for switch in _switches(branches, strand=1):
        closing[switch.contig, switch.left // reach, switch.right // reach].append(switch)
    by_junctions: dict[frozenset[str], Anchored] = {}
    for opening in sorted(_switches(branches, strand=0)):
        cells = [
            (opening.contig, opening.left // reach + i, opening.right // reach + j)
            for i in (-1, 0, 1)
            for j in (-1, 0, 1)
        ]
        for other in sorted(switch for cell in cells for switch in closing.get(cell, [])):
            if abs(other.left - opening.left) <= reach and abs(other.right - opening.right) <= reach:
                pattern, place = inversion_between(reference, graph.k, opening, other)
                paths = frozenset(min(path, dna.reverse_complement(path)) for path in (opening.path, other.path))
                if place.end - place.start > 2 * place.homology:
                    by_junctions.setdefault(paths, Anchored(pattern, [])).places.append(place)
    return list(by_junctions.values())


def _landing_branches(
    graph: Graph, reference: Reference, search: Search, window: Window
) -> Iterator[tuple[_Key, _Branch]]:
    k, margin = graph.k, 2 * STEPS_IN_KMERS * graph.k
    origin = max(window.start - margin, 0)
    forward = trace_strand(graph, search, reference.codes(window.contig, origin, window.end + margin))
    for is_reverse, strand in enumerate((forward, other_strand(forward))):
        table, bases, _ = branches_from(graph, search, strand)
        # One that lands where it rejoins this strand is a small variant.
        rejoins = np.where(
            table[:, REJOINS] == NO_KMER,
            -1,
            strand.ranks[table[:, REJOINS]] * 2 + (strand.segments[table[:, REJOINS]] & 1),
        )
        for row in np.flatnonzero((table[:, LANDING_STEPS] > 0) & (table[:, LANDING] != rejoins)).tolist():
            kmer, landing, steps = table[row, [KMER, LANDING, LANDING_STEPS]].tolist()
            position = origin + (len(strand.codes) - kmer - k if is_reverse else kmer + k)
            if window.start <= position - 1 + is_reverse < window.end:
                node = int(2 * strand.ranks[kmer] + (strand.segments[kmer] & 1))
                path = dna.decode(np.concatenate([strand.codes[kmer : kmer + k], bases[row, :steps]]))
                yield (is_reverse, node, landing), (window.contig, position, path)


def _switches(branches: dict[_Key, list[_Branch]], strand: int) -> Iterator[Switch]:
    for (on_strand, node, landing), starts in branches.items():
        ends = branches.get((strand, landing ^ 1, node ^ 1), []) if on_strand == strand else []
        if len(starts) * len(ends) <= MOST_PLACES:
            for contig, position, path in starts:
                for other_contig, other, _ in ends:
                    if other_contig == contig and (other < position if strand else position < other):
                        yield Switch(contig, min(position, other), max(position, other), path)


def inversion_between(reference: Reference, k: int, opening: Switch, closing: Switch) -> tuple[Pattern, Placement]:
    contig = opening.contig

    def kept(path: str, anchor: int, direction: int) -> int:
        """The position up to which a path follows the reference from its anchor, past any small variants."""
        bases = reference.bases(contig, *sorted((anchor, anchor + direction * len(path))))
        return anchor + direction * agreeing_length(bases if direction > 0 else dna.reverse_complement(bases), path)

    a, v, u, b = opening.left - k, opening.right - k, closing.left + k, closing.right + k
    flank_end, end = kept(opening.path, a, 1), kept(dna.reverse_complement(opening.path), v, 1)
    flank_start, start = kept(closing.path, b, -1), kept(dna.reverse_complement(closing.path), u, -1)
    homology = max(min(flank_end - start, end - flank_start), 0)
    a_u, v_b = reference.bases(contig, a, u), reference.bases(contig, v, b)
    return Pattern(a_u, v_b, opening.path, dna.reverse_complement(closing.path)), Placement(
        contig, start, end, homology
    )
