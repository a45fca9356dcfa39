"""Joins the solid k-mers of one cell into fragments."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from junctura.arrays import Bytes, Flags, Ints
from junctura.graph.abundance import BYTE_OF_COUNT
from junctura.graph.building import wide
from junctura.graph.building.chains import UNJOINED, follow_chain
from junctura.graph.building.fragments import (
    CLOSED,
    HEADER_BYTES,
    Shape,
    abundances_start,
    file_fragment,
    next_record_start,
    tag_of,
)
from junctura.graph.building.kmer_table import KmerTable, clear, empty_table, number_of, stored_kmer
from junctura.graph.building.wide import Kmer
from junctura.runtime.bins import Records
from junctura.runtime.intrinsics import signed, unsigned
from junctura.runtime.jit import inlined, subroutine

_SEVERAL = -2


class Cell(NamedTuple):
    """The canonical k-mers of one cell, by their numbers in the table."""

    table: KmerTable
    counts: NDArray[np.uint16]  # (capacity, samples)
    foreign: Bytes  # bit 0: the k-mer's first joint belongs to another cell; bit 1: its last
    solid: Ints  # the numbers of the solid ones; chains.py's items are indices into this
    joints: KmerTable
    arrivals: Ints  # (joints, 2): the end that meets each side of a joint, or UNJOINED, or _SEVERAL
    partners: Ints
    chained: Flags
    entries: Ints


def empty_cell(capacity: int, samples: int, like: Kmer) -> Cell:
    return Cell(
        table=empty_table(capacity, like),
        counts=np.zeros((capacity, samples), np.uint16),
        foreign=np.zeros(capacity, np.uint8),
        solid=np.empty(capacity, np.int64),
        joints=empty_table(2 * capacity, like),
        arrivals=np.empty((2 * capacity, 2), np.int64),
        partners=np.empty(2 * capacity, np.int64),
        chained=np.empty(capacity, bool),
        entries=np.empty(capacity + 1, np.int64),
    )


@inlined
def _is_foreign(cell: Cell, end: int) -> bool:
    return cell.foreign[unsigned(cell.solid[unsigned(end >> 1)])] >> (end & 1) & 1 != 0


@inlined
def _entering_by(cell: Cell, like: Kmer, k: int, end: int) -> Kmer:
    """The k-mer, on the strand that starts at this end."""
    kmer = stored_kmer(cell.table, like, cell.solid[unsigned(end >> 1)])
    return wide.other_strand(kmer, k) if end & 1 else kmer


@inlined
def _pair_ends(cell: Cell, like: Kmer, k: int, solid: int) -> None:
    """Joins two ends where they alone meet at a joint. All ends meet a palindromic joint from one side."""
    bits, joints = clear(cell.joints, 2 * solid), 0
    for end in range(2 * solid):
        cell.partners[end] = UNJOINED
        if _is_foreign(cell, end):
            continue
        inward = wide.first_bases(_entering_by(cell, like, k, end), k - 1)
        outward = wide.other_strand(inward, k - 1)
        cell.arrivals[joints, 0] = cell.arrivals[joints, 1] = UNJOINED
        joint = number_of(cell.joints, bits, wide.smaller(inward, outward), joints)
        joints += joint == joints
        side = signed(wide.is_less(inward, outward))
        cell.arrivals[joint, side] = end if cell.arrivals[joint, side] == UNJOINED else _SEVERAL
    for joint in range(joints):
        one, other = cell.arrivals[joint, 0], cell.arrivals[joint, 1]
        if one >= 0 and other >= 0:
            cell.partners[one], cell.partners[other] = other, one


@inlined
def _write_chain(cell: Cell, like: Kmer, shape: Shape, kmers: int, is_ring: bool, records: Records) -> None:
    k, data = shape.k, records.data
    bases = next_record_start(records) + HEADER_BYTES
    abundances = abundances_start(shape, next_record_start(records), kmers)
    for index in range(kmers):
        kmer = _entering_by(cell, like, k, cell.entries[index])
        for offset in range(k if index == kmers - 1 else 1):
            data[unsigned(bases + index + offset)] = kmer[0] & unsigned(3)
            kmer = wide.drop_first(kmer)
        number = cell.solid[cell.entries[index] >> 1]
        for sample in range(shape.samples):
            data[unsigned(abundances + index * shape.samples + sample)] = BYTE_OF_COUNT[cell.counts[number, sample]]
    first_tag = last_tag = unsigned(CLOSED)
    if is_ring or _is_foreign(cell, cell.entries[0]):
        first_tag = tag_of(data, bases, k)
    if is_ring or _is_foreign(cell, cell.entries[kmers - 1] ^ 1):
        last_tag = tag_of(data, bases + kmers - 1, k)
    file_fragment(records, shape, kmers, first_tag, last_tag)


@subroutine
def compact_cell(cell: Cell, like: Kmer, shape: Shape, solid: int, records: Records) -> None:
    """Needs room for a smallest fragment per solid k-mer, twice over."""
    _pair_ends(cell, like, shape.k, solid)
    for item in range(solid):
        cell.chained[item] = False
    for item in range(solid):
        if not cell.chained[item]:
            kmers, is_ring = follow_chain(cell.partners, item, cell.chained, cell.entries)
            # A ring repeats its first k-mer and is left open, so that gluing closes all rings in one way.
            cell.entries[kmers] = cell.entries[0]
            _write_chain(cell, like, shape, kmers + is_ring, is_ring, records)
