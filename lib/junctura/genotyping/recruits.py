"""Hands the recruited fragments out, locus by locus."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Ints
from junctura.formats.reference import Reference
from junctura.genotyping import thresholds
from junctura.genotyping.controls import ControlReads, measure_control, measure_library
from junctura.genotyping.fragments import distinct, fragments_in
from junctura.genotyping.library import Library
from junctura.genotyping.likelihood import LocusReads
from junctura.genotyping.loci import Locus
from junctura.genotyping.markers import Markers, marker_ends
from junctura.genotyping.records import FIRST_LENGTH, LOCUS, SAMPLE, SECOND_LENGTH, rows_of
from junctura.genotyping.recruiting import bin_of
from junctura.runtime.bins import Bins
from junctura.variants.ploidy import SamplePloidy


@dataclass(frozen=True)
class Recruits:
    store: Bins
    loci: Sequence[Locus]
    markers: Markers
    reference: Reference
    enough_depth: int  # a deeper locus is thinned to this
    ploidies: Sequence[SamplePloidy]  # by sample

    def libraries(self, controls: range, samples: int) -> list[Library]:
        found: list[list[ControlReads]] = [[] for _ in range(samples)]
        for number in controls:
            data, rows = self._bin_of(number)
            window = dna.encode(self.loci[number].haplotypes(self.reference)[0][0])
            ends = marker_ends(self.markers, number, window)
            for sample, measured in enumerate(found):
                own = _rows_of(rows, number, sample)
                kept = _thinned(unique := distinct(data, own), len(window), thresholds.ENOUGH_DEPTH)
                control = measure_control(fragments_in(data, kept), window, ends, len(unique), len(own))
                measured.append(control._replace(fitting=control.fitting / (self._depth_share(sample, number) or 1)))
        return list(map(measure_library, found))

    def reads_of(self, numbers: list[int], libraries: Sequence[Library]) -> Iterator[tuple[int, list[LocusReads]]]:
        """For each of some loci that share a bin, and each sample."""
        data, rows = self._bin_of(numbers[0])
        for number in numbers:
            yield number, [self._reads(data, rows, number, sample, one) for sample, one in enumerate(libraries)]

    def _reads(self, data: Bytes, rows: Ints, number: int, sample: int, library: Library) -> LocusReads:
        """Where a sample has no copy, any fragments are strays from elsewhere."""
        share = self._depth_share(sample, number)
        rows = _rows_of(rows if share else rows[:0], number, sample)
        library = replace(library, rate=library.rate * share) if 0 < share != 1 else library
        rows = rows if library.is_amplicons else distinct(data, rows)
        kept = _thinned(
            rows, 2 * library.read_length if library.is_amplicons else self.loci[number].span, self.enough_depth
        )
        if len(kept) < len(rows):
            library = replace(library, rate=library.rate * len(kept) / len(rows))
        return LocusReads(fragments_in(data, kept), library, self.markers, number)

    def _depth_share(self, sample: int, number: int) -> float:
        locus = self.loci[number]
        return self.ploidies[sample].depth_share(self.reference.contigs[locus.contig].name, locus.position)

    def _bin_of(self, number: int) -> tuple[Bytes, Ints]:
        data = self.store.read(range(bin_of(number), bin_of(number) + 1))
        return data, rows_of(data)


def _rows_of(rows: Ints, locus: int, sample: int) -> Ints:
    return rows[(rows[:, LOCUS] == locus) & (rows[:, SAMPLE] == sample)]


def _thinned(rows: Ints, span: int, enough_depth: int) -> Ints:
    """The rows are in the order of their digests, so an even choice of them is a random one."""
    depth = rows[:, [FIRST_LENGTH, SECOND_LENGTH]].sum() / max(span, 1)
    if depth <= enough_depth:
        return rows
    return rows[np.linspace(0, len(rows) - 1, int(len(rows) * enough_depth / depth) + 1).astype(int)]
