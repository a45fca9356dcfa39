"""Places a pattern by finding its first or second allele in the reference.

This reaches the inversions that anchored.py misses because a repeat hides the first k-mers of a junction.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import product

import numpy as np

from junctura import dna
from junctura.edit_distance import edit_distance
from junctura.formats.reference import Reference
from junctura.graph.overlay import MANY_COPIES, Overlay
from junctura.graph.storage import Graph
from junctura.graph.tracing import Trace
from junctura.graph.windows import Joined, Window, batches_of, windows_of
from junctura.inversions.anchored import Anchored, inversion_between
from junctura.inversions.patterns import Pattern
from junctura.inversions.switches import Switch
from junctura.inversions.thresholds import MOST_PLACES, MOST_PLACING_EDITS
from junctura.runtime.processes import forked_map
from junctura.runtime.threads import ordered_map

_PLACES_LISTED = 20  # a call with more than one has no position, so the rest would only be counted
_SLOTS_PER_NODE = 1 << 10  # of the sieve, which so lets one k-mer in a thousand through

_Place = tuple[int, int]  # a contig and a start on its forward strand


def place_patterns(
    graph: Graph, reference: Reference, overlay: Overlay, patterns: Sequence[Pattern], near: int, threads: int
) -> list[Anchored | None]:
    """If a pattern fits several pairs of places, and the two places of just one are `near`, that one is taken."""
    k = graph.k
    paths = {path for pattern in patterns for form in pattern.forms() for path in (form.a_u, form.v_b)}
    seeds = {path: _rarest_kmer(graph, overlay, path) for path in paths}
    found = _occurrences(graph, reference, [seed[0] for seed in seeds.values() if seed], threads)

    @lru_cache(maxsize=8)  # the forms of a pattern share its paths
    def places_of(path: str) -> list[_Place]:
        node, offset = seeds[path] or (-1, 0)
        starts = [(contig, start - offset) for contig, start in found[node]]
        starts = [(contig, start) for contig, start in starts if reference.clipped(contig, start) == start]
        edits = [edit_distance(path, reference.bases(c, at, at + len(path))) for c, at in starts]
        return [place for place, count in zip(starts, edits, strict=True) if count <= MOST_PLACING_EDITS * len(path)]

    def place(pattern: Pattern) -> Anchored | None:
        fits = []
        for form in pattern.forms():
            lefts, rights = places_of(form.a_u), places_of(form.v_b)
            for (contig, a), (other, v) in product(lefts, rights) if len(lefts) * len(rights) <= MOST_PLACES else ():
                v = reference.nearest(contig, v, a)
                u, b = a + len(form.a_u) - k, v + len(form.v_b) - k
                if contig == other and a < v and u < b:
                    closing = Switch(contig, u, b, dna.reverse_complement(form.ubar_b))
                    fits.append((Switch(contig, a + k, v + k, form.a_vbar), closing))
        close = [fit for fit in fits if fit[0].right - fit[0].left <= near]
        if not close and not all(_is_unique(graph, overlay, path) for path in pattern.paths):
            return None  # a path in a repeat may match another copy better than its own
        placed = [
            inversion_between(reference, k, *fit) for fit in sorted(close if len(close) == 1 else fits)[:_PLACES_LISTED]
        ]
        return Anchored(placed[0][0], [where for _, where in placed]) if placed else None

    return list(forked_map(place, patterns, threads))


def _is_unique(graph: Graph, overlay: Overlay, path: str) -> bool:
    return bool(np.median(overlay.copies[graph.trace(dna.encode(path)).ranks]) <= 1)


def _rarest_kmer(graph: Graph, overlay: Overlay, path: str) -> tuple[int, int] | None:
    """The node and offset of a k-mer with the fewest copies in the reference; of equals, the nearest to the middle."""
    trace = graph.trace(dna.encode(path))
    copies = overlay.copies[trace.ranks].astype(int)
    usable = np.flatnonzero((trace.ranks >= 0) & (copies > 0) & (copies < MANY_COPIES)).tolist()
    offset = min(usable, key=lambda at: (copies[at], abs(2 * at - len(copies))), default=None)
    return None if offset is None else (int(trace.nodes()[offset]), offset)


def _occurrences(graph: Graph, reference: Reference, nodes: list[int], threads: int) -> dict[int, list[_Place]]:
    slots = _SLOTS_PER_NODE << len(nodes).bit_length()
    wanted, sieve = set(nodes), np.zeros(slots, bool)  # the sieve spares nearly all k-mers a look at the set
    sieve[[node // 2 % slots for node in nodes]] = True

    def scan(batch: list[Window]) -> list[tuple[int, _Place]]:
        joined = Joined(reference, batch, after=graph.k - 1)
        trace = graph.trace(joined.codes)
        sieved = np.flatnonzero(sieve.take(trace.ranks & slots - 1) & (trace.ranks >= 0))
        owners = joined.owners(sieved)
        columns = Trace._make(column[sieved] for column in trace).nodes(), owners, joined.positions(sieved, owners)
        seen = zip(*(column.tolist() for column in columns), strict=True)
        return [(node, (batch[owner].contig, at)) for node, owner, at in seen if node in wanted]

    found: dict[int, list[_Place]] = defaultdict(list)
    for rows in ordered_map(scan, batches_of(windows_of(reference)) if nodes else [], threads):
        for node, place in rows:
            found[node].append(place)
    return found
