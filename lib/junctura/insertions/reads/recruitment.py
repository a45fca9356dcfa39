"""Read recruitment: one pass over the reads keeps the pairs that hold a novel k-mer, and indexes them."""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.dna import CODE_OF_LETTER, UNKNOWN
from junctura.formats.container import GrowingArray
from junctura.formats.reads.batch import SEQUENCE_END, SEQUENCE_START, ReadBatch
from junctura.formats.reads.fitness import FitLengths
from junctura.formats.reads.sources import SampleReads
from junctura.graph.coverage import Coverage
from junctura.graph.segments import SampleChoice, Topology, total_count
from junctura.graph.storage import Graph
from junctura.graph.tracing import Trace
from junctura.insertions.reads.novel_kmers import BloomFilter, mark_novel_reads
from junctura.insertions.reads.pairs import cut_read_through, downsampled
from junctura.insertions.reads.read_index import BLOCK_BITS, IN_BLOCK, LONGEST_READ, OFFSET_BITS, TRUSTED, ReadIndex
from junctura.insertions.thresholds import DOUBLED, MOST_INDEXED_COPIES
from junctura.runtime.bins import BINS, CACHE_BYTES, BinStore, Records, Run, add_record, empty_records, run_of
from junctura.runtime.intrinsics import store_word, unsigned
from junctura.runtime.jit import inlined, kernel
from junctura.runtime.progress import progress
from junctura.runtime.resources import Resources
from junctura.runtime.threads import ordered_map

_MOST_WAITING = 1 << 28  # bytes of unsorted postings; the memory is better left to the pages of the graph
_LOOKUP_STRIDE = 4  # after a k-mer that the graph lacks, the next few are likely to hold the same error


class _PostingRules(NamedTuple):
    samples: SampleChoice
    most_count: float  # of a k-mer under which reads are listed
    single_count: float  # the most for a single copy


class _Recruited(NamedTuple):
    seen: Counter[str]
    bases: Bytes
    starts: Ints
    postings: Run  # (node, posting), with the batch's reads numbered from 0


def recruit(
    graph: Graph,
    columns: list[int],
    coverage: Coverage,
    enough_coverage: int,
    novel_kmers: BloomFilter,
    without_idle: Callable[[ReadBatch], ReadBatch],
    samples: Sequence[SampleReads],
    fit_lengths: FitLengths,
    resources: Resources,
) -> tuple[ReadIndex, Counter[str]]:
    """Mates must face each other. Also returns the counts of `fit_lengths`."""
    depth = max(coverage.high[columns].sum(), 1.0)
    rules = _PostingRules(graph.choose(columns), MOST_INDEXED_COPIES * depth, DOUBLED * depth)

    def recruit_from(whole: ReadBatch) -> _Recruited:
        batch = without_idle(whole)
        firsts, pairs = _novel_pairs(batch, novel_kmers)
        pairs = pairs[downsampled(graph, columns, coverage, enough_coverage, batch, firsts, pairs)]
        cut_read_through(batch.text, pairs, graph.k)
        spans = pairs.reshape(-1, 2)
        starts = np.r_[0, (spans[:, 1] - spans[:, 0] + 1).cumsum()]
        bases = np.empty(starts[-1], np.uint8)
        _copy_reads(batch.text, spans, bases)
        postings = empty_records(32 * len(bases), 2 * len(bases))
        trace, stretches = graph.trace(bases, _LOOKUP_STRIDE), np.empty((LONGEST_READ, 3), np.int64)
        _index_reads(graph.topology, rules, trace, starts, bases, stretches, postings)
        return _Recruited(fit_lengths.count(whole), bases, starts, run_of(postings))

    batches = chain.from_iterable(sample.batches(pair_alignments=True, with_qualities=False) for sample in samples)
    with ExitStack() as stack, BinStore(min(resources.spare_memory() // 4, _MOST_WAITING), resources) as store:
        bases, starts, nodes, postings = (
            GrowingArray(dtype, stack.enter_context(resources.scratch_file())) for dtype in ("u1", "i8", "u1", "i8")
        )
        seen = Counter[str]()
        for recruited in progress(
            ordered_map(recruit_from, batches, resources.threads), "recruiting reads", unit="batches"
        ):
            recruited.postings.data.view(np.int64)[1::2] += 2 * starts.shape[0] << OFFSET_BITS
            store.add_run(recruited.postings)
            starts.append(bases.shape[0] + recruited.starts[:-1])
            bases.append(recruited.bases)
            seen += recruited.seen
        starts.append(np.array(bases.shape))
        directory = resources.zeros((2 * graph.kmer_count >> BLOCK_BITS) + 2, np.int64)
        for rows in ordered_map(partial(_sorted_postings, store), store.ranges(CACHE_BYTES), resources.threads):
            np.add.at(directory, (rows[:, 0] >> BLOCK_BITS) + 1, 1)
            nodes.append((rows[:, 0] & IN_BLOCK).astype(np.uint8))
            postings.append(rows[:, 1])
        directory.cumsum(out=directory)
        return ReadIndex(bases.mapped(), starts.mapped(), directory, nodes.mapped(), postings.mapped()), seen


def _sorted_postings(store: BinStore, bins: range) -> Ints:
    rows = store.read(bins).view(np.int64).reshape(-1, 2)
    return rows.take(_placing_order(rows[:, 0], rows[:, 1]), axis=0)


def _placing_order(nodes: Ints, postings: Ints) -> Ints:
    """By node, and then in a way that the order of the reads cannot change where it matters.

    Of two mates that overlap, the one that starts the fragment is first. So is the leftmost way to lay a read that
    holds the node twice, which leads out of a tandem repeat.
    """
    orientation_and_offset = postings & (2 << OFFSET_BITS) - 1
    return (nodes << OFFSET_BITS + 1 | orientation_and_offset ^ LONGEST_READ).argsort()


def _novel_pairs(batch: ReadBatch, novel_kmers: BloomFilter) -> tuple[Ints, Ints]:
    """The first read of each pair, and (pairs, mates, start and end in the batch's text)."""
    is_novel = np.empty(len(batch.spans), bool)
    mark_novel_reads(novel_kmers, batch.text, batch.spans, np.empty((2, LONGEST_READ), np.uint64), is_novel)
    is_novel &= batch.lengths() <= LONGEST_READ
    has_mate = np.r_[batch.follows_mate[1:], False]
    firsts = np.flatnonzero(~batch.follows_mate & (is_novel | has_mate & np.r_[is_novel[1:], False]))
    pairs = batch.spans[np.c_[firsts, firsts + has_mate[firsts]]][:, :, [SEQUENCE_START, SEQUENCE_END]]
    pairs[~has_mate[firsts], 1] = 0
    pairs[pairs[:, :, 1] - pairs[:, :, 0] > LONGEST_READ] = 0
    return firsts, np.ascontiguousarray(pairs)


@kernel
def _copy_reads(text: Bytes, spans: Ints, bases: Bytes) -> None:
    filled = 0
    for span in spans:
        for letter in text[span[0] : span[1]]:
            bases[unsigned(filled)] = CODE_OF_LETTER[letter]
            filled += 1
        bases[filled] = UNKNOWN
        filled += 1


@inlined
def _post(graph: Topology, node: int, oriented: int, offset: int, postings: Records) -> None:
    at = add_record(postings, (node >> 1) * BINS // len(graph.abundances), 16)
    store_word(postings.data, at, unsigned(node))
    store_word(postings.data, at + 8, unsigned(oriented << OFFSET_BITS | offset))


@inlined
def _stretch_end(trace: Trace, first: int, last_kmer: int) -> int:
    """The last k-mer of the read on the same unitig."""
    last = first
    while (
        last < last_kmer
        and trace.segments[last] == trace.segments[last + 1]
        and trace.offsets[last] + 1 == trace.offsets[last + 1]
    ):
        last += 1
    return last


@inlined
def _list_stretches(
    graph: Topology, rules: _PostingRules, trace: Trace, kmers: tuple[int, int], stretches: Ints
) -> int:
    """Rows of the first and last k-mer on each unitig, and its count. Returns how many."""
    (first, last_kmer), count = kmers, 0
    while first <= last_kmer:
        last = first
        if trace.ranks[first] >= 0:
            last = _stretch_end(trace, first, last_kmer)
            stretches[count, 0], stretches[count, 1] = first, last
            stretches[count, 2] = total_count(graph, rules.samples, trace.ranks[first])
            count += 1
        first = last + 1
    return count


@inlined
def _circles(trace: Trace, stretches: Ints) -> bool:
    """Whether the read passes a unitig twice, as in a tandem repeat."""
    recurs = False
    for number in range(len(stretches)):
        for earlier in range(number):
            recurs |= trace.segments[stretches[number, 0]] == trace.segments[stretches[earlier, 0]]
    return recurs


@kernel
def _index_reads(
    graph: Topology, rules: _PostingRules, trace: Trace, starts: Ints, bases: Bytes, stretches: Ints, postings: Records
) -> None:
    """Posts each read on both strands, and marks its trusted bases."""
    for read in range(len(starts) - 1):
        first_kmer, last_kmer = starts[read], starts[read + 1] - 1 - graph.k
        count, trusted_to = _list_stretches(graph, rules, trace, (first_kmer, last_kmer), stretches), 0
        most_after_single = rules.most_count if _circles(trace, stretches[:count]) else rules.single_count
        for strand in range(2):
            most_count = rules.most_count
            for number in range(count):
                stretch = stretches[count - 1 - number if strand else number]
                if stretch[2] <= most_count:
                    kmer = stretch[strand]
                    node = 2 * trace.ranks[kmer] + ((trace.segments[kmer] ^ strand) & 1)
                    _post(graph, node, 2 * read + strand, last_kmer - kmer if strand else kmer - first_kmer, postings)
                most_count = most_after_single if stretch[2] <= rules.single_count else most_count
        for stretch in stretches[:count]:
            covered, trusted_to = bases[max(stretch[0], trusted_to) : stretch[1] + graph.k], stretch[1] + graph.k
            for base in range(len(covered)):
                covered[base] |= TRUSTED
