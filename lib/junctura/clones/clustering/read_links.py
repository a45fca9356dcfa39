"""Joins read ends into the junctions that discordant pairs and split reads suggest."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from junctura.arrays import Flags, Ints
from junctura.clones import rows
from junctura.clones.clone_file import SampleClones
from junctura.clones.clustering.pieces import Sides, expanded
from junctura.clones.clustering.stretches import Stretches

_MOST_MAPPINGS = 32  # of one mate; a read with more says nothing


class Reads(NamedTuple):
    """Read pairs and split reads, one row for each way to map one. At least one of its ends is well placed."""

    keys: Ints
    places: Ints  # columns: lower, upper
    squeezed: Ints
    homology: Ints
    is_split: Flags
    is_sure: Flags  # both ends are well placed

    def subset(self, chosen: Ints | Flags) -> "Reads":
        return Reads(*(column[chosen] for column in self))  # type: ignore[arg-type]

    @property
    def pairs(self) -> int:
        return len(set(self.keys[~self.is_split].tolist()))

    @property
    def split_reads(self) -> int:
        return len(set(self.keys[self.is_split].tolist()))


class ReadLinks:
    def __init__(self, samples: Sequence[SampleClones], blind: Stretches) -> None:
        keys, ends = (np.concatenate(column) for column in zip(*(_joined(s.read_ends) for s in samples), strict=True))
        places = ends >> rows.PLACE_SHIFT
        is_unsure = ends & (rows.IS_AMBIGUOUS | rows.IS_ALTERNATIVE) != 0
        homology, is_split = ends[:, 0] >> rows.HOMOLOGY_SHIFT & rows.LONGEST_HOMOLOGY, ends[:, 0] & rows.IS_SPLIT != 0
        reads = Reads(keys, places, blind.squeezed(places), homology, is_split, ~is_unsure.any(axis=1))
        is_useful = ~is_unsure.all(axis=1) & (places[:, 1] - places[:, 0] >= rows.FAR // 2)
        sides = ends & rows.IS_START != 0
        self.count = int(is_useful.sum())
        self._by_sides = {}
        for wanted in ((0, 0), (0, 1), (1, 0), (1, 1)):
            chosen = np.flatnonzero(is_useful & (sides == wanted).all(axis=1))
            facing = reads.subset(chosen[np.lexsort((places[chosen, 1], places[chosen, 0]))])
            self._by_sides[wanted] = facing, facing.squeezed[:, 0].copy()

    def clusters(self, cell: int) -> int:
        """The cells of the squeezed plane that hold several reads of one orientation."""
        planes = (reads.squeezed // cell for reads, _ in self._by_sides.values())
        return sum(int((np.unique(plane @ [1 << 32, 1], return_counts=True)[1] > 1).sum()) for plane in planes)

    def within(self, sides: Sides, lows: Ints, highs: Ints) -> Reads:
        """Those whose two ends lie in a box of the squeezed axis."""
        reads, lower = self._by_sides[sides]
        near = np.arange(lower.searchsorted(lows[0]), lower.searchsorted(highs[0], "right"))
        upper = reads.squeezed[near, 1]
        return reads.subset(near[(lows[1] <= upper) & (upper <= highs[1])])


def _joined(read_ends: Ints) -> tuple[Ints, Ints]:
    """The key and the two ends, lower first, of each mapping of a first mate with each of the second."""
    halves = read_ends[:, 0] << 1 | (read_ends[:, 1] & rows.IS_SECOND != 0)
    order = halves.argsort()
    halves, ends = halves[order], read_ends[order, 1]
    names, firsts, counts = np.unique(halves, return_index=True, return_counts=True)
    # A secondary alignment of a concordant pair comes without a primary one.
    primaries = np.r_[0, np.cumsum(ends & rows.IS_ALTERNATIVE == 0)]
    is_usable = (primaries[firsts + counts] > primaries[firsts]) & (counts <= _MOST_MAPPINGS)
    whole = np.flatnonzero((names[:-1] & 1 == 0) & (np.diff(names) == 1) & is_usable[:-1] & is_usable[1:])
    owner, first = expanded(firsts[whole], counts[whole])
    row, second = expanded(firsts[whole + 1][owner], counts[whole + 1][owner])
    return names[whole][owner][row], np.sort(np.column_stack([ends[first[row]], ends[second]]), axis=1)
