"""Where the paths of a search come onto one contig of the reference."""

from junctura.arrays import Ints
from junctura.graph.exploring import Tree
from junctura.graph.overlay import NOWHERE, Overlay, place_of
from junctura.graph.segments import Topology, kmer_rank, kmers_in, rank_step
from junctura.runtime.jit import kernel


@kernel
def list_landings(
    graph: Topology, overlay: Overlay, tree: Tree, contig: tuple[int, int], strand: int, longest: int, rows: Ints
) -> int:
    """Fills rows with a tree's entry, the k-mers of its segment after the landing, its position, and its diagonal.

    `contig` is a range of Reference.packed. Only the first landing on each diagonal counts, and the cheapest come
    first. Returns their number.
    """
    found = 0
    for entry in range(len(tree.segments)):
        segment, kmers = tree.segments[entry], kmers_in(graph, tree.segments[entry])
        before, first_rank = tree.length_after[entry] - kmers, kmer_rank(graph, segment, 0)
        for offset in range(tree.offsets[entry], min(kmers, longest - before)):
            place, its_strand = place_of(overlay, segment, first_rank + offset * rank_step(segment))
            if place == NOWHERE or its_strand != strand or not contig[0] <= place < contig[1]:
                continue
            diagonal, is_new = place - (1 - 2 * strand) * (before + offset), True
            for row in range(found):
                is_new &= rows[row, 3] != diagonal
            if is_new:
                rows[found, 0], rows[found, 1] = entry, kmers - 1 - offset
                rows[found, 2], rows[found, 3] = place - contig[0], diagonal
                found += 1
                if found == len(rows):
                    return found
    return found
