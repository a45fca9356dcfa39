"""Reads each sample once, on all threads, and collects the evidence."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from junctura.arrays import Flags
from junctura.fmindex.index import IndexFile
from junctura.fmindex.shortcuts import Shortcuts, shortcuts_for
from junctura.formats.reads.batch import BATCH_BYTES, ReadBatch
from junctura.formats.reads.libraries import facing_inward, fragment_limit
from junctura.formats.reads.mapped import Mapping
from junctura.formats.reads.slices import Slice
from junctura.formats.reads.sources import SampleReads
from junctura.microinversions.depth import Depth
from junctura.microinversions.evidence import ReadEvidence, SampleEvidence, in_order
from junctura.microinversions.mapped import hints_for
from junctura.microinversions.matching import COUNTS, Matched, match_batch
from junctura.microinversions.outcomes import rules_from
from junctura.microinversions.seams import SeamMatcher, Seams
from junctura.microinversions.settings import MatchSettings
from junctura.runtime.progress import progress
from junctura.runtime.shards import WHOLE, Shard
from junctura.runtime.threads import ordered_map

_MEMORY_PER_BATCH_BYTE = 10  # for each thread: two batches in hand, and the tables of one
_SMALLEST_BATCH = 1 << 16  # bytes; smaller batches would spend their time in Python


def collect_evidence(
    index: IndexFile, samples: Sequence[SampleReads], settings: MatchSettings, shard: Shard
) -> ReadEvidence:
    shortcuts = shortcuts_for(index.index.bwt, settings.anchor_length)
    seams = Seams.of(index.reference, settings)
    scanned = [_scan_sample(index, shortcuts, seams, reads, settings, shard) for reads in samples]
    return ReadEvidence(index.checksum, settings, shard, scanned)


def _scan_sample(
    index: IndexFile,
    shortcuts: Shortcuts,
    seams: Seams | None,
    reads: SampleReads,
    settings: MatchSettings,
    shard: Shard,
) -> SampleEvidence:
    # A mate is sought on either side and either strand, so only the length of the fragments matters.
    max_fragment = fragment_limit([facing_inward(replace(reads, warnings=[]), index.reference)], settings.max_fragment)
    rules, fragments = rules_from(replace(settings, max_fragment=max_fragment)), 0
    at_seams = SeamMatcher(seams, rules) if seams else None
    affordable = reads.resources.memory // (_MEMORY_PER_BATCH_BYTE * reads.resources.threads)
    batch_bytes = min(max(affordable, _SMALLEST_BATCH), BATCH_BYTES)

    mapping = Mapping(index.reference)

    def batches() -> Iterator[tuple[ReadBatch, Flags]]:
        """Of a sorted file, a shard reads a slice. Other fragments are dealt out in turn, so mates stay together."""
        nonlocal fragments
        for lane in reads.groups:
            is_sliced = shard != WHOLE and lane[0].can_be_sliced
            own = (replace(lane[0], slice=Slice(shard.index - 1, shard.index, shard.count)),) if is_sliced else lane
            for batch in replace(reads, groups=[own]).batches(batch_bytes, with_qualities=False):
                numbers = fragments + np.cumsum(~batch.follows_mate) * (not is_sliced)
                fragments = int(numbers.max(initial=fragments))
                yield batch, ((numbers - 1) % shard.count == shard.index - 1) | is_sliced
            fragments += lane[0].source.stat().st_size if is_sliced else 0
            if is_sliced or shard.index == 1:  # or else every shard has left out the same reads
                counts.update(dict.fromkeys(("reads", "rejected_reads"), reads.flagged[lane[0].path]))

    def work(item: tuple[ReadBatch, Flags]) -> Matched:
        batch, in_shard = item
        matched = match_batch(index.index, shortcuts, batch, hints_for(batch, mapping), in_shard, rules)
        return at_seams.added_to(matched, batch, in_shard) if at_seams else matched

    depth, counts = Depth.for_text(seams.end if seams else index.index.bwt.rows), Counter(dict.fromkeys(COUNTS, 0))
    hits, names = [], []
    for matched in progress(ordered_map(work, batches(), reads.resources.threads), reads.name, unit="batches"):
        depth.add_reads(matched.plain_starts, matched.plain_ends)
        counts.update(matched.counts)
        hits.append(matched.hits)
        names.append(matched.names)
    return SampleEvidence(reads.name, fragments, counts, *in_order(hits, names), depth)
