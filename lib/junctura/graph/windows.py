"""How the reference is walked: long contigs are cut into windows, and short ones are taken many at a time."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from junctura import dna
from junctura.arrays import Ints
from junctura.formats.reference import Reference

_WINDOW_BASES = 1 << 19
_MOST_WINDOWS = 1 << 9  # of a batch, so that the gaps between them add little


@dataclass(frozen=True)
class Window:
    contig: int
    start: int
    end: int


def windows_of(reference: Reference) -> Iterator[Window]:
    for contig, first, end in reference.pieces:
        for start in range(first, end, _WINDOW_BASES):
            yield Window(contig, start, min(start + _WINDOW_BASES, end))


def batches_of(windows: Iterable[Window]) -> list[list[Window]]:
    """Each has no more bases than one full window."""
    batches: list[list[Window]] = []
    room = 0
    for window in windows:
        if window.end - window.start > room or len(batches[-1]) == _MOST_WINDOWS:
            batches.append([])
            room = _WINDOW_BASES
        batches[-1].append(window)
        room -= window.end - window.start
    return batches


class Joined:
    """The bases of a batch as one text, so that one call of a kernel does for all its windows.

    ..[=window=]..NNN..[=window=]..NNN      each with so many bases `before` and `after` it, and then a `gap`
    """

    def __init__(
        self, reference: Reference, windows: Sequence[Window], *, before: int = 0, after: int = 0, gap: int = 1
    ) -> None:
        origins = [reference.clipped(window.contig, window.start - before) for window in windows]
        texts = [reference.codes(one.contig, at, one.end + after) for one, at in zip(windows, origins, strict=True)]
        unknown = np.full(gap, dna.UNKNOWN, np.uint8)
        self.codes = np.concatenate([part for text in texts for part in (text, unknown)])
        self.origins = np.array(origins)  # where each window's text starts in its contig
        self.bounds = np.cumsum([0, *(len(text) + gap for text in texts)])  # and in `codes`; then the end

    def owners(self, offsets: Ints) -> Ints:
        """The window of each offset in `codes`."""
        return self.bounds.searchsorted(offsets, "right") - 1

    def positions(self, offsets: Ints, owners: Ints) -> Ints:
        """On the contigs of those windows."""
        return offsets - self.bounds[owners] + self.origins[owners]
