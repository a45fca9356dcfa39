"""Prepares read pairs for assembly. `pairs` is (pairs, mates, start and end in the text); a missing mate is empty."""

import numpy as np

from junctura.arrays import Bytes, Flags, Floats, Ints
from junctura.dna import CODE_OF_LETTER
from junctura.formats.reads.batch import NAME_END, NAME_START, ReadBatch
from junctura.formats.reads.overlap import read_through
from junctura.graph.coverage import Coverage
from junctura.graph.hashing import scramble
from junctura.graph.storage import Graph
from junctura.runtime.intrinsics import unsigned
from junctura.runtime.jit import kernel

_KMERS_LOOKED_UP = 4  # in each read, for the depth at its place
_SPACE, _SLASH = b" /"


def downsampled(
    graph: Graph, columns: list[int], coverage: Coverage, enough: int, batch: ReadBatch, firsts: Ints, pairs: Ints
) -> Flags:
    """Which pairs to keep. Their names decide: order and strand must not, and an amplicon's reads are all alike."""
    is_uneven = coverage.is_uneven[columns].any()
    depths = _depths(graph, columns, batch.text, pairs) if is_uneven else coverage.typical[columns].min()
    draws = np.empty(len(pairs))
    _draw_by_name(batch.text, batch.spans[firsts], pairs, draws)
    return np.asarray(draws * depths < enough)


def _depths(graph: Graph, columns: list[int], text: Bytes, pairs: Ints) -> Floats:
    """The second highest count among a few k-mers of each pair, since errors lower many and a repeat raises one."""
    k, starts, ends = graph.k, pairs[..., :1], pairs[..., 1:]
    from_end = (ends - starts - k).clip(0) * np.arange(_KMERS_LOOKED_UP // 2) // (_KMERS_LOOKED_UP - 1)
    places = np.concatenate([starts + from_end, ends - k - from_end], axis=2)[..., None] + np.arange(k + 1)
    codes = CODE_OF_LETTER[text[places.clip(0, len(text) - 1)]]
    codes[..., k] = codes[(ends - starts < k)[..., 0]] = CODE_OF_LETTER[_SPACE]
    counts = graph.counts_at(graph.trace(codes.ravel()).ranks[:: k + 1])[:, columns].mean(axis=1)
    return np.sort(counts.reshape(len(pairs), 2 * _KMERS_LOOKED_UP))[:, -2]


@kernel
def _draw_by_name(text: Bytes, spans: Ints, pairs: Ints, draws: Floats) -> None:
    """A pseudo-random number from 0 to 1. The G and C count, the same on both strands, parts pairs of one name."""
    for pair in range(len(pairs)):
        start = end = spans[pair, NAME_START]
        while end < spans[pair, NAME_END] and text[end] > _SPACE:
            end += 1
        if end - start >= 2 and text[end - 2] == _SLASH:
            end -= 2
        hash_ = unsigned(0)
        for mate in pairs[pair]:
            for letter in text[mate[0] : mate[1]]:
                hash_ += unsigned(1 <= CODE_OF_LETTER[letter] <= 2)
        for letter in text[start:end]:
            hash_ = scramble(scramble(hash_) ^ unsigned(letter))
        draws[pair] = (hash_ >> unsigned(32)) / (1 << 32)


@kernel
def cut_read_through(text: Bytes, pairs: Ints, shortest: int) -> None:
    """Ends both mates where their fragment does. Adapter would make them look like reads from another place."""
    for pair in pairs:
        first, second = pair[0], pair[1]
        length = read_through(text, first[0], second[0], min(first[1] - first[0], second[1] - second[0]), shortest)
        if length:
            first[1], second[1] = first[0] + length, second[0] + length
