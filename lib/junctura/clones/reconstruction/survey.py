"""Learns what kind of library a sample is, from the fragments at the start of the genome.

Every shard surveys the same fragments, in whatever order the files hold them, so all shards use one rule.
"""

import math

import numpy as np

from junctura.arrays import Ints
from junctura.clones import rows
from junctura.clones.library import Library
from junctura.clones.reconstruction.chaining import Chained, ChainRule, chain
from junctura.clones.settings import PRESETS, ReconstructSettings
from junctura.clones.thresholds import DENSE_COVERAGE, GAPS_PER_EXTENSION, SHORTEST_BAC, WIDEST_GAP

SURVEYED_FRAGMENTS = 400_000
_SURVEYED_FILES = 16  # pools are alike, so a few speak for all
_USUAL_LONGEST_FRAGMENT = 1_000  # where no pairs tell
_LEAST_LIBRARY = 0.03  # of the pairs; several times what a long tail, chimeras and deletions should give


class FileSurvey:
    """Keeps the fragments of one file that start first."""

    def __init__(self, index: int, files: int) -> None:
        self._wanted = SURVEYED_FRAGMENTS // min(files, _SURVEYED_FILES) if index < _SURVEYED_FILES else 0
        self._kept, self._count = [np.empty((0, rows.FRAGMENT_COLUMNS), np.int64)], 0
        self._limit = np.iinfo(np.int64).max if self._wanted else 0
        self.is_closed = False

    @property
    def is_full(self) -> bool:
        """In a sorted file, no later fragment will be kept."""
        return self._limit < np.iinfo(np.int64).max

    def add(self, fragments: Ints) -> None:
        if self.is_closed:
            return
        self._kept.append(fragments.compress(fragments[:, 1] < self._limit, axis=0))
        self._count += len(self._kept[-1])
        if self._count > self._wanted * (2 if self.is_full else 1):
            self._trim()

    def close(self) -> None:
        self.is_closed = True

    def fragments(self) -> Ints:
        self._trim()
        return self._kept[0]

    def _trim(self) -> None:
        kept = np.concatenate(self._kept)
        if len(kept) > self._wanted:
            self._limit = np.partition(kept[:, 1], self._wanted)[self._wanted] & -1 << rows.START_SHIFT
            kept = kept.compress(kept[:, 1] < self._limit, axis=0)
        self._kept, self._count = [kept], len(kept)


def chain_rule(library: Library) -> ChainRule:
    covered, is_dense = math.ceil(library.window * library.min_coverage), library.preset != "linked"
    return ChainRule(
        library.longest_fragment,
        library.extension,
        library.window,
        covered,
        library.min_fragments,
        is_dense,
        library.bridge,
    )


def describe_library(fragments: Ints, has_barcodes: bool, settings: ReconstructSettings) -> Library:
    """`fragments` are in pool order, here and below."""
    starts, lengths = fragments[:, 1] >> rows.START_SHIFT, fragments[:, 1] >> rows.LENGTH_SHIFT & rows.LONGEST_FRAGMENT
    of_pairs = lengths[fragments[:, 1] & (rows.IS_PAIR | rows.IS_AMBIGUOUS) == rows.IS_PAIR]
    (mean, sd), longest = _mean_and_sd(of_pairs), _longest_fragment(of_pairs)

    gaps = np.diff(starts)[np.diff(fragments[:, 0]) == 0]
    gaps = gaps[(gaps > 0) & (gaps < WIDEST_GAP)]
    wide_gap = float(np.quantile(gaps, 0.9)) if len(gaps) else math.inf
    extension = round(min(GAPS_PER_EXTENSION * wide_gap, WIDEST_GAP) / 500) * 500
    # Fragments that fall at random leave a tenth of their gaps wider than ln 10 times the mean gap.
    coverage = 1 - math.exp(-math.log(10) * lengths.mean() / wide_gap) if len(gaps) else 0

    name = settings.preset or "linked"
    if not settings.preset and not has_barcodes and coverage >= DENSE_COVERAGE:
        rough = chain(fragments, ChainRule(longest, max(extension, PRESETS["bac"].least_extension), 0, 0, 1))
        name = "bac" if _typical_length(rough) >= SHORTEST_BAC else "fosmid"
    preset = PRESETS[name]
    bridge = preset.bridge if settings.extension is None else 0
    return Library(
        name,
        round(mean, 1),
        round(sd, 1),
        longest,
        preset.window if settings.window is None else settings.window,
        preset.min_coverage if settings.min_coverage is None else settings.min_coverage,
        max(extension, preset.least_extension) if settings.extension is None else settings.extension,
        bridge if settings.bridge is None else settings.bridge,
        settings.min_fragments,
    )


def share_of_pools_at_a_place(fragments: Ints, library: Library) -> float:
    """Near 1 if the "pools" are lanes of one ordinary library, since each then covers what the others do."""
    pools = len(np.unique(fragments[:, 0]))
    clones = chain(fragments, ChainRule(library.longest_fragment, library.extension, 0, 0, 1))
    if not len(clones.starts):
        return 0
    starts, ends = np.sort(clones.starts), np.sort(clones.ends)
    middles = (clones.starts + clones.ends) // 2
    others = starts.searchsorted(middles, "right") - ends.searchsorted(middles, "right") - 1
    return float(np.average(others, weights=clones.ends - clones.starts + 1)) / (pools - 1) if pools > 1 else 1


def _longest_fragment(lengths: Ints) -> int:
    """The mean and four standard deviations. If many pairs lie beyond, they are another library, which sets it."""
    longest, beyond = 0, lengths
    while len(beyond) > _LEAST_LIBRARY * len(lengths):
        mean, sd = _mean_and_sd(beyond)
        longest = math.ceil(mean + 4 * sd)
        beyond = beyond[beyond > longest]
    return longest or _USUAL_LONGEST_FRAGMENT


def _mean_and_sd(lengths: Ints) -> tuple[float, float]:
    """Without the pairs that lie far out, which cross small deletions or are chimeras."""
    if not len(lengths):
        return 0, 0
    low, high = np.quantile(lengths, [0.25, 0.75])
    usual = lengths[(lengths >= low - 4 * (high - low)) & (lengths <= high + 4 * (high - low))]
    return float(usual.mean()), float(usual.std())


def _typical_length(clones: Chained) -> float:
    """The N50, which stray fragments do not move."""
    lengths = np.sort(clones.ends - clones.starts)
    return float(lengths[np.cumsum(lengths).searchsorted(lengths.sum() / 2)]) if len(lengths) else 0
