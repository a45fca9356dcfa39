"""Pooled clones and linked reads: long stretches of a genome, each in a pool, each read thinly."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from junctura.arrays import Ints
from junctura.simulation.rearrangements import Diploid

_SHORTEST_CLONE = 2_000


@dataclass(frozen=True)
class CloneLibrary:
    clone_mean: int
    clone_sd: int | None  # None: lengths are exponential
    physical_depth: float  # of both haplotypes together
    read_depth: float  # of one clone
    pools: int
    depth_spread: float = 0.2  # between clones: the sd of the logarithm of their read depths
    chimeric_share: float = 0.002  # of read pairs, whose second mate is from anywhere
    read_length: int = 100
    fragment_mean: int = 500
    fragment_sd: int = 60


BACS = CloneLibrary(150_000, 40_000, physical_depth=8, read_depth=3, pools=288)
FOSMIDS = CloneLibrary(40_000, 4_000, physical_depth=16, read_depth=3, pools=576)
LINKED_READS = CloneLibrary(50_000, None, physical_depth=80, read_depth=0.2, pools=20_000)


class Clones(NamedTuple):
    """Places are on a Diploid."""

    pools: Ints
    starts: Ints
    ends: Ints


class ReadPairs(NamedTuple):
    pools: Ints
    forward_starts: Ints
    reverse_starts: Ints


def draw_clones(rng: np.random.Generator, diploid: Diploid, library: CloneLibrary) -> Clones:
    """A clone that would run off its chromosome is cut there."""
    bounds = diploid.chromosome_bounds
    count = round(bounds[-1] * library.physical_depth / 2 / library.clone_mean)
    if library.clone_sd is None:
        lengths = rng.exponential(library.clone_mean, count)
    else:
        lengths = rng.normal(library.clone_mean, library.clone_sd, count)
    halves, middles = lengths.clip(_SHORTEST_CLONE).astype(np.int64) // 2, rng.integers(bounds[-1], size=count)
    chromosomes = bounds.searchsorted(middles, "right") - 1
    starts, ends = np.clip([middles - halves, middles + halves], bounds[chromosomes], bounds[chromosomes + 1])
    return Clones(rng.integers(library.pools, size=count), starts, ends)


def draw_read_pairs(rng: np.random.Generator, clones: Clones, library: CloneLibrary) -> ReadPairs:
    lengths = clones.ends - clones.starts
    depths = library.read_depth * rng.lognormal(0, library.depth_spread, len(lengths))
    owners = np.repeat(np.arange(len(lengths)), rng.poisson(lengths * depths / (2 * library.read_length)))
    spans = (
        rng.normal(library.fragment_mean, library.fragment_sd, len(owners)).astype(np.int64).clip(library.read_length)
    )
    owners, spans = owners[spans <= lengths[owners]], spans[spans <= lengths[owners]]
    forward = clones.starts[owners] + rng.integers(lengths[owners] - spans + 1)
    reverse = forward + spans - library.read_length
    chimeras = np.flatnonzero(rng.random(len(owners)) < library.chimeric_share)
    reverse[chimeras] = rng.choice(reverse, len(chimeras))
    return ReadPairs(clones.pools[owners], forward, reverse)


def barcode(pool: int) -> str:
    """Sixteen bases, as 10x has them."""
    return "".join("ACGT"[pool >> shift & 3] for shift in range(0, 32, 2)) + "-1"
