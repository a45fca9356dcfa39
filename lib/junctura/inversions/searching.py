"""Runs the zigzag search over the graph."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from junctura.arrays import Ints
from junctura.graph.storage import Graph
from junctura.inversions.hits import Hit, HitReader
from junctura.inversions.search_kernel import FILLED, Found, Rules, search_seeds
from junctura.inversions.seeds import FIRST_SAMPLE_BIT, SAMPLE_BITS, Depths, mark_unitigs
from junctura.inversions.settings import InversionSettings
from junctura.inversions.thresholds import STRONG_SHARE, USUAL_ROOM
from junctura.inversions.zigzag import empty_zigzag
from junctura.runtime.processes import forked_map
from junctura.runtime.progress import progress
from junctura.runtime.resources import Resources
from junctura.runtime.shards import WHOLE, Shard
from junctura.runtime.threads import for_each, split_range

_UNITIGS_AT_ONCE, _SEGMENTS_AT_ONCE = 1 << 13, 1 << 11  # shares of work; for speed alone
_TALLY_NAMES = "seeds", "seeds_partly_searched", "seeds_too_complex", "seeds_with_many_patterns"


def search_graph(
    graph: Graph, columns: Sequence[int], settings: InversionSettings, resources: Resources, shard: Shard
) -> tuple[list[Hit], Counter[str]]:
    """Also returns what was searched and skipped.

    A pattern is met from several seeds. To learn whose turn it is, a shard also tries those on its own patterns.
    """
    rules = Rules(
        _marks(graph, columns, settings.haplotypes, resources),
        all_samples=(1 << min(len(columns), SAMPLE_BITS)) - 1 << FIRST_SAMPLE_BIT,
        max_complexity=settings.max_complexity or 1 << 62,
        max_similarity=settings.max_similarity / 100,
    )
    share = seeds_of(graph, shard)
    parts = split_range(share, _SEGMENTS_AT_ONCE)
    hits: list[Hit] = []
    tallies = Counter(dict.fromkeys(_TALLY_NAMES, 0))

    reader = HitReader(graph, rules.marks, settings.max_similarity)

    def search(seeds: Sequence[int]) -> tuple[list[Hit], Ints]:
        written, counts = _search(graph, rules, np.array(seeds, np.int64), settings)
        return list(reader.hits(written.tolist())), counts

    for some, counts in progress(forked_map(search, parts, resources.processes()), "searching", len(parts)):
        hits += some
        tallies.update(dict(zip(_TALLY_NAMES, counts.tolist(), strict=False)))
    tried: set[int] = set()
    while shard != WHOLE and (beyond := _segments_beyond(share, hits) - tried):
        hits += search(sorted(beyond))[0]
        tried |= beyond
    return hits, tallies


def seeds_of(graph: Graph, shard: Shard) -> range:
    return shard.share(2 * graph.unitig_count)


def _segments_beyond(share: range, hits: Sequence[Hit]) -> set[int]:
    segments = (2 * unitig + strand for hit in hits for unitig in hit.unitigs for strand in (0, 1))
    return {segment for segment in segments if segment not in share}


def _marks(graph: Graph, columns: Sequence[int], haplotypes: int, resources: Resources) -> Ints:
    coverages = np.array([max(graph.samples[column].kmer_coverage, 1.0) for column in columns])
    least = np.maximum(STRONG_SHARE * coverages / haplotypes, [graph.samples[column].min_count for column in columns])
    depths = Depths(np.array(columns), coverages, least)
    marks: Ints = resources.zeros(graph.unitig_count, np.int64)

    def mark(part: range) -> None:
        mark_unitigs(graph.topology, depths, part.start, marks[part.start : part.stop])

    for_each(mark, split_range(range(len(marks)), _UNITIGS_AT_ONCE), resources.threads)
    return marks


def _search(graph: Graph, rules: Rules, seeds: Ints, settings: InversionSettings) -> tuple[Ints, Ints]:
    room, size = 1 << 16, max(2 * settings.max_neighbours, USUAL_ROOM)
    while True:
        ahead, behind = empty_zigzag(size, graph.k), empty_zigzag(size, graph.k)
        found = Found(np.empty(room, np.int64), np.zeros(5, np.int64))
        search_seeds(graph.topology, rules, seeds, ahead, behind, found)
        if (room := int(found.tallies[FILLED])) <= len(found.paths):
            return found.paths[:room], found.tallies
