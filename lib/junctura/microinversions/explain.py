"""Aligns a read that is not plain beside its mate and at its anchors, and keeps the best explanation."""

from typing import Any, NamedTuple

import numpy as np

from junctura.arrays import Bytes, Ints, Records
from junctura.fmindex.index import FmIndex
from junctura.fmindex.inexact import Limits, SearchSpace, find_matches, new_search_space
from junctura.fmindex.shortcuts import Shortcuts
from junctura.fmindex.text import Text, stretch_around
from junctura.microinversions.anchors import MOST_ANCHORS, AnchorSpace, find_anchors, new_anchor_space
from junctura.microinversions.blocks import BLOCK, MOST_BLOCKS, trace_blocks
from junctura.microinversions.chains import best_chain
from junctura.microinversions.outcomes import INVERTED, NOWHERE, PARTIAL, PLAIN, UNPLACED, Rules
from junctura.microinversions.pieces import Window, WordTable, find_pieces, list_words, new_pieces, new_word_table
from junctura.microinversions.settings import LONGEST_READ
from junctura.microinversions.shapes import judge_chain
from junctura.microinversions.strands import Strands, strands_of
from junctura.microinversions.thresholds import FARTHEST_MATE, MATE_BONUS_IN_MISMATCHES
from junctura.runtime.jit import inlined, kernel, subroutine

_PLAIN_ANCHORS = 6  # more are tried only for a read that shows a junction, which it does on any copy of a repeat

# The best chain so far. `merit` is its score with any bonus for the mate; `plain_merit` is the best without a junction.
_CONTEST = np.dtype([(name, np.int64) for name in ("mate", "merit", "plain_merit", "bases", "ties")])


class _Aligner(NamedTuple):
    words: WordTable
    pieces: Records
    blocks: Records
    contest: Records  # one record
    tied_starts: Ints  # of the chains that share the lead; several anchors may lead to one


class Workspace(NamedTuple):
    """Scratch arrays for one thread."""

    search: SearchSpace
    anchoring: AnchorSpace
    aligner: _Aligner


def new_workspace(rules: Rules) -> Workspace:
    blocks = np.empty(MOST_BLOCKS, BLOCK)
    return Workspace(
        new_search_space(LONGEST_READ, rules.max_hits),
        new_anchor_space(rules),
        _Aligner(new_word_table(), new_pieces(), blocks, np.empty(1, _CONTEST), np.empty(MOST_ANCHORS + 1, np.int64)),
    )


@kernel
def explain_reads(
    index: FmIndex,
    shortcuts: Shortcuts,
    strands: Strands,
    reads: Ints,
    mates: Ints,
    rules: Rules,
    space: Workspace,
    placements: Records,
    hits: Records,
) -> None:
    """Fills the placement of each of `reads`, and its hit if it changes strand. `mates` are positions, or NOWHERE."""
    aligner, contest = space.aligner, space.aligner.contest[0]
    for read in reads:
        both, mate, placement, hit = strands_of(strands, read), mates[read], placements[read], hits[read]
        codes = both[0]
        contest.mate, contest.merit, contest.plain_merit, contest.bases = mate, 0, 0, 0
        placement.state = UNPLACED
        list_words(both, aligner.words, True)
        if mate != NOWHERE:
            _align(_window(index.text, codes, mate, rules.max_fragment), rules, aligner, placement, hit)
        if placement.state < PLAIN or len(codes) - contest.bases >= rules.anchor_length:
            for number in range(find_anchors(index, shortcuts, both, rules, space.anchoring)):
                window = _window(index.text, codes, space.anchoring.anchors[number].position, rules.max_size)
                is_enough = number >= _PLAIN_ANCHORS and placement.state < INVERTED
                if is_enough or not _align(window, rules, aligner, placement, hit):
                    break
        list_words(both, aligner.words, False)
        if placement.state >= INVERTED:
            # A junction must beat every plain alignment: those at the anchors, and any that an inexact search can find.
            rival_cost = len(codes) * rules.scoring.match - contest.merit + rules.min_gain - 1
            limits = Limits(rules.max_differences, rules.exact_seed, rival_cost)
            is_doubtful = _is_doubtful(contest, placement, rules)
            for strand in both:
                if rival_cost >= 0 and not is_doubtful:
                    is_doubtful = find_matches(index, strand, rules.scoring, limits, space.search) > 0
            if is_doubtful:
                placement.state = PARTIAL
        hit.state, hit.copies = placement.state, placement.copies


@inlined
def _window(text: Text, codes: Bytes, position: int, reach: int) -> Window:
    start, end = stretch_around(text, position)
    reach += len(codes)
    return Window(codes, text.packed, max(position - reach, start), min(position + reach, end))


@subroutine
def _align(window: Window, rules: Rules, aligner: _Aligner, placement: Any, hit: Any) -> bool:
    """Enters the window's best chain in the contest. If it leads, `placement` and `hit` describe it.

    Returns false if there is none: at an anchor, that means that the window is one simple repeat.
    """
    pieces = aligner.pieces[: find_pieces(window, aligner.words, aligner.pieces)]
    if not len(pieces):
        return False
    score, first, copies = best_chain(window, pieces, rules, True)
    blocks = aligner.blocks[: trace_blocks(window, pieces, first, rules, aligner.blocks)]
    start, end = window.end, window.start
    for number in range(len(blocks)):
        start, end = min(start, blocks[number].low), max(end, blocks[number].high)

    contest, bonus = aligner.contest[0], 0
    if contest.mate != NOWHERE and abs(start - contest.mate) <= rules.max_fragment + rules.max_size:
        bonus = MATE_BONUS_IN_MISMATCHES * (rules.scoring.match + rules.scoring.mismatch)
    plain_score = score if len(blocks) == 1 else best_chain(window, pieces, rules, False)[0]
    contest.plain_merit = max(contest.plain_merit, plain_score + bonus)
    if score + bonus > contest.merit:
        contest.merit, contest.ties, aligner.tied_starts[0] = score + bonus, 1, start
        contest.bases = blocks[len(blocks) - 1].end - blocks[0].start if len(blocks) else 0
        placement.state = judge_chain(blocks, len(window.read), rules, hit)
        placement.copies, placement.start, placement.end = copies, start, end
    elif score + bonus == contest.merit and _is_new_place(aligner.tied_starts[: contest.ties], start, end):
        aligner.tied_starts[contest.ties] = start
        contest.ties += 1
        placement.copies += 1
    return True


@inlined
def _is_new_place(known_starts: Ints, start: int, end: int) -> bool:
    is_new = True
    for known in known_starts:
        is_new &= abs(known - start) >= end - start
    return is_new


@inlined
def _is_doubtful(contest: Any, placement: Any, rules: Rules) -> bool:
    """Far from its mate, a read comes from a copy that the reference lacks."""
    is_astray = contest.mate != NOWHERE and abs(placement.start - contest.mate) > FARTHEST_MATE
    return is_astray or contest.merit - contest.plain_merit < rules.min_gain
