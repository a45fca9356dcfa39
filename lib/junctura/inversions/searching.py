"""Runs the zigzag search over the graph, and turns what it finds into patterns."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

import numpy as np

from junctura.arrays import Ints
from junctura.dna import reverse_complement
from junctura.graph.storage import Graph
from junctura.inversions.patterns import Pattern
from junctura.inversions.search_kernel import END_OF_PATH, FILLED, USUAL_ROOM, Found, Rules, search_seeds
from junctura.inversions.seeds import FIRST_SAMPLE_BIT, HALF_DEEP, LACKED, SAMPLE_BITS, Depths, mark_unitigs
from junctura.inversions.settings import InversionSettings
from junctura.inversions.similarity import is_similar
from junctura.inversions.zigzag import empty_zigzag
from junctura.runtime.processes import forked_map
from junctura.runtime.progress import progress
from junctura.runtime.resources import Resources
from junctura.runtime.shards import Shard
from junctura.runtime.threads import ordered_map, split_range

_LEAST_SHARE = 0.35  # of one haplotype's coverage; a unitig under it is errors
_UNITIGS_AT_ONCE, _SEGMENTS_AT_ONCE = 1 << 13, 1 << 11
_PATHS_REMEMBERED = 1 << 15  # a pattern is met from up to eight seeds
_TALLY_NAMES = "seeds", "seeds_partly_searched", "seeds_too_complex", "seeds_with_many_patterns"


@dataclass(frozen=True)
class Hit:
    seed: int
    pattern: Pattern  # canonical
    junctions: frozenset[int]  # the unitigs of its paths that only some haplotypes hold
    segments: frozenset[int]  # of its four paths, on both strands


def search_graph(
    graph: Graph, columns: Sequence[int], settings: InversionSettings, resources: Resources, shard: Shard
) -> tuple[list[Hit], Counter[str]]:
    """Also returns what was searched and skipped.

    A pattern is met from several seeds. To learn whose turn it is, a shard also tries those on its own patterns.
    """
    rules = Rules(
        _marks(graph, columns, settings.ploidy, resources),
        all_samples=(1 << min(len(columns), SAMPLE_BITS)) - 1 << FIRST_SAMPLE_BIT,
        max_complexity=settings.max_complexity or 1 << 62,
        max_similarity=settings.max_similarity / 100,
    )
    share = seeds_of(graph, shard)
    parts = split_range(share, _SEGMENTS_AT_ONCE)
    hits: list[Hit] = []
    tallies = Counter(dict.fromkeys(_TALLY_NAMES, 0))

    spell = lru_cache(_PATHS_REMEMBERED)(graph.spell_between)

    def search(seeds: Sequence[int]) -> tuple[list[Hit], Ints]:
        written, counts = _search(graph, rules, np.array(seeds, np.int64), settings)
        return list(_hits(written.tolist(), spell, rules.marks, graph.k, settings.max_similarity)), counts

    for some, counts in progress(forked_map(search, parts, resources.threads), "searching", len(parts)):
        hits += some
        tallies.update(dict(zip(_TALLY_NAMES, counts.tolist(), strict=False)))
    tried: set[int] = set()
    while beyond := {segment for hit in hits for segment in hit.segments if segment not in share} - tried:
        hits += search(sorted(beyond))[0]
        tried |= beyond
    return hits, tallies


def seeds_of(graph: Graph, shard: Shard) -> range:
    return shard.share(2 * graph.unitig_count)


def _marks(graph: Graph, columns: Sequence[int], ploidy: int, resources: Resources) -> Ints:
    coverages = np.array([max(graph.samples[column].kmer_coverage, 1.0) for column in columns])
    least = np.maximum(_LEAST_SHARE * coverages / ploidy, [graph.samples[column].min_count for column in columns])
    depths = Depths(np.array(columns), coverages, least)
    marks: Ints = resources.zeros(graph.unitig_count, np.int64)

    def mark(part: range) -> None:
        mark_unitigs(graph.topology, depths, part.start, marks[part.start : part.stop])

    list(ordered_map(mark, split_range(range(len(marks)), _UNITIGS_AT_ONCE), resources.threads))
    return marks


def _search(graph: Graph, rules: Rules, seeds: Ints, settings: InversionSettings) -> tuple[Ints, Ints]:
    room, size = 1 << 16, max(2 * settings.max_neighbours, USUAL_ROOM)
    while True:
        ahead, behind = empty_zigzag(size, graph.k), empty_zigzag(size, graph.k)
        found = Found(np.empty(room, np.int64), np.zeros(5, np.int64))
        search_seeds(graph.topology, rules, seeds, ahead, behind, found)
        if (room := int(found.tallies[FILLED])) <= len(found.paths):
            return found.paths[:room], found.tallies


def _hits(
    written: list[int], spell: Callable[[tuple[int, ...]], str], marks: Ints, k: int, max_similarity: float
) -> Iterator[Hit]:
    lists = [list(group) for is_end, group in groupby(written, lambda value: value == END_OF_PATH) if not is_end]
    for seed, reversed_partner, ahead, behind in zip(*[iter(lists)] * 4, strict=True):
        a_to_seed, a_to_u, partner_to_u = _legs(ahead)
        w_to_seed, w_to_c, partner_to_c = _legs(behind)
        # W is rc(v) and C is rc(b). The second zigzag ran on the other strand.
        a_vbar = [*a_to_seed, *seed, *_reversed(w_to_seed)]
        ubar_b = [*_reversed(partner_to_u), *reversed_partner, *partner_to_c]
        paths = a_to_u, w_to_c, a_vbar, ubar_b
        pattern = Pattern(*(spell(tuple(path)) for path in paths)).canonical()
        if _is_plausible(pattern, k, max_similarity):
            inner = [segment for path in paths for segment in path[1:-1]]
            telling = LACKED if any(marks[segment >> 1] & LACKED for segment in seed) else HALF_DEEP
            junctions = frozenset(segment >> 1 for segment in inner if marks[segment >> 1] & telling)
            yield Hit(seed[0], pattern, junctions, frozenset([*inner, *_reversed(inner)]))


@lru_cache(_PATHS_REMEMBERED)
def _is_plausible(pattern: Pattern, k: int, max_similarity: float) -> bool:
    is_distinct = len({min(word, reverse_complement(word)) for word in pattern.words}) == 4
    return is_distinct and not is_similar(pattern, k, max_similarity) and pattern.is_rearrangement(k)


def _legs(lineage: list[int]) -> tuple[list[int], list[int], list[int]]:
    """Three paths, all read forwards: the fork up to the seed, the fork to the merge, and after the partner to it."""
    before_seed, onward, after_partner = ([value >> 2 for value in lineage if value & 3 == leg] for leg in range(3))
    return before_seed[:-1], [before_seed[0], *onward[::-1]], [*after_partner[1:], onward[0]]


def _reversed(path: list[int]) -> list[int]:
    return [segment ^ 1 for segment in reversed(path)]
