"""Takes one batch of reads through the fast exit, and the reads that remain through the full search."""

from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from junctura.arrays import Bytes, Flags, Ints, Records
from junctura.fmindex.index import FmIndex
from junctura.fmindex.shortcuts import Shortcuts
from junctura.formats.reads.batch import NAME_END, NAME_START, ReadBatch
from junctura.microinversions.explain import explain_reads, new_workspace
from junctura.microinversions.mapped import Hints
from junctura.microinversions.outcomes import FOLDED, HIT, INVERTED, NOWHERE, PLAIN, UNPLACED, Rules
from junctura.microinversions.plain import place_plain_reads
from junctura.microinversions.settings import LONGEST_READ
from junctura.microinversions.strands import Strands, encode_reads
from junctura.microinversions.thresholds import FARTHEST_MATE
from junctura.runtime.jit import kernel

COUNTS = (
    "reads", "bases", "short_reads", "long_reads", "rejected_reads", "searched_reads", "unplaced_reads", "plain_reads",
    "repeat_reads", "inverted_reads", "folded_reads",
)  # fmt: skip


class Matched(NamedTuple):
    plain_starts: Ints  # of the reads that support the reference at one place
    plain_ends: Ints
    hits: Records  # of HIT
    names: NDArray[np.bytes_]  # of the hits' reads, up to the first space
    counts: Counter[str]
    places: Ints  # for each read of the batch, a start in the text or NOWHERE


def match_batch(
    index: FmIndex, shortcuts: Shortcuts, batch: ReadBatch, hints: Hints, in_shard: Flags, rules: Rules
) -> Matched:
    lengths = batch.lengths()
    is_short, is_long = lengths < rules.anchor_length, lengths > LONGEST_READ
    used = np.flatnonzero(in_shard & ~is_short & ~is_long)
    follows_mate = batch.follows_mate[used] & (np.diff(used, prepend=-2) == 1)
    spans, used_hints = batch.spans.take(used, axis=0), Hints._make(column.take(used) for column in hints)
    strands = encode_reads(batch.text, spans)
    placements, hits, is_searched = _place(index, shortcuts, strands, follows_mate, used_hints, rules)

    state, is_single = placements["state"].copy(), placements["copies"] == 1
    tallied = {
        "reads": in_shard,
        "short_reads": in_shard & is_short,
        "long_reads": in_shard & is_long,
        "searched_reads": is_searched,
        "unplaced_reads": state == UNPLACED,
        "plain_reads": (state == PLAIN) & is_single,
        "repeat_reads": (state != UNPLACED) & ~is_single,
        "inverted_reads": (state == INVERTED) & is_single,
        "folded_reads": (state == FOLDED) & is_single,
    }
    counts = Counter({name: int(np.count_nonzero(flags)) for name, flags in tallied.items()})
    counts["bases"] = int(lengths.sum(where=in_shard))
    starts, ends = (placements[column][tallied["plain_reads"]] for column in ("start", "end"))
    with_hit = np.flatnonzero(state >= INVERTED)
    places = np.full(len(lengths), NOWHERE)
    places[used] = np.where(state == UNPLACED, NOWHERE, placements["start"])
    return Matched(starts, ends, hits[with_hit], _names(batch.text, spans[with_hit]), counts, places)


def _place(
    index: FmIndex, shortcuts: Shortcuts, strands: Strands, follows_mate: Flags, hints: Hints, rules: Rules
) -> tuple[Records, Records, Flags]:
    """Each read's placement and hit, and whether it needed the full search."""
    placements = place_plain_reads(index, shortcuts, strands, hints.position, rules)
    placements["copies"] += hints.is_repeat & (placements["state"] == PLAIN)
    # A read with mismatches, far from its mate, may have been put on the wrong copy of a repeat.
    mates = _mate_positions(placements, follows_mate, hints)
    is_astray = (mates != NOWHERE) & (np.abs(placements["start"] - mates) > FARTHEST_MATE)
    placements["state"][is_astray & (placements["differences"] > 0)] = UNPLACED

    hits, space = np.empty(len(placements), HIT), new_workspace(rules)
    mates = _mate_positions(placements, follows_mate, hints)
    is_searched = (placements["state"] != PLAIN) | ((placements["copies"] > 1) & (mates != NOWHERE))
    explain_reads(index, shortcuts, strands, np.flatnonzero(is_searched), mates, rules, space, placements, hits)

    # Where neither mate was plain, the search may have placed one, and that can now place the other.
    later_mates = _mate_positions(placements, follows_mate, hints)
    is_open = (placements["state"] == UNPLACED) | (placements["copies"] != 1)
    is_retried = is_open & (mates == NOWHERE) & (later_mates != NOWHERE)
    explain_reads(index, shortcuts, strands, np.flatnonzero(is_retried), later_mates, rules, space, placements, hits)
    return placements, hits, is_searched | is_retried


def _mate_positions(placements: Records, follows_mate: Flags, hints: Hints) -> Ints:
    mates = hints.mate_position.copy()
    _fill_in_mates(placements, follows_mate, mates)
    return mates


@kernel
def _fill_in_mates(placements: Records, follows_mate: Flags, mates: Ints) -> None:
    """Where no mapper has said where a read's mate is, takes the mate's own placement if it has just one."""
    for second in range(len(mates)):
        if follows_mate[second]:
            for read, other in ((second, second - 1), (second - 1, second)):
                mate = placements[other]
                if mates[read] == NOWHERE and mate.state != UNPLACED and mate.copies == 1:
                    mates[read] = mate.start


def _names(text: Bytes, spans: Ints) -> NDArray[np.bytes_]:
    titles = (text[start:end].tobytes() for start, end in spans[:, [NAME_START, NAME_END]].tolist())
    return np.array([(title.split() or [b"."])[0] for title in titles], np.bytes_)
