"""The words that are published for a pattern: its paths, less any outer bases that repeats make doubtful."""

from collections.abc import Sequence

import numpy as np

from junctura import dna
from junctura.alignment import agreeing_length
from junctura.arrays import Floats
from junctura.graph.storage import Graph
from junctura.inversions.patterns import Pattern
from junctura.inversions.thresholds import LEAST_ALLELE_SHARE


def sure_words(graph: Graph, columns: Sequence[int], pattern: Pattern) -> list[str]:
    samples = [graph.samples[column] for column in columns]
    least = np.array([max(sample.min_count, LEAST_ALLELE_SHARE * sample.kmer_coverage / 2) for sample in samples])
    forks = pattern.forks()
    paths = [path for fork in forks for path in fork]
    reaches = _kmers_in_doubt(graph, columns, least, paths)
    doubts = [_doubtful_bases(graph, columns, least, *pair) for pair in zip(paths, reaches, strict=True)]

    def cuts_at(fork: tuple[str, str], *doubts: int) -> list[int]:
        """In a tidy pattern both paths start with the same bases, so either can vouch for them."""
        if pattern.is_tidy(graph.k):
            return [min(*doubts, graph.k // 2)] * 2
        agreeing = agreeing_length(*fork)
        return [min(doubt, agreeing - graph.k // 2) for doubt in doubts]

    (a_of_u, a_of_v), (u_of_a, u_of_b), (b_of_v, b_of_u), (v_of_b, v_of_a) = map(
        cuts_at, forks, doubts[::2], doubts[1::2]
    )
    cuts = (a_of_u, u_of_a), (v_of_b, b_of_v), (a_of_v, v_of_a), (u_of_b, b_of_u)
    return [word[first : len(word) - last] for word, (first, last) in zip(pattern.words, cuts, strict=True)]


def _kmers_in_doubt(graph: Graph, columns: Sequence[int], least: Floats, paths: Sequence[str]) -> list[int]:
    """For each path, how many k-mers come before the first inner one that a sample lacks, which is this event's own."""
    counts = graph.counts("N".join(paths))[:, columns]
    is_own = ((counts < least / 2).any(axis=1) & (counts >= least).any(axis=1)).tobytes()
    reaches, start = [], 0
    for path in paths:
        last = start + len(path) - graph.k
        own = is_own.find(1, start + 1, max(last, 0))
        reaches.append((last if own < 0 else own) - start)
        start += len(path) + 1
    return reaches


def _doubtful_bases(graph: Graph, columns: Sequence[int], least: Floats, path: str, kmers: int) -> int:
    """The bases before the last place, among the first `kmers`, where another copy of a repeat comes into the path."""
    if kmers < 2:
        return 0
    # Each k-mer but the first, with each other base at its start. An UNKNOWN after each keeps them apart.
    codes, k = dna.encode(path), graph.k
    rivals = np.full((kmers - 1, 4, k + 1), dna.UNKNOWN, np.uint8)
    rivals[:, :, :k] = codes[np.arange(1, kmers)[:, None, None] + np.arange(k)]
    rivals[:, :, 0] = np.where(rivals[:, :, 0] == np.arange(4), dna.UNKNOWN, np.arange(4))
    counts = graph.counts_at(graph.trace(rivals.ravel()).ranks[:: k + 1])[:, columns]
    solid = np.flatnonzero((counts >= least).any(axis=1))
    return int(solid[-1]) // 4 + 1 if len(solid) else 0
