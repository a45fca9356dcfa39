"""Looks for the haplotypes of a window that explain its fragments best, whatever the candidates are."""

import random
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Floats, Ints
from junctura.genotyping import tuning
from junctura.genotyping.correcting import with_errors_doubted
from junctura.genotyping.laying import lay_reads, seeds_of
from junctura.genotyping.likelihood import LocusReads, log_likelihoods
from junctura.genotyping.placements import NONE, empty_placements, fit_of
from junctura.genotyping.walking import LANDING_WORD, Route, Voters, empty_pileup, walk

_LANDING_REACH = 120
_ROOM_TO_GROW = 4_000
_REPEATS_TO_STOP = 4
_COMPLEMENT = np.array([3, 2, 1, 0, dna.UNKNOWN], np.uint8)


class Window(NamedTuple):
    bases: str
    left_flank: int  # lengths
    right_flank: int


class _Walker:
    def __init__(self, reads: LocusReads, window: Window, room: int, ploidy: int) -> None:
        library = reads.library
        depth = library.rate * library.read_length * (1 + library.paired_share) / ploidy
        fragments = with_errors_doubted(reads.fragments, 2 + (depth > 12) + int(depth / 40))
        self._voters = Voters(
            fragments,
            seeds_of(fragments),
            library.length_chances,
            np.ones(fragments.size),
            tuning.GROWTH,
            int(np.diff(fragments.starts).max()),
        )
        self._pileup, self._placements = empty_pileup(fragments, room), empty_placements(fragments)
        self._codes = np.empty(room, np.uint8)
        self._routes = [
            _route(window.bases, window.left_flank, window.right_flank),
            _route(dna.reverse_complement(window.bases), window.right_flank, window.left_flank),
        ]

    def regrow(self, haplotype: Bytes, kept: float, is_reversed: bool, needs: Floats, seed: int) -> Bytes | None:
        """Keeps a share of the haplotype's core, at its left end or else at its right."""
        route, turn = self._routes[is_reversed], _reversed if is_reversed else np.asarray
        given = route.near_flank + int(kept * max(len(haplotype) - route.near_flank - len(route.far_flank), 0))
        given = min(given, len(haplotype))
        self._codes[:given] = turn(haplotype)[:given]
        self._lay(self._codes[:given], (route.near_flank, given))
        self._voters.needs[:] = needs
        room = self._codes[: len(self._codes) - len(route.far_flank)]
        length, offset = walk(self._voters, route, given, seed, self._pileup, self._placements, room)
        return None if offset == NONE else turn(np.concatenate([room[:length], route.far_flank[offset:]]))

    def chances(self, haplotype: Bytes) -> Floats:
        self._lay(haplotype, (self._routes[0].near_flank, len(haplotype) - self._routes[1].near_flank))
        return fit_of(self._voters.fragments, self._placements, self._voters.length_chances).chances

    def _lay(self, codes: Bytes, core: tuple[int, int]) -> None:
        lay_reads(self._voters.fragments, self._voters.seeds, codes, core, self._pileup.words, self._placements)


def _reversed(codes: Bytes) -> Bytes:
    return _COMPLEMENT.take(codes[::-1])


def _route(bases: str, near_flank: int, far_flank: int) -> Route:
    codes, far = dna.encode(bases), len(bases) - far_flank
    landings = np.full(min(far_flank, _LANDING_REACH) + 1, NONE)
    words = (
        np.convolve(codes[far : far + _LANDING_REACH].astype(np.int64) & 3, 4 ** np.arange(LANDING_WORD), "full")
        if far_flank
        else landings
    )
    for end in range(LANDING_WORD, len(landings)):
        if bases.find(bases[far + end - LANDING_WORD : far + end], near_flank) == far + end - LANDING_WORD:
            landings[end] = words[end - 1]
    return Route(near_flank, codes[far:], landings)


class _Tried:
    """The haplotypes so far, and the best genotype of them."""

    def __init__(self, reads: LocusReads, ploidy: int, room: int) -> None:
        self._reads, self._ploidy = reads, ploidy
        self.haplotypes: list[Bytes] = []
        self._seen: set[bytes] = set()
        self.chances, self._exposures = np.empty((room, reads.fragments.size)), np.empty(room)
        self._is_explained = np.zeros(reads.fragments.size, bool)
        self.best = 0, 0

    def is_new(self, haplotype: Bytes) -> bool:
        return haplotype.tobytes() not in self._seen

    def add(self, haplotype: Bytes, chances: Floats) -> float:
        """Returns by how much the best genotype has improved."""
        new = len(self.haplotypes)
        self._seen.add(haplotype.tobytes())
        self.haplotypes.append(haplotype)
        self.chances[new], self._exposures[new] = chances, self._reads.exposures(haplotype)[0]
        self._is_explained |= chances > tuning.STRAY_SHARE
        partners = np.arange(new + 1) if self._ploidy == 2 else np.array([new])
        firsts, seconds = np.append(self.best[0], np.full(len(partners), new)), np.append(self.best[1], partners)
        scores = self.scores(firsts, seconds)
        self.best = int(firsts[scores.argmax()]), int(seconds[scores.argmax()])
        return float(scores.max() - scores[0])

    def scores(self, firsts: Ints, seconds: Ints) -> Floats:
        chances, exposures = ((values[firsts] + values[seconds]) / 2 for values in (self.chances, self._exposures))
        strays = np.array(tuning.STRAY_SHARE)
        return log_likelihoods(
            self._reads.library, chances, exposures, strays, int(self._is_explained.sum()) + self._reads.bystanders
        )

    def finalists(self) -> list[Bytes]:
        """The best genotype's, then the best rival of each clearly different length."""
        everyone = np.arange(len(self.haplotypes))
        partners = [np.full(len(everyone), index) for index in self.best] if self._ploidy == 2 else []
        merits = np.max([self.scores(everyone, partner) for partner in [everyone, *partners]], axis=0)
        chosen, plain = list(dict.fromkeys(self.best)), len(self.haplotypes[0])
        for index in (-merits).argsort(kind="stable").tolist():
            length = len(self.haplotypes[index])
            if all(abs(len(self.haplotypes[other]) - length) > 0.05 * abs(length - plain) for other in chosen):
                chosen.append(index)
        return [self.haplotypes[index] for index in chosen[: tuning.FINALISTS]]


def best_haplotypes(reads: LocusReads, window: Window, candidates: Sequence[str], ploidy: int, seed: int = 0) -> list[str]:
    """Those of the best genotype come first."""
    starts = list(map(dna.encode, (window.bases, *candidates)))
    walker = _Walker(reads, window, max(map(len, starts)) + _ROOM_TO_GROW, ploidy)
    tried = _Tried(reads, ploidy, len(starts) + tuning.MOST_WALKS)
    for haplotype in starts:
        tried.add(haplotype, walker.chances(haplotype))
    chance, fruitless, repeats = random.Random(seed), 0, 0
    for number in range(tuning.MOST_WALKS):
        regrown, other = tried.best[:: 1 if number % 2 else -1]
        is_shared = (tried.chances[other] > tuning.STRAY_SHARE) & (ploidy == 2)
        kept = chance.random() if number >= 4 and chance.random() < 0.7 else 0
        needs = np.where(is_shared, tuning.EXPLAINED_SAY, 1.0)
        grown = walker.regrow(tried.haplotypes[regrown], kept, number % 4 >= 2, needs, seed << 16 | number)
        is_new = grown is not None and tried.is_new(grown)
        gain = tried.add(grown, walker.chances(grown)) if grown is not None and is_new else 0
        fruitless, repeats = 0 if gain > 1 else fruitless + 1, 0 if is_new else repeats + 1
        if fruitless >= tuning.PATIENCE or repeats >= _REPEATS_TO_STOP + len(tried.haplotypes) - len(starts):
            break
    ch = tried.chances[list(tried.best)].max(axis=0)
    N = int((ch > 0.01).sum()) + reads.bystanders
    E = reads.library.rate * tried._exposures[list(tried.best)].mean()
    tuning.LOG.append(dict(walks=number, n=len(ch), un=int((ch < 0.01).sum()), und=int(((ch < 0.01) & reads.fragments.is_anchored).sum()), N=N, E=E, best=[dna.decode(tried.haplotypes[i]) for i in tried.best], plain=window.bases, score=float(tried.scores(*np.array(tried.best)[:, None])[0])))
    return list(map(dna.decode, tried.finalists()))
