"""Looks for the haplotypes of a window that explain its fragments best, whatever the candidates are.

It starts from the reference and the candidates, and makes two kinds of move on the best genotype so far:

    regrow     keep one end of a haplotype and walk the rest anew, led by the reads that the other leaves unexplained
    cross over cut at a word that occurs twice, in one haplotype or in both, and swap the ends

A walk finds new units of a repeat. A crossover changes their number and which haplotype has them, which no single
read can tell. A search may stick at a local best, so a large change is sought twice, and the two results are compared.
"""

from collections.abc import Iterator, Sequence
from random import Random
from typing import NamedTuple

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Flags
from junctura.genotyping import thresholds
from junctura.genotyping.assembler import Assembler, Window
from junctura.genotyping.changes import are_similar_growths
from junctura.genotyping.likelihood import LocusReads
from junctura.genotyping.trials import Trials

_FIRST_WALKS = 4  # from each flank for each haplotype, with nothing kept
_NEAR_LANDING, _FAR_LANDING = 120, 650  # bases into the far flank
_STUCK_FRAGMENTS = 4  # a search that explains so many fewer than the other has stuck, and gets one more try
_FRESH_SHARE = 0.3  # of the later walks, which also keep nothing
_CROSSOVER_WORD = 0.5  # of a read: the overlap that a haplotype's neighbouring reads nearly always have


class Search(NamedTuple):
    best: tuple[str, str]
    finalists: list[str]  # with those two
    is_explained: Flags  # by fragment, under the best genotype


def search_window(reads: LocusReads, window: Window, candidates: Sequence[str], ploidy: int) -> list[Search]:
    """One search, and another if it changes the length by much. The random choices are the same in every run."""
    starts = list(map(dna.encode, (window.bases, *candidates)))
    longest = max(map(len, starts)) + thresholds.ROOM_TO_GROW
    assembler = Assembler(reads, window, longest, ploidy)
    given = [(haplotype, assembler.chances(haplotype)) for haplotype in starts]

    def search(seed: int, may_land_far: bool) -> Search:
        trials = Trials(reads, ploidy, len(starts) + 3 * thresholds.MOST_MOVES)
        for haplotype, chances in given:
            trials.add(haplotype, chances)
        _Mover(reads, window, assembler, trials, ploidy, Random(seed), may_land_far).improve(longest)
        first, second = (dna.decode(trials.haplotypes[index]) for index in trials.best)
        is_explained = trials.explains(trials.best[0]) | trials.explains(trials.best[1])
        return Search((first, second), list(map(dna.decode, trials.finalists())), is_explained)

    first = search(0, may_land_far=False)
    growths = [len(one) - len(window.bases) for one in first.best]
    if not (large := [growth for growth in growths if abs(growth) >= thresholds.NEARLY_LARGE]):
        return [first]
    # A far landing drops flank at no cost, as the bystanders there are not asked. So it may not oust a candidate.
    proposed = [len(one) - len(window.bases) for one in candidates]
    is_new = any(not any(are_similar_growths(growth, other) for other in proposed) for growth in large)
    worse, better = sorted([first, search(1, is_new)], key=lambda one: one.is_explained.sum())
    is_stuck = better.is_explained.sum() - worse.is_explained.sum() >= _STUCK_FRAGMENTS
    is_hopeful = better.is_explained.mean() > 1 - thresholds.MOST_UNEXPLAINED
    return [better, search(2, is_new) if is_stuck and is_hopeful else worse]


class _Mover(NamedTuple):
    reads: LocusReads
    window: Window
    assembler: Assembler
    trials: Trials
    ploidy: int
    random: Random
    may_land_far: bool  # a deletion that runs from the core far into a flank would otherwise force a long detour

    def improve(self, longest: int) -> None:
        """Until the moves bring nothing new, or nothing better for long, or have cost too much."""
        trials, given = self.trials, len(self.trials.haplotypes)
        since_new, since_better, work_limit = 0, 0, self.assembler.work + thresholds.MOST_WORK
        for move in range(thresholds.MOST_MOVES):
            since_new, since_better = since_new + 1, since_better + 1
            for haplotype in self._moved(move):
                if len(haplotype) <= longest and trials.is_new(haplotype):
                    gain = trials.add(haplotype, self.assembler.chances(haplotype))
                    since_new, since_better = 0, 0 if gain > 1 else since_better
            if since_better >= thresholds.PATIENCE or since_new >= max(_FIRST_WALKS, len(trials.haplotypes) - given):
                return
            if self.assembler.work > work_limit and move + 1 >= _FIRST_WALKS:
                return

    def _moved(self, move: int) -> Iterator[Bytes]:
        own, other = self.trials.best[:: 1 if move % 2 else -1]
        is_shared = self.trials.explains(other) & (self.ploidy == 2)
        needs = np.where(is_shared, thresholds.EXPLAINED_SAY, 1.0)
        kept = self.random.random() if move >= _FIRST_WALKS and self.random.random() > _FRESH_SHARE else 0
        haplotype, seed = self.trials.haplotypes[own], self.random.getrandbits(31)
        reach = _FAR_LANDING if self.may_land_far and move % 8 in (1, 2) else _NEAR_LANDING
        if (grown := self.assembler.regrow(haplotype, kept, move % 4 >= 2, reach, needs, seed)) is not None:
            yield grown
        if move % 2:
            yield from self._crossed(*(self.trials.haplotypes[self.random.choice(self.trials.best)] for _ in range(2)))

    def _crossed(self, one: Bytes, other: Bytes) -> list[Bytes]:
        length, left, right = int(_CROSSOVER_WORD * self.reads.library.read_length), *self.window[1:]
        if len(one) - right - length <= left:
            return []
        cut = self.random.randrange(left, len(one) - right - length)
        word, text = one[cut : cut + length].tobytes(), other[: len(other) - right].tobytes()
        places, place = [], left - 1
        while (place := text.find(word, place + 1)) >= 0:
            places += [place] * (place != cut and len(other) - place != len(one) - cut)
        if not places:
            return []
        place = self.random.choice(places)
        return [np.concatenate([one[:cut], other[place:]]), np.concatenate([other[:place], one[cut:]])]
