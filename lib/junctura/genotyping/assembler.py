"""Makes haplotypes of a window from its reads, and tells quickly how well one explains them."""

from functools import cache, partial
from typing import NamedTuple

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Floats
from junctura.genotyping import thresholds
from junctura.genotyping.correcting import with_errors_doubted
from junctura.genotyping.laying import lay_reads, seeds_of
from junctura.genotyping.likelihood import LocusReads
from junctura.genotyping.placements import NONE, empty_placements, fit_of
from junctura.genotyping.walking import Route, Voters, empty_pileup, route_between, walk

_WORK_PER_PLACEMENT = 40  # to lay a read and pair it, as measured against one step of one read in a walk


class Window(NamedTuple):
    bases: str
    left_flank: int  # lengths
    right_flank: int


class Assembler:
    def __init__(self, reads: LocusReads, window: Window, longest: int, ploidy: int) -> None:
        library = reads.library
        solid_count = 2 + int(library.depth / ploidy / thresholds.DEPTH_PER_SOLID_COUNT) ** 0.5
        fragments = with_errors_doubted(reads.fragments, int(solid_count))
        longest_read, needs = int(np.diff(fragments.starts).max()), np.ones(fragments.size)
        self._voters = Voters(fragments, seeds_of(fragments), library.length_chances, needs, longest_read)
        self._pileup, self._placements = empty_pileup(fragments, longest), empty_placements(fragments)
        self._codes = np.empty(longest, np.uint8)
        self._window, self._routes = window, cache(partial(_route, window))

    @property
    def work(self) -> int:
        """So far. Unlike the time that it stands for, it is the same in every run."""
        return int(self._pileup.work[0])

    def regrow(
        self, haplotype: Bytes, kept: float, from_right: bool, reach: int, needs: Floats, seed: int
    ) -> Bytes | None:
        """Keeps one flank and a share of the core, and walks the rest. None if the walk does not land."""
        route, turned = self._routes(from_right, reach), dna.other_strand if from_right else np.asarray
        core = max(len(haplotype) - route.near_flank - len(route.far_flank), 0)
        given = min(route.near_flank + int(kept * core), len(haplotype))
        self._codes[:given] = turned(haplotype)[:given]
        self._lay(self._codes[:given], (route.near_flank, given))
        self._voters.needs[:] = needs
        room = self._codes[: len(self._codes) - len(route.far_flank)]
        length, offset = walk(self._voters, route, given, seed, self._pileup, self._placements, room)
        return None if offset == NONE else turned(np.concatenate([room[:length], route.far_flank[offset:]]))

    def chances(self, haplotype: Bytes) -> Floats:
        """Of each fragment, as in `Fit`."""
        self._lay(haplotype, (self._window.left_flank, len(haplotype) - self._window.right_flank))
        return fit_of(self._voters.fragments, self._placements, self._voters.length_chances).chances

    def _lay(self, codes: Bytes, core: tuple[int, int]) -> None:
        lay_reads(self._voters.fragments, self._voters.seeds, codes, core, self._pileup.words, self._placements)
        self._pileup.work[0] += _WORK_PER_PLACEMENT * self._placements.filled[0]


def _route(window: Window, from_right: bool, reach: int) -> Route:
    codes = dna.encode(window.bases)
    if from_right:
        return route_between(dna.other_strand(codes), window.right_flank, window.left_flank, reach)
    return route_between(codes, window.left_flank, window.right_flank, reach)
