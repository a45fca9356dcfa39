"""From the files of one sample to its clones: scan, survey, then chain each pool's fragments."""

from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xxhash

from junctura.arrays import Ints
from junctura.clones import rows
from junctura.clones.axis import Axis
from junctura.clones.clone_file import SampleClones, in_genome_order
from junctura.clones.library import Library
from junctura.clones.reconstruction.chaining import ChainRule, chain, in_pool_order
from junctura.clones.reconstruction.file_start import FileStart
from junctura.clones.reconstruction.fragment_store import FragmentStore, new_fragment_store
from junctura.clones.reconstruction.pools import BARCODE_KINDS, has_one_pool_for_each_tag, looked_for
from junctura.clones.reconstruction.scanning import ScannedFile, Scanner
from junctura.clones.reconstruction.spill import BINS
from junctura.clones.reconstruction.survey import chain_rule, describe_library, share_of_pools_at_a_place
from junctura.clones.settings import ReconstructSettings
from junctura.clones.statistics import describe_clones
from junctura.errors import DataError
from junctura.formats.alignments.read_groups import (
    NamedSample,
    ReadGroup,
    groups_of,
    named_samples,
    pooling_warnings,
    read_groups_in,
    require_distinct,
)
from junctura.formats.alignments.stream import AlignmentStream, CramReference, open_alignments
from junctura.formats.container import GrowingArray
from junctura.formats.fingerprint import require_same_contigs, require_same_reference
from junctura.formats.reads.files import read_groups_of
from junctura.formats.reference import Reference
from junctura.formats.samples import DEFAULT_NAME, Sample
from junctura.runtime.cleanup import temporary_folder
from junctura.runtime.progress import progress
from junctura.runtime.resources import Resources
from junctura.runtime.shards import Shard
from junctura.runtime.threads import ordered_map, split_range

_MOST_POOLS_AT_A_PLACE = 0.75  # as a share; lanes of one library come near 1, and true pools near 0
_ROWS_AT_ONCE = 1 << 16  # a small sample's bins are sorted several at a time
_MOST_OPEN_FILES = 24  # each takes up to six descriptors, and the usual limit is 256


@dataclass
class Reconstructor:
    """Reconstructs samples one after another, on the contigs of the first file."""

    settings: ReconstructSettings
    resources: Resources
    reference: Reference | None
    shard: Shard
    stack: ExitStack  # holds the scratch files that results are mapped from
    first_path: Path

    def __post_init__(self) -> None:
        """The first file gives the contigs. It stays open, since it may be a pipe."""
        folder = self.stack.enter_context(temporary_folder(self.resources.scratch_folder()))
        self._cram = CramReference(self.reference, folder) if self.reference else None
        self._read_groups: dict[Path, list[ReadGroup]] = {}
        self._first_is_unread = True
        self._first_open = self.stack.enter_context(ExitStack())
        self._first = self._first_open.enter_context(open_alignments(self.first_path, self._cram, self.resources))
        if not self._first.contigs:
            raise DataError(self.first_path, "the reads are not aligned: the header names no contig")
        if len({contig.name for contig in self._first.contigs}) < len(self._first.contigs):
            raise DataError(self.first_path, "the header names a contig twice")
        self.axis = Axis(self._first.contigs)
        if self.reference:
            require_same_reference(self.first_path, self.axis.contigs, self.reference.path, self.reference.listed)

    def samples_in(self, samples: Sequence[Sample]) -> list[NamedSample]:
        """A file with several SM tags may give several."""
        self._read_groups = {path: self._groups_in(path) for sample in samples for path in sample.files}
        named = named_samples([self._kept_whole(sample) for sample in samples], self._read_groups)
        require_distinct((sample.name, part) for sample in named for part in sample.parts)
        return named

    def reconstruct(self, sample: NamedSample) -> tuple[SampleClones, dict[str, Any]]:
        """Adds to the sample's warnings."""
        groups = [groups_of(part, self._read_groups[part.path]) for part in sample.parts]
        with new_fragment_store(self.axis, self.resources) as store:
            files = self._scan(Scanner(self.axis, sample.parts, groups, self.settings, self.shard, store))
            counts: Counter[str] = Counter()
            for file in files:
                counts.update(file.counts)
            kinds = sorted({file.pools.kind for file in files if file.has_reads} or {files[0].pools.kind})
            survey = in_pool_order(np.concatenate([file.survey for file in files]))
            library = describe_library(survey, kinds[0] in BARCODE_KINDS, self.settings)
            self._require_pools(files, survey, library)
            digest = xxhash.xxh3_64_hexdigest(survey.data)
            result = SampleClones(sample.name, library, digest, *self._gather(store, library))
        sample.warnings += [warning for file in files for warning in file.warnings]
        if kinds[0] in BARCODE_KINDS or not has_one_pool_for_each_tag([group for own in groups for group in own]):
            sample.warnings += pooling_warnings(sample, self._read_groups)
        description = {"name": sample.name, "pool_kinds": kinds, "counts": dict(counts)}
        return result, description | describe_clones(result)

    def _groups_in(self, path: Path) -> list[ReadGroup]:
        """Of the pipes, only the first can be looked into beforehand."""
        if path == self.first_path:
            return read_groups_in(self._first.header)
        return read_groups_of(path, self.resources) if path.is_file() else []

    def _kept_whole(self, sample: Sample) -> Sample:
        """Gives a name to an unnamed sample whose SM tags name its pools, so that it is not divided by them."""
        groups = [group for path in sample.files for group in self._read_groups[path]]
        if (
            sample.name is not None
            or len({group.sample for group in groups}) < 2
            or not has_one_pool_for_each_tag(groups)
        ):
            return sample
        finder = FileStart(self._first, self.axis, self.settings).pool_finder()
        has_barcodes = (self.settings.pools or finder.barcode_kind(len(sample.files))) in BARCODE_KINDS
        return sample if has_barcodes else replace(sample, name=DEFAULT_NAME)

    def _scan(self, scanner: Scanner) -> list[ScannedFile]:
        """Many files are read side by side. A few are read in turn, each on all threads."""
        threads = self.resources.threads
        side_by_side = min(threads, _MOST_OPEN_FILES) if scanner.files >= 4 * threads else 1
        resources = replace(self.resources, threads=max(threads // side_by_side, 1))

        def scan(index: int) -> ScannedFile:
            path = scanner.parts[index].path
            is_open = path == self.first_path and self._first_is_unread
            with self._first_open if is_open else ExitStack() as stack:
                stream: AlignmentStream = self._first
                if is_open:
                    self._first_is_unread = False
                else:
                    stream = stack.enter_context(open_alignments(path, self._cram, resources))
                    require_same_contigs(path, stream.contigs, self.first_path, self.axis.contigs)
                return scanner.scan(index, stream, shows_progress=side_by_side == 1)

        scanned = ordered_map(scan, range(scanner.files), side_by_side)
        return list(progress(scanned, "reading pools", scanner.files, "files") if side_by_side > 1 else scanned)

    def _require_pools(self, files: Sequence[ScannedFile], survey: Ints, library: Library) -> None:
        filled = [file for file in files if file.has_reads]
        barcoded = [file for file in filled if file.pools.kind in BARCODE_KINDS]
        for file in filled:
            lacks_names = self.settings.pools and self.shard.count == 1 and not file.counts["fragments"]
            if lacks_names or (barcoded and file.pools.kind not in BARCODE_KINDS):
                cause = f"it has no pools and no barcodes; looked for {looked_for(self.settings)}"
                raise DataError(file.path, cause if lacks_names else f"it has no barcodes, but {barcoded[0].path} has")
        if self.settings.pools or barcoded or not filled:
            return
        if share_of_pools_at_a_place(survey, library) > _MOST_POOLS_AT_A_PLACE:
            what = "files" if filled[0].pools.kind == "file" else "read groups"
            cause = f"it has no pools and no barcodes: its {what} all cover the same places, as lanes of one library do"
            raise DataError(filled[0].path, f"{cause}; looked for {looked_for(self.settings)}")

    def _gather(self, store: FragmentStore, library: Library) -> tuple[Ints, Ints, Ints, Ints, Any]:
        """The arrays of SampleClones."""
        store.finish()
        read_ends = GrowingArray(np.int64, self.stack.enter_context(self.resources.scratch_file()))
        clones, keys, names = [], [], []
        parts = split_range(range(BINS), max(BINS * _ROWS_AT_ONCE // max(store.fragments.row_count(), 1), 1))
        bins = ordered_map(partial(_sort_bins, store, chain_rule(library)), parts, self.resources.threads)
        for bin_clones, bin_read_ends, bin_keys, bin_names in progress(bins, "chaining fragments", len(parts)):
            clones.append(bin_clones)
            read_ends.append(bin_read_ends.ravel())
            keys.append(bin_keys)
            names.append(bin_names)
        return (
            in_genome_order(np.concatenate(clones)),
            read_ends.mapped().reshape(-1, rows.READ_END_COLUMNS),
            store.tile_rows(),
            np.concatenate(keys),
            np.concatenate(names),
        )


def _sort_bins(store: FragmentStore, rule: ChainRule, bins: range) -> tuple[Ints, Ints, Ints, Any]:
    """Their clones, read ends, pool keys and pool names."""
    fragments = in_pool_order(store.fragments.rows_in(bins))
    named = store.names.rows_in(bins)
    keys, firsts = np.unique(named[:, 0], return_index=True)
    is_used = np.isin(keys, fragments[np.flatnonzero(np.diff(fragments[:, 0], prepend=rows.NO_POOL)), 0])
    names = named[firsts[is_used], 1:].copy().view(f"S{rows.NAME_BYTES}").ravel()
    names = names.astype(f"S{np.strings.str_len(names).max(initial=1)}")
    return np.column_stack(chain(fragments, rule)), in_pool_order(store.read_ends.rows_in(bins)), keys[is_used], names
