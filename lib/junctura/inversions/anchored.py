"""Finds inversions against a reference, which stands in for the other allele.

A switch of each strand between the same two places is an inversion.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

from junctura import dna
from junctura.alignment import agreeing_length
from junctura.formats.reference import Reference
from junctura.graph.branches import STEPS_IN_KMERS, branch_search
from junctura.graph.overlay import MANY_COPIES, Overlay
from junctura.graph.storage import Graph
from junctura.inversions.patterns import Pattern
from junctura.inversions.switches import Switch, find_switches
from junctura.runtime.processes import forked_map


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


def find_anchored(
    graph: Graph, reference: Reference, overlay: Overlay, columns: Sequence[int], haplotypes: int, threads: int
) -> list[Anchored]:
    search = branch_search(graph, overlay, columns, haplotypes, MANY_COPIES - 1, 0, threads)
    openings, closings = find_switches(graph, reference, search, threads)
    closings += list(_a_turn_later(closings, reference))
    pairs = list(_pairs(openings, closings, reach=STEPS_IN_KMERS * graph.k // 2))
    inversions = forked_map(lambda pair: inversion_between(reference, graph.k, *pair), pairs, threads)
    by_junctions: dict[frozenset[str], Anchored] = {}
    for pair, (pattern, place) in zip(pairs, inversions, strict=True):
        if place.end - place.start > 2 * place.homology:
            paths = frozenset(min(switch.path, dna.reverse_complement(switch.path)) for switch in pair)
            by_junctions.setdefault(paths, Anchored(pattern, [])).places.append(place)
    return list(by_junctions.values())


def _a_turn_later(switches: Sequence[Switch], reference: Reference) -> Iterator[Switch]:
    """An opening is counted from its left place and a closing from its right, so the origin may part the two."""
    for switch in switches:
        if turn := reference.circumference(reference.contigs[switch.contig].name):
            yield replace(switch, left=switch.left + turn, right=switch.right + turn)


def _pairs(openings: Sequence[Switch], closings: Sequence[Switch], reach: int) -> Iterator[tuple[Switch, Switch]]:
    """Those whose places are both within `reach` of each other."""
    grid: dict[tuple[int, int, int], list[Switch]] = defaultdict(list)
    for closing in closings:
        grid[closing.contig, closing.left // reach, closing.right // reach].append(closing)
    for opening in sorted(openings):
        left, right = opening.left // reach, opening.right // reach
        cells = product([opening.contig], range(left - 1, left + 2), range(right - 1, right + 2))
        for closing in sorted(switch for cell in cells for switch in grid.get(cell, [])):
            if abs(closing.left - opening.left) <= reach and abs(closing.right - opening.right) <= reach:
                yield opening, closing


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
