"""Assembles the sequence between a pattern's junctions, and so tells an inversion from a translocation."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from junctura import dna
from junctura.arrays import Bytes
from junctura.graph.exploring import Scoring
from junctura.graph.paths import Walk, walk
from junctura.graph.segments import NO_SEGMENT
from junctura.graph.settings import WalkLimits
from junctura.graph.storage import Graph
from junctura.inversions.patterns import Pattern
from junctura.inversions.thresholds import REPEATED_INSIDE_DEPTH

_QUICK_NODES = 60  # of a first, cheap search, which is enough for an inside of a few unitigs


@dataclass(frozen=True)
class Inside:
    kind: str  # inversion, translocation or undetermined
    pattern: Pattern  # turned so that u and v are inside, where that is known
    bases: str | None = None  # from u to v


def assemble_inside(
    graph: Graph, no_copies: Bytes, carriers: Sequence[int], pattern: Pattern, limits: WalkLimits, is_placed: bool
) -> Inside:
    """Until a pattern is placed, either pair of its arms may be the inside. If neither meets, it is no inversion."""
    forms = [pattern] if is_placed else [pattern, pattern.inside_out()]
    if plain := _plain_inside(graph, forms, limits.max_length):
        return plain
    k, coverage = graph.k, graph.coverage_of(carriers)
    scoring = Scoring(graph.choose(carriers), no_copies, coverage, coverage)

    def repeated_kmers(bases: str) -> int:
        return int((graph.counts(bases)[1:-1, carriers].sum(axis=1) > REPEATED_INSIDE_DEPTH * coverage).sum())

    walks: list[Walk] = []
    # Most insides are a few unitigs, while the way round the outside always takes the whole allowance.
    for nodes, most_repeated in ((min(_QUICK_NODES, limits.max_nodes), 0), (limits.max_nodes, k * is_placed)):
        walks = [
            walk(graph, scoring, [form.a_u[-k:]], [form.v_b[:k]], replace(limits, max_nodes=nodes)) for form in forms
        ]
        joined = [(found, form) for found, form in zip(walks, forms, strict=True) if found.paths]
        if joined:
            found, form = min(joined, key=lambda pair: len(pair[0].paths[0].bases))
            bases = found.paths[0].bases
            # Through repeats, a search that was cut short may have joined any two places. A place checks the length.
            if len(found.paths) == 1 and (not found.is_partial or repeated_kmers(bases) <= most_repeated):
                return Inside("inversion", form, bases)
    if is_placed:
        return Inside("inversion", pattern)
    return Inside("translocation" if all(found.failure == "dead_end" for found in walks) else "undetermined", pattern)


def _plain_inside(graph: Graph, forms: Sequence[Pattern], max_length: int) -> Inside | None:
    """Where u and v lie on one unitig, there is nothing to search."""
    k, insides = graph.k, []
    # A path that was cut from the reference may be shorter than k.
    ends = (kmer.ljust(k, "N") for form in forms for kmer in (form.a_u[-k:], form.v_b[:k]))
    trace = graph.trace(dna.encode("N".join(ends)))
    segments, offsets = (column[:: k + 1].reshape(-1, 2).tolist() for column in (trace.segments, trace.offsets))
    for form, (segment, other), (u, v) in zip(forms, segments, offsets, strict=True):
        if segment == other != NO_SEGMENT and 0 <= v - u <= max_length + k:
            insides.append(Inside("inversion", form, graph.spell_path([segment], u)[: v - u + k]))
    return min(insides, key=lambda inside: len(inside.bases or ""), default=None)
