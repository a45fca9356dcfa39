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
from junctura.clones.reconstruction.file_start import FileStart
from junctura.clones.reconstruction.fragment_store import FragmentStore
from junctura.clones.reconstruction.libraries import Libraries
from junctura.clones.reconstruction.pools import Pools
from junctura.clones.reconstruction.read_end_kernels import Contigs
from junctura.clones.reconstruction.scan_kernels import Rules
from junctura.clones.reconstruction.survey import FileSurvey
from junctura.clones.settings import ReconstructSettings
from junctura.errors import DataError
from junctura.formats.alignments.keys import key_of_name, name_table
from junctura.formats.alignments.read_groups import Part, ReadGroup, groups_of, read_groups_in
from junctura.formats.alignments.stream import AlignmentStream
from junctura.formats.streams import CUT_SHORT
from junctura.runtime.progress import progress
from junctura.runtime.shards import Shard


@dataclass(frozen=True)
class ScannedFile:
    path: Path
    pools: Pools
    has_reads: bool
    counts: Counter[str]
    survey: Ints  # fragments
    warnings: list[str]


@dataclass(frozen=True)
class Scanner:
    """Reads the files of one sample. Files that are pools are dealt out to the shards; other files by contig."""

    axis: Axis
    parts: Sequence[Part]
    read_groups: Sequence[Sequence[ReadGroup]]  # the sample's, in each file whose header could be read beforehand
    settings: ReconstructSettings
    shard: Shard
    store: FragmentStore

    @property
    def files(self) -> int:
        return len(self.parts)

    def scan(self, index: int, stream: AlignmentStream, shows_progress: bool) -> ScannedFile:
        start, part, groups = (
            FileStart(stream, self.axis, self.settings),
            self.parts[index],
            read_groups_in(stream.header),
        )
        pools = start.pool_finder().choose(groups_of(part, groups), self.read_groups)
        reading, warnings = Libraries(part, groups, start.count_pairs).measure()
        contigs, has_reads = start.contigs, start.attempt(pools.rule).fragments > 0
        library_keys = name_table({group: key_of_name(library) for group, library in pools.libraries.items()})
        limits = self.settings.min_mapq, self.settings.max_edits
        rules = Rules(pools.rule, library_keys, reading, *limits, *self._share(index, pools))
        if rules.low < rules.high:
            self._name_pools(pools)

        survey, tally = FileSurvey(index, self.files), np.zeros(scan_kernels.TALLIES, np.int64)
        with closing(_batches(stream, contigs, rules, survey)) as batches:
            for batch in progress(batches, "reading alignments", unit="chunks") if shows_progress else batches:
                self.store.add(batch, rules.low, rules.high)
                tally += batch.tally

        counts = Counter(dict(zip(scan_kernels.COUNTS, tally.tolist(), strict=False)))
        counts["fragments"] = int(tally[scan_kernels.POOLED])
        counts["fragments_without_pool"] = int(tally[scan_kernels.POOLLESS])
        return ScannedFile(stream.path, pools, has_reads, counts, survey.fragments(), warnings)

    def _name_pools(self, pools: Pools) -> None:
        """Those whose names are in no record."""
        keys = {library: key_of_name(library) for library in pools.libraries.values()}
        for name, key in (keys | ({pools.file_name: pools.rule.file_key} if pools.file_name else {})).items():
            padded = name.encode(errors="replace")[: rows.NAME_BYTES].ljust(rows.NAME_BYTES, b"\0")
            self.store.add_names(np.r_[key, np.frombuffer(padded, np.int64)][None])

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
