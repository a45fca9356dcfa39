"""A sample's fragments, read ends and pool names, which the threads that read its files add to together."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import BinaryIO

import numpy as np

from junctura.arrays import Ints
from junctura.clones import rows
from junctura.clones.axis import Axis
from junctura.clones.reconstruction.batches import Batch
from junctura.clones.reconstruction.spill import Spill
from junctura.runtime.resources import Resources

_NAME_SLOTS = 1 << 20  # a name that is forgotten is only stored twice
_LARGEST_BLOCK = 8 << 20  # bytes written at once; more would be no faster


class FragmentStore:
    def __init__(self, axis: Axis, scratch: Sequence[BinaryIO], block_bytes: int) -> None:
        self.fragments = Spill(rows.FRAGMENT_COLUMNS, scratch[0], block_bytes)
        self.read_ends = Spill(rows.READ_END_COLUMNS, scratch[1], block_bytes)
        self.names = Spill(rows.NAME_COLUMNS, scratch[2], block_bytes)
        self.tiles = np.zeros((axis.tile_count, 2), np.int64)  # the well-placed and the ambiguous fragments of each
        self._axis, self._lock = axis, threading.Lock()
        self._named = np.zeros(_NAME_SLOTS, np.int64)  # the keys whose names were kept lately, by their hashes

    def add(self, batch: Batch, low: int, high: int) -> None:
        """Keeps the fragments that start in [low, high) of the axis."""
        fragments, starts = batch.fragments, batch.fragments[:, 1] >> rows.START_SHIFT
        if not (is_ours := (low <= starts) & (starts < high)).all():
            fragments, starts = fragments.compress(is_ours, axis=0), starts[is_ours]
        cells = 2 * self._axis.tiles_at(starts) + (fragments[:, 1] & rows.IS_AMBIGUOUS)
        with self._lock:
            np.add.at(self.tiles.ravel(), cells, 1)
        self.fragments.add(fragments)
        self.read_ends.add(batch.read_ends)
        self.add_names(batch.names)

    def add_names(self, names: Ints) -> None:
        keys = names[:, 0]
        slots = keys >> 1 & _NAME_SLOTS - 1
        with self._lock:
            is_new, self._named[slots] = self._named[slots] != keys, keys
        self.names.add(names.compress(is_new, axis=0))

    def finish(self) -> None:
        for spill in (self.fragments, self.read_ends, self.names):
            spill.finish()

    def tile_rows(self) -> Ints:
        """As in the .clones file."""
        fragments = self.tiles[:, 0] + self.tiles[:, 1]
        used = np.flatnonzero(fragments)
        return np.column_stack([used, fragments[used], self.tiles[used, 1]])


@contextmanager
def new_fragment_store(axis: Axis, resources: Resources) -> Iterator[FragmentStore]:
    with resources.scratch_file() as fragments, resources.scratch_file() as ends, resources.scratch_file() as names:
        yield FragmentStore(axis, (fragments, ends, names), min(resources.memory // 32, _LARGEST_BLOCK))
