"""Chains a read's pieces into its best alignment. Pieces are joined by mismatches, by gaps and by junctions."""

from typing import Any, NamedTuple

from junctura.arrays import Records
from junctura.microinversions.outcomes import Rules
from junctura.microinversions.pieces import Window, agrees
from junctura.runtime.jit import inlined, subroutine

NO_PIECE = -1
IMPOSSIBLE = -(1 << 32)
_MISFIT_BITS = 22  # a chain's rank is its score shifted by this, less the sum of its misfits
_LONGEST_INDEL = 30  # a longer step along one strand is a jump, which may have new bases in it
_LONGEST_BRIDGE = 40  # bases between two pieces; a longer stretch that matched would hold a piece of its own
_DROP_IN_MISMATCHES = 4  # ends the extension of a chain's first and last piece


class Step(NamedTuple):
    """How a chain goes on from a piece: `ahead` more bases on its diagonal, and `behind` more before the next."""

    score: int
    differences: int
    ahead: int
    behind: int


@inlined
def base_score(window: Window, piece: Any, at: int, rules: Rules) -> int:
    return rules.scoring.match if agrees(window, piece.origin, piece.direction, at) else -rules.scoring.mismatch


@inlined
def _mismatches_in(bases: int, score: int, rules: Rules) -> int:
    return (bases * rules.scoring.match - score) // (rules.scoring.match + rules.scoring.mismatch)


@subroutine
def extension(window: Window, piece: Any, way: int, rules: Rules) -> Step:
    """The best extension without gaps toward the read's end (`way` is 1) or its start (-1)."""
    at = piece.end if way == 1 else piece.start - 1
    best = score = bases = best_bases = 0
    while 0 <= at < len(window.read) and score >= best - _DROP_IN_MISMATCHES * rules.scoring.mismatch:
        score += base_score(window, piece, at, rules)
        at, bases = at + way, bases + 1
        if score > best:
            best, best_bases = score, bases
    return Step(best, _mismatches_in(best_bases, best, rules), best_bases, 0)


@subroutine
def _bridge(window: Window, piece: Any, following: Any, bases: int, rules: Rules) -> Step:
    """Shares `bases` between the diagonals of two pieces in the way that scores best."""
    score = 0
    for behind in range(bases):
        score += base_score(window, following, following.start - 1 - behind, rules)
    best, best_ahead = score, 0
    for ahead in range(bases):
        score += base_score(window, piece, piece.end + ahead, rules)
        score -= base_score(window, following, following.start - bases + ahead, rules)
        if score > best:
            best, best_ahead = score, ahead + 1
    return Step(best, _mismatches_in(bases, best, rules), best_ahead, bases - best_ahead)


@subroutine
def link(window: Window, piece: Any, following: Any, rules: Rules, least: int) -> Step:
    """The step from one piece to a later one. Where they overlap, its score takes back what was counted twice.

    A step that cannot score `least` may be given as IMPOSSIBLE, which saves comparing its bases.
    """
    scoring, between = rules.scoring, following.start - piece.end
    shift = (following.origin - piece.origin) * piece.direction
    is_junction = following.direction != piece.direction
    is_indel = not is_junction and abs(shift) <= _LONGEST_INDEL
    penalty, gaps = rules.junction_penalty, 0
    if not is_junction:
        gaps = 1 if shift else 0
        penalty = gaps * (scoring.gap_open + min(abs(shift) * scoring.gap_extend, rules.junction_penalty))
    if is_indel:
        between -= max(-shift, 0)
    if between > _LONGEST_BRIDGE or following.end - following.start + between <= 0:
        return Step(IMPOSSIBLE, 0, 0, 0)
    if between <= 0:
        return Step(between * scoring.match - penalty, gaps, 0, 0)
    as_new_bases = -scoring.gap_open - between * scoring.gap_extend
    with_one_mismatch = (between - 1) * scoring.match - scoring.mismatch  # a piece ends only where a base differs
    if max(as_new_bases, with_one_mismatch) - penalty < least:
        return Step(IMPOSSIBLE, 0, 0, 0)
    bridge = _bridge(window, piece, following, between, rules)
    if not is_indel and as_new_bases > bridge.score:
        return Step(as_new_bases - penalty, gaps, 0, 0)
    return Step(bridge.score - penalty, bridge.differences + gaps, bridge.ahead, bridge.behind)


@inlined
def _may_follow(piece: Any, following: Any, may_invert: bool) -> bool:
    """Jumps along one strand are for the plain rival alone: beside a junction, they only pick up chance matches."""
    if following.direction != piece.direction:
        return may_invert
    return not may_invert or abs(following.origin - piece.origin) <= _LONGEST_INDEL


@inlined
def _misfit(piece: Any, following: Any) -> int:
    """By how much two pieces lie apart, or overlap, in the text."""
    twice_distance = abs(_twice_middle(following) - _twice_middle(piece))
    return abs(twice_distance - (piece.end - piece.start) - (following.end - following.start)) >> 1


@inlined
def _twice_middle(piece: Any) -> int:
    return 2 * piece.origin + piece.direction * (piece.start + piece.end - 1)


@subroutine
def best_chain(window: Window, pieces: Records, rules: Rules, may_invert: bool) -> tuple[int, int, int]:
    """The best chain's score, its first piece, and in how many places it fits, as in a tandem repeat.

    It may leave out either end of the read at no cost. Between equal scores, pieces that adjoin in the text win:
    one that has copies nearby belongs beside its neighbours.
    """
    best, first, copies = 0, NO_PIECE, 0
    for number in range(len(pieces) - 1, -1, -1):
        piece = pieces[number]
        onward, piece.next = extension(window, piece, 1, rules).score << _MISFIT_BITS, NO_PIECE
        for later in range(number + 1, len(pieces)):
            following = pieces[later]
            in_order = following.start > piece.start and following.end > piece.end
            at_best = following.rank + ((following.start - piece.end) * rules.scoring.match << _MISFIT_BITS)
            if in_order and at_best > onward and _may_follow(piece, following, may_invert):
                least = (onward - following.rank >> _MISFIT_BITS) + 1
                step = (link(window, piece, following, rules, least).score << _MISFIT_BITS) - _misfit(piece, following)
                if step + following.rank > onward:
                    onward, piece.next = step + following.rank, later
        piece.rank = ((piece.end - piece.start) * rules.scoring.match << _MISFIT_BITS) + onward
        rank = piece.rank + (extension(window, piece, -1, rules).score << _MISFIT_BITS)
        if rank > best:
            best, first, copies = rank, number, 1
        elif rank == best:
            first, copies = number, copies + (piece.origin != pieces[first].origin)
    return -(-best >> _MISFIT_BITS), first, copies  # rounding up undoes the misfits
