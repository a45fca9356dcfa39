"""Reads what the search kernel wrote, and spells the patterns in it."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from junctura.arrays import Ints
from junctura.dna import reverse_complement
from junctura.graph.storage import Graph
from junctura.inversions.patterns import Pattern, forms_of
from junctura.inversions.search_kernel import END_OF_PATH
from junctura.inversions.seeds import HALF_DEEP, LACKED
from junctura.inversions.similarity import is_similar

_Segments = tuple[int, ...]

_PATTERNS_REMEMBERED = 1 << 14  # for speed alone


class Hit(NamedTuple):
    seed: int
    pattern: Pattern  # canonical
    junctions: frozenset[int]  # the unitigs of its paths that only some haplotypes hold
    unitigs: tuple[int, ...]  # all of its four paths, less their ends


class HitReader:
    def __init__(self, graph: Graph, marks: Ints, max_similarity: float) -> None:
        self._graph, self._marks, self._max_similarity = graph, marks, max_similarity
        self._pattern_of = lru_cache(_PATTERNS_REMEMBERED)(self._spell)  # one is met from up to eight seeds

    def hits(self, written: list[int]) -> Iterator[Hit]:
        """The plausible ones. `written` is as in Found.paths."""
        marks, lists = self._marks.item, _lists_in(written)
        for seed, reversed_partner, ahead, behind in zip(lists, lists, lists, lists, strict=True):
            a_to_seed, a_to_u, partner_to_u = _legs(ahead)
            w_to_seed, w_to_c, partner_to_c = _legs(behind)
            # W is rc(v) and C is rc(b). The second zigzag ran on the other strand.
            a_vbar = (*a_to_seed, *seed, *_reversed(w_to_seed))
            ubar_b = (*_reversed(partner_to_u), *reversed_partner, *partner_to_c)
            paths = a_to_u, w_to_c, a_vbar, ubar_b
            if pattern := self._pattern_of(min(forms_of(paths, _reversed))):
                unitigs = tuple([segment >> 1 for path in paths for segment in path[1:-1]])
                telling = LACKED if any(marks(segment >> 1) & LACKED for segment in seed) else HALF_DEEP
                yield Hit(seed[0], pattern, frozenset([one for one in unitigs if marks(one) & telling]), unitigs)

    def _spell(self, paths: tuple[_Segments, ...]) -> Pattern | None:
        pattern, k = Pattern(*map(self._graph.spell_between, paths)), self._graph.k
        is_distinct = len({min(word, reverse_complement(word)) for word in pattern.words}) == 4
        is_plausible = is_distinct and not is_similar(pattern, k, self._max_similarity) and pattern.is_rearrangement(k)
        return pattern.canonical() if is_plausible else None


def _lists_in(written: list[int]) -> Iterator[list[int]]:
    start = 0
    while start < len(written):
        end = written.index(END_OF_PATH, start)
        yield written[start:end]
        start = end + 1


def _legs(traceback: list[int]) -> tuple[_Segments, _Segments, _Segments]:
    """Three paths, all read forwards: the fork up to the seed, the fork to the merge, and after the partner to it."""
    legs: list[list[int]] = [[], [], []]
    for value in traceback:
        legs[value & 3].append(value >> 2)
    before_seed, onward, after_partner = legs
    return tuple(before_seed[:-1]), (before_seed[0], *onward[::-1]), (*after_partner[1:], onward[0])


def _reversed(path: _Segments) -> _Segments:
    return tuple([segment ^ 1 for segment in reversed(path)])
