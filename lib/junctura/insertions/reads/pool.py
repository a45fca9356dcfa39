"""The read pairs that hold a bait, in scratch files that the system pages, indexed by the graph's k-mers."""

from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.dna import CODE_OF_LETTER, UNKNOWN
from junctura.formats.container import GrowingArray
from junctura.formats.reads.batch import SEQUENCE_END, SEQUENCE_START, ReadBatch
from junctura.formats.reads.sources import SampleReads
from junctura.graph.coverage import Coverage
from junctura.graph.segments import SampleChoice, Topology, total_count
from junctura.graph.storage import Graph, Trace
from junctura.insertions.reads.baits import Baits, mark_baited
from junctura.insertions.reads.pairs import cut_read_through, thinned
from junctura.runtime.bins import BINS, CACHE_BYTES, BinStore, Records, Run, add_record, empty_records, run_of
from junctura.runtime.intrinsics import signed, store_word, unsigned
from junctura.runtime.jit import inlined, kernel
from junctura.runtime.progress import progress
from junctura.runtime.resources import Resources
from junctura.runtime.threads import ordered_map

TRUSTED = 8  # added to the code of a base that a solid k-mer covers
OFFSET_BITS = 12
LONGEST_READ = (1 << OFFSET_BITS) - 1  # longer ones are not kept

_BLOCK_BITS = 7
_MOST_WAITING = 1 << 28  # bytes of unsorted postings; the memory is better left to the pages of the graph
_LOOKUP_STRIDE = 4
_MOST_COPIES = 12  # a k-mer that occurs more often in the sample is not indexed


class Pool(NamedTuple):
    """Reads 2i and 2i + 1 are mates; a missing mate is empty. A *strand* is 2 * read, plus 1 if reversed.

    A *node* is 2 * rank + the strand of the k-mer's segment. Each strand is posted under the first node of each
    stretch of it that runs along one segment.
    """

    bases: Bytes  # codes, each read followed by UNKNOWN
    starts: Ints
    directory: Ints  # where each block of nodes starts in `nodes`, so that a search stays within a few cache lines
    nodes: Ints  # sorted
    postings: Ints  # strand << OFFSET_BITS | the k-mer's offset on that strand


class _Catch(NamedTuple):
    seen: Counter[str]
    bases: Bytes
    starts: Ints
    postings: Run  # (node, posting), with strands numbered from 0


def recruit(
    graph: Graph,
    columns: list[int],
    coverage: Coverage,
    baits: Baits,
    samples: Sequence[SampleReads],
    shortest_lone_read: int,
    resources: Resources,
) -> tuple[Pool, Counter[str]]:
    """Also counts the `reads` and `bases` that were looked at, and the `useful_bases` in reads of a fit length."""
    choice, most_count = graph.choose(columns), _MOST_COPIES * max(coverage.high[columns].sum(), 1.0)

    def catch(batch: ReadBatch) -> _Catch:
        firsts, pairs = _baited_pairs(batch, baits)
        pairs = pairs[thinned(graph, columns, coverage, batch, firsts, pairs)]
        cut_read_through(batch.text, pairs, graph.k)
        spans = pairs.reshape(-1, 2)
        starts = np.r_[0, (spans[:, 1] - spans[:, 0] + 1).cumsum()]
        bases = np.empty(starts[-1], np.uint8)
        _copy_reads(batch.text, spans, bases)
        postings = empty_records(32 * len(bases), 2 * len(bases))
        _index_reads(graph.topology, choice, most_count, graph.trace(bases, _LOOKUP_STRIDE), starts, bases, postings)
        return _Catch(_tally(batch, shortest_lone_read), bases, starts, run_of(postings))

    batches = chain.from_iterable(sample.batches(pair_alignments=True) for sample in samples)
    with ExitStack() as stack, BinStore(min(resources.spare_memory() // 4, _MOST_WAITING), resources) as store:
        bases, starts, nodes, postings = (
            GrowingArray(dtype, stack.enter_context(resources.scratch_file())) for dtype in ("u1", "i8", "i8", "i8")
        )
        seen = Counter[str]()
        for caught in progress(ordered_map(catch, batches, resources.threads), "recruiting reads", unit="batches"):
            caught.postings.data.view(np.int64)[1::2] += 2 * starts.shape[0] << OFFSET_BITS
            store.add_run(caught.postings)
            starts.append(bases.shape[0] + caught.starts[:-1])
            bases.append(caught.bases)
            seen += caught.seen
        starts.append(np.array(bases.shape))
        directory = resources.zeros((2 * graph.kmer_count >> _BLOCK_BITS) + 2, np.int64)
        for rows in ordered_map(partial(_sorted_postings, store), store.ranges(CACHE_BYTES), resources.threads):
            np.add.at(directory, (rows[:, 0] >> _BLOCK_BITS) + 1, 1)
            nodes.append(rows[:, 0])
            postings.append(rows[:, 1])
        directory.cumsum(out=directory)
        return Pool(bases.mapped(), starts.mapped(), directory, nodes.mapped(), postings.mapped()), seen


def _sorted_postings(store: BinStore, bins: range) -> Ints:
    rows = store.read(bins).view(np.int64).reshape(-1, 2)
    return rows.take(_laying_order(rows[:, 0], rows[:, 1]), axis=0)


def _laying_order(nodes: Ints, postings: Ints) -> Ints:
    """By node, and then in a way that the order of the reads cannot change where it matters.

    Of two mates that overlap, the one that starts the fragment is first. So is the leftmost way to lay a read that
    holds the node twice, which leads out of a tandem repeat.
    """
    strand_and_offset = postings & (2 << OFFSET_BITS) - 1
    return (nodes << OFFSET_BITS + 1 | strand_and_offset ^ LONGEST_READ).argsort()


def _tally(batch: ReadBatch, shortest_lone_read: int) -> Counter[str]:
    lengths, is_paired = batch.lengths(), batch.follows_mate | np.roll(batch.follows_mate, -1)
    is_useful = (lengths <= LONGEST_READ) & (is_paired | (lengths >= shortest_lone_read))
    return Counter(reads=len(lengths), bases=int(lengths.sum()), useful_bases=int(lengths[is_useful].sum()))


def _baited_pairs(batch: ReadBatch, baits: Baits) -> tuple[Ints, Ints]:
    """The first read of each pair, and (pairs, mates, start and end in the batch's text)."""
    baited = np.empty(len(batch.spans), bool)
    mark_baited(baits, batch.text, batch.spans, np.empty((2, LONGEST_READ), np.uint64), baited)
    baited &= batch.lengths() <= LONGEST_READ
    has_mate = np.r_[batch.follows_mate[1:], False]
    firsts = np.flatnonzero(~batch.follows_mate & (baited | has_mate & np.r_[baited[1:], False]))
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
def _post(graph: Topology, node: int, strand: int, offset: int, postings: Records) -> None:
    at = add_record(postings, (node >> 1) * BINS // len(graph.abundances), 16)
    store_word(postings.data, at, unsigned(node))
    store_word(postings.data, at + 8, unsigned(strand << OFFSET_BITS | offset))


@inlined
def _continues(trace: Trace, kmer: int) -> bool:
    return trace.segments[kmer] == trace.segments[kmer + 1] and trace.offsets[kmer] + 1 == trace.offsets[kmer + 1]


@kernel
def _index_reads(
    graph: Topology,
    samples: SampleChoice,
    most_count: float,
    trace: Trace,
    starts: Ints,
    bases: Bytes,
    postings: Records,
) -> None:
    """Posts each read, and marks its trusted bases."""
    for read in range(len(starts) - 1):
        last_kmer, first = starts[read + 1] - 1 - graph.k, starts[read]
        while first <= last_kmer:
            last = first
            if trace.ranks[first] >= 0:
                while last < last_kmer and _continues(trace, last):
                    last += 1
                for base in range(first, last + graph.k):
                    bases[unsigned(base)] |= TRUSTED
                if total_count(graph, samples, trace.ranks[first]) <= most_count:
                    strand = trace.segments[first] & 1
                    _post(graph, 2 * trace.ranks[first] + strand, 2 * read, first - starts[read], postings)
                    _post(graph, 2 * trace.ranks[last] + 1 - strand, 2 * read + 1, last_kmer - last, postings)
            first = last + 1


@inlined
def read_length(pool: Pool, strand: int) -> int:
    return pool.starts[unsigned((strand >> 1) + 1)] - pool.starts[unsigned(strand >> 1)] - 1


@inlined
def mate_of(strand: int) -> int:
    """The mate, on the strand on which it lies in the same fragment."""
    return strand ^ 3


@inlined
def first_base_at(pool: Pool, strand: int) -> int:
    """The index into `bases` of a strand's first base."""
    return pool.starts[unsigned((strand >> 1) + (strand & 1))] - 2 * (strand & 1)


@inlined
def base_from(pool: Pool, strand: int, first: int, offset: int) -> int:
    """The code, plus TRUSTED if it is. It does not branch, as a read's strand cannot be predicted."""
    is_reversed = strand & 1
    base = signed(pool.bases[unsigned(first + (offset ^ -is_reversed) + is_reversed)])
    return base ^ 3 * (is_reversed & (base != UNKNOWN))


@inlined
def base_of(pool: Pool, strand: int, offset: int) -> int:
    return base_from(pool, strand, first_base_at(pool, strand), offset)


@inlined
def first_posting(pool: Pool, node: int) -> int:
    """If it has none, the posting is that of another node, or the end of `nodes`."""
    if node < 0:
        return len(pool.nodes)
    low, high = pool.directory[unsigned(node >> _BLOCK_BITS)], pool.directory[unsigned((node >> _BLOCK_BITS) + 1)]
    while low < high:
        middle = low + high >> 1
        low, high = (middle + 1, high) if pool.nodes[unsigned(middle)] < node else (low, middle)
    return low
