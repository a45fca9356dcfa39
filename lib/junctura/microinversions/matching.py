"""Takes one batch of reads through the fast exit, and the reads that remain through the full search."""

from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from junctura.arrays import Bytes, Flags, Ints, Records
from junctura.fmindex.index import FmIndex
from junctura.formats.reads.batch import NAME_END, NAME_START, ReadBatch
from junctura.microinversions.explain import explain_reads, new_workspace
from junctura.microinversions.mapped import Hints
from junctura.microinversions.outcomes import FARTHEST_MATE, FOLDED, HIT, INVERTED, NOWHERE, PLAIN, UNPLACED, Rules
from junctura.microinversions.plain import place_plain_reads
from junctura.microinversions.settings import LONGEST_READ
from junctura.microinversions.strands import Strands, encode_reads

COUNTS = (
    "reads", "bases", "short_reads", "long_reads", "rejected_reads", "searched_reads", "unplaced_reads", "plain_reads",
    "repeat_reads", "inverted_reads", "folded_reads",
)  # fmt: skip


class Matched(NamedTuple):
    plain: Records  # of PLACEMENT: the reads that support the reference at one place
    hits: Records  # of HIT
    names: NDArray[np.bytes_]  # of the hits' reads, up to the first space
    counts: Counter[str]


def match_batch(index: FmIndex, batch: ReadBatch, hints: Hints, in_shard: Flags, rules: Rules) -> Matched:
    lengths = batch.lengths()
    is_short, is_long = lengths < rules.anchor_length, lengths > LONGEST_READ
    used = np.flatnonzero(in_shard & ~is_short & ~is_long & ~hints.is_rejected)
    second_mates = 1 + np.flatnonzero(batch.follows_mate[used[1:]] & (np.diff(used) == 1))
    spans, used_hints = batch.spans[used], Hints._make(column[used] for column in hints)
    placements, hits, is_searched = _place(index, encode_reads(batch.text, spans), second_mates, used_hints, rules)

    state, is_single = placements["state"], placements["copies"] == 1
    tallied = {
        "reads": in_shard,
        "bases": lengths[in_shard],
        "short_reads": in_shard & is_short,
        "long_reads": in_shard & is_long,
        "rejected_reads": in_shard & hints.is_rejected,
        "searched_reads": is_searched,
        "unplaced_reads": state == UNPLACED,
        "plain_reads": (state == PLAIN) & is_single,
        "repeat_reads": (state != UNPLACED) & ~is_single,
        "inverted_reads": (state == INVERTED) & is_single,
        "folded_reads": (state == FOLDED) & is_single,
    }
    counts = Counter({name: int(values.sum()) for name, values in tallied.items()})
    has_hit = state >= INVERTED
    return Matched(placements[tallied["plain_reads"]], hits[has_hit], _names(batch.text, spans[has_hit]), counts)


def _place(
    index: FmIndex, strands: Strands, second_mates: Ints, hints: Hints, rules: Rules
) -> tuple[Records, Records, Flags]:
    """Each read's placement and hit, and whether it needed the full search."""
    placements = place_plain_reads(index, strands, hints.position, rules)
    placements["copies"] += hints.is_repeat & (placements["state"] == PLAIN)
    # A read with mismatches, far from its mate, may have been put on the wrong copy of a repeat.
    mates = _mate_positions(placements, second_mates, hints)
    is_astray = (mates != NOWHERE) & (np.abs(placements["start"] - mates) > FARTHEST_MATE)
    placements["state"][is_astray & (placements["differences"] > 0)] = UNPLACED

    hits, space = np.zeros(len(placements), HIT), new_workspace(rules)
    mates = _mate_positions(placements, second_mates, hints)
    is_searched = (placements["state"] != PLAIN) | ((placements["copies"] > 1) & (mates != NOWHERE))
    explain_reads(index, strands, np.flatnonzero(is_searched), mates, rules, space, placements, hits)

    # Where neither mate was plain, the search may have placed one, and that can now place the other.
    later_mates = _mate_positions(placements, second_mates, hints)
    is_retried = ~_is_placed(placements) & (mates == NOWHERE) & (later_mates != NOWHERE)
    explain_reads(index, strands, np.flatnonzero(is_retried), later_mates, rules, space, placements, hits)
    return placements, hits, is_searched | is_retried


def _is_placed(placements: Records) -> Flags:
    return (placements["state"] != UNPLACED) & (placements["copies"] == 1)


def _mate_positions(placements: Records, second_mates: Ints, hints: Hints) -> Ints:
    own = np.where(_is_placed(placements), placements["start"], NOWHERE)
    mates = np.full(len(own), NOWHERE)
    mates[second_mates], mates[second_mates - 1] = own[second_mates - 1], own[second_mates]
    return np.where(hints.mate_position != NOWHERE, hints.mate_position, mates)


def _names(text: Bytes, spans: Ints) -> NDArray[np.bytes_]:
    titles = (text[start:end].tobytes() for start, end in spans[:, [NAME_START, NAME_END]].tolist())
    return np.array([(title.split() or [b"."])[0] for title in titles], np.bytes_)
