"""One coordinate for the whole genome, so that a place is one number and places sort."""

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from junctura.arrays import Ints
from junctura.formats.fingerprint import Contig

TILE = 1024  # the bases per entry of a track along the genome
_SPACER = 4096 * TILE  # between contigs; longer than any reach, so that nothing joins across two


class Axis:
    """The contigs end to end. Each starts on a tile, after a spacer."""

    def __init__(self, contigs: Sequence[Contig]) -> None:
        self.contigs = list(contigs)
        self.index_of = {contig.name: index for index, contig in enumerate(contigs)}
        self.lengths = np.array([contig.length for contig in contigs], np.int64)
        self._first_tiles = np.r_[0, np.cumsum(self.lengths // TILE + 1)]
        self.starts = self._first_tiles * TILE + _SPACER * np.arange(1, len(contigs) + 2)  # and the end of the axis
        self.tile_count = int(self._first_tiles[-1])

    def contig_at(self, places: Ints) -> Ints:
        """A place in a spacer belongs to the nearer contig."""
        return (self.starts.searchsorted(places + _SPACER // 2, "right") - 1).clip(0, len(self.contigs) - 1)

    def locate(self, place: int) -> tuple[int, int]:
        """The contig, and the position on it, clipped to it."""
        contig = min(max(bisect_right(self.starts, place + _SPACER // 2) - 1, 0), len(self.contigs) - 1)
        return contig, min(max(place - int(self.starts[contig]), 0), self.contigs[contig].length)

    def tiles_at(self, places: Ints) -> Ints:
        """Tiles are numbered without the spacers."""
        return ((places - _SPACER * (self.contig_at(places) + 1)) // TILE).clip(0, self.tile_count - 1)

    def tile_starts(self, tiles: Ints) -> Ints:
        return tiles * TILE + _SPACER * self._first_tiles.searchsorted(tiles, "right")

    def starts_of(self, contigs: Sequence[Contig]) -> Ints:
        """Where the same contigs, listed in another order, start."""
        return self.starts[[self.index_of[contig.name] for contig in contigs]]

    def moved_from(self, other: "Axis", places: Ints) -> Ints:
        """Places on an axis with other contigs or another order, as places on this one, which must have theirs."""
        own = self.starts[[self.index_of.get(contig.name, 0) for contig in other.contigs]]
        return places + (own - other.starts[:-1])[other.contig_at(places)]
