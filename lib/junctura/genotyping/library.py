"""What a sample's library is like, as measured in control windows of the reference."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from junctura.arrays import Flags, Floats, Ints
from junctura.genotyping import thresholds
from junctura.genotyping.thresholds import LEAST_MARKERS, MARKER_LENGTH
from junctura.runtime.jit import kernel

RECRUITED, ANCHORED = range(2)  # the two exposures of a sequence

_QUANTILES = (np.arange(9) + 0.5) / 9  # of the fragment lengths, over which an exposure is averaged
_TAIL_CHANCE = 1e-5  # of any length that was not seen; far under a stray's, so such a fragment tells nothing
_LEAST_VARIANCE = 0.002  # of the rate between windows, as some 200 controls cannot show that it is less


@dataclass(frozen=True)
class Library:
    fragment_lengths: Ints  # sorted; none if the reads are taken singly
    read_length: int
    paired_share: float
    edits: float = 0  # in a typical fragment
    unfit_share: float = 0  # of fragments that do not fit where they lie: chimeras, fold-backs, poly-G tails
    rate: float = 1  # fragments that start at each base of the genome, over all haplotypes
    evenness: float = 1  # the shape of the gamma distribution of that rate over the genome
    is_amplicons: bool = False  # then copies are all that there is to count, and ends and lengths tell nothing

    @cached_property
    def length_chances(self) -> Floats:
        """By length; 1 for the commonest. The histogram is smoothed by Silverman's rule."""
        lengths = self.fragment_lengths
        if not len(lengths) or self.is_amplicons:
            return np.ones(1)
        low, high = np.quantile(lengths, [0.25, 0.75])
        width = max((high - low) / 1.34 * len(lengths) ** -0.2, 3)
        offsets = np.arange(-int(5 * width), int(5 * width) + 1)
        smooth = np.convolve(np.bincount(lengths), np.exp(-0.5 * (offsets / width) ** 2))[len(offsets) // 2 :]
        return np.asarray(np.append(smooth / smooth.max(), 0) + _TAIL_CHANCE, np.float64)

    @cached_property
    def typical_lengths(self) -> Ints:
        lengths = self.fragment_lengths
        return lengths[(_QUANTILES * len(lengths)).astype(int)] if len(lengths) else lengths

    @property
    def depth(self) -> float:
        return self.rate * self.read_length * (1 + self.paired_share)

    @property
    def span(self) -> int:
        """The length of a typical fragment."""
        return int(np.median(self.typical_lengths)) if len(self.fragment_lengths) else self.read_length

    def most_edits(self, markers: Ints) -> Floats:
        """With more, a fragment with so many markers is as likely to come from another place."""
        return np.asarray(self.edits + thresholds.EDITS_PER_MARKER * (markers - 1), np.float64)

    def recruited_starts(self, marker_ends: Ints, length: int) -> Flags:
        """Whether a typical pair that starts at each base of a sequence is recruited."""
        in_read = np.zeros(max(length - self.read_length + 1, 1), np.int64)
        _count_markers(marker_ends >> 1, self.read_length, in_read)
        mates = in_read[min(max(self.span - self.read_length, 0), len(in_read) - 1) :]
        return in_read[: len(mates)] + mates >= LEAST_MARKERS

    def exposures(self, marker_ends: Ints, length: int) -> Floats:
        """At how many bases of a sequence a fragment may start, lie inside and be recruited; and be anchored too.

        Times the rate, that is the number of fragments to expect of it.
        """
        if self.is_amplicons:
            return np.ones(2)
        in_read = np.zeros((2, max(length - self.read_length + 1, 0)), np.int64)
        _count_markers(marker_ends >> 1, self.read_length, in_read[0])
        _count_markers(marker_ends[marker_ends & 1 == 1] >> 1, self.read_length, in_read[1])
        paired = np.array(_recruited_pairs(in_read[0], in_read[1], self.typical_lengths - self.read_length))
        is_recruited = in_read[0] >= LEAST_MARKERS
        single = np.array([is_recruited.sum(), np.count_nonzero(in_read[1] * is_recruited)])
        return np.asarray(self.paired_share * paired / len(_QUANTILES) + (1 - self.paired_share) * single, float)


def rate_and_evenness(counts: Sequence[float], exposures: Sequence[float]) -> tuple[float, float]:
    """From the fragments of each control window. Those with none are taken not to have been sequenced."""
    seen, room = np.array([counts, exposures], float)
    is_telling = (seen > 0) & (room >= np.median(room) / 2) & (room > 0) if len(room) else seen > 0
    seen, room = seen[is_telling], room[is_telling]
    if len(seen) == 0:
        return 1.0, 1e-3
    rate = float(np.median(seen / room))
    spread = np.subtract(*np.quantile(seen / room / rate, [0.9, 0.1])) / 2.56  # a normal's standard deviation
    excess = spread**2 - np.mean(1 / (rate * room))  # beyond that of a Poisson count
    return rate, float(min(1 / max(excess, _LEAST_VARIANCE), seen.sum() / 4))


@kernel
def _count_markers(marker_ends: Ints, read_length: int, in_read: Ints) -> None:
    """For a read that starts at each base: none, one, or 2 for two that do not overlap."""
    first = after = 0
    for start in range(len(in_read)):
        while first < len(marker_ends) and marker_ends[first] - MARKER_LENGTH < start:
            first += 1
        while after < len(marker_ends) and marker_ends[after] <= start + read_length:
            after += 1
        if first < after:
            in_read[start] = 1 + (marker_ends[after - 1] - marker_ends[first] >= MARKER_LENGTH)


@kernel
def _recruited_pairs(markers: Ints, anchors: Ints, mate_offsets: Ints) -> tuple[int, int]:
    recruited = anchored = 0
    for offset in mate_offsets:
        mate_markers, mate_anchors = markers[max(offset, 0) :], anchors[max(offset, 0) :]
        for start in range(len(mate_markers)):
            is_recruited = markers[start] + mate_markers[start] >= LEAST_MARKERS
            recruited += is_recruited
            anchored += is_recruited & (anchors[start] + mate_anchors[start] > 0)
    return recruited, anchored
