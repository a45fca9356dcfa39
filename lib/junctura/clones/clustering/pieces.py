"""The reconstructed clones of all samples, as the pieces that split clones are made of."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from junctura.arrays import Flags, Floats, Ints
from junctura.clones.clone_file import END, FRAGMENTS, POOL, START, SampleClones, in_genome_order
from junctura.clones.clustering.stretches import Stretches
from junctura.clones.thresholds import CROWDED_POOL, SHORTEST_ANCHOR

# The two sides of a breakpoint. What lies on the LEFT ends at it; what lies on the RIGHT starts at it.
LEFT, RIGHT = 0, 1
Sides = tuple[int, int]  # of a junction's lower breakend, then of its upper one


@dataclass(frozen=True)
class Lengths:
    """What the two pieces of a split clone may sum to."""

    shortest: int
    longest: int


def clone_lengths(sample: SampleClones) -> Lengths:
    """The mean and three standard deviations. Molecules have a long tail, and those that cross a place are longer."""
    lengths = sample.clones[:, END] - sample.clones[:, START]
    if not len(lengths):
        return Lengths(0, 0)
    if sample.library.preset == "linked":
        return Lengths(0, round(2 * np.quantile(lengths, 0.99)))
    return Lengths(max(round(lengths.mean() - 3 * lengths.std()), 0), round(lengths.mean() + 3 * lengths.std()))


def mended(sample: SampleClones, blind: Stretches) -> SampleClones:
    """Joins the clones of a pool that only a gap or a duplicon parts."""
    clones = _by_pool(sample.clones)
    ends, starts = clones[:-1, END], clones[1:, START]
    gaps = blind.squeezed(starts) - blind.squeezed(ends)
    joins = (
        (np.diff(clones[:, POOL]) == 0) & (gaps <= sample.library.extension) & (ends < starts) & (gaps < starts - ends)
    )
    if not joins.any():
        return sample
    firsts = np.flatnonzero(np.r_[True, ~joins])
    whole = clones[firsts]
    whole[:, END] = np.maximum.reduceat(clones[:, END], firsts)
    whole[:, FRAGMENTS] = np.add.reduceat(clones[:, FRAGMENTS], firsts)
    return replace(sample, clones=in_genome_order(whole))


class Pieces:
    """In the order of sample, pool and start. `edges[side]` is where each piece faces a breakpoint from that side."""

    def __init__(self, samples: Sequence[SampleClones], blind: Stretches) -> None:
        usable = [_usable(sample.clones, blind) for sample in samples]
        clones = np.concatenate(usable)
        self.sample = np.repeat(np.arange(len(samples)), [len(part) for part in usable])
        self.pool_key = clones[:, POOL]
        is_first = np.r_[True, (np.diff(self.sample) != 0) | (np.diff(self.pool_key) != 0)][: len(clones)]
        self.pool = np.cumsum(is_first) - 1
        pool_sizes = np.bincount(self.pool)
        self.later_in_pool = np.cumsum(pool_sizes)[self.pool] - np.arange(len(clones)) - 1
        self.edges = np.array([clones[:, END], clones[:, START]])
        self.squeezed = blind.squeezed(self.edges)
        self.order = self.squeezed.argsort(axis=1, kind="stable")
        self.sorted = np.take_along_axis(self.squeezed, self.order, axis=1)
        self.length = clones[:, END] - clones[:, START]
        self.lengths = [clone_lengths(sample) for sample in samples]
        self._bounds = np.array([(lengths.shortest, lengths.longest) for lengths in self.lengths]).T

        # For each sample, the chance that two of its pieces, drawn at random, are of one pool. It is never zero.
        pairs = 2 + np.bincount(self.sample[is_first], pool_sizes * (pool_sizes - 1.0), len(samples))
        self.sharing: Floats = pairs / np.bincount(self.sample, minlength=len(samples)).clip(1).astype(float) ** 2
        self.joint_sharing = pairs.sum() / max(len(clones), 1) ** 2

    def between(self, side: int, low: int, high: int) -> Ints:
        """The pieces whose edge on this side lies in [low, high] of the squeezed axis."""
        return self.order[side, self.sorted[side].searchsorted(low) : self.sorted[side].searchsorted(high, "right")]

    def could_be_one_clone(self, lower: Ints, upper: Ints) -> Flags:
        """For pairs of pieces of one pool."""
        shortest, longest = self._bounds.take(self.sample[lower], axis=1)
        total = self.length[lower] + self.length[upper]
        return np.asarray(
            (self.edges[LEFT, lower] < self.edges[RIGHT, upper]) & (shortest <= total) & (total <= longest)
        )


def expanded(firsts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """Each row I with each of `counts[I]` numbers from `firsts[I]`, as two columns."""
    rows = np.repeat(np.arange(len(counts)), counts)
    return rows, np.arange(len(rows)) + (firsts - (np.cumsum(counts) - counts))[rows]


def _by_pool(clones: Ints) -> Ints:
    return clones.take(clones[:, POOL].argsort(kind="stable"), axis=0)


def _usable(clones: Ints, blind: Stretches) -> Ints:
    lengths = clones[:, END] - clones[:, START]
    anchors = blind.squeezed(clones[:, END]) - blind.squeezed(clones[:, START])
    clones = clones.compress(anchors >= np.minimum(lengths, SHORTEST_ANCHOR), axis=0)
    clones = _by_pool(clones)
    sizes = np.unique(clones[:, POOL], return_counts=True)[1]
    if not len(sizes):
        return clones
    return clones.compress(np.repeat(sizes <= CROWDED_POOL * max(np.quantile(sizes, 0.99), 10), sizes), axis=0)
