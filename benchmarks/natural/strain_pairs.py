"""The truth between two finished genomes, from the words that each holds once.

Those words line up in blocks. Where two blocks follow each other in both genomes, but at another distance, one genome
has gained or lost that many bases.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from benchmarks.natural.truth import MARGIN, SMALLEST_PART, Locus, Span, Truth
from junctura import dna
from junctura.arrays import Ints
from junctura.simulation.haplotypes import Genome

_WORD, _SHORT_WORD = 25, 15
_SHORTEST_BLOCK, _WIDEST_HOLE = 150, 2_000  # a shorter block may be chance; a wider hole may hide two events
_LONGEST_EVENT, _SHORTEST_CHAIN = 100_000, 10_000
_LEAST_REPLACED = 200  # short words of the shorter allele that the longer lacks


class _Block(NamedTuple):
    start: int
    end: int
    donor_start: int
    donor_end: int


def truth_between(donor: Genome, reference: Genome) -> Truth:
    """Only chains of blocks are judged, so a rearrangement's junctions are not."""
    ours, theirs = _both_strands(reference), _both_strands(donor)
    (words, places), (other_words, other_places) = _single_words(ours), _single_words(theirs)
    _, here, there = np.intersect1d(words, other_words, assume_unique=True, return_indices=True)
    anchors = np.column_stack([places[here], other_places[there]])
    anchors = anchors[anchors[:, 0].argsort()]
    truth, origin = Truth([], []), 0
    for contig, bases in reference.items():
        own = anchors[slice(*anchors[:, 0].searchsorted((origin, origin + len(bases))))] - (origin, 0)
        for chain in _chains(_blocks(own)):
            truth.judged.append(Span(contig, chain[0].start + MARGIN, chain[-1].end - MARGIN))
            truth.loci.extend(filter(None, (_locus(contig, bases, theirs, *pair) for pair in pairwise(chain))))
        origin += len(bases) + 1
    return truth


def _both_strands(genome: Genome) -> str:
    forward = "N".join(genome.values())
    return f"{forward}N{dna.reverse_complement(forward)}"


def _single_words(bases: str) -> tuple[Ints, Ints]:
    codes = dna.encode(bases)
    words = np.zeros(len(codes) - _WORD + 1, np.int64)
    for offset in range(_WORD):
        words <<= 2
        words |= codes[offset : offset + len(words)] & 3
    unknown = np.r_[0, (codes == dna.UNKNOWN).cumsum()]
    words[unknown[_WORD:] > unknown[:-_WORD]] = -1
    distinct, places, counts = np.unique(words, return_index=True, return_counts=True)
    return distinct[counts == 1], places[counts == 1]


def _blocks(anchors: Ints) -> list[_Block]:
    steps = np.diff(anchors, axis=0)
    breaks = np.flatnonzero((abs(steps[:, 0] - steps[:, 1]) >= SMALLEST_PART) | (steps[:, 0] > _WIDEST_HOLE)) + 1
    runs = (run for run in np.split(anchors, breaks) if len(run) and run[-1, 0] + _WORD - run[0, 0] >= _SHORTEST_BLOCK)
    return [_Block(*(run[[0, -1]].T + np.array([0, _WORD])).ravel().tolist()) for run in runs]


def _chains(blocks: list[_Block]) -> Iterator[list[_Block]]:
    chain, index = blocks[:1], 0
    while chain:
        following = _next_in_line(blocks, index)
        if following is None:
            if chain[-1].end - chain[0].start >= _SHORTEST_CHAIN:
                yield chain
            chain, following = [], index + 1
        index = following
        chain += blocks[index : index + 1]


def _next_in_line(blocks: list[_Block], index: int) -> int | None:
    """The nearest in both genomes together. Blocks that belong elsewhere are passed over, if they are short."""
    last, distances, passed = blocks[index], {}, 0
    for other in range(index + 1, len(blocks)):
        lost, gained = blocks[other].start - last.end, blocks[other].donor_start - last.donor_end
        if lost >= _LONGEST_EVENT or passed >= _SHORTEST_CHAIN:
            break
        if -_WORD < gained < _LONGEST_EVENT:
            distances[other] = lost + gained
        passed += blocks[other].end - blocks[other].start
    return min(distances, key=distances.__getitem__, default=None)


def _locus(contig: str, reference: str, donor: str, left: _Block, right: _Block) -> Locus | None:
    span = Span(contig, left.end - MARGIN, right.start + MARGIN)
    ours, theirs = reference[span.start : span.end], donor[left.donor_end - MARGIN : right.donor_start + MARGIN]
    if abs(change := len(theirs) - len(ours)) < SMALLEST_PART:
        return None
    short, long = sorted((ours, theirs), key=len)
    short_words, long_words = ([one[at : at + _SHORT_WORD] for at in range(len(one))] for one in (short, long))
    is_replacement = len(set(short_words) - set(long_words)) > _LEAST_REPLACED
    is_repeat = not is_replacement and len(set(long_words) - set(short_words)) < abs(change) / 2
    return Locus(span, (change,), (), is_repeat, is_replacement)
