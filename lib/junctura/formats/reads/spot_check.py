"""Checks that a whole lane of FASTQ is like its start, where its library was measured. Another may be joined on."""

from collections.abc import Iterable, Iterator

import numpy as np

from junctura.formats.alignments.orientation import LEAST_PAIRS, Orientation
from junctura.formats.reads.batch import ReadBatch
from junctura.formats.reads.files import ReadFile
from junctura.formats.reads.sightings import placed_pairs
from junctura.formats.reference import Reference

_MOST_PAIRS = 1_000
_MOST_UNLIKE = 0.1  # of the pairs, beyond those at the start; chance gives a few hundredths
_MUCH_LONGER = 2  # times the length that most fragments at the start are within


class SpotCheck:
    """Keeps pairs at even steps through the lane. The step doubles whenever they would be too many."""

    def __init__(self, file: ReadFile) -> None:
        self._file, self._step, self._seen = file, 1, 0
        self._pairs: list[tuple[bytes, bytes]] = []

    def watching(self, batches: Iterable[ReadBatch]) -> Iterator[ReadBatch]:
        """Their mates must have been turned inward."""
        for batch in batches:
            if self._file.fragment_length and self._file.first_reads:
                self._draw(batch)
            yield batch

    def warnings(self, reference: Reference | None) -> list[str]:
        near = [one for one in placed_pairs(self._pairs, reference) if one.is_near] if reference else []
        longest = _MUCH_LONGER * self._file.fragment_length
        unlike = sum(one.orientation != Orientation.INWARD or one.length > longest for one in near)
        if len(near) < LEAST_PAIRS or unlike <= (self._file.odd_share + _MOST_UNLIKE) * len(near):
            return []
        found = f"{unlike / len(near):.0%} of its pairs differ in orientation or length from those at its start"
        return [f"{self._file.path}: {found}, and are of no use as pairs; if libraries were joined, give them apart"]

    def _draw(self, batch: ReadBatch) -> None:
        seconds = np.flatnonzero(batch.follows_mate)
        while self._seen + len(seconds) > _MOST_PAIRS * self._step:
            self._pairs, self._step = self._pairs[::2], 2 * self._step
        for read in seconds[-self._seen % self._step :: self._step].tolist():
            self._pairs.append((batch.sequence(read - 1).encode(), batch.sequence(read).encode()))
        self._seen += len(seconds)
