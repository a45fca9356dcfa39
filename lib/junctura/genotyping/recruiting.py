"""One pass over a sample's reads hands each fragment to the loci whose markers it holds."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Flags, Ints
from junctura.dna import CODE_OF_LETTER
from junctura.formats.reads.batch import SEQUENCE_END, SEQUENCE_START, ReadBatch
from junctura.formats.reads.fitness import FitLengths
from junctura.formats.reads.mapped import Fits, Mapping, Stretches
from junctura.formats.reads.overlap import read_through
from junctura.formats.reads.sources import SampleReads
from junctura.genotyping.markers import NO_LOCUS, Markers, end_of_entries, list_kmers, look_up
from junctura.genotyping.records import HEADER_BYTES, write_record
from junctura.genotyping.thresholds import LEAST_MARKERS, LONGEST_READ, MARKER_LENGTH, SHORTEST_FRAGMENT
from junctura.runtime.bins import BINS, BinStore, Records, Run, empty_records, run_of
from junctura.runtime.jit import inlined, kernel
from junctura.runtime.progress import progress
from junctura.runtime.threads import ordered_map

FIT_LENGTHS = FitLengths(LONGEST_READ, SHORTEST_FRAGMENT, SHORTEST_FRAGMENT // 2)

_MOST_LOCI = 32  # for one fragment; windows overlap, but nowhere nearly as many as this
_ROOM_FOR_ONE = _MOST_LOCI * (HEADER_BYTES + 2 * LONGEST_READ + 8)  # bytes of one fragment's records


class _Tally(NamedTuple):
    """The loci of one fragment."""

    loci: Ints
    markers: Ints  # those that do not overlap, so that one difference from another place cannot make two
    anchors: Ints
    last_end: Ints  # of the last marker that was counted


class _Space(NamedTuple):
    hashes: Ints  # of one read
    ends: Ints
    lengths: Ints  # of each mate
    tally: _Tally


def bin_of(locus: int) -> int:
    return locus % BINS


def recruit(
    markers: Markers, mapping: Mapping, windows: Stretches, reads: SampleReads, sample: int, store: BinStore
) -> Counter[str]:
    """Mates must face each other. Returns the counts of FIT_LENGTHS."""

    def lacks_markers(fits: Fits) -> Flags:
        """Outside the windows of the loci, it takes a mismatch to make one."""
        return (fits.mismatches + fits.mismatches[fits.mates] < LEAST_MARKERS) & ~fits.in_either_mate(
            windows.touch(fits)
        )

    def sift(whole: ReadBatch) -> tuple[list[Run], Counter[str]]:
        batch, runs, done = mapping.without(whole, lacks_markers), [], 0
        hashes, ends = np.empty((2, LONGEST_READ + 1), np.int64)
        space = _Space(hashes, ends, np.empty(2, np.int64), _Tally(*np.empty((4, _MOST_LOCI), np.int64)))
        while done < len(batch.spans):
            room = len(batch.text) + _ROOM_FOR_ONE
            records = empty_records(room, room // HEADER_BYTES)
            done = _sift(markers, sample, batch.text, batch.spans, batch.follows_mate, done, space, records)
            runs.append(run_of(records))
        return runs, FIT_LENGTHS.count(whole)

    seen = Counter[str]()
    sifted = ordered_map(sift, reads.batches(pair_alignments=True), reads.resources.threads)
    for runs, counts in progress(sifted, "recruiting reads", unit="batches"):
        seen += counts
        for run in runs:
            store.add_run(run)
    return seen


@inlined
def _count_marker(tally: _Tally, listed: int, owner: int, end: int) -> int:
    """Returns the number of loci that are listed now."""
    place = 0
    while place < listed and tally.loci[place] != owner >> 1:
        place += 1
    if place == _MOST_LOCI:
        return listed
    if place == listed:
        tally.loci[place], tally.markers[place], tally.anchors[place], tally.last_end[place] = owner >> 1, 0, 0, 0
    tally.anchors[place] += owner & 1
    if end - MARKER_LENGTH >= tally.last_end[place]:
        tally.markers[place] += 1
        tally.last_end[place] = end
    return max(listed, place + 1)


@inlined
def _tally_markers(markers: Markers, text: Bytes, spans: Ints, space: _Space) -> int:
    listed = 0
    for mate in range(len(spans)):
        letters = text[spans[mate, SEQUENCE_START] : spans[mate, SEQUENCE_START] + space.lengths[mate]]
        kmers = list_kmers(letters, CODE_OF_LETTER, space.hashes, space.ends)
        for kmer in range(look_up(markers, space.hashes[:kmers], space.ends)):
            for entry in range(space.hashes[kmer], end_of_entries(markers, space.hashes[kmer])):
                if markers.owners[entry] != NO_LOCUS:
                    marker_end = mate * LONGEST_READ + space.ends[kmer]
                    listed = _count_marker(space.tally, listed, markers.owners[entry], marker_end)
    return listed


@kernel
def _sift(
    markers: Markers, sample: int, text: Bytes, spans: Ints, follows_mate: Flags, read: int, space: _Space, out: Records
) -> int:
    """From `read` on, while the records have room. Returns the read to go on with."""
    tally, lengths = space.tally, space.lengths
    while read < len(spans):
        if out.starts[out.filled[0]] + _ROOM_FOR_ONE > len(out.data):
            break
        mates = spans[read : read + 1 + (read + 1 < len(spans) and follows_mate[read + 1])]
        read += len(mates)
        lengths[1] = 0
        for mate in range(len(mates)):
            lengths[mate] = mates[mate, SEQUENCE_END] - mates[mate, SEQUENCE_START]
            lengths[mate] *= lengths[mate] <= LONGEST_READ
        is_cut = len(mates) == 1
        for place in range(_tally_markers(markers, text, mates, space)):
            if tally.markers[place] >= LEAST_MARKERS:
                if not is_cut:
                    first, second = mates[0, SEQUENCE_START], mates[1, SEQUENCE_START]
                    length = read_through(text, first, second, min(lengths[0], lengths[1]), MARKER_LENGTH)
                    if length:
                        lengths[0] = lengths[1] = length
                    is_cut = True
                locus, counts = tally.loci[place], tally.markers[place] << 16 | tally.anchors[place]
                write_record(out, locus % BINS, locus << 32 | sample, counts, text, mates, lengths)
    return read
