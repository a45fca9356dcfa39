"""The fragments of one locus in one sample: each once, in an order that their content alone decides."""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Flags, Ints
from junctura.genotyping import thresholds
from junctura.genotyping.records import ANCHORS, DOUBTFUL, FIRST_LENGTH, MARKERS, SECOND_LENGTH, START
from junctura.runtime.intrinsics import signed, unsigned
from junctura.runtime.jit import inlined, kernel

_KEY_BASES = 16  # of a read's start, by which its copies are found


class Fragments(NamedTuple):
    """Each read is held on both strands. *Oriented read* 4f + 2m + s is mate m of fragment f, reversed if s is 1.

    So `read ^ 3` is the mate, on the strand on which it lies in the same fragment. A missing mate is empty.
    """

    codes: Bytes  # with DOUBTFUL added to a base of low quality
    starts: Ints  # of each oriented read in `codes`, then the end
    markers: Ints  # of each fragment: how many separate markers of the locus it holds
    is_anchored: Flags  # one of them is in the reference, so the fragment comes from this place

    @property
    def size(self) -> int:
        return len(self.markers)


@inlined
def span_of(fragments: Fragments, read: int) -> slice:
    return slice(fragments.starts[read], fragments.starts[read + 1])


@inlined
def read_length(fragments: Fragments, read: int) -> int:
    return fragments.starts[read + 1] - fragments.starts[read]


def chosen(fragments: Fragments, is_chosen: Flags) -> Fragments:
    lengths = np.diff(fragments.starts).reshape(-1, 4)
    codes = fragments.codes[is_chosen.repeat(lengths.sum(axis=1))]
    starts = np.concatenate([[0], lengths[is_chosen].cumsum()])
    return Fragments(codes, starts, fragments.markers[is_chosen], fragments.is_anchored[is_chosen])


def distinct(data: Bytes, rows: Ints) -> Ints:
    """The rows of records.py, less the copies that PCR or the flow cell made."""
    keys = np.empty((len(rows), 2), np.int64)
    _read_keys(data, rows, keys)
    is_copy = np.zeros(len(rows), bool)
    _mark_copies(data, rows, keys.ravel(), keys.ravel().argsort(kind="stable"), is_copy)
    return rows[~is_copy]


def fragments_in(data: Bytes, rows: Ints) -> Fragments:
    lengths = rows[:, [FIRST_LENGTH, FIRST_LENGTH, SECOND_LENGTH, SECOND_LENGTH]].ravel()
    starts = np.concatenate([[0], lengths.cumsum()])
    fragments = Fragments(np.empty(starts[-1], np.uint8), starts, rows[:, MARKERS].copy(), rows[:, ANCHORS] > 0)
    _copy_both_strands(data, rows, fragments)
    return fragments


@inlined
def _mate(rows: Ints, read: int) -> slice:
    """`read` is 2 * row + mate."""
    row = rows[read >> 1]
    start = row[START] + (read & 1) * row[FIRST_LENGTH]
    return slice(start, start + row[FIRST_LENGTH + (read & 1)])


@kernel
def _read_keys(data: Bytes, rows: Ints, keys: Ints) -> None:
    for read in range(2 * len(rows)):
        key = 0
        for code in data[_mate(rows, read)][:_KEY_BASES]:
            key = key << 2 | code & 3
        keys[read >> 1, read & 1] = key if len(data[_mate(rows, read)]) else -1 - read


@inlined
def _are_copies(one: Bytes, other: Bytes) -> bool:
    differences, shared = 0, min(len(one), len(other))
    for offset in range(shared):
        differences += one[offset] != other[offset] and not (one[offset] | other[offset]) & DOUBTFUL
    return differences <= thresholds.COPY_DIFFERENCES * shared and (shared > 0 or len(one) == len(other))


@kernel
def _mark_copies(data: Bytes, rows: Ints, keys: Ints, order: Ints, is_copy: Flags) -> None:
    """Copies have the same two ends. An error may spoil the key of one mate, but seldom those of both."""
    first = 0
    for place in range(len(order)):
        read = order[place]
        first = first if keys[read] == keys[order[first]] else place
        for other in order[first:place]:
            if is_copy[read >> 1]:
                break
            is_copy[read >> 1] = (
                other >> 1 != read >> 1
                and not is_copy[other >> 1]
                and _are_copies(data[_mate(rows, read ^ 1)], data[_mate(rows, other ^ 1)])
                and _are_copies(data[_mate(rows, read)], data[_mate(rows, other)])
            )


@kernel
def _copy_both_strands(data: Bytes, rows: Ints, fragments: Fragments) -> None:
    for read in range(2 * len(rows)):
        codes = data[_mate(rows, read)]
        forward, reverse = (
            fragments.codes[span_of(fragments, 2 * read)],
            fragments.codes[span_of(fragments, 2 * read + 1)],
        )
        for offset in range(len(codes)):
            forward[unsigned(offset)] = codes[unsigned(offset)]
            reverse[unsigned(len(codes) - 1 - offset)] = signed(codes[unsigned(offset)]) ^ 3
