"""Tells the sites that sequencing errors in a common repeat make at its rarer copies.

An error in a k-mer that the genome holds a thousand times is read often enough to be solid. If it turns that k-mer into
one copy's private variant, that copy gains a branch. The number of such branches grows with the square of the genome,
as both the copies and the errors do. One is told by a far more frequent k-mer one base away from it.
"""

import numpy as np

from junctura.arrays import Bytes, Floats, Ints
from junctura.graph.branch_kernels import ERROR_SHARE, Search
from junctura.graph.lookup import locate
from junctura.graph.segments import NO_SEGMENT, Topology, count_in, kmer_rank
from junctura.insertions.sites import Site
from junctura.runtime.jit import inlined, kernel


def is_made_by_errors(graph: Topology, search: Search, site: Site, codes: Bytes, origin: int) -> bool:
    """At both of its junctions. `codes` are the reference's from `origin` on."""
    if site.homozygous or site.anchors != "both":
        return False
    leaves, rejoins = site.leaves - origin, site.rejoins - origin
    flanks = codes[leaves - graph.k + 1 : leaves], 3 - codes[rejoins : rejoins + graph.k - 1][::-1]
    unexplained = np.empty(len(search.samples.columns))
    return all(_only_errors_follow(graph, search, np.append(flank, np.uint8(0)), unexplained) for flank in flanks)


@inlined
def _rank_of(graph: Topology, kmer: Bytes) -> int:
    segment, offset = locate(graph, kmer, 0)
    return -1 if segment == NO_SEGMENT else kmer_rank(graph, segment, offset)


@inlined
def _is_error(graph: Topology, columns: Ints, kmer: Bytes, rank: int, unexplained: Floats) -> bool:
    """Whether the k-mers that are one substitution away can account for its count in every sample."""
    for chosen, column in enumerate(columns):
        unexplained[chosen] = count_in(graph, rank, column)
    for change in range(3 * graph.k):
        place, flip = change // 3, change % 3 + 1
        kmer[place] ^= flip
        neighbour = _rank_of(graph, kmer)
        kmer[place] ^= flip
        if neighbour >= 0:
            most = 0.0
            for chosen, column in enumerate(columns):
                unexplained[chosen] -= ERROR_SHARE * count_in(graph, neighbour, column)
                most = max(most, unexplained[chosen])
            if most == 0:
                return True
    return False


@kernel
def _only_errors_follow(graph: Topology, search: Search, kmer: Bytes, unexplained: Floats) -> bool:
    """Whether some last base makes this a novel k-mer, and each that does makes it an error."""
    novel = 0
    for code in range(4):
        kmer[graph.k - 1] = code
        rank = _rank_of(graph, kmer)
        if rank >= 0 and search.copies[rank] == 0:
            if not _is_error(graph, search.samples.columns, kmer, rank, unexplained):
                return False
            novel += 1
    return novel > 0
