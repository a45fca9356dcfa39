"""Lays the unitigs end to end, in the order of their tags, which nothing but their sequences decides."""

from collections.abc import Callable
from typing import BinaryIO

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Ints
from junctura.formats.container import GrowingArray
from junctura.graph.building.fragments import (
    HEADER_BYTES,
    Shape,
    abundances_start,
    fragment_starts,
    headers_at,
    kmers_at,
)
from junctura.graph.narrow import NarrowWriter
from junctura.graph.segments import BLOCK_BASES
from junctura.runtime.bins import BinStore
from junctura.runtime.intrinsics import copy_bytes
from junctura.runtime.jit import kernel


def lay_out(
    unitigs: BinStore, shape: Shape, bytes_at_once: int, scratch: Callable[[], BinaryIO]
) -> dict[str, GrowingArray]:
    """The arrays `text`, `starts`, `block_unitigs` and `abundances` of a Topology."""
    text, abundances = GrowingArray(np.uint8, scratch()), GrowingArray(np.uint8, scratch(), (shape.samples,))
    size = int(unitigs.sizes.sum())
    starts = NarrowWriter(size, scratch())
    block_unitigs = NarrowWriter(size // shape.smallest_fragment(), scratch())
    unpacked, bases_done, unitigs_done = np.empty(0, np.uint8), 0, 0
    for bins in unitigs.ranges(bytes_at_once):
        codes, rows, lengths = _in_order(unitigs.read(bins), shape)
        abundances.append(rows)
        ends = bases_done + lengths.cumsum()
        starts.append(ends - lengths)
        blocks = np.arange(bases_done + -bases_done % BLOCK_BASES, bases_done + len(codes), BLOCK_BASES)
        block_unitigs.append(unitigs_done + ends.searchsorted(blocks, "right"))
        bases_done, unitigs_done = bases_done + len(codes), unitigs_done + len(lengths)

        codes = np.concatenate([unpacked, codes])
        whole_bytes = len(codes) // 4 * 4
        text.append(dna.pack(codes[:whole_bytes]))
        unpacked = codes[whole_bytes:]
    text.append(dna.pack(unpacked))
    starts.append(np.array([bases_done]))
    return {"text": text, "starts": starts.finish(), "block_unitigs": block_unitigs.finish(), "abundances": abundances}


def _in_order(data: Bytes, shape: Shape) -> tuple[Bytes, Bytes, Ints]:
    """The bases, the abundances and the lengths of some unitigs."""
    starts = fragment_starts(data, shape)
    headers = headers_at(data, starts)
    tags = np.sort(headers[:, :2])
    order = np.lexsort((tags[:, 1], tags[:, 0]))
    kmers = headers[order, 2].astype(np.int64)
    lengths = kmers + shape.k - 1
    codes, abundances = np.empty(lengths.sum(), np.uint8), np.empty((kmers.sum(), shape.samples), np.uint8)
    _concatenate(data, starts[order], shape, codes, abundances)
    return codes, abundances, lengths


@kernel
def _concatenate(data: Bytes, starts: Ints, shape: Shape, codes: Bytes, abundances: Bytes) -> None:
    bases_done = kmers_done = 0
    for start in starts:
        kmers = kmers_at(data, start)
        copy_bytes(codes, bases_done, data, start + HEADER_BYTES, kmers + shape.k - 1)
        source = abundances_start(shape, start, kmers)
        copy_bytes(abundances, kmers_done * shape.samples, data, source, kmers * shape.samples)
        bases_done, kmers_done = bases_done + kmers + shape.k - 1, kmers_done + kmers
