"""A Bloom filter of the k-mers that mark a read as worth keeping: the novel ones, less errors and lone SNPs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Flags, Ints, Words
from junctura.formats.reads.batch import SEQUENCE_END, SEQUENCE_START
from junctura.graph.hashing import GOLDEN
from junctura.graph.overlay import Overlay
from junctura.graph.segments import (
    SampleChoice,
    Topology,
    base_at,
    is_solid,
    kmer_rank,
    kmers_in,
    successor,
    successor_count,
    unitig_count,
)
from junctura.runtime.intrinsics import prefetch, signed, unsigned
from junctura.runtime.jit import inlined, kernel
from junctura.runtime.resources import Resources
from junctura.runtime.slots import three_bits

_PROBE_SPACING = 4  # novel k-mers come in runs, so a read need not be probed at every k-mer
_PREFETCH_DISTANCE = 4  # reads; for speed alone
_WORD_OF_CODE = np.array([0x8F1BBCDC5A827999, 0x6ED9EBA1CA62C1D6, 0xC3D2E1F067452301, 0x243F6A8885A308D3, 0], np.uint64)


class BloomFilter(NamedTuple):
    """A k-mer's hash is the exclusive or of one word per base, each rotated by its distance from the end."""

    k: int
    bits: Words  # a power of two long; a k-mer sets three bits of one word
    prefilter: Bytes  # a k-mer sets one bit of this smaller table too; it stays in cache and stops most probes
    entering: Words  # by letter
    leaving: Words


def novel_kmer_filter(
    graph: Topology, overlay: Overlay, strong: SampleChoice, also: Sequence[str], resources: Resources
) -> BloomFilter:
    entering = _WORD_OF_CODE[dna.CODE_OF_LETTER]
    turn = np.uint64(graph.k % 64)
    bloom = BloomFilter(
        graph.k,
        np.zeros(2, np.uint64),
        np.zeros(2, np.uint8),
        entering,
        entering << turn | entering >> np.uint64(64) - turn,
    )
    count = _add_novel_kmers(graph, overlay, strong, bloom) + len(also)
    size = max(2 << count.bit_length(), 1024)
    bloom = bloom._replace(bits=resources.zeros(size, np.uint64), prefilter=resources.zeros(size, np.uint8))
    _add_novel_kmers(graph, overlay, strong, bloom)
    _add_kmers(bloom, dna.encode("".join([*also, *map(dna.reverse_complement, also)])))
    return bloom


@inlined
def _rotated(hash_: int) -> int:
    return hash_ << unsigned(1) | hash_ >> unsigned(63)


@inlined
def _place(bloom: BloomFilter, hash_: int) -> tuple[int, int]:
    mixed = (hash_ ^ hash_ >> unsigned(31)) * GOLDEN
    return mixed >> unsigned(14) & unsigned(len(bloom.bits) - 1), three_bits(mixed)


@inlined
def _add(bloom: BloomFilter, hash_: int) -> None:
    word, mask = _place(bloom, hash_)
    bloom.bits[word] |= mask
    bloom.prefilter[word] |= unsigned(1) << (hash_ & unsigned(7))


@kernel
def _add_kmers(bloom: BloomFilter, codes: Bytes) -> None:
    for start in range(0, len(codes) - bloom.k + 1, bloom.k):
        hash_ = unsigned(0)
        for code in codes[start : start + bloom.k]:
            hash_ = _rotated(hash_) ^ _WORD_OF_CODE[code]
        _add(bloom, hash_)


@inlined
def _add_run(graph: Topology, bloom: BloomFilter, segment: int, first: int, kmers: int) -> None:
    hash_ = unsigned(0)
    for done in range(kmers + bloom.k - 1):
        hash_ = _rotated(hash_) ^ _WORD_OF_CODE[base_at(graph, segment, first + done)]
        if done >= bloom.k:
            hash_ ^= bloom.leaving[dna.LETTER_OF_CODE[base_at(graph, segment, first + done - bloom.k)]]
        if done >= bloom.k - 1:
            _add(bloom, hash_)


@inlined
def _leads_to_single_copy(graph: Topology, copies: Bytes, segment: int, offset: int) -> bool:
    if successor_count(graph, segment, offset) != 1:
        return False
    following, at, _ = successor(graph, segment, offset, 0)
    return copies[kmer_rank(graph, following, at)] == 1


@kernel
def _add_novel_kmers(graph: Topology, overlay: Overlay, strong: SampleChoice, bloom: BloomFilter) -> int:
    """Adds both strands of each run of novel k-mers, and returns how many k-mers that is."""
    added, copies = 0, overlay.copies
    for segment in range(0, 2 * unitig_count(graph), 2):
        kmers, first_rank, end = kmers_in(graph, segment), kmer_rank(graph, segment, 0), 0
        if kmers <= graph.k and overlay.misread_starts[segment] and overlay.misread_starts[segment ^ 1]:
            continue
        while end < kmers:
            start, is_strong = end, False
            while end < kmers and copies[unsigned(first_rank + end)] == 0:
                is_strong |= is_solid(graph, strong, first_rank + end)
                end += 1
            is_snp = (
                end - start == graph.k
                and _leads_to_single_copy(graph, copies, segment, end - 1)
                and _leads_to_single_copy(graph, copies, segment ^ 1, kmers - 1 - start)
            )
            if is_strong and not is_snp:
                _add_run(graph, bloom, segment, start, end - start)
                _add_run(graph, bloom, segment ^ 1, kmers - end, end - start)
                added += end - start
            end += 1
    return added


@inlined
def _list_probes(bloom: BloomFilter, letters: Bytes, probes: Words) -> int:
    """Hashes every few k-mers of a read, and starts to fetch their places in the prefilter."""
    if len(letters) < bloom.k:
        return 0
    hash_, k, count = unsigned(0), unsigned(bloom.k), 0
    for index in range(k):
        hash_ = _rotated(hash_) ^ bloom.entering[letters[index]]
    for index in range(k, unsigned(len(letters))):
        hash_ = _rotated(hash_) ^ (bloom.entering[letters[index]] ^ bloom.leaving[letters[index - k]])
        if index % unsigned(_PROBE_SPACING) == 0:
            prefetch(bloom.prefilter, signed(_place(bloom, hash_)[0]))
            probes[unsigned(count)] = hash_
            count += 1
    return count


@inlined
def _holds_any(bloom: BloomFilter, probes: Words) -> bool:
    for hash_ in probes:
        word, mask = _place(bloom, hash_)
        if bloom.prefilter[word] >> (hash_ & unsigned(7)) & 1 and bloom.bits[word] & mask == mask:
            return True
    return False


@kernel
def mark_novel_reads(bloom: BloomFilter, text: Bytes, spans: Ints, probes: Words, is_novel: Flags) -> None:
    """`probes` has two rows as long as a read: while one read's places are fetched, the read before it is tested."""
    waiting = 0
    for read in range(len(spans) + 1):
        listed = 0
        if read < len(spans):
            ahead = spans[min(read + _PREFETCH_DISTANCE, len(spans) - 1)]
            for line in range(3):
                prefetch(text, ahead[SEQUENCE_START] + 64 * line)
            letters = text[spans[read, SEQUENCE_START] : spans[read, SEQUENCE_END]]
            listed = _list_probes(bloom, letters[: probes.shape[1]], probes[read & 1])
        if read:
            is_novel[read - 1] = _holds_any(bloom, probes[1 - (read & 1), :waiting])
        waiting = listed
