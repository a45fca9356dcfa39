"""Reads one sample's files once, and sorts what they hold into scratch files."""

from collections import Counter
from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from junctura.arrays import Ints
from junctura.clones import rows
from junctura.clones.axis import Axis
from junctura.clones.reconstruction import scan_kernels
from junctura.clones.reconstruction.batches import Batch, BatchMaker
from junctura.clones.reconstruction.fragment_store import FragmentStore
from junctura.clones.reconstruction.pool_kernels import PoolRule, key_of
from junctura.clones.reconstruction.pools import HEAD_BYTES, Pools, Trial, choose_pools
from junctura.clones.reconstruction.read_end_kernels import Contigs
from junctura.clones.reconstruction.scan_kernels import Rules
from junctura.clones.reconstruction.survey import FileSurvey
from junctura.clones.settings import ReconstructSettings
from junctura.errors import DataError
from junctura.formats.alignments.stream import AlignmentStream
from junctura.formats.fingerprint import Contig
from junctura.formats.samples import names_in_header
from junctura.formats.streams import CUT_SHORT
from junctura.runtime.progress import progress
from junctura.runtime.shards import Shard


@dataclass(frozen=True)
class ScannedFile:
    path: Path
    pools: Pools
    sample_tags: set[str]
    has_reads: bool
    counts: Counter[str]
    survey: Ints  # fragments


@dataclass(frozen=True)
class Scanner:
    """Reads the files of one sample. Files that are pools are dealt out to the shards; other files by contig."""

    axis: Axis
    files: int
    settings: ReconstructSettings
    shard: Shard
    store: FragmentStore

    def scan(self, index: int, stream: AlignmentStream, shows_progress: bool) -> ScannedFile:
        contigs = _contig_table(self.axis, stream.contigs)
        pools = choose_pools(stream, self.files, self.settings, lambda rule: self._attempt(stream, contigs, rule))
        has_reads = self._attempt(stream, contigs, pools.rule).fragments > 0
        rules = self._rules(pools.rule, *self._share(index, pools))
        if pools.file_name and rules.low < rules.high:
            name = pools.file_name.encode(errors="replace")[: rows.NAME_BYTES].ljust(rows.NAME_BYTES, b"\0")
            self.store.add_names(np.r_[pools.rule.file_key, np.frombuffer(name, np.int64)][None])

        survey, tally = FileSurvey(index, self.files), np.zeros(scan_kernels.TALLIES, np.int64)
        with closing(_batches(stream, contigs, rules, survey)) as batches:
            for batch in progress(batches, "reading alignments", unit="chunks") if shows_progress else batches:
                self.store.add(batch, rules.low, rules.high)
                tally += batch.tally

        counts = Counter(dict(zip(scan_kernels.COUNTS, tally.tolist(), strict=False)))
        counts["fragments"] = int(tally[scan_kernels.POOLED])
        counts["fragments_without_pool"] = int(tally[scan_kernels.POOLLESS])
        return ScannedFile(stream.path, pools, names_in_header(stream.header), has_reads, counts, survey.fragments())

    def _attempt(self, stream: AlignmentStream, contigs: Contigs, rule: PoolRule) -> Trial:
        batch = BatchMaker(contigs, self._rules(rule, 0, contigs.end))(stream.pending(HEAD_BYTES)[:HEAD_BYTES])
        fragments = batch.tally[scan_kernels.POOLED] + batch.tally[scan_kernels.POOLLESS]
        return Trial(int(fragments), int(batch.tally[scan_kernels.NAMED]), batch.names[:1, 1:].tobytes())

    def _rules(self, pools: PoolRule, low: int, high: int) -> Rules:
        return Rules(pools, self.settings.min_mapq, self.settings.max_edits, low, high)

    def _share(self, index: int, pools: Pools) -> tuple[int, int]:
        """The part of the axis that this shard takes from a file. A contig goes to the shard that holds its middle."""
        if pools.kind == "file":
            return 0, int(self.axis.starts[-1]) * (index in self.shard.share(self.files))
        bases = self.shard.share(int(self.axis.lengths.sum()) + 1)
        middles = np.cumsum(self.axis.lengths) - self.axis.lengths // 2
        low, high = self.axis.starts[middles.searchsorted([bases.start, bases.stop])].tolist()
        return low, high


def _batches(
    stream: AlignmentStream, contigs: Contigs, rules: Rules, survey: FileSurvey
) -> Generator[Batch, None, None]:
    """Fills the survey on the way. Of a sorted file, reads only what that and this shard need."""
    can_skip = stream.can_seek and stream.is_sorted and bool(np.all(np.diff(contigs.starts) > 0))
    make, records = BatchMaker(contigs, rules), 0
    batches = stream.scanned(make)
    while batch := next(batches, None):
        records += batch.tally[scan_kernels.RECORDS]
        if batch.is_damaged:
            raise DataError(stream.path, "the BAM record is damaged", f"record {records + 1:,}")
        survey.add(batch.fragments)
        yield batch
        if can_skip and batch.used and survey.is_full and not survey.is_closed:
            survey.close()
            if batch.place < rules.low and stream.skip_to(int(contigs.starts.searchsorted(rules.low))):
                batches = stream.scanned(make)
        if can_skip and batch.used and survey.is_closed and batch.place >= rules.high:
            return
    if len(stream.pending()):
        raise DataError(stream.path, CUT_SHORT, f"record {records + 1:,}")


def _contig_table(axis: Axis, contigs: Sequence[Contig]) -> Contigs:
    names = [np.frombuffer(contig.name.encode(errors="surrogateescape"), np.uint8) for contig in contigs]
    keys = np.array([key_of(name, 0, len(name)) for name in names], np.int64)
    lengths = np.array([contig.length for contig in contigs], np.int64)
    return Contigs(axis.starts_of(contigs), lengths, int(axis.starts[-1]), np.sort(keys), keys.argsort())
