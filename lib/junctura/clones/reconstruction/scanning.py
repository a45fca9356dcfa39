"""Reads one sample's files once, and sorts what they hold into scratch files."""

import threading
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from junctura.arrays import Ints
from junctura.clones import rows
from junctura.clones.axis import Axis
from junctura.clones.reconstruction import scan_kernels
from junctura.clones.reconstruction.pool_kernels import PoolRule, key_of
from junctura.clones.reconstruction.pools import HEAD_BYTES, Pools, Trial, choose_pools
from junctura.clones.reconstruction.read_end_kernels import Contigs
from junctura.clones.reconstruction.scan_kernels import FRAGMENTS, NAMES, READ_ENDS, Rules, Tables, scan_records
from junctura.clones.reconstruction.spill import Spill
from junctura.clones.reconstruction.survey import FileSurvey
from junctura.clones.settings import ReconstructSettings
from junctura.errors import DataError
from junctura.formats.alignments.stream import AlignmentStream
from junctura.formats.fingerprint import Contig
from junctura.formats.samples import names_in_header
from junctura.formats.streams import CUT_SHORT
from junctura.runtime.progress import progress
from junctura.runtime.resources import Resources
from junctura.runtime.shards import Shard

TABLE_ROWS = 1 << 16
_NAME_SLOTS = 1 << 20
_LARGEST_BLOCK = 8 << 20


@dataclass(frozen=True)
class Harvest:
    """What the threads that read a sample's files fill together."""

    fragments: Spill
    read_ends: Spill
    names: Spill
    tiles: Ints  # two rows: all fragments that start in each tile, and the ambiguous ones
    lock: threading.Lock = field(default_factory=threading.Lock)


@contextmanager
def new_harvest(axis: Axis, resources: Resources) -> Iterator[Harvest]:
    block = min(resources.memory // 32, _LARGEST_BLOCK)
    with resources.scratch_file() as fragments, resources.scratch_file() as ends, resources.scratch_file() as names:
        yield Harvest(
            Spill(rows.FRAGMENT_COLUMNS, fragments, block),
            Spill(rows.READ_END_COLUMNS, ends, block),
            Spill(rows.NAME_COLUMNS, names, block),
            np.zeros((2, axis.tile_count), np.int64),
        )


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
    harvest: Harvest

    def scan(self, index: int, stream: AlignmentStream, shows_progress: bool) -> ScannedFile:
        contigs = _contig_table(self.axis, stream.contigs)
        pools = choose_pools(stream, self.files, self.settings, lambda rule: self._attempt(stream, contigs, rule))
        has_reads = self._attempt(stream, contigs, pools.rule).fragments > 0
        rules = self._rules(pools.rule, *self._share(index, pools))
        tables = _new_tables(_NAME_SLOTS)
        survey = FileSurvey(index, self.files)
        if pools.file_name and rules.low < rules.high:
            name = pools.file_name.encode(errors="replace")[: rows.NAME_BYTES].ljust(rows.NAME_BYTES, b"\0")
            self.harvest.names.add(np.r_[pools.rule.file_key, np.frombuffer(name, np.int64)][None])

        can_skip = stream.can_seek and stream.is_sorted and bool(np.all(np.diff(contigs.starts) > 0))
        places = self._read(stream, contigs, rules, tables, survey)
        for place in progress(places, "reading alignments", unit="chunks") if shows_progress else places:
            if can_skip and survey.is_full and not survey.is_closed:
                survey.close()
                if place < rules.low:
                    stream.skip_to(int(contigs.starts.searchsorted(rules.low)))
            if can_skip and survey.is_closed and place >= rules.high:
                break
        self._empty(tables, rules, survey)

        counts = Counter(dict(zip(scan_kernels.COUNTS, tables.tally.tolist(), strict=False)))
        counts["fragments"] = int(tables.tally[scan_kernels.POOLED])
        counts["fragments_without_pool"] = int(tables.tally[scan_kernels.POOLLESS])
        return ScannedFile(stream.path, pools, names_in_header(stream.header), has_reads, counts, survey.fragments())

    def _read(
        self, stream: AlignmentStream, contigs: Contigs, rules: Rules, tables: Tables, survey: FileSurvey
    ) -> Iterator[int]:
        """Yields the start of the contig that it has come to, after each chunk."""
        while True:
            used, outcome, place = scan_records(stream.pending(), contigs, rules, tables)
            stream.use(used)
            if outcome == scan_kernels.IS_FULL:
                self._empty(tables, rules, survey)
            elif outcome == scan_kernels.IS_DAMAGED or not stream.read_more():
                break
            if used:
                yield place
        if len(stream.pending()):
            cause = "the BAM record is damaged" if outcome == scan_kernels.IS_DAMAGED else CUT_SHORT
            raise DataError(stream.path, cause, f"record {tables.tally[scan_kernels.RECORDS] + 1:,}")

    def _empty(self, tables: Tables, rules: Rules, survey: FileSurvey) -> None:
        fragments = tables.fragments[: tables.filled[FRAGMENTS]]
        survey.add(fragments)
        starts = fragments[:, 1] >> rows.START_SHIFT
        is_ours = (rules.low <= starts) & (starts < rules.high)
        fragments, tiles = fragments.compress(is_ours, axis=0), self.axis.tiles_at(starts[is_ours])
        self.harvest.fragments.add(fragments)
        self.harvest.read_ends.add(tables.read_ends[: tables.filled[READ_ENDS]].copy())
        self.harvest.names.add(tables.names[: tables.filled[NAMES]].copy())
        with self.harvest.lock:
            np.add.at(self.harvest.tiles[0], tiles, 1)
            np.add.at(self.harvest.tiles[1], tiles[fragments[:, 1] & rows.IS_AMBIGUOUS != 0], 1)
        tables.filled[:] = 0

    def _attempt(self, stream: AlignmentStream, contigs: Contigs, rule: PoolRule) -> Trial:
        tables = _new_tables(1)
        scan_records(stream.pending(HEAD_BYTES)[:HEAD_BYTES], contigs, self._rules(rule, 0, contigs.end), tables)
        fragments = tables.tally[scan_kernels.POOLED] + tables.tally[scan_kernels.POOLLESS]
        example = tables.names[: min(tables.filled[NAMES], 1), 1:].tobytes()
        return Trial(int(fragments), int(tables.tally[scan_kernels.NAMED]), example)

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


def _new_tables(name_slots: int) -> Tables:
    shapes = rows.FRAGMENT_COLUMNS, rows.READ_END_COLUMNS, rows.NAME_COLUMNS
    fragments, read_ends, names = (np.empty((TABLE_ROWS, columns), np.int64) for columns in shapes)
    filled, named, tally = (np.zeros(size, np.int64) for size in (3, name_slots, scan_kernels.TALLIES))
    return Tables(fragments, read_ends, names, filled, named, tally)


def _contig_table(axis: Axis, contigs: Sequence[Contig]) -> Contigs:
    names = [np.frombuffer(contig.name.encode(errors="surrogateescape"), np.uint8) for contig in contigs]
    keys = np.array([key_of(name, 0, len(name)) for name in names], np.int64)
    lengths = np.array([contig.length for contig in contigs], np.int64)
    return Contigs(axis.starts_of(contigs), lengths, int(axis.starts[-1]), np.sort(keys), keys.argsort())
