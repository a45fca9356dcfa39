"""Genotypes: split clones speak for the variant, and clones that span a breakpoint for the reference."""

import math
from typing import NamedTuple

import numpy as np

from junctura.arrays import Ints
from junctura.clones.clone_file import END, POOL, START
from junctura.clones.clustering.breakpoints import Breakpoint
from junctura.clones.clustering.events import Event
from junctura.clones.clustering.evidence import CohortEvidence
from junctura.clones.statistics import physical_coverage
from junctura.clones.thresholds import SURE_QUALITY
from junctura.genotypes import call_genotype
from junctura.variants import Genotype


def with_a_carrier(genotypes: list[Genotype]) -> list[Genotype]:
    """If no sample seems to carry a variant that was found, the likeliest does, unless it surely does not.

    Its 0/0 becomes 0/1 of quality 0, which tells a reader that the clones alone did not say so.
    """
    doubtful = [g for g in genotypes if g.call == "0/0" and g.support[1] and g.quality < SURE_QUALITY]
    if not doubtful or any(genotype.carries_variant for genotype in genotypes):
        return genotypes
    likeliest = min(doubtful, key=lambda genotype: genotype.quality)
    return [Genotype("0/1", 0, g.support) if g is likeliest else g for g in genotypes]


class Depth(NamedTuple):
    """The clones over a base of some stretch, against the usual."""

    ratio: float
    excess: float  # in standard deviations


class Genotyper:
    """For one sample."""

    def __init__(self, evidence: CohortEvidence, sample: int) -> None:
        self._evidence, self._sample = evidence, sample
        self._clones, self._library = evidence.samples[sample].clones, evidence.samples[sample].library
        self._starts, self._reach = self._clones[:, START].copy(), np.maximum.accumulate(self._clones[:, END])
        self._contig_depths: dict[int, tuple[float, float]] = {}

    def genotype(self, event: Event) -> Genotype:
        samples = self._evidence.pieces.sample
        split = [int((samples[junction.split_clones[:, 0]] == self._sample).sum()) for junction in event.junctions]
        contig, position = self._evidence.axis.locate(event.start.place)
        ploidies = self._evidence.ploidies.haplotypes_at(self._evidence.axis.contigs[contig].name, position)
        return call_genotype(*self._support(event, split), ploidies[self._sample])

    def depth(self, start: int, end: int) -> Depth:
        """Of [start, end), against the rest of its contig: a sex chromosome has a depth of its own."""
        axis = self._evidence.axis
        contig = axis.locate(start)[0]
        if contig not in self._contig_depths:
            clones = self._overlapping(axis.starts[contig], axis.starts[contig] + axis.lengths[contig])
            mean_length = np.diff(clones[:, [START, END]]).sum() / max(len(clones), 1)
            self._contig_depths[contig] = physical_coverage(clones), float(mean_length)
        coverage, mean_length = self._contig_depths[contig]
        length = end - start - self._evidence.gaps.covered(start, end)
        if length <= 0 or not coverage:
            return Depth(0, 0)
        ratio = float(
            np.diff(self._overlapping(start, end)[:, [START, END]].clip(start, end)).sum() / coverage / length
        )
        return Depth(ratio, (ratio - 1) * math.sqrt(coverage * max(length / mean_length, 1)))

    def _support(self, event: Event, split: list[int]) -> tuple[float, float]:
        """For the reference and for the variant, each counted at as many places as the other."""
        if event.target:
            # A clone across all of a short copy looks whole, but its pool has a piece in the source.
            inside = self._overlapping(event.start.place, event.end.place)
            inside = inside[(inside[:, START] >= event.start.low) & (inside[:, END] <= event.end.high)]
            whole = ~np.isin(self._spanning(event.target)[:, POOL], inside[:, POOL])
            return int(whole.sum()), sum(split) / len(split)
        lower, upper = self._spanning(event.start), self._spanning(event.end)
        match event.type:
            case "INV":
                # The pieces of an inverted clone join up if they come near each other.
                margin = self._library.extension
                stop_short = lower[:, END] < event.end.low - margin
                start_late = upper[:, START] > event.start.high + margin
                return int(stop_short.sum() + start_late.sum()), sum(split)
            case "DEL":
                return (len(lower) + len(upper)) / 2, split[0]
            case "DUP:TANDEM":
                # The duplicated haplotype spans both ends too: clones span as often as they split, or twice as often.
                spanning = (len(lower) + len(upper)) / 2
                return (spanning - split[0] if spanning > math.sqrt(2) * split[0] else 0), split[0]
        if len(split) == 2:
            return len(lower) + len(upper), sum(split)
        return min(len(lower), len(upper)), split[0]

    def _overlapping(self, start: int, end: int) -> Ints:
        near = self._clones[self._reach.searchsorted(start, "right") : self._starts.searchsorted(end)]
        return near[near[:, END] > start]

    def _spanning(self, breakpoint_: Breakpoint) -> Ints:
        """On each side they have as much as a piece of a split clone needs."""
        margin = max(self._library.window, self._library.overshoot)
        low, high = self._evidence.blind.widened(breakpoint_.low, breakpoint_.high)
        clones = self._overlapping(low, high + 1)
        return clones[(clones[:, START] <= low - margin) & (clones[:, END] >= high + margin)]
