"""Tries rules on the first records of a file, without consuming them."""

from contextlib import closing

import numpy as np

from junctura.arrays import Bytes
from junctura.clones import rows
from junctura.clones.axis import Axis
from junctura.clones.reconstruction import scan_kernels
from junctura.clones.reconstruction.batches import Batch, BatchMaker
from junctura.clones.reconstruction.libraries import plain_reading
from junctura.clones.reconstruction.pool_kernels import FROM_FILE, PoolRule
from junctura.clones.reconstruction.pools import HEAD_BYTES, PoolFinder, Trial
from junctura.clones.reconstruction.read_end_kernels import Contigs
from junctura.clones.reconstruction.scan_kernels import Reading, Rules
from junctura.clones.settings import ReconstructSettings
from junctura.formats.alignments.keys import name_table
from junctura.formats.alignments.stream import AlignmentStream


class FileStart:
    def __init__(self, stream: AlignmentStream, axis: Axis, settings: ReconstructSettings) -> None:
        self._stream, self._settings = stream, settings
        self.contigs = _contig_table(axis, stream)

    def pool_finder(self) -> PoolFinder:
        return PoolFinder(self._stream, self._settings, self.attempt, self._look_further)

    def attempt(self, rule: PoolRule) -> Trial:
        return _trial_of(self._maker(rule, plain_reading())(self._records()))

    def count_pairs(self, reading: Reading) -> int:
        fragments = self._maker(PoolRule(FROM_FILE, file_key=1), reading)(self._records()).fragments
        return int((fragments[:, 1] & (rows.IS_PAIR | rows.IS_AMBIGUOUS) == rows.IS_PAIR).sum())

    def _look_further(self, rule: PoolRule) -> Trial | None:
        if not self._stream.can_seek:
            return None
        with closing(self._stream.again().scanned(self._maker(rule, plain_reading()))) as batches:
            found = (batch for batch in batches if len(batch.names) or batch.is_damaged)
            return next(map(_trial_of, found), Trial(0, 0, b""))

    def _records(self) -> Bytes:
        return self._stream.pending(HEAD_BYTES)[:HEAD_BYTES]

    def _maker(self, rule: PoolRule, reading: Reading) -> BatchMaker:
        limits = self._settings.min_mapq, self._settings.max_edits
        return BatchMaker(self.contigs, Rules(rule, name_table({}), reading, *limits, 0, self.contigs.end))


def _trial_of(batch: Batch) -> Trial:
    fragments = batch.tally[scan_kernels.POOLED] + batch.tally[scan_kernels.POOLLESS]
    return Trial(int(fragments), int(batch.tally[scan_kernels.NAMED]), batch.names[:1, 1:].tobytes())


def _contig_table(axis: Axis, stream: AlignmentStream) -> Contigs:
    lengths = np.array([contig.length for contig in stream.contigs], np.int64)
    numbers = name_table({contig.name: number for number, contig in enumerate(stream.contigs)})
    return Contigs(axis.starts_of(stream.contigs), lengths, int(axis.starts[-1]), numbers)
