"""The k-mers that tie a fragment to a locus.

A *marker* of a locus is a k-mer of one of its haplotypes that the reference holds nowhere else. If the reference holds
it at the locus, it is also an *anchor*: it proves where a fragment comes from, and not only what it carries. A new
k-mer that two loci share marks neither. Only the quarter of all k-mers whose hash allows it are looked at.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Flags, Ints, Words
from junctura.formats.container import GrowingArray
from junctura.formats.reference import Reference
from junctura.genotyping.loci import Locus
from junctura.genotyping.thresholds import MARKER_LENGTH
from junctura.graph.hashing import GOLDEN, roll
from junctura.graph.windows import Joined, Window, batches_of, windows_of
from junctura.runtime.bins import BINS, CACHE_BYTES, BinStore, Run
from junctura.runtime.intrinsics import prefetch, signed, unsigned
from junctura.runtime.jit import inlined, kernel
from junctura.runtime.resources import Resources
from junctura.runtime.slots import three_bits
from junctura.runtime.threads import ordered_map, split_range

NO_LOCUS = -1
OWN_CODES = np.arange(256, dtype=np.uint8).clip(0, dna.UNKNOWN)  # for `list_kmers`, where the text is codes already

_HASH_BITS = 61  # the two above these choose the quarter
_LOCI_AT_ONCE = 256
_REACH = 0.6  # of the flank. Further out, few reads have a mate in the core.


class Markers(NamedTuple):
    hashes: Ints  # sorted. A k-mer has an entry for each locus that holds it.
    owners: Ints  # 2 * locus, plus 1 for an anchor; NO_LOCUS where the k-mer is no marker
    directory: Ints  # where the hashes with each value of the top bits start
    sieve: Words  # a Bloom filter of the markers, which stops nearly all other k-mers
    directory_shift: int
    sieve_shift: int


@inlined
def list_kmers(text: Bytes, code_of: Bytes, hashes: Ints, ends: Ints) -> int:
    """The hashes of the chosen k-mers, which are the same on both strands, and their ends. Returns how many."""
    forward = reverse = unsigned(0)
    count, known_from = unsigned(0), 0
    for position in range(len(text)):
        code = code_of[text[unsigned(position)]]
        known_from = position + 1 if code == dna.UNKNOWN else known_from
        forward, reverse = roll(forward, reverse, code & 3, MARKER_LENGTH)
        hash_ = (min(forward, reverse) + unsigned(1)) * GOLDEN >> unsigned(1)
        hashes[count], ends[count] = signed(hash_), position + 1
        count += unsigned((hash_ >> unsigned(_HASH_BITS) == 0) & (position + 1 - known_from >= MARKER_LENGTH))
    return signed(count)


@inlined
def _sieve_bits(hash_: int) -> int:
    """From low bits of the hash, as its top ones choose the word."""
    return three_bits(unsigned(hash_) << unsigned(38))


@inlined
def look_up(markers: Markers, hashes: Ints, ends: Ints) -> int:
    """Puts each hash's first entry in its place, drops those that have none, and returns how many are left.

    Each step fetches what the next needs, for all hashes at once: the waits for memory are most of the time.
    """
    for hash_ in hashes:
        prefetch(markers.sieve, 8 * (hash_ >> markers.sieve_shift))
    passed = found = 0
    for kmer in range(len(hashes)):
        hash_, bits = hashes[kmer], _sieve_bits(hashes[kmer])
        if markers.sieve[unsigned(hash_ >> markers.sieve_shift)] & bits == bits:
            prefetch(markers.directory, 8 * (hash_ >> markers.directory_shift))
            hashes[passed], ends[passed] = hash_, ends[kmer]
            passed += 1
    for hash_ in hashes[:passed]:
        prefetch(markers.hashes, 8 * markers.directory[unsigned(hash_ >> markers.directory_shift)])
        prefetch(markers.owners, 8 * markers.directory[unsigned(hash_ >> markers.directory_shift)])
    for kmer in range(passed):
        entry = markers.directory[unsigned(hashes[kmer] >> markers.directory_shift)]
        while entry < len(markers.hashes) and markers.hashes[unsigned(entry)] < hashes[kmer]:
            entry += 1
        if entry < len(markers.hashes) and markers.hashes[unsigned(entry)] == hashes[kmer]:
            hashes[found], ends[found] = entry, ends[kmer]
            found += 1
    return found


@inlined
def end_of_entries(markers: Markers, first: int) -> int:
    end = first + 1
    while end < len(markers.hashes) and markers.hashes[unsigned(end)] == markers.hashes[unsigned(first)]:
        end += 1
    return end


def find_markers(loci: Sequence[Locus], wanted: Ints, reference: Reference, resources: Resources) -> Markers:
    """Those of the `wanted` loci. They do not depend on which others are wanted."""
    hashes, numbers, own_copies = _sorted_kmers(loci, reference, resources)
    markers = _empty_table(hashes, resources)
    _index(markers)
    copies = resources.zeros(len(hashes), np.int32)
    batches = batches_of(windows_of(reference))
    for entries in ordered_map(lambda batch: _entries_in(markers, reference, batch), batches, resources.threads):
        np.add.at(copies, entries, np.int32(1))
    is_wanted = np.zeros(len(loci), bool)
    is_wanted[wanted] = True
    _choose_markers(markers, numbers, own_copies, copies, is_wanted)
    markers.sieve[:] = 0
    _index(markers)
    return markers


def marked_part(locus: Locus) -> Locus:
    """With the flanks cut to where it has markers."""
    return replace(locus, flank=int(locus.flank * _REACH))


def marker_ends(markers: Markers, locus: int, codes: Bytes) -> Ints:
    """For each of the locus's markers in a sequence: 2 * its end, plus 1 for an anchor."""
    hashes, ends = np.empty((2, len(codes) + 1), np.int64)
    return ends[: _list_markers(markers, locus, codes, hashes, ends)]


def _hashes_in(sequences: Iterable[str]) -> Ints:
    codes = dna.encode("N".join(sequences))
    hashes, ends = np.empty((2, len(codes) + 1), np.int64)
    return hashes[: _list_hashes(codes, hashes, ends)]


def _kmers_of(loci: Sequence[Locus], numbers: range, reference: Reference) -> Run:
    """Rows of a hash, a locus and the k-mer's copies in the locus's part of the reference, in bins by hash."""
    parts = []
    for number in numbers:
        plain, *changed = map(_hashes_in, marked_part(loci[number]).haplotypes(reference))
        hashes, which = np.unique(np.concatenate([plain, *changed]), return_inverse=True)
        copies = np.bincount(which[: len(plain)], minlength=len(hashes))
        parts.append(np.column_stack([hashes, np.full(len(hashes), number), copies]))
    rows = np.concatenate(parts)
    rows = rows[rows[:, 0].argsort()]
    bounds = rows[:, 0].searchsorted(np.arange(BINS + 1) * ((1 << _HASH_BITS) // BINS))
    return Run(rows.view(np.uint8).ravel(), bounds * 3 * rows.itemsize)


def _sorted_kmers(loci: Sequence[Locus], reference: Reference, resources: Resources) -> Iterator[Ints]:
    """The three columns of all loci's rows, in scratch files that the system pages."""
    with ExitStack() as stack, BinStore(resources.spare_memory() // 8, resources) as store:
        for numbers in split_range(range(len(loci)), _LOCI_AT_ONCE):
            store.add_run(_kmers_of(loci, numbers, reference))
        columns = [GrowingArray(np.int64, stack.enter_context(resources.scratch_file())) for _ in range(3)]
        for bins in store.ranges(CACHE_BYTES):
            rows = store.read(bins).view(np.int64).reshape(-1, 3)
            for column, values in zip(columns, rows[rows[:, 0].argsort()].T, strict=True):
                column.append(values)
        return iter([column.mapped() for column in columns])


def _empty_table(hashes: Ints, resources: Resources) -> Markers:
    """The directory has a block for every few entries, and the sieve 8 to 16 bits for each."""
    bits = max(len(hashes).bit_length(), 4)
    directory, sieve = resources.zeros((1 << bits - 2) + 1, np.int64), resources.zeros(1 << bits - 3, np.uint64)
    owners = resources.zeros(len(hashes), np.int64)
    return Markers(hashes, owners, directory, sieve, _HASH_BITS - bits + 2, _HASH_BITS - bits + 3)


def _entries_in(markers: Markers, reference: Reference, batch: list[Window]) -> Ints:
    """The first entry of each k-mer that starts in the windows and has any."""
    codes = Joined(reference, batch, after=MARKER_LENGTH - 1).codes
    hashes, ends = np.empty((2, len(codes) + 1), np.int64)
    return hashes[: _look_up(markers, codes, hashes, ends)]


@kernel
def _list_hashes(codes: Bytes, hashes: Ints, ends: Ints) -> int:
    return list_kmers(codes, OWN_CODES, hashes, ends)


@kernel
def _index(markers: Markers) -> None:
    block = 0
    for entry in range(len(markers.hashes)):
        while block <= markers.hashes[entry] >> markers.directory_shift:
            markers.directory[block] = entry
            block += 1
        if markers.owners[entry] != NO_LOCUS:
            markers.sieve[markers.hashes[entry] >> markers.sieve_shift] |= _sieve_bits(markers.hashes[entry])
    for rest in range(block, len(markers.directory)):
        markers.directory[rest] = len(markers.hashes)


@kernel
def _look_up(markers: Markers, codes: Bytes, hashes: Ints, ends: Ints) -> int:
    return look_up(markers, hashes[: list_kmers(codes, OWN_CODES, hashes, ends)], ends)


@kernel
def _choose_markers(markers: Markers, loci: Ints, own_copies: Ints, copies: Ints, is_wanted: Flags) -> None:
    first = 0
    while first < len(loci):
        end = end_of_entries(markers, first)
        for entry in range(first, end):
            is_marker = copies[first] == own_copies[entry] and (copies[first] > 0 or end == first + 1)
            is_kept = is_marker and is_wanted[loci[entry]]
            markers.owners[entry] = 2 * loci[entry] + (copies[first] > 0) if is_kept else NO_LOCUS
        first = end


@kernel
def _list_markers(markers: Markers, locus: int, codes: Bytes, hashes: Ints, ends: Ints) -> int:
    found = 0
    for kmer in range(_look_up(markers, codes, hashes, ends)):
        for entry in range(hashes[kmer], end_of_entries(markers, hashes[kmer])):
            if markers.owners[entry] >> 1 == locus:
                ends[found] = 2 * ends[kmer] + (markers.owners[entry] & 1)
                found += 1
    return found
