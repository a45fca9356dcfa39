"""Locates every k-mer of a sequence. It follows the unitigs and their links, and looks a k-mer up only after a miss.

In a repeat, a unitig ends every few bases, and the way to the next leads through four arrays that no cache holds. So
the sequence is cut into *lanes*, which take turns. In its turn a lane reads what it asked for in the last, and asks
for what it needs next.

    a step      prefetch_step ... -> STEP ---------+--> along the unitig, and to the next step
    a look-up   SEEK -> BUCKET -> PLACES -> MATCH -+--> absent, and to the next look-up
                          ^---------'  once more if the bucket is crowded
"""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.dna import UNKNOWN
from junctura.graph.hashing import kmer_hash
from junctura.graph.lookup import bucket_in, is_crowded, match_in, minimizer
from junctura.graph.narrow import number_at, prefetch_number
from junctura.graph.segments import (
    BLOCK_BASES,
    NO_SEGMENT,
    STEP_STAGES,
    Topology,
    kmer_rank,
    kmers_in,
    prefetch_step,
    rank_step,
    step,
    text_base,
    text_span,
)
from junctura.runtime.intrinsics import prefetch, unsigned
from junctura.runtime.jit import inlined, kernel

_LANES, _SHORTEST_LANE = 16, 64  # for speed alone
_STEP, _SEEK, _BUCKET, _PLACES, _MATCH = range(STEP_STAGES, STEP_STAGES + 5)
# A lane's columns. NEXT is its first k-mer that is still open. SEGMENT is that of the k-mer before, in a step.
_STAGE, _NEXT, _STOP, _SEGMENT, _NEXT_LOOKUP, _KNOWN_TO, _IN_BUCKET, _IS_CROWDED, _SHIFT, _REVERSE_SHIFT = range(10)
_COLUMNS = 10


class Trace(NamedTuple):
    """Where each k-mer of a sequence lies. An absent one has NO_SEGMENT and rank -1."""

    segments: Ints
    offsets: Ints
    ranks: Ints

    def nodes(self) -> Ints:
        """A number for each k-mer that tells its strands apart: `node ^ 1` is the reverse. Negative if absent."""
        return 2 * self.ranks + (self.segments & 1)


def trace(graph: Topology, codes: Bytes, stride: int) -> Trace:
    """A `stride` above 1 looks up only so many of the k-mers after a miss, and may overlook the first few."""
    found = Trace(*np.empty((3, max(len(codes) - graph.k + 1, 0)), np.int64))
    _trace(graph, codes, stride, np.zeros((min(len(codes) // _SHORTEST_LANE + 1, _LANES), _COLUMNS), np.int64), found)
    return found


@inlined
def _cut_into_lanes(codes: Bytes, kmers: int, stride: int, lanes: Ints) -> None:
    """With a stride, only after an unknown base, so that what a read gets does not depend on the reads beside it."""
    stop = 0
    for number, lane in enumerate(lanes):
        lane[_STAGE], lane[_NEXT], stop = _SEEK, stop, max(kmers * (number + 1) // len(lanes), stop)
        while stride > 1 and 0 < stop < kmers and codes[stop - 1] != UNKNOWN:
            stop += 1
        lane[_STOP] = stop


@inlined
def _pass_over(lane: Ints, found: Trace) -> None:
    absent = unsigned(lane[_NEXT])
    found.segments[absent], found.offsets[absent], found.ranks[absent] = NO_SEGMENT, 0, -1
    lane[_STAGE], lane[_NEXT] = _SEEK, lane[_NEXT] + 1


@inlined
def _run_along(graph: Topology, codes: Bytes, segment: int, offset: int, lane: Ints, found: Trace) -> None:
    """Writes the lane's next k-mer, and those that follow it on its segment."""
    (start, end), first, sign = text_span(graph, segment), lane[_NEXT], rank_step(segment)
    position, complement = (end - graph.k - offset, 3) if segment & 1 else (start + offset + graph.k - 1, 0)
    rank, left, run = kmer_rank(graph, segment, offset), kmers_in(graph, segment) - offset, 1
    most = min(left, lane[_STOP] - first)
    while run < most and text_base(graph, position + run * sign) ^ complement == codes[first + graph.k - 1 + run]:
        run += 1
    for ahead in range(run):
        at = unsigned(first + ahead)
        found.segments[at], found.offsets[at], found.ranks[at] = segment, offset + ahead, rank + ahead * sign
    lane[_STAGE], lane[_NEXT], lane[_SEGMENT] = 0, first + run, segment
    if run < most:
        _pass_over(lane, found)


@inlined
def _step_on(graph: Topology, codes: Bytes, lane: Ints, found: Trace) -> None:
    segment, code = lane[_SEGMENT], codes[lane[_NEXT] + graph.k - 1]
    if lane[_STAGE] < _STEP:
        prefetch_step(graph, segment, code, lane[_STAGE])
        lane[_STAGE] += 1
        return
    following, _ = step(graph, segment, kmers_in(graph, segment) - 1, code)
    if following == NO_SEGMENT:
        _pass_over(lane, found)
    else:
        _run_along(graph, codes, following, 0, lane, found)


@inlined
def _seek(graph: Topology, codes: Bytes, lane: Ints, found: Trace) -> None:
    """Goes on to the next k-mer that is to be looked up."""
    while lane[_NEXT] < lane[_STOP]:
        for base in range(max(lane[_KNOWN_TO], lane[_NEXT]), lane[_NEXT] + graph.k):
            if codes[unsigned(base)] == UNKNOWN:
                lane[_NEXT_LOOKUP] = base + 1
        lane[_KNOWN_TO] = lane[_NEXT] + graph.k
        if lane[_NEXT] >= lane[_NEXT_LOOKUP]:
            least, (lane[_SHIFT], lane[_REVERSE_SHIFT]) = minimizer(graph, codes, lane[_NEXT])
            lane[_STAGE], lane[_IN_BUCKET], lane[_IS_CROWDED] = _BUCKET, bucket_in(graph.bucket_starts, least), False
            prefetch_number(graph.bucket_starts, lane[_IN_BUCKET])
            return
        _pass_over(lane, found)


@inlined
def _look_up(graph: Topology, codes: Bytes, stride: int, lane: Ints, found: Trace) -> None:
    stage, bucket, shifts = lane[_STAGE], lane[_IN_BUCKET], (lane[_SHIFT], lane[_REVERSE_SHIFT])
    starts = graph.crowded_starts if lane[_IS_CROWDED] else graph.bucket_starts
    positions = graph.crowded_positions if lane[_IS_CROWDED] else graph.positions
    lane[_STAGE] += 1
    if stage == _BUCKET:
        prefetch_number(positions, number_at(starts, bucket))
    elif stage == _PLACES and not lane[_IS_CROWDED] and is_crowded(graph, bucket):
        lane[_IN_BUCKET] = bucket_in(graph.crowded_starts, kmer_hash(codes, lane[_NEXT], graph.k))
        lane[_STAGE], lane[_IS_CROWDED], lane[_SHIFT], lane[_REVERSE_SHIFT] = _BUCKET, True, 0, 0
        prefetch_number(graph.crowded_starts, lane[_IN_BUCKET])
    elif stage == _PLACES:
        for entry in range(number_at(starts, bucket), number_at(starts, bucket + 1)):
            prefetch(graph.text, number_at(positions, entry) >> 2)
            prefetch_number(graph.block_unitigs, number_at(positions, entry) // BLOCK_BASES)
    else:
        segment, offset = match_in(graph, starts, positions, bucket, shifts, codes[lane[_NEXT] :])
        if segment == NO_SEGMENT:
            lane[_NEXT_LOOKUP] = lane[_NEXT] + stride
            _pass_over(lane, found)
        else:
            _run_along(graph, codes, segment, offset, lane, found)


@kernel
def _trace(graph: Topology, codes: Bytes, stride: int, lanes: Ints, found: Trace) -> None:
    _cut_into_lanes(codes, len(found.ranks), stride, lanes)
    is_done = False
    while not is_done:
        is_done = True
        for lane in lanes:
            if lane[_NEXT] < lane[_STOP]:
                is_done = False
                if lane[_STAGE] < _SEEK:
                    _step_on(graph, codes, lane, found)
                elif lane[_STAGE] > _SEEK:
                    _look_up(graph, codes, stride, lane, found)
                if lane[_STAGE] == _SEEK:
                    _seek(graph, codes, lane, found)
