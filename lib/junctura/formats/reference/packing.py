"""Turns letters into the arrays of a Reference."""

from bisect import bisect_left
from collections.abc import Iterable

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Ints

_STEP = 1 << 20  # bases handled at once; a multiple of 4
_FIRST_BASE = np.frombuffer(bytes.maketrans(b"RYSWKMBDHV", b"ACCAGACAAA"), np.uint8)


class Packer:
    """Packs the letters a step at a time, however many contigs a step holds."""

    def __init__(self) -> None:
        self._letters, self._packed = bytearray(), bytearray()
        self._offsets: list[int] = []
        self._unknown_runs, self._ambiguous = [np.empty((3, 0), np.int64)], [np.empty((2, 0), np.int64)]

    def add_contig(self, pieces: Iterable[bytes]) -> int:
        """Returns its length."""
        self._letters += b"A" * (-len(self._letters) % 4)
        self._offsets.append(4 * len(self._packed) + len(self._letters))
        for piece in pieces:
            self._letters += piece
            while len(self._letters) >= _STEP:
                self._pack_step()
        return 4 * len(self._packed) + len(self._letters) - self._offsets[-1]

    def finish(self) -> tuple[Bytes, Ints, Ints, Ints]:
        while self._letters:
            self._pack_step()
        offsets = np.array(self._offsets, np.int64)
        starts, ends, letters = np.concatenate(self._unknown_runs, axis=1)
        goes_on = np.zeros(len(starts) + 1, bool)  # whether a run is the rest of one that a step cut
        goes_on[1:-1] = (starts[1:] == ends[:-1]) & (letters[1:] == letters[:-1]) & ~np.isin(starts[1:], offsets)
        runs = np.array([starts[~goes_on[:-1]], ends[~goes_on[1:]], letters[~goes_on[1:]]])
        return np.frombuffer(self._packed, np.uint8), offsets, runs, np.concatenate(self._ambiguous, axis=1)

    def _pack_step(self) -> None:
        step, offset = self._letters[:_STEP], 4 * len(self._packed)
        del self._letters[:_STEP]
        letters, codes = np.frombuffer(step, np.uint8), np.frombuffer(step.translate(dna.CODE_OF_LETTER.data), np.uint8)
        if codes.max() == dna.UNKNOWN:
            places = np.flatnonzero(codes == dna.UNKNOWN)
            places = places[_FIRST_BASE[letters[places]] != letters[places]]
            self._ambiguous.append(np.array([places + offset, letters[places]], np.int64))
            codes[places] = dna.CODE_OF_LETTER[_FIRST_BASE[letters[places]]]
            unknown, is_edge = codes == dna.UNKNOWN, np.r_[True, letters[1:] != letters[:-1], True]
            contig_starts = np.array(self._offsets[bisect_left(self._offsets, offset) :], np.int64) - offset
            is_edge[contig_starts[contig_starts < len(letters)]] = True
            starts, ends = np.flatnonzero(unknown & is_edge[:-1]), np.flatnonzero(unknown & is_edge[1:]) + 1
            self._unknown_runs.append(np.array([starts + offset, ends + offset, letters[starts]], np.int64))
        self._packed += dna.pack(codes).data
