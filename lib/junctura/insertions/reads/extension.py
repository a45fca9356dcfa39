"""Grows a contig out of one flank of a site until it runs into the other.

The contig is first spelled from the reference, so that the reads of the flank gather on it. From the junction on, each
base is put to the vote of that pileup. For example, with k = 31, a flank of 800 bases and an insertion of 300:

    contig     =====flank=====|------inserted------|=====far flank=====
    length                   800                  1100

    1 to 800   the flank is copied, and reads are placed on it
    801        the vote may not choose the reference's next base, so the contig takes the allele with the insertion
    831        the reads across the junction are counted; if none fits this flank, the outcome is UNSUPPORTED
    1131       the contig's last k-mer is the first of the far flank
    1150       twenty such k-mers have come in a row: ARRIVED, with a `length` of 1100 and a `target_offset` of 0

Only reads with a novel k-mer were recruited, so there are none inside a long copy of the reference. There the contig
follows the *guide*: the place in the reference of its last unique k-mer. Where that is silent too, it follows the
graph, but only while the graph does not branch; then it is at a DEAD_END.
"""

from typing import NamedTuple

from junctura.arrays import Bytes, Ints
from junctura.dna import UNKNOWN
from junctura.graph.lookup import locate
from junctura.graph.overlay import NOWHERE, Overlay, place_of
from junctura.graph.segments import (
    NO_SEGMENT,
    SampleChoice,
    Topology,
    kmer_rank,
    step,
    successor,
    successor_count,
    total_count,
)
from junctura.insertions.reads.pileup import (
    FULL_VOTE,
    NOT_PLACED,
    PLACED,
    SEED_BASES,
    Contig,
    Pileup,
    add_votes,
    advance,
    place,
    place_mates,
    withdraw_if_full,
)
from junctura.insertions.reads.read_index import (
    ReadIndex,
    base_of,
    mate_of,
    posting_at,
    postings_under,
    read_length,
)
from junctura.insertions.thresholds import (
    ARRIVAL_KMERS,
    CLEAR_MAJORITY,
    DOUBLED,
    DRIFT,
    FOREIGN_VARIANTS,
    GRAPH_WEIGHT,
    GUIDE_WEIGHT,
    JUNCTION_BASES,
    MOST_STRAYED,
    REPEAT_WEIGHT,
    REPEATED_ARRIVAL_KMER,
    SETTLED_KMERS,
)
from junctura.runtime.intrinsics import signed
from junctura.runtime.jit import inlined, kernel

ARRIVED, UNSUPPORTED, DEAD_END, TOO_LONG = range(4)
NO_BASE = -1

_GUIDE_VOTE = int(GUIDE_WEIGHT * FULL_VOTE)
_GRAPH_VOTE = int(GRAPH_WEIGHT * FULL_VOTE)
_LEAST_VOTE = _GRAPH_VOTE // 2  # the graph alone gives this to a k-mer with an eighth of the coverage


class AssemblyInputs(NamedTuple):
    """What is the same at every site."""

    reads: ReadIndex
    overlay: Overlay
    reference: Bytes  # Reference.packed
    samples: SampleChoice
    coverage: float
    max_fragment: int


class Flanks(NamedTuple):
    """The contig starts as `length` bases of the reference, and must not go on with `reference_base`."""

    length: int
    reference_base: int
    target_nodes: Ints  # the far flank's k-mers, sorted
    target_offsets: Ints
    may_stray: bool = True  # along a stretch of the reference of which the sample has no second copy


class JunctionReads(NamedTuple):
    """The reads that carry the junction."""

    agreeing: int  # they fit this flank
    placing: int  # of those, the ones that cover a k-mer of the flank that occurs nowhere else, or whose mates do
    foreign: int  # they come from another copy of the flank's last bases


class Extension(NamedTuple):
    outcome: int
    length: int  # if ARRIVED, the far flank follows from `target_offset` on
    target_offset: int
    junction: JunctionReads
    close_votes: int  # bases at which the vote had no clear winner
    first_close_vote: int  # the contig's length at the first of them


class _Head(NamedTuple):
    """The contig's last k-mer in the graph, and the place in the reference that it seems to be copying."""

    segment: int
    offset: int
    guide: int  # the position of the next base in Reference.packed, or NOWHERE
    guide_step: int


def shortest_lone_read(k: int) -> int:
    """The length with which a read that has no mate can speak for a junction."""
    return k + 3 * JUNCTION_BASES


@inlined
def _guide_base(inputs: AssemblyInputs, head: _Head) -> int:
    if not 0 <= head.guide < 4 * len(inputs.reference):
        return NO_BASE
    code = signed(inputs.reference[head.guide >> 2]) >> 2 * (head.guide & 3) & 3
    return code if head.guide_step > 0 else 3 - code


@inlined
def _moved(graph: Topology, inputs: AssemblyInputs, head: _Head, codes: Bytes, length: int) -> _Head:
    """The head once the contig has `length` bases."""
    code, k = codes[length - 1], graph.k
    if head.segment != NO_SEGMENT:
        segment, offset = step(graph, head.segment, head.offset, code)
    else:
        segment, offset = locate(graph, codes, length - k) if length >= k else (NO_SEGMENT, 0)
    if segment != NO_SEGMENT:
        position, is_reversed = place_of(inputs.overlay, segment, kmer_rank(graph, segment, offset))
        if position != NOWHERE:
            return _Head(segment, offset, position - 1 if is_reversed else position + k, 1 - 2 * is_reversed)
    guide = head.guide + head.guide_step if code == _guide_base(inputs, head) else NOWHERE
    return _Head(segment, offset, guide, head.guide_step)


@inlined
def _rarity(graph: Topology, inputs: AssemblyInputs, rank: int, is_inserted: bool) -> float:
    in_reference = inputs.overlay.copies[rank] + is_inserted
    places = max(in_reference, int(total_count(graph, inputs.samples, rank) / inputs.coverage + 0.4))
    return 1.0 if places <= 1 else REPEAT_WEIGHT / places


@inlined
def _take_base(
    graph: Topology, inputs: AssemblyInputs, pileup: Pileup, contig: Contig, length: int, head: _Head, flank: int
) -> int:
    """Brings the pileup up to the contig's last base. Returns the node of the last k-mer, or -1."""
    reads, k, node, seed = inputs.reads, graph.k, -1, 0
    contig.rarity[length - 1] = 1.0 if length > flank else 0.0  # a k-mer too rare for the graph
    if head.segment != NO_SEGMENT:
        rank = kmer_rank(graph, head.segment, head.offset)
        node = 2 * rank + (head.segment & 1)
        contig.rarity[length - 1] = _rarity(graph, inputs, rank, length > flank)
    advance(reads, pileup, contig, length - 1, k)
    placed_before = pileup.sizes[PLACED]
    for posting in postings_under(reads, node):
        oriented, offset = posting_at(reads, posting)
        place(reads, pileup, contig, length, oriented, length - k - offset, k)
    for code in contig.codes[max(length - SEED_BASES, 0) : length]:
        seed = seed << 2 | code
    place_mates(reads, pileup, contig, length, seed, k, inputs.max_fragment)
    withdraw_if_full(pileup, placed_before)
    return node


@inlined
def _vote(graph: Topology, inputs: AssemblyInputs, pileup: Pileup, length: int, head: _Head, votes: Ints) -> None:
    """Reads come first. Where they are silent, the reference that is being copied decides, and then the graph."""
    for code in range(4):
        votes[code] = 0
    add_votes(inputs.reads, pileup, length, votes)
    if head.segment != NO_SEGMENT:
        for which in range(successor_count(graph, head.segment, head.offset)):
            segment, offset, code = successor(graph, head.segment, head.offset, which)
            depth = total_count(graph, inputs.samples, kmer_rank(graph, segment, offset)) / inputs.coverage
            votes[code] += int(_GRAPH_VOTE * min(4 * depth, 1.0)) + _GUIDE_VOTE * (code == _guide_base(inputs, head))


@inlined
def _two_best(votes: Ints) -> tuple[int, int]:
    """The winning base and the runner-up's votes."""
    best, second = 0, 0
    for code in range(1, 4):
        second = max(second, min(votes[code], votes[best]))
        best = code if votes[code] > votes[best] else best
    return best, second


@inlined
def _carries_junction(reads: ReadIndex, pileup: Pileup, contig: Contig, flank: int, entry: int) -> bool:
    oriented, start = pileup.oriented[entry], pileup.starts[entry]
    if start > flank - JUNCTION_BASES or start + pileup.lengths[entry] < flank + JUNCTION_BASES:
        return False
    differences = 0
    for position in range(flank, flank + JUNCTION_BASES):
        differences += base_of(reads, oriented, position - start) & 3 != contig.codes[position]
    return differences <= 1 and base_of(reads, oriented, flank - start) & 3 == contig.codes[flank]


@inlined
def _covers_unique_kmer(contig: Contig, start: int, end: int, k: int) -> bool:
    covers = False
    for position in range(max(start, 0) + k - 1, end):
        covers |= contig.rarity[position] == 1
    return covers


@inlined
def _judge_junction(reads: ReadIndex, pileup: Pileup, contig: Contig, flank: int, k: int) -> JunctionReads:
    agreeing = placing = foreign = 0
    for entry in range(pileup.sizes[PLACED]):
        if not _carries_junction(reads, pileup, contig, flank, entry):
            continue
        oriented, start, mate = pileup.oriented[entry], pileup.starts[entry], pileup.mates[entry]
        misses_mate = oriented & 1 and read_length(reads, mate_of(oriented)) >= k and mate == NOT_PLACED
        if mate != NOT_PLACED and pileup.starts[mate] < flank - 2 * k:
            agreeing += 1
            placing += _covers_unique_kmer(contig, pileup.starts[mate], flank, k)
        elif pileup.variants[entry] >= FOREIGN_VARIANTS or misses_mate:
            foreign += 1
        elif pileup.variants[entry] == 0 and start <= flank - k - JUNCTION_BASES * 2:
            agreeing += 1
            placing += _covers_unique_kmer(contig, start, flank, k)
    return JunctionReads(agreeing, placing, foreign)


@inlined
def _target_offset(flanks: Flanks, node: int, expected: int) -> int:
    """Where the far flank holds this k-mer, nearest to the expected offset, or -1."""
    nearest, low, high = -1, 0, len(flanks.target_nodes)
    while low < high:
        middle = low + high >> 1
        low, high = (middle + 1, high) if flanks.target_nodes[middle] < node else (low, middle)
    while low < len(flanks.target_nodes) and flanks.target_nodes[low] == node:
        if nearest < 0 or abs(flanks.target_offsets[low] - expected) < abs(nearest - expected):
            nearest = flanks.target_offsets[low]
        low += 1
    return nearest


@kernel
def extend(
    graph: Topology, inputs: AssemblyInputs, flanks: Flanks, contig: Contig, pileup: Pileup, votes: Ints
) -> Extension:
    """Stops early if the reads do not support the junction. The contig's size is its limit."""
    k, flank, head = graph.k, flanks.length, _Head(NO_SEGMENT, 0, NOWHERE, 1)
    junction, close_votes = JunctionReads(0, 0, 0), 0
    first_close_vote = len(contig.codes)
    met_at, met_offset, kmers_met, strayed = 0, 0, 0.0, 0
    for length in range(1, len(contig.codes) + 1):
        if length > flank:
            _vote(graph, inputs, pileup, length - 1, head, votes)
            if length == flank + 1 and flanks.reference_base != UNKNOWN:
                votes[flanks.reference_base] = 0
            best, second = _two_best(votes)
            if votes[best] < _LEAST_VOTE or (second >= _LEAST_VOTE and votes[best] <= 2 * _GRAPH_VOTE):
                return Extension(DEAD_END, length - 1, 0, junction, close_votes, first_close_vote)
            if CLEAR_MAJORITY * second > votes[best]:
                close_votes, first_close_vote = close_votes + 1, min(first_close_vote, length - 1)
            contig.codes[length - 1] = best
        head = _moved(graph, inputs, head, contig.codes, length)
        node = _take_base(graph, inputs, pileup, contig, length, head, flank)

        if length == flank + k:
            junction = _judge_junction(inputs.reads, pileup, contig, flank, k)
            if junction.agreeing == 0:
                return Extension(UNSUPPORTED, length, 0, junction, close_votes, first_close_vote)
        expected = met_offset + length - met_at
        offset = _target_offset(flanks, node, expected if kmers_met else 0) if length > flank and node >= 0 else -1
        if offset >= 0:
            # Once the flank is clearly reached, a jump along it is a deletion there and no part of the insertion.
            is_settled = kmers_met >= SETTLED_KMERS and met_offset <= DRIFT and offset > expected
            if not kmers_met or (abs(offset - expected) > DRIFT and not is_settled):
                met_at, met_offset, kmers_met = length, offset, 0.0
            kmers_met += 1.0 if inputs.overlay.copies[node >> 1] == 1 else REPEATED_ARRIVAL_KMER
        if kmers_met >= ARRIVAL_KMERS and length >= flank + k:
            return Extension(ARRIVED, met_at - k, met_offset, junction, close_votes, first_close_vote)
        if not flanks.may_stray and length > flank and node >= 0 and inputs.overlay.copies[node >> 1] == 1:
            is_doubled = total_count(graph, inputs.samples, node >> 1) > DOUBLED * inputs.coverage
            strayed = max(strayed + 1 - 2 * is_doubled, 0)
            if strayed > MOST_STRAYED:
                return Extension(DEAD_END, length, 0, junction, close_votes, first_close_vote)
    return Extension(TOO_LONG, len(contig.codes), 0, junction, close_votes, first_close_vote)
