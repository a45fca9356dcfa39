"""Lays reads on a haplotype with no gaps, by seeds near their starts. It is quick enough to try hundreds."""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.genotyping.fragments import Fragments, read_length, span_of
from junctura.genotyping.placements import NONE, Placements, add_placement
from junctura.genotyping.records import DOUBTFUL
from junctura.runtime.intrinsics import signed
from junctura.runtime.jit import inlined, kernel
from junctura.runtime.slots import home_slot
from junctura.runtime.words import with_base

SEED, SEEDS, _SEED_SPACING = 12, 3, 16  # errors seldom spoil three
MOST_VARIANTS = 2  # solid bases that disagree in the core; with more, a read is explained no better than a stray
MOST_DIFFERENCES = 12  # of any kind; more mean an indel or another place


class Seeds(NamedTuple):
    """A hash table with linked lists. Entry e is seed `e % SEEDS` of oriented read `e // SEEDS`."""

    latest: Ints
    earlier: Ints
    words: Ints


def seeds_of(fragments: Fragments) -> Seeds:
    entries = 4 * fragments.size * SEEDS
    seeds = Seeds(np.full(4 << entries.bit_length(), NONE), *np.empty((2, entries), np.int64))
    _index_seeds(fragments, seeds)
    return seeds


@kernel
def _index_seeds(fragments: Fragments, seeds: Seeds) -> None:
    for entry in range(len(seeds.words)):
        bases, word = fragments.codes[span_of(fragments, entry // SEEDS)][entry % SEEDS * _SEED_SPACING :], 0
        if len(bases) > SEED:
            for code in bases[:SEED]:
                word = with_base(word, code, SEED)
            slot = home_slot(word, len(seeds.latest))
            seeds.words[entry], seeds.earlier[entry], seeds.latest[slot] = word, seeds.latest[slot], entry


@inlined
def seeded_start(seeds: Seeds, entry: int, words: Ints, length: int) -> int:
    """Where the entry's read starts if this is its first seed to match; else NONE. `words` are by their end."""
    start = length - entry % SEEDS * _SEED_SPACING - SEED
    if start < 0 or seeds.words[entry] != words[length]:
        return NONE
    for back in range(1, entry % SEEDS + 1):
        if seeds.words[entry - back] == words[length - back * _SEED_SPACING]:
            return NONE
    return start


@inlined
def _count_differences(bases: Bytes, codes: Bytes, doubtful_too: int) -> int:
    count = np.int32(0)  # narrow, so that more bases are compared at once
    for offset in range(len(bases)):
        count = np.int32(count + ((bases[offset] & 3 != codes[offset]) & (bases[offset] < DOUBTFUL + doubtful_too)))
    return signed(count)


@kernel
def lay_reads(
    fragments: Fragments, seeds: Seeds, codes: Bytes, core: tuple[int, int], words: Ints, placed: Placements
) -> None:
    """A placement's edits are the solid bases that differ in the core. Those in the flanks are the same everywhere."""
    for read in range(len(placed.latest)):
        placed.latest[read] = NONE
    placed.filled[0] = words[0] = 0
    for length in range(1, len(codes) + 1):
        words[length] = with_base(words[length - 1], codes[length - 1], SEED)
        entry = seeds.latest[home_slot(words[length], len(seeds.latest))]
        while entry != NONE:
            read, start = entry // SEEDS, seeded_start(seeds, entry, words, length)
            end, bases = start + read_length(fragments, read), fragments.codes[span_of(fragments, read)]
            fits = start != NONE and end <= len(codes)
            if fits and _count_differences(bases, codes[start:end], DOUBTFUL) <= MOST_DIFFERENCES:
                low, high = max(core[0] - start, 0), max(core[1] - start, 0)
                variants = _count_differences(bases[low:high], codes[start + low :], 0)
                if variants <= MOST_VARIANTS:
                    add_placement(placed, read, end, variants)
            entry = seeds.earlier[entry]
