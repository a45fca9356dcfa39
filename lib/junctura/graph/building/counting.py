"""Counts the k-mers of each cell exactly, and hands the solid ones to compaction."""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.graph.building import wide
from junctura.graph.building.compaction import Cell, compact_cell, empty_cell
from junctura.graph.building.duplicates import Tally, empty_tally, tally_equal
from junctura.graph.building.fragments import Shape, fragment_size, next_record_start
from junctura.graph.building.kmer_table import clear, number_of
from junctura.graph.building.partition import (
    CELLS_PER_BIN,
    FOREIGN_END,
    FOREIGN_START,
    HEADER_BYTES,
    read_header,
    record_size,
)
from junctura.graph.building.wide import Kmer
from junctura.graph.settings import LARGEST_COUNT
from junctura.runtime.bins import Bins, Records, Run, empty_records, run_of
from junctura.runtime.intrinsics import signed, unsigned
from junctura.runtime.jit import inlined, kernel

_DONE, _CELL_TOO_SMALL, _RECORDS_FULL = range(3)
_FIRST_CAPACITY = 1 << 14
_FIRST_RECORD_BYTES = 4 << 20


class _Sorted(NamedTuple):
    """The super-k-mers of some bins, by cell."""

    data: Bytes
    order: Ints  # where each starts in `data`
    cell_starts: Ints  # where each cell starts in `order`
    cell_kmers: Ints  # with repetition


class Counter:
    """One thread's work space, and the histograms of all that it has counted."""

    def __init__(self, shape: Shape, thresholds: Ints) -> None:
        self.histograms = np.zeros((shape.samples, LARGEST_COUNT + 1), np.int64)
        self._shape, self._thresholds = shape, thresholds
        self._like = wide.blank_kmer(shape.k)
        self._cell = empty_cell(_FIRST_CAPACITY, shape.samples, self._like)
        self._tally = empty_tally()
        self._records = self._empty_records(_FIRST_RECORD_BYTES)

    def count(self, super_kmers: Bins, bins: range) -> list[Run]:
        """Adds to the histograms, and returns the fragments of the solid k-mers."""
        cells = _sort_by_cell(super_kmers.read(bins), bins, self._shape.k)
        fragments = []
        next_cell, outcome = 0, _RECORDS_FULL
        while outcome != _DONE:
            records = self._records
            records.filled[0] = 0
            next_cell, outcome = _count_cells(
                cells,
                next_cell,
                self._like,
                self._shape,
                self._thresholds,
                self._cell,
                self._tally,
                self.histograms,
                records,
            )
            if outcome == _CELL_TOO_SMALL:
                self._cell = empty_cell(2 * len(self._cell.counts), self._shape.samples, self._like)
            elif outcome == _RECORDS_FULL and not records.filled[0]:
                self._records = self._empty_records(2 * len(records.data))
            if records.filled[0]:
                fragments.append(run_of(records))
        return fragments

    def _empty_records(self, size: int) -> Records:
        return empty_records(size, size // self._shape.smallest_fragment())


def _sort_by_cell(data: Bytes, bins: range, k: int) -> _Sorted:
    cells = len(bins) * CELLS_PER_BIN
    order = np.empty(len(data) // (HEADER_BYTES + k // 4 + 1), np.int64)
    sorted_ = _Sorted(data, order, np.zeros(cells + 2, np.int64), np.zeros(cells, np.int64))
    _fill_order(sorted_, bins.start * CELLS_PER_BIN, k)
    return sorted_


@kernel
def _fill_order(cells: _Sorted, first_cell: int, k: int) -> None:
    """A counting sort. Sizes are tallied two places on, so that the cursors end up as the starts."""
    data, order, starts, kmers = cells
    at = 0
    while at < len(data):
        cell, bases, _, _ = read_header(data, at)
        starts[unsigned(cell - first_cell + 2)] += 1
        kmers[unsigned(cell - first_cell)] += bases - k + 1
        at += record_size(bases)
    for cell in range(2, len(starts)):
        starts[cell] += starts[cell - 1]
    at = 0
    while at < len(data):
        cell, bases, _, _ = read_header(data, at)
        cursor = unsigned(cell - first_cell + 1)
        order[unsigned(starts[cursor])] = at
        starts[cursor] += 1
        at += record_size(bases)


@inlined
def _mark_foreign(cell: Cell, number: int, end: int, forward: Kmer, reverse: Kmer) -> None:
    """`end` is 0 or 1 as the read runs; the table holds the smaller strand."""
    cell.foreign[unsigned(number)] |= 1 << (end ^ wide.is_less(reverse, forward))


@inlined
def _count_super_kmer(
    data: Bytes, at: int, like: Kmer, k: int, cell: Cell, bits: int, distinct: int, copies: int
) -> int:
    """Returns the new number of distinct k-mers."""
    _, bases, sample, foreign = read_header(data, at)
    forward = wide.first_bases(wide.load_kmer(like, data, at + HEADER_BYTES), k)
    reverse = wide.other_strand(forward, k)
    following = k
    while True:
        number = number_of(cell.table, bits, wide.smaller(forward, reverse), distinct)
        distinct += number == distinct
        count = cell.counts[unsigned(number), unsigned(sample)]
        cell.counts[unsigned(number), unsigned(sample)] = min(count + copies, LARGEST_COUNT)
        if following == k and foreign & FOREIGN_START:
            _mark_foreign(cell, number, 0, forward, reverse)
        if following == bases:
            break
        code = signed(data[unsigned(at + HEADER_BYTES + (following >> 2))]) >> 2 * (following & 3) & 3
        forward, reverse = wide.append(forward, code, k), wide.prepend(reverse, 3 - code, k)
        following += 1
    if foreign & FOREIGN_END:
        _mark_foreign(cell, number, 1, forward, reverse)
    return distinct


@inlined
def _count_cell(cells: _Sorted, index: int, like: Kmer, k: int, cell: Cell, tally: Tally) -> int:
    """The number of distinct k-mers, or -1 if they may not fit."""
    bits, distinct = clear(cell.table, cells.cell_kmers[index]), 0
    waiting = cells.order[cells.cell_starts[index] : cells.cell_starts[index + 1]]
    while len(waiting):
        taken, kinds = tally_equal(cells.data, waiting, tally)
        waiting = waiting[taken:]
        for kind in range(kinds):
            if distinct + 256 > len(cell.counts):  # a super-k-mer has fewer k-mers than that
                return -1
            at, copies = tally.starts[kind], tally.copies[kind]
            distinct = _count_super_kmer(cells.data, at, like, k, cell, bits, distinct, copies)
    return distinct


@inlined
def _select_solid(cell: Cell, distinct: int, thresholds: Ints) -> int:
    solid = 0
    for number in range(distinct):
        passes = False
        for sample in range(len(thresholds)):
            passes |= cell.counts[number, sample] >= thresholds[sample]
        cell.solid[unsigned(solid)] = number
        solid += passes
    return solid


@inlined
def _add_to_histograms(cell: Cell, distinct: int, histograms: Ints) -> None:
    """A k-mer that lies in two cells is tallied in the cell of its first joint."""
    for sample in range(len(histograms)):
        for number in range(distinct):
            histograms[sample, cell.counts[number, sample]] += 1 - (cell.foreign[number] & 1)


@inlined
def _forget(cell: Cell, distinct: int) -> None:
    for number in range(distinct):
        cell.foreign[number] = 0
    for sample in range(cell.counts.shape[1]):
        for number in range(distinct):
            cell.counts[number, sample] = 0


@kernel
def _count_cells(
    cells: _Sorted,
    first: int,
    like: Kmer,
    shape: Shape,
    thresholds: Ints,
    cell: Cell,
    tally: Tally,
    histograms: Ints,
    records: Records,
) -> tuple[int, int]:
    """Returns the first cell that was not done, and why."""
    for index in range(first, len(cells.cell_kmers)):
        distinct = _count_cell(cells, index, like, shape.k, cell, tally)
        if distinct < 0:
            return index, _CELL_TOO_SMALL
        solid = _select_solid(cell, distinct, thresholds)
        if next_record_start(records) + 2 * solid * fragment_size(shape, 1) > len(records.data) - 8:
            _forget(cell, distinct)
            return index, _RECORDS_FULL
        _add_to_histograms(cell, distinct, histograms)
        compact_cell(cell, like, shape, solid, records)
        _forget(cell, distinct)
    return len(cells.cell_kmers), _DONE
