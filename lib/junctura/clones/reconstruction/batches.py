"""The rows that a run of BAM records gives. Any thread can make them, and making them changes nothing."""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.clones import rows
from junctura.clones.reconstruction import scan_kernels
from junctura.clones.reconstruction.read_end_kernels import Contigs
from junctura.clones.reconstruction.scan_kernels import Rules, Tables, scan_records
from junctura.runtime.threads import PerThread

TABLE_ROWS = 1 << 14
_NAME_SLOTS = 1 << 12  # a name that is forgotten is only listed twice


class Batch(NamedTuple):
    used: int  # bytes
    is_damaged: bool  # the record after those
    place: int  # the start of the last record's contig
    tally: Ints
    fragments: Ints
    read_ends: Ints
    names: Ints


class BatchMaker:
    def __init__(self, contigs: Contigs, rules: Rules) -> None:
        self._contigs, self._rules, self._tables = contigs, rules, PerThread(_new_tables)

    def __call__(self, data: Bytes) -> Batch:
        """Of the whole records at the start of `data`."""
        tables, parts = self._tables.get(), []
        tables.named[:] = tables.tally[:] = 0
        used, outcome, place = 0, scan_kernels.IS_FULL, 0
        while outcome == scan_kernels.IS_FULL:
            tables.filled[:] = 0
            more, outcome, last_place = scan_records(data[used:], self._contigs, self._rules, tables)
            used, place = used + more, last_place if more else place
            parts.append([table[:count].copy() for table, count in zip(tables, tables.filled.tolist(), strict=False)])
        written = parts[0] if len(parts) == 1 else map(np.concatenate, zip(*parts, strict=True))
        return Batch(used, outcome == scan_kernels.IS_DAMAGED, place, tables.tally.copy(), *written)


def _new_tables() -> Tables:
    shapes = rows.FRAGMENT_COLUMNS, rows.READ_END_COLUMNS, rows.NAME_COLUMNS
    fragments, read_ends, names = (np.empty((TABLE_ROWS, columns), np.int64) for columns in shapes)
    filled, named, tally = (np.zeros(size, np.int64) for size in (3, _NAME_SLOTS, scan_kernels.TALLIES))
    return Tables(fragments, read_ends, names, filled, named, tally)
