"""The depth along the reference: the counts of the k-mers that it holds once, with 0 for those that the reads lack."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Floats, Ints
from junctura.deletions.thresholds import FEWEST_FLANK_KMERS, FLANK, NOISE_ALLOWED, READ_KMERS
from junctura.formats.reference import Reference
from junctura.graph.overlay import Overlay
from junctura.graph.storage import Graph
from junctura.graph.survey import Survey

PROBE_SPACING = 8  # a window's depth is taken at every so many bases of its contig
_PIECES, _PIECE = 100, 300  # a longer stretch than these make up is sampled
_NOTHING = np.empty(0, np.uint8)


class Track(NamedTuple):
    positions: Ints  # where the k-mers start, rising
    counts: Ints  # (k-mers, samples)


class Contrast(NamedTuple):
    """Each sample's depth inside a variant and beside it."""

    inside: Floats
    flanks: Floats
    kmers: int  # that were counted inside

    def shows_loss(self, share: float, highest: Floats) -> bool:
        """Whether some sample is about halfway, at least, to having lost this share of its depth.

        Flanks count as no deeper than `highest`, since a pseudogene adds to the exons on both sides of an intron.
        """
        full = np.minimum(self.flanks, highest)
        noise = np.sqrt(full / (1 + self.kmers / READ_KMERS) / 2)
        return bool((full - self.inside > np.maximum(share * full / 2 - NOISE_ALLOWED * noise, share * full / 5)).any())

    def shows_gain(self, share: float) -> bool:
        return bool((self.inside - self.flanks > share * self.flanks / 2).any())


@dataclass(frozen=True)
class Depths:
    graph: Graph
    reference: Reference
    overlay: Overlay
    columns: Sequence[int]
    coverage: Floats  # of each of those samples
    lowest: Floats  # the same in its thin places, if it is uneven
    highest: Floats  # and in its deep ones

    def along(self, contig: int, start: int, end: int, spacing: int = 1) -> Track:
        """Of the k-mers that start in [start, end)."""
        start = self.reference.clipped(contig, start)
        codes = self.reference.codes(contig, start, max(end, start) + self.graph.k - 1)
        ranks = self.graph.trace(codes).ranks
        return self._track(codes, ranks, np.arange(-start % spacing, len(ranks), spacing), start)

    def probes(self, survey: Survey) -> Track:
        strand = survey.strand
        offsets = np.arange(-survey.origin % PROBE_SPACING, len(strand.ranks), PROBE_SPACING)
        return self._track(strand.codes, strand.ranks, offsets, survey.origin)

    def contrast(self, contig: int, start: int, end: int, homology: int, is_gain: bool) -> Contrast | None:
        """Inside are the k-mers that a deletion of [start, end) takes away. None if all of them are repeated, or
        if it is mostly a gap in the reference.

        For a gain, absent k-mers are left out. Else any stretch would be deeper than the flanks that a sample lacks.
        """
        k = self.graph.k
        first = start + homology - k + 1
        pieces = [piece for span in self.reference.held_within(contig, first, end) for piece in _sampled(*span)]
        codes = self._joined(contig, pieces)
        inside = self._counts(codes, is_gain)
        if not len(inside) or 2 * np.count_nonzero(codes == dna.UNKNOWN) > len(codes):
            return None
        sides = (start - k - FLANK, start - k), (end + homology, end + homology + FLANK)
        flanks = self._counts(self._joined(contig, sides), is_gain)
        beside = flanks.mean(axis=0) if len(flanks) >= FEWEST_FLANK_KMERS else self.coverage
        return Contrast(inside.mean(axis=0), beside, len(inside))

    def _joined(self, contig: int, spans: Sequence[tuple[int, int]]) -> Bytes:
        stretches = [self.reference.codes(contig, start, end + self.graph.k - 1) for start, end in spans]
        return np.concatenate([np.append(stretch, np.uint8(dna.UNKNOWN)) for stretch in stretches or [_NOTHING]])

    def _counts(self, codes: Bytes, present_only: bool) -> Ints:
        ranks = self.graph.trace(codes).ranks
        counts = self._track(codes, ranks, np.arange(len(ranks)), 0).counts
        return counts[counts.any(axis=1)] if present_only else counts

    def _track(self, codes: Bytes, ranks: Ints, offsets: Ints, origin: int) -> Track:
        ranks, unknown = ranks[offsets], np.flatnonzero(codes == dna.UNKNOWN)
        telling = ranks < 0
        telling[~telling] = self.overlay.copies[ranks[~telling]] == 1
        if len(unknown):
            telling &= unknown.searchsorted(offsets) == unknown.searchsorted(offsets + self.graph.k)
        return Track(origin + offsets[telling], self.graph.counts_at(ranks[telling])[:, self.columns])


def _sampled(start: int, end: int) -> list[tuple[int, int]]:
    if end - start <= _PIECES * _PIECE:
        return [(start, end)]
    return [(at, at + _PIECE) for at in np.linspace(start, end - _PIECE, _PIECES).astype(int).tolist()]
