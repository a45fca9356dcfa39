"""Puts back the loops that a path has cut short.

    sample      A R B R C                          the cheapest path is A R C
    graph       A -> R -> C,  R -> B -> R          but R is twice as deep as that explains, and B is left over

A whole LTR element is such a loop with no A and no C, and its short cut is a solo LTR.
"""

import heapq
from collections import Counter
from typing import NamedTuple

import numpy as np

from junctura import dna
from junctura.insertions.filling.context import Context
from junctura.insertions.filling.thresholds import (
    LEAST_LOOP_IN_K,
    MOST_LOOP_COPIES,
    NOVEL_UNITIG,
    OWN_COPIES,
    SPARE_COPY,
)

_MOST_STEPS = 300  # unitigs that the search for one loop may visit; it bounds the time


class Unrolled(NamedTuple):
    bases: str
    is_certain: bool  # each loop used the last copy of its repeat, so it can lie nowhere else


class _Unitig(NamedTuple):
    bases: str
    extra_copies: float  # of the allele, beyond what the reference explains
    is_novel: bool


def unrolled(context: Context, bases: str, allele_coverage: float) -> Unrolled:
    """The same bases if no loop is left over."""
    ledger, is_certain, k = _Ledger(context, allele_coverage), True, context.graph.k
    while True:
        trace = context.graph.trace(dna.encode(bases))
        lasts = np.flatnonzero((trace.offsets[1:] == 0) & (trace.segments[:-1] >= 0) & (trace.segments[1:] >= 0))
        ledger.uses = Counter((trace.segments[np.r_[lasts, -1]] >> 1).tolist()) if len(lasts) else Counter()
        depths = context.counts(trace.ranks[lasts]).sum(axis=1)
        spare = (depths - context.copies(trace.ranks[lasts]) * context.coverages.sum()) / allele_coverage - 1
        for last in lasts[(spare > SPARE_COPY / 2) & (depths < MOST_LOOP_COPIES * context.coverages.sum())].tolist():
            if loop := ledger.loop_from(int(trace.segments[last])):
                bases = bases[: last + k] + context.graph.spell_path(loop, k - 1) + bases[last + k :]
                is_certain &= ledger.takes_last_copy(loop)
                break
        else:
            return Unrolled(bases, is_certain)
        if len(bases) > context.settings.max_island:
            return Unrolled(bases, False)


class _Ledger:
    """How many copies of each unitig are left over."""

    def __init__(self, context: Context, allele_coverage: float) -> None:
        self._context, self._allele_coverage = context, allele_coverage
        self._unitigs: dict[int, _Unitig] = {}
        self.uses: Counter[int] = Counter()

    def spare(self, segment: int) -> float:
        return self._unitig(segment).extra_copies - self.uses[segment >> 1]

    def loop_from(self, repeat: int) -> list[int]:
        """Segments that lead from the repeat's end, through bases of their own, to its end again. Empty if none do."""
        if self.spare(repeat) < SPARE_COPY:
            return []
        waiting = [(0, [segment]) for segment in self._successors(repeat) if not self.uses[segment >> 1]]
        seen = {path[0] for _, path in waiting}
        while waiting and len(seen) < _MOST_STEPS:
            shared, path = heapq.heappop(waiting)
            if path[-1] == repeat:
                own = sum(self._kmers(segment) for segment in set(path) if self._is_own(segment))
                return path if own >= LEAST_LOOP_IN_K * self._context.graph.k else []
            if self.spare(path[-1]) >= SPARE_COPY:
                shared += 0 if self._is_own(path[-1]) else self._kmers(path[-1])
                for segment in set(self._successors(path[-1])) - seen:
                    seen.add(segment)
                    heapq.heappush(waiting, (shared, [*path, segment]))
        return []

    def takes_last_copy(self, loop: list[int]) -> bool:
        """Of its repeat's longest unitig. The last may be a few k-mers that just two copies share by chance."""
        repeat = max((segment for segment in loop if self.uses[segment >> 1]), key=self._kmers)
        return self.spare(repeat) - 1 < SPARE_COPY

    def _is_own(self, segment: int) -> bool:
        unitig = self._unitig(segment)
        return unitig.is_novel and not self.uses[segment >> 1] and OWN_COPIES[0] < unitig.extra_copies < OWN_COPIES[1]

    def _kmers(self, segment: int) -> int:
        return len(self._unitig(segment).bases) - self._context.graph.k + 1

    def _successors(self, segment: int) -> list[int]:
        graph = self._context.graph
        tail = self._unitig(segment).bases[1 - graph.k :]
        segments = graph.trace(dna.encode("N".join(tail + base for base in "ACGT"))).segments[:: graph.k + 1]
        return sorted(segments[segments >= 0].tolist())

    def _unitig(self, segment: int) -> _Unitig:
        if segment not in self._unitigs:
            context = self._context
            ranks = context.ranks(bases := context.graph.spell_path([segment]))
            copies = context.copies(ranks)
            surplus = context.counts(ranks).sum(axis=1) - copies * context.coverages.sum()
            # A distant strain's own chromosome is mostly novel k-mers too. The others tell what is spare.
            is_novel = (copies == 0).mean() >= NOVEL_UNITIG
            extra = surplus[(copies == 0) == is_novel].mean() / self._allele_coverage
            self._unitigs[segment] = _Unitig(bases, float(extra), bool(is_novel))
        return self._unitigs[segment]
