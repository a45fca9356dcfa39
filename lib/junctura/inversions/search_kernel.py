"""The search for four paths, from one seed.

One allele reads `a I b` and the other `a rc(I) b`, where I runs from the k-mer u to the k-mer v. Read on the right
strands, their four junctions make a cycle between two forks, A and C, and two merges, U and W:

    A ---- seed ----> W        a-rc(v)        From the fork before the seed, go forward to U, and back from there
    A --------------> U        a-u            into a partner: the zigzag `ahead`. From the merge after the seed, do
    C -- partner ---> U        rc(b)-u        the same on the other strand, through C: the zigzag `behind`.
    C --------------> W        rc(b)-rc(v)    A partner that both zigzags enter closes the pattern.

For example, with k = 4, a = AACC, I = ACTGGA and b = CTTC, so that u = ACTG and v = TGGA:

    one allele     AACC ACTGGA CTTC        A-U  AACC ACTG        C-W      GAAG TCCA
    the other      AACC TCCAGT CTTC        seed AACC TCCA        partner  GAAG ACTG

`ahead` enters the partner at its end, from ACTG, and `behind` at its start, from GAAG. Each path has three k-mers
between its fork and its merge, so the alleles are equally long, and the pattern is written. It is met eight times in
all: each path is a seed on each strand.

Paths need not be k steps long, so variants beside a breakpoint and ragged junctions are found as clean ones are. Only
the seed and its partner must be free of repeats. If one sample lacks them both, the other allele may run through any
repeat; if they only look heterozygous, as many copies of a repeat do by chance, the search stays close.
"""

from typing import NamedTuple

from junctura.arrays import Ints
from junctura.graph.segments import (
    NO_SEGMENT,
    Topology,
    kmers_in,
)
from junctura.inversions.seeds import (
    HALF_DEEP,
    LACKED,
    STRONG,
    WELL_COVERED,
    has_similar_branch,
    next_before_merge,
    seed_end,
)
from junctura.inversions.thresholds import CLOSE_ROOM, LONGEST_SEED_IN_KMERS, MOST_PARTNERS, RAGGED_BASES, USUAL_ROOM
from junctura.inversions.zigzag import (
    NO_ENTRY,
    TRUNCATED,
    Scope,
    Zigzag,
    fill_zigzag,
    leg_of,
    length_difference,
    slot_of,
    spell_partner,
)
from junctura.runtime.jit import inlined, kernel, subroutine

SEEDS, PARTLY_SEARCHED, TOO_COMPLEX, CROWDED, FILLED = range(5)  # Found.tallies
END_OF_PATH = -1


class Rules(NamedTuple):
    marks: Ints
    all_samples: int  # their bits
    max_complexity: int
    max_similarity: float  # a share


class Found(NamedTuple):
    paths: Ints  # four lists per pattern, each closed by END_OF_PATH: the seed, its partner reversed, and both zigzags
    tallies: Ints


class _Seed(NamedTuple):
    first: int
    last: int
    length: int
    marks: int  # of all its segments


@inlined
def _put(found: Found, value: int) -> None:
    if found.tallies[FILLED] < len(found.paths):
        found.paths[found.tallies[FILLED]] = value
    found.tallies[FILLED] += 1


@subroutine
def _put_traceback(zigzag: Zigzag, entry: int, found: Found) -> None:
    """From a partner's end back to the seed's end: each segment with its leg, as 4 * segment + leg."""
    while entry != NO_ENTRY:
        _put(found, 4 * zigzag.segments[entry] + leg_of(zigzag, entry))
        entry = zigzag.parents[entry]
    _put(found, END_OF_PATH)


@subroutine
def _put_run(graph: Topology, marks: Ints, first: int, last: int, found: Found) -> None:
    _put(found, first)
    while first != last:
        first = next_before_merge(graph, marks, first)
        _put(found, first)
    _put(found, END_OF_PATH)


@subroutine
def _partner_start(
    graph: Topology, marks: Ints, behind: Zigzag, reversed_end: int, wanted_marks: int
) -> tuple[int, int]:
    """Follows a possible partner backwards, to the entry by which the other zigzag enters it. Also gives its length."""
    segment, length, seen_marks = reversed_end, 0, 0
    while segment != NO_SEGMENT and length + kmers_in(graph, segment) <= LONGEST_SEED_IN_KMERS * graph.k:
        length, seen_marks = length + kmers_in(graph, segment), seen_marks | marks[segment >> 1]
        entry = behind.table[slot_of(behind, segment)]
        if entry >= behind.ends[1] and seen_marks & wanted_marks:
            return entry, length
        segment = next_before_merge(graph, marks, segment)
    return NO_ENTRY, 0


@subroutine
def _close_patterns(graph: Topology, marks: Ints, seed: _Seed, ahead: Zigzag, behind: Zigzag, found: Found) -> None:
    """Writes a pattern for each partner that both zigzags enter, if the two alleles are about as long."""
    patterns = 0
    for entry in range(ahead.ends[1], ahead.ends[2]):
        other, length = _partner_start(
            graph, marks, behind, ahead.segments[entry] ^ 1, seed.marks & LACKED or HALF_DEEP
        )
        if other == NO_ENTRY:
            continue
        if (
            abs(length_difference(graph, ahead, entry) + length_difference(graph, behind, other) - seed.length - length)
            <= RAGGED_BASES
        ):
            patterns += 1
            if patterns <= MOST_PARTNERS:
                _put_run(graph, marks, seed.first, seed.last, found)
                _put_run(graph, marks, ahead.segments[entry] ^ 1, behind.segments[other], found)
                _put_traceback(ahead, entry, found)
                _put_traceback(behind, other, found)
    found.tallies[CROWDED] += patterns > MOST_PARTNERS


@subroutine
def _cross_tangle(
    graph: Topology, marks: Ints, seed: _Seed, scope: Scope, ahead: Zigzag, behind: Zigzag, found: Found
) -> None:
    """In a clean inversion, A-U adds the same bases as C-U. So a partner seen from behind shows the way through."""
    wanted, tried = WELL_COVERED if behind.ends[TRUNCATED] else STRONG, 0
    for entry in range(behind.ends[1], behind.ends[2]):
        mark = marks[behind.segments[entry] >> 1]
        if mark & scope.others and mark & wanted and tried < MOST_PARTNERS:
            tried += 1
            guided = Scope(
                scope.room, scope.carriers, scope.others, spell_partner(graph, marks, behind, entry, ahead.guide)
            )
            if fill_zigzag(graph, marks, ahead, guided, seed.first, seed.last, seed.length):
                _close_patterns(graph, marks, seed, ahead, behind, found)


@inlined
def _try_seed(graph: Topology, rules: Rules, seed: _Seed, ahead: Zigzag, behind: Zigzag, found: Found) -> None:
    marks, lacked_by = rules.marks, seed.marks & LACKED
    scope = Scope(USUAL_ROOM if lacked_by else CLOSE_ROOM, rules.all_samples & ~lacked_by, lacked_by, 0)
    ways = fill_zigzag(graph, marks, ahead, scope, seed.first, seed.last, seed.length)
    ways *= fill_zigzag(graph, marks, behind, scope, seed.last ^ 1, seed.first ^ 1, seed.length) if ways else 0
    found.tallies[TOO_COMPLEX] += ways > rules.max_complexity
    if not 0 < ways <= rules.max_complexity:
        return
    is_truncated = ahead.ends[TRUNCATED] | behind.ends[TRUNCATED]
    found.tallies[PARTLY_SEARCHED] += is_truncated
    if lacked_by or not is_truncated:
        _close_patterns(graph, marks, seed, ahead, behind, found)
    # A tangle behind alone is crossed when the same seed is tried on the other strand.
    if lacked_by and ahead.ends[TRUNCATED]:
        wide = Scope(len(ahead.segments), scope.carriers, scope.others, 0)
        if behind.ends[TRUNCATED] and not (seed.marks & WELL_COVERED and 2 * seed.length >= graph.k):
            return
        if not behind.ends[TRUNCATED] or fill_zigzag(
            graph, marks, behind, wide, seed.last ^ 1, seed.first ^ 1, seed.length
        ):
            _cross_tangle(graph, marks, seed, wide, ahead, behind, found)


@kernel
def search_seeds(graph: Topology, rules: Rules, starts: Ints, ahead: Zigzag, behind: Zigzag, found: Found) -> None:
    """Tries each segment as the start of a seed. If tallies[FILLED] passes the room in `paths`, some were not kept."""
    marks, similarity = rules.marks, rules.max_similarity
    for first in starts:
        last, length, seen_marks = seed_end(graph, marks, first) if marks[first >> 1] & STRONG else (NO_SEGMENT, 0, 0)
        if last == NO_SEGMENT:
            continue
        found.tallies[SEEDS] += 1
        if not has_similar_branch(graph, marks, first, length, similarity) and not has_similar_branch(
            graph, marks, last ^ 1, length, similarity
        ):
            _try_seed(graph, rules, _Seed(first, last, length, seen_marks), ahead, behind, found)
