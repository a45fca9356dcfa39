"""Follows the graph from a junction to where it comes back onto the same strand, however far away that is."""

from collections.abc import Iterator

import numpy as np

from junctura import dna
from junctura.deletions.depth import Depths
from junctura.deletions.landings import list_landings
from junctura.deletions.thresholds import LONGEST_NEW_SEQUENCE, NEAR
from junctura.formats.alleles import Edit
from junctura.formats.fingerprint import Contig
from junctura.graph.exploring import Scoring
from junctura.graph.junctions import Detour
from junctura.graph.paths import grow_tree, lineage, locate_kmers
from junctura.graph.settings import WalkLimits

_MOST_LANDINGS = 16  # of one search; it bounds the time


def edit_of(detour: Detour, depths: Depths, contig: int) -> Edit:
    """For one that loses bases."""
    k = depths.graph.k
    kept = depths.reference.bases(contig, detour.leaves - k, detour.leaves)
    return Edit(detour.leaves - k, detour.rejoins + k, kept + detour.bases)


def jumps_from(
    depths: Depths, scoring: Scoring, contig: int, position: int, is_arrival: bool, nodes: int
) -> Iterator[Edit]:
    """The likeliest first. Each begins and ends with a k-mer of the reference. One that goes back has end < start."""
    graph, reference, k = depths.graph, depths.reference, depths.graph.k
    kept = reference.bases(contig, *((position - 1, position + k) if is_arrival else (position - k, position + 1)))
    kept = dna.reverse_complement(kept) if is_arrival else kept
    roots = locate_kmers(graph, [kept[1:k] + base for base in "ACGT" if base != kept[k:]])
    if not roots:
        return
    tree = grow_tree(graph, scoring, roots, WalkLimits(nodes, LONGEST_NEW_SEQUENCE))
    span, rows = reference.packed_span(contig), np.empty((_MOST_LANDINGS, 4), np.int64)
    count = list_landings(graph.topology, depths.overlay, tree, span, int(is_arrival), LONGEST_NEW_SEQUENCE, rows)
    # An excerpt packs only some pieces of a contig, so a place there is not yet a position on it.
    rows[:count, 2] += span[0] - reference.locate(span[0] + rows[:count, 2])[1]
    for entry, beyond, landing, _ in rows[:count].tolist():
        entries = lineage(tree, entry)
        segments, unused = tree.segments[entries].tolist(), int(tree.offsets[entries[0]])
        path = kept[0] + graph.spell_path(segments, unused, beyond)
        for length in _lengths(position - landing if is_arrival else landing - position, reference.contigs[contig]):
            if is_arrival:
                yield Edit(position - length, position + k, dna.reverse_complement(path))
            else:
                yield Edit(position - k, position + length + k, path)


def _lengths(distance: int, contig: Contig) -> list[int]:
    """On a circle, to skip one arc joins the same places as to repeat the other. No copy is over half of it."""
    if not contig.is_circular:
        return [distance]
    forward = distance % contig.length
    back = forward - contig.length
    return [forward] if forward <= -back else [forward, back] if -back > NEAR else [back]
