"""Finds perfect homopolymers and short tandem repeats."""

from typing import NamedTuple

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Ints

_LONGEST_UNIT = 4
_FEWEST_BASES, _FEWEST_UNITS = 6, 3  # shorter ones are everywhere, and hardly slip


class Repeats(NamedTuple):
    starts: Ints
    lengths: Ints  # in bases; the last unit may be partial
    units: Ints  # the length of the unit, which is 1 for a homopolymer


def find_repeats(codes: Bytes) -> Repeats:
    """Each is listed once, with its shortest unit."""
    found = []
    for unit in range(1, _LONGEST_UNIT + 1):
        starts, ends = _periodic_runs(codes, unit, max(_FEWEST_BASES, _FEWEST_UNITS * unit))
        is_new = np.ones(len(starts), bool)
        for shorter in (shorter for shorter in range(1, unit) if unit % shorter == 0):
            places = starts[:, None] + np.arange(unit)
            is_new &= (codes[places] != codes[places + shorter]).any(axis=1)
        found.append(np.array([starts, ends - starts, np.full(len(starts), unit)])[:, is_new])
    return Repeats(*np.hstack(found))


def _periodic_runs(codes: Bytes, unit: int, shortest: int) -> tuple[Ints, Ints]:
    """The starts and ends of the stretches in which each base equals the one a unit before it."""
    opens_run = (codes[unit:] == codes[:-unit]) & (codes[unit:] != dna.UNKNOWN)
    for _ in range(shortest - unit - 1):
        opens_run = opens_run[1:] & opens_run[:-1]
    edges = np.flatnonzero(np.diff(opens_run, prepend=False, append=False))
    return edges[::2], edges[1::2] + shortest - 1
