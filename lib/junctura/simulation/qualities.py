"""Base qualities that change along a read, and the errors that they promise."""

from collections.abc import Sequence

import numpy as np

from junctura.arrays import Bytes

_WORST, _BEST = 2, 41  # as Illumina's machines write them
# Shapes of gamma distributions, chosen so that `WHOLE_GENOME` gives the mismatches of its real reads.
_BASE_SHAPE, _READ_SHAPE = 1.5, 8
_ERROR_CHANCES = (10 ** (-np.arange(_BEST + 1) / 10)).astype(np.float32)


def draw_qualities(rng: np.random.Generator, means: Sequence[float], reads: int, length: int) -> Bytes:
    """Phred scores, a row for each read. `means` are those of equal parts of a read.

    Most bases are near the best score and a few far below it, and some reads are worse throughout. So a base's
    shortfall is the mean one at its cycle, times a factor for the base and one for the read. Each has a mean of 1.
    """
    middles = (np.arange(len(means)) + 0.5) * length / len(means)
    shortfalls = rng.standard_gamma(_BASE_SHAPE, (reads, length), np.float32) / _BASE_SHAPE
    shortfalls *= (_BEST - np.interp(np.arange(length) + 0.5, middles, means)).astype(np.float32)
    shortfalls *= rng.gamma(_READ_SHAPE, 1 / _READ_SHAPE, (reads, 1)).astype(np.float32)
    return np.rint(_BEST - shortfalls).clip(_WORST, _BEST).astype(np.uint8)


def with_errors_by_quality(rng: np.random.Generator, codes: Bytes, qualities: Bytes) -> Bytes:
    places = np.flatnonzero(rng.random(codes.shape, np.float32) < _ERROR_CHANCES[qualities])
    codes.flat[places] ^= rng.integers(1, 4, len(places), np.uint8)
    return codes
