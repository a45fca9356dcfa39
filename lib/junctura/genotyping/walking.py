"""Spells one haplotype from flank to flank, a base at a time, by a vote of the reads that lie on its end.

In a tandem repeat, reads from every unit match the last few bases. Those that truly lie there also match further back,
so a read's say grows with its overlap, and falls steeply with each solid base at which it has disagreed:

    haplotype   ...TTAGC ACGT ACCT ACGT AC?
    read 1         TTAGC ACGT ACCT ACGT ACG    the longest overlap, and so the most say
    read 2                    ACGT ACGT ACC    from another unit: it has disagreed once, and has next to none
    read 3                         ACGT ACC    may be from any unit, and has little

The base is drawn by lot, as no one walk need be right: search.py keeps the haplotypes that explain the reads best.
"""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Floats, Ints, Records
from junctura.genotyping.fragments import Fragments, read_length
from junctura.genotyping.laying import MOST_DIFFERENCES, MOST_VARIANTS, SEED, SEEDS, Seeds, seeded_start
from junctura.genotyping.placements import NONE, Placements, add_placement, length_chance
from junctura.genotyping.records import DOUBTFUL
from junctura.graph.hashing import scramble
from junctura.runtime.intrinsics import unsigned
from junctura.runtime.jit import inlined, kernel
from junctura.runtime.slots import home_slot
from junctura.runtime.words import with_base

LANDING_WORD = 24  # bases of the far flank that end a walk; an insertion seldom shares so many with it
_CAPACITY = 512  # reads at once. Only runs of a very short unit have more, and no read tells anything there.
# Factors of a read's say. They only steer the search; the likelihood decides.
_SAY_PER_BASE = 1.04  # so that a whole read has some 300 times the say of a seed
_VARIANT_SAY, _FLANK_VARIANT_SAY, _ERROR_SAY = 0.01, 0.5, 0.8  # for a base that disagrees: solid, in a flank, doubtful
_REUSED_SAY = 0.2  # for each place that it has already
_LOST_MATE_SAY = 0.03  # its mate should lie behind it, and does not
_DOUBTFUL_SAY = 0.01  # for a vote by a doubtful base

_LYING_READ = np.dtype(
    [("say", "f8"), ("position", "u8"), ("end", "u8"), ("read", "i8"), ("variants", "i4"), ("differences", "i4")]
)


class Voters(NamedTuple):
    fragments: Fragments
    seeds: Seeds
    length_chances: Floats
    needs: Floats  # by fragment: less for one that the other haplotype explains already
    longest_read: int


class Route(NamedTuple):
    """A walk leaves the near flank, and lands when it spells a word at the start of the far one."""

    near_flank: int  # its length
    far_flank: Bytes
    landings: Ints  # by offset in the far flank: the word that ends there, or NONE if it is not unique


class Pileup(NamedTuple):
    lying: Records  # of _LYING_READ. `position` and `end` are in Fragments.codes.
    last_starts: Ints  # by oriented read
    words: Ints  # by their end: the haplotype's words of a seed's length
    votes: Floats
    work: Ints  # one number: how many times a read has been held against a base


def route_between(window: Bytes, near_flank: int, far_flank: int, reach: int) -> Route:
    """The landings lie within `reach` of the core."""
    far = len(window) - far_flank
    landings = np.full(min(far_flank, reach) + 1, NONE)
    _find_landings(window[near_flank : far + len(landings) - 1], far - near_flank, landings)
    return Route(near_flank, window[far:], landings)


@kernel
def _find_landings(codes: Bytes, core: int, landings: Ints) -> None:
    """`codes` are the core and the far flank's start. A word that has occurred before is no landing."""
    word = 0
    for end in range(1, len(landings)):
        word = with_base(word, codes[core + end - 1], LANDING_WORD)
        landings[end] = word if end >= LANDING_WORD else NONE
    for end in range(1, len(codes) + 1):
        word = with_base(word, codes[end - 1], LANDING_WORD)
        for later in range(max(end - core + 1, 0), len(landings)):
            landings[later] = NONE if landings[later] == word else landings[later]


def empty_pileup(fragments: Fragments, room: int) -> Pileup:
    last_starts, words = np.empty(4 * fragments.size, np.int64), np.empty(room + 1, np.int64)
    return Pileup(np.empty(_CAPACITY, _LYING_READ), last_starts, words, np.empty(4), np.zeros(1, np.int64))


@inlined
def _hold_against(pileup: Pileup, entry: int, base: int, code: int, is_flank: bool) -> None:
    if base & 3 != code:
        lying = pileup.lying[entry]
        lying.differences += 1
        lying.variants += base < DOUBTFUL and not is_flank
        lying.say *= _ERROR_SAY if base >= DOUBTFUL else _FLANK_VARIANT_SAY if is_flank else _VARIANT_SAY


@inlined
def _first_say(voters: Voters, pileup: Pileup, placed: Placements, read: int, end: int) -> float:
    """Less for a read that has its place already, and for one that ends a fragment whose start is not behind it."""
    say, mate, here = voters.needs[read >> 2], read ^ 3, placed.latest[read]
    while here != NONE:
        say *= _REUSED_SAY if placed.edits[here] == 0 else 1.0
        here = placed.earlier[here]
    mate_length = read_length(voters.fragments, mate)
    if read & 1 == 0 or mate_length == 0:
        return say
    best, here = length_chance(voters.length_chances, end - pileup.last_starts[mate]), placed.latest[mate]
    while here != NONE:
        best = max(best, length_chance(voters.length_chances, end - placed.ends[here] + mate_length))
        here = placed.earlier[here]
    return say * max(best, _LOST_MATE_SAY)


@inlined
def _add_reads(
    voters: Voters, route: Route, given: int, pileup: Pileup, placed: Placements, codes: Bytes, count: int
) -> int:
    """Those with a seed at the end of `codes`. Returns how many reads lie there now."""
    fragments, seeds, length = voters.fragments, voters.seeds, len(codes)
    entry = seeds.latest[home_slot(pileup.words[length], len(seeds.latest))]
    while entry != NONE and count < _CAPACITY:
        read, start = entry // SEEDS, seeded_start(seeds, entry, pileup.words, length)
        end, first = start + read_length(fragments, read), fragments.starts[read]
        if start != NONE and end > given:
            lying = pileup.lying[count]
            lying.read, lying.position, lying.end = read, first + length - start, first + end - start
            lying.say = _first_say(voters, pileup, placed, read, end) * _SAY_PER_BASE ** (length - start)
            lying.variants = lying.differences = 0
            for at in range(start, length - SEED):
                _hold_against(pileup, count, fragments.codes[first + at - start], codes[at], at < route.near_flank)
            pileup.last_starts[read] = start
            count += 1
        entry = seeds.earlier[entry]
    return count


@inlined
def _advance(voters: Voters, route: Route, pileup: Pileup, placed: Placements, codes: Bytes, count: int) -> int:
    """Holds the reads against the last of `codes`, and retires those that have ended or strayed."""
    entry, code, is_flank = unsigned(0), codes[len(codes) - 1], len(codes) <= route.near_flank
    while entry < unsigned(count):
        lying = pileup.lying[entry]
        _hold_against(pileup, entry, voters.fragments.codes[lying.position], code, is_flank)
        lying.position += unsigned(1)
        lying.say *= _SAY_PER_BASE
        has_strayed = (lying.variants > MOST_VARIANTS) | (lying.differences > MOST_DIFFERENCES)
        if has_strayed | (lying.position == lying.end):
            if not has_strayed:
                add_placement(placed, lying.read, len(codes), lying.variants)
            count -= 1
            pileup.lying[entry] = pileup.lying[count]
        else:
            entry += unsigned(1)
    return count


@inlined
def _draw_base(fragments: Fragments, pileup: Pileup, count: int, random: float) -> int:
    """With a chance that goes by the square of its votes, which leaves a lone error little."""
    votes, total = pileup.votes, 0.0
    for code in range(4):
        votes[code] = 0
    for entry in range(count):
        lying = pileup.lying[entry]
        base = fragments.codes[lying.position]
        votes[unsigned(base & 3)] += lying.say * (_DOUBTFUL_SAY if base >= DOUBTFUL else 1.0)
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
def walk(
    voters: Voters, route: Route, given: int, seed: int, pileup: Pileup, placed: Placements, codes: Bytes
) -> tuple[int, int]:
    """Goes on from the `given` codes, on which `lay_reads` has filled `placed` and the pileup's words.

    Returns the length reached, and the offset from which the far flank follows, or NONE.
    """
    for read in range(len(pileup.last_starts)):
        pileup.last_starts[read] = -len(codes)
    count = word = 0
    for length in range(max(given - max(voters.longest_read, LANDING_WORD), 0) + 1, len(codes) + 1):
        if length > given:
            if count == 0:
                return length - 1, NONE
            random = (scramble(unsigned(seed << 32 | length)) >> unsigned(11)) / (1 << 53)
            codes[length - 1] = _draw_base(voters.fragments, pileup, count, random)
            pileup.words[length] = with_base(pileup.words[length - 1], codes[length - 1], SEED)
        word = with_base(word, codes[length - 1], LANDING_WORD)
        if length > given and _landing(route, word) != NONE:
            return length, _landing(route, word)
        pileup.work[0] += count
        count = _advance(voters, route, pileup, placed, codes[:length], count)
        count = _add_reads(voters, route, given, pileup, placed, codes[:length], count)
    return len(codes), NONE
