"""How many plain reads span any interval: the reference allele's support, recorded before the loci are known.

Reads are tallied by where they start and where they end. Those that start before an interval, less those that end
before its end, span it.
"""

from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Self

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.runtime.intrinsics import prefetch
from junctura.runtime.jit import kernel

BIN = 8  # bases
_STEP = 1 << 22  # bins handled at once
_PLACES_SAMPLED = 1000  # enough for a median
_LOOK_AHEAD = 16  # reads; for speed alone


@dataclass
class Tally:
    """Exact counts at a byte each. The few that pass 255 keep their multiples of 256 in `carries`."""

    low_bytes: Bytes
    carries: Counter[int] = field(default_factory=Counter)

    @classmethod
    def for_text(cls, length: int) -> Self:
        return cls(np.zeros(length // BIN + 2, np.uint8))

    @classmethod
    def from_arrays(cls, low_bytes: Bytes, carry_table: Ints) -> Self:
        return cls(low_bytes, Counter(dict(carry_table.tolist())))

    def carry_table(self) -> Ints:
        """Rows of (bin, carries), in order."""
        return np.array(sorted(self.carries.items()), np.int64).reshape(-1, 2)

    def add(self, bins: Ints) -> None:
        """Adds one for each of `bins`, in any order."""
        overflowed = np.empty(len(bins), np.int64)
        self.carries.update(overflowed[: _increment(self.low_bytes, bins, overflowed)].tolist())

    def absorb(self, other: "Tally") -> None:
        for start in range(0, len(self.low_bytes), _STEP):
            bins = start + np.flatnonzero(other.low_bytes[start : start + _STEP])
            self.low_bytes[bins] += other.low_bytes[bins]
            self.carries.update(bins[self.low_bytes[bins] < other.low_bytes[bins]].tolist())  # those that came round
        self.carries.update(other.carries)

    def total_before(self, bins: Ints) -> Ints:
        cuts, which = np.unique(np.r_[0, bins.clip(0, len(self.low_bytes) - 1)], return_inverse=True)
        low = np.array([self.low_bytes[a:b].sum(dtype=np.int64) for a, b in pairwise(cuts)])
        carried_bins, carries = self.carry_table().T
        totals = np.r_[0, low.cumsum()] + 256 * np.r_[0, carries.cumsum()][carried_bins.searchsorted(cuts)]
        return totals[which[1:]].astype(np.int64)


@kernel
def _increment(low_bytes: Bytes, bins: Ints, overflowed: Ints) -> int:
    """Lists the bins whose byte came round to zero, and returns how many."""
    count = 0
    for number, place in enumerate(bins):
        prefetch(low_bytes, bins[min(number + _LOOK_AHEAD, len(bins) - 1)])
        low_bytes[place] += 1
        if not low_bytes[place]:
            overflowed[count] = place
            count += 1
    return count


@dataclass
class Depth:
    """A read counts from the first multiple of BIN in it to the last."""

    starts: Tally
    ends: Tally

    @classmethod
    def for_text(cls, length: int) -> Self:
        return cls(Tally.for_text(length), Tally.for_text(length))

    def emptied(self) -> "Depth":
        return Depth(*(Tally(np.zeros(len(tally.low_bytes), np.uint8)) for tally in (self.starts, self.ends)))

    def add_reads(self, starts: Ints, ends: Ints) -> None:
        self.starts.add((starts + BIN - 1) // BIN)
        self.ends.add(ends // BIN)

    def absorb(self, other: "Depth") -> None:
        self.starts.absorb(other.starts)
        self.ends.absorb(other.ends)

    def spanning(self, starts: Ints, ends: Ints) -> Ints:
        """For each interval, widened to multiples of BIN. A read that lies inside one takes one off its count."""
        return (self.starts.total_before(starts // BIN + 1) - self.ends.total_before(-(-ends // BIN))).clip(0)

    def typical(self) -> int:
        """The median depth where reads start, which holds for a panel or one region as it does for a genome."""
        stride = len(self.starts.low_bytes) // _STEP + 1
        bins = stride * np.flatnonzero(self.starts.low_bytes[::stride])
        places = BIN * bins[:: len(bins) // _PLACES_SAMPLED + 1]
        return int(np.median(self.spanning(places, places))) if len(places) else 0
