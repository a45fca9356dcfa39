"""Runs the zigzag search over the graph, and turns what it finds into distinct patterns."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.dna import reverse_complement
from junctura.graph.storage import Graph
from junctura.inversions import zigzag
from junctura.inversions.patterns import Pattern
from junctura.inversions.settings import InversionSettings
from junctura.runtime.progress import progress
from junctura.runtime.shards import Shard
from junctura.runtime.threads import ordered_map, split_range

_LEAST_SHARE = 0.35  # of one haplotype's coverage; a unitig under it is errors
_SEGMENTS_AT_ONCE = 1 << 13
_TALLY_NAMES = "seeds", "seeds_partly_searched", "seeds_too_complex", "seeds_with_many_patterns"


@dataclass(frozen=True)
class Hit:
    seed: int
    pattern: Pattern  # canonical
    segments: frozenset[int]  # of its four paths, on both strands


def search_graph(
    graph: Graph, columns: Sequence[int], settings: InversionSettings, threads: int, shard: Shard
) -> tuple[list[list[Pattern]], Counter[str]]:
    """For each event, the patterns that describe it, shortest first. Also what was searched and skipped.

    An event belongs to the shard of the first seed that finds it. To know that seed, each shard also tries the seeds
    that lie on its own patterns.
    """
    rules = zigzag.Rules(_marks(graph, columns, settings.ploidy, threads), settings.max_complexity or 1 << 62)
    share = shard.share(2 * graph.unitig_count)
    parts = split_range(share, _SEGMENTS_AT_ONCE)
    hits: list[Hit] = []
    tallies = Counter(dict.fromkeys(_TALLY_NAMES, 0))

    def search(seeds: Sequence[int]) -> tuple[list[Hit], Ints]:
        return _search(graph, rules, np.array(seeds, np.int64), settings.max_neighbours)

    for some, counts in progress(ordered_map(search, parts, threads), "searching", len(parts)):
        hits += some
        tallies.update(dict(zip(_TALLY_NAMES, counts.tolist(), strict=False)))
    tried: set[int] = set()
    while beyond := {segment for hit in hits for segment in hit.segments if segment not in share} - tried:
        hits += search(sorted(beyond))[0]
        tried |= beyond
    events = [event for event in _events(hits, graph.k) if min(hit.seed for hit in event) in share]
    return [sorted({hit.pattern for hit in event}, key=_by_length) for event in events], tallies


def _marks(graph: Graph, columns: Sequence[int], ploidy: int, threads: int) -> Bytes:
    coverages = np.array([max(graph.samples[column].kmer_coverage, 1.0) for column in columns])
    least = np.maximum(_LEAST_SHARE * coverages / ploidy, [graph.samples[column].min_count for column in columns])
    depths = zigzag.Depths(np.array(columns), coverages, least)
    marks = np.empty(graph.unitig_count, np.uint8)

    def mark(part: range) -> None:
        zigzag.mark_unitigs(graph.topology, depths, part.start, marks[part.start : part.stop])

    list(ordered_map(mark, split_range(range(len(marks)), _SEGMENTS_AT_ONCE), threads))
    return marks


def _search(graph: Graph, rules: zigzag.Rules, seeds: Ints, max_neighbours: int) -> tuple[list[Hit], Ints]:
    room, size = 1 << 16, 2 * max(max_neighbours, 32)
    while True:
        ahead, behind = (
            zigzag.Zigzag(
                *np.empty((4, size), np.int64),
                *(np.full(2 << size.bit_length(), zigzag.NO_ENTRY), np.empty(size, np.int64), np.zeros(4, np.int64)),
            )
            for _ in range(2)
        )
        found = zigzag.Found(np.empty(room, np.int64), np.zeros(5, np.int64))
        zigzag.search(graph.topology, rules, seeds, ahead, behind, found)
        if (room := int(found.tallies[zigzag.FILLED])) <= len(found.paths):
            return list(_hits(graph, found.paths[:room].tolist())), found.tallies


def _hits(graph: Graph, written: list[int]) -> Iterator[Hit]:
    lists = [list(group) for is_end, group in groupby(written, lambda value: value == zigzag.END_OF_PATH) if not is_end]
    for seed, reversed_partner, ahead, behind in zip(*[iter(lists)] * 4, strict=True):
        a_to_seed, a_to_u, partner_to_u = _legs(ahead)
        w_to_seed, w_to_c, partner_to_c = _legs(behind)
        # W is rc(v) and C is rc(b). The second zigzag ran on the other strand.
        a_vbar = [*a_to_seed, *seed, *_reversed(w_to_seed)]
        ubar_b = [*_reversed(partner_to_u), *reversed_partner, *partner_to_c]
        paths = a_to_u, w_to_c, a_vbar, ubar_b
        pattern = Pattern(*(graph.spell_between(path) for path in paths))
        if len({min(word, reverse_complement(word)) for word in pattern.words}) == 4 and pattern.is_rearrangement(
            graph.k
        ):
            inner = [segment for path in paths for segment in path[1:-1]]
            yield Hit(seed[0], pattern.canonical(), frozenset([*inner, *_reversed(inner)]))


def _legs(lineage: list[int]) -> tuple[list[int], list[int], list[int]]:
    """Three paths, all read forwards: the fork up to the seed, the fork to the merge, and after the partner to it."""
    before_seed, onward, after_partner = ([value >> 2 for value in lineage if value & 3 == leg] for leg in range(3))
    return before_seed[:-1], [before_seed[0], *onward[::-1]], [*after_partner[1:], onward[0]]


def _reversed(path: list[int]) -> list[int]:
    return [segment ^ 1 for segment in reversed(path)]


def _events(hits: list[Hit], k: int) -> list[list[Hit]]:
    """Groups the hits that share two of their four paths."""
    by_pattern: dict[Pattern, list[Hit]] = {}
    for hit in hits:
        by_pattern.setdefault(hit.pattern, []).append(hit)
    events: list[list[Hit]] = []
    event_of: dict[str, list[int]] = {}
    for pattern in sorted(by_pattern, key=_by_length):
        kmers = pattern.central_kmers(k)
        shared = Counter(event for kmer in kmers for event in event_of.get(kmer, []))
        event = min((event for event, count in shared.items() if count >= 2), default=len(events))
        if event == len(events):
            events.append([])
            for kmer in kmers:
                event_of.setdefault(kmer, []).append(event)
        events[event] += by_pattern[pattern]
    return events


def _by_length(pattern: Pattern) -> tuple[int, Pattern]:
    return sum(map(len, pattern.paths)), pattern
