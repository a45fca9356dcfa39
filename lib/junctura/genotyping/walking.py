"""Spells one haplotype from flank to flank, a base at a time, by a vote of the reads that lie on it."""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Floats, Ints
from junctura.genotyping.fragments import Fragments, read_length, span_of
from junctura.genotyping.placements import NONE, Placements, add_placement, length_chance
from junctura.genotyping.records import DOUBTFUL
from junctura.graph.hashing import GOLDEN, scramble
from junctura.runtime.intrinsics import signed, unsigned
from junctura.runtime.jit import inlined, kernel

LANDING_WORD = 24
_SEED, _SEEDS, _SEED_SPACING = 12, 3, 16
_SOLID_WORD = 19
_CAPACITY = 1_024
_VARIANT_SAY, _FLANK_VARIANT_SAY, _ERROR_SAY = 0.01, 0.5, 0.8
_REUSED_SAY, _LOST_MATE_SAY, _DOUBTFUL_SAY = 0.2, 0.03, 0.01
_MOST_VARIANTS, _MOST_DIFFERENCES = 2, 12


class Seeds(NamedTuple):
    """A hash table of a few words near the start of each oriented read. Entry e is seed e % _SEEDS of e // _SEEDS."""

    latest: Ints
    earlier: Ints
    words: Ints


class Route(NamedTuple):
    """The haplotype starts with `given` bases. It ends with `far_flank`, from the first landing that it spells."""

    given: int
    near_flank: int  # how many of the given bases are flank
    far_flank: Bytes
    landings: Ints  # by offset in the far flank: the word that ends there, or NONE if it is not unique
    is_whole: bool  # the given bases reach the far flank, so there is nothing to vote on


class Pileup(NamedTuple):
    """`positions` to `says` are of the reads that lie on the haplotype's end."""

    positions: Ints  # of the next base in Fragments.codes
    reads: Ints
    variants: Ints  # solid bases that disagree, outside the flanks
    differences: Ints
    says: Floats
    last_starts: Ints  # by oriented read
    uses: Ints
    words: Ints  # by position: the seed-sized word that ends there
    votes: Floats


def empty_pileup(fragments: Fragments, room: int) -> Pileup:
    by_read = np.empty((2, 4 * fragments.size), np.int64)
    by_entry = np.empty((4, _CAPACITY), np.int64)
    return Pileup(*by_entry, np.empty(_CAPACITY), *by_read, np.empty(room + 1, np.int64), np.empty(4))


def with_errors_doubted(fragments: Fragments, solid_count: int) -> Fragments:
    """A base is also doubtful unless a word that covers it occurs so often among the reads."""
    codes, table = fragments.codes.copy(), np.zeros((1 << len(fragments.codes).bit_length(), 2), np.int64)
    _doubt_errors(fragments, solid_count, table, np.empty(len(codes), np.int64), codes)
    return fragments._replace(codes=codes)


def seeds_of(fragments: Fragments) -> Seeds:
    entries = 4 * fragments.size * _SEEDS
    seeds = Seeds(np.full(4 << entries.bit_length(), NONE), *np.empty((2, entries), np.int64))
    _index_seeds(fragments, seeds)
    return seeds


@inlined
def _slot(word: int, slots: int) -> int:
    return signed(unsigned(word) * GOLDEN >> unsigned(32)) & slots - 1


@inlined
def _with_base(word: int, code: int, length: int) -> int:
    return (word << 2 | code & 3) & (1 << 2 * length) - 1


@kernel
def _doubt_errors(fragments: Fragments, solid_count: int, table: Ints, slots: Ints, codes: Bytes) -> None:
    for read in range(0, len(fragments.starts) - 1, 2):
        forward = reverse = 0
        for position in range(fragments.starts[read], fragments.starts[read + 1]):
            forward = _with_base(forward, codes[position], _SOLID_WORD)
            reverse = reverse >> 2 | (3 - (codes[position] & 3)) << 2 * _SOLID_WORD - 2
            if position + 1 - fragments.starts[read] >= _SOLID_WORD:
                word = min(forward, reverse)
                slot = _slot(word, len(table))
                while table[slot, 1] and table[slot, 0] != word:
                    slot = slot + 1 & len(table) - 1
                table[slot, 0], slots[position] = word, slot
                table[slot, 1] += 1
    for read in range(0, len(fragments.starts) - 1, 2):
        start, end, solid_from = fragments.starts[read], fragments.starts[read + 1], len(codes)
        for position in range(end - 1, start - 1, -1):
            if position + 1 - start >= _SOLID_WORD and table[slots[position], 1] >= solid_count:
                solid_from = position + 1 - _SOLID_WORD
            if position < solid_from:
                codes[position] |= DOUBTFUL
                codes[2 * end - 1 - position] |= DOUBTFUL


@kernel
def _index_seeds(fragments: Fragments, seeds: Seeds) -> None:
    for entry in range(len(seeds.words)):
        bases, word = fragments.codes[span_of(fragments, entry // _SEEDS)][entry % _SEEDS * _SEED_SPACING :], 0
        if len(bases) > _SEED:
            for code in bases[:_SEED]:
                word = _with_base(word, code, _SEED)
            slot = _slot(word, len(seeds.latest))
            seeds.words[entry], seeds.earlier[entry], seeds.latest[slot] = word, seeds.latest[slot], entry


@inlined
def _hold_against(pileup: Pileup, entry: int, base: int, code: int, is_flank: bool) -> None:
    if base & 3 != code:
        pileup.differences[entry] += 1
        pileup.variants[entry] += base < DOUBTFUL and not is_flank
        pileup.says[entry] *= _ERROR_SAY if base >= DOUBTFUL else _FLANK_VARIANT_SAY if is_flank else _VARIANT_SAY


@inlined
def _mate_say(fragments: Fragments, pileup: Pileup, placed: Placements, lengths: Floats, read: int, end: int) -> float:
    """A read that ends its fragment should find its mate at a likely distance behind it."""
    mate = read ^ 3
    if read & 1 == 0 or read_length(fragments, mate) == 0:
        return 1.0
    best, here = length_chance(lengths, end - pileup.last_starts[mate]), placed.latest[mate]
    while here != NONE:
        best = max(best, length_chance(lengths, end - placed.ends[here] + read_length(fragments, mate)))
        here = placed.earlier[here]
    return max(best, _LOST_MATE_SAY)


@inlined
def _came_by_earlier_seed(seeds: Seeds, pileup: Pileup, entry: int, length: int) -> bool:
    found = False
    for back in range(1, entry % _SEEDS + 1):
        found |= seeds.words[entry - back] == pileup.words[length - back * _SEED_SPACING]
    return found


class Voters(NamedTuple):
    fragments: Fragments
    seeds: Seeds
    length_chances: Floats
    needs: Floats  # by fragment: less for one that the other haplotype explains already
    growth: float


@inlined
def _add_reads(voters: Voters, route: Route, pileup: Pileup, placed: Placements, codes: Bytes, active: int) -> int:
    """Those with a seed that is the last word of `codes`. Returns how many reads are active now."""
    fragments, seeds, length = voters.fragments, voters.seeds, len(codes)
    entry = seeds.latest[_slot(pileup.words[length], len(seeds.latest))]
    while entry != NONE and active < _CAPACITY:
        read, overlap = entry // _SEEDS, entry % _SEEDS * _SEED_SPACING + _SEED
        start = length - overlap
        if seeds.words[entry] == pileup.words[length] and start >= 0:
            if not _came_by_earlier_seed(seeds, pileup, entry, length):
                end = start + read_length(fragments, read)
                say = _mate_say(fragments, pileup, placed, voters.length_chances, read, end)
                pileup.says[active] = say * voters.needs[read >> 2] * _REUSED_SAY ** pileup.uses[read] * voters.growth**overlap
                pileup.reads[active], pileup.positions[active] = read, fragments.starts[read] + overlap
                pileup.variants[active] = pileup.differences[active] = 0
                for offset in range(overlap - _SEED):
                    base = fragments.codes[fragments.starts[read] + offset]
                    _hold_against(pileup, active, base, codes[start + offset], start + offset < route.near_flank)
                pileup.last_starts[read] = start
                active += 1
        entry = seeds.earlier[entry]
    return active


@inlined
def _advance(voters: Voters, pileup: Pileup, placed: Placements, codes: Bytes, is_flank: bool, active: int) -> int:
    """Holds the active reads against the last of `codes`, and retires those that have ended or strayed."""
    fragments, entry = voters.fragments, 0
    while entry < active:
        read = pileup.reads[entry]
        _hold_against(pileup, entry, fragments.codes[unsigned(pileup.positions[entry])], codes[-1], is_flank)
        pileup.positions[entry] += 1
        pileup.says[entry] *= voters.growth
        has_strayed = pileup.variants[entry] > _MOST_VARIANTS or pileup.differences[entry] > _MOST_DIFFERENCES
        if not has_strayed and pileup.positions[entry] < fragments.starts[unsigned(read + 1)]:
            entry += 1
            continue
        if not has_strayed:
            add_placement(placed, read, len(codes), pileup.variants[entry])
            pileup.uses[read] += pileup.variants[entry] == 0
        active -= 1
        pileup.reads[entry], pileup.positions[entry] = pileup.reads[active], pileup.positions[active]
        pileup.variants[entry], pileup.differences[entry] = pileup.variants[active], pileup.differences[active]
        pileup.says[entry] = pileup.says[active]
    return active


@inlined
def _draw_base(fragments: Fragments, pileup: Pileup, active: int, random: float) -> int:
    """With a chance that goes by the square of its votes, which leaves a lone error little."""
    votes, total = pileup.votes, 0.0
    for code in range(4):
        votes[code] = 0
    for entry in range(active):
        base = fragments.codes[unsigned(pileup.positions[entry])]
        votes[base & 3] += pileup.says[entry] * (_DOUBTFUL_SAY if base >= DOUBTFUL else 1.0)
    for code in range(4):
        total += votes[code] ** 2
        votes[code] = total
    code = 0
    while code < 3 and votes[code] <= random * total:
        code += 1
    return code


@inlined
def _landing(route: Route, word: int) -> int:
    offset = NONE
    for end in range(len(route.landings)):
        offset = max(offset, end if route.landings[end] == word else NONE)
    return offset


@kernel
def walk(voters: Voters, route: Route, seed: int, pileup: Pileup, placed: Placements, codes: Bytes) -> int:
    """`codes` starts with the given bases. Returns its length, or the negative of that if the walk did not land."""
    for read in range(len(pileup.uses)):
        pileup.uses[read], pileup.last_starts[read], placed.latest[read] = 0, -len(codes), NONE
    placed.filled[0] = active = word = 0
    landed_at, offset = (route.given, 0) if route.is_whole else (len(codes), NONE)
    for length in range(len(codes)):
        if length >= landed_at:
            if offset == len(route.far_flank):
                return length
            codes[length] = route.far_flank[offset]
            offset += 1
        elif length >= route.given:
            if active == 0 or length + len(route.far_flank) >= len(codes):
                return -length
            random = (scramble(unsigned(seed << 32 | length)) >> unsigned(11)) / (1 << 53)
            codes[length] = _draw_base(voters.fragments, pileup, active, random)
        word = _with_base(word, codes[length], LANDING_WORD)
        pileup.words[length + 1] = word & (1 << 2 * _SEED) - 1
        is_flank = not route.near_flank <= length < landed_at
        active = _advance(voters, pileup, placed, codes[: length + 1], is_flank, active)
        active = _add_reads(voters, route, pileup, placed, codes[: length + 1], active)
        if offset == NONE and length >= route.given:
            offset = _landing(route, word)
            landed_at = landed_at if offset == NONE else length + 1
    return -len(codes)
