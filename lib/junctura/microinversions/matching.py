"""Takes one batch of reads through the fast exit, and the reads that remain through the full search."""

from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from junctura.arrays import Flags, Ints, Records
from junctura.fmindex.index import FmIndex
from junctura.formats.reads.batch import NAME_END, NAME_START, ReadBatch
from junctura.microinversions.explain import explain_reads, new_workspace
from junctura.microinversions.mapped import Hints
from junctura.microinversions.outcomes import FOLDED, HIT, INVERTED, NOWHERE, PLACEMENT, PLAIN, UNPLACED, Rules
from junctura.microinversions.plain import place_plain_reads
from junctura.microinversions.settings import LONGEST_READ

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
    is_short, is_long = lengths < rules.anchor_length + rules.max_differences, lengths > LONGEST_READ
    is_used = in_shard & ~is_short & ~is_long & ~hints.is_rejected
    space = new_workspace(rules)
    placements, hits = np.zeros(len(lengths), PLACEMENT), np.zeros(len(lengths), HIT)

    found = placements[is_used]
    place_plain_reads(index, batch.text, batch.spans[is_used], hints.position[is_used], rules, space.strands, found)
    placements[is_used] = found
    placements["copies"] += hints.is_repeat & (placements["state"] == PLAIN)

    def search(chosen: Flags, mates: Ints) -> None:
        found, found_hits = np.zeros(chosen.sum(), PLACEMENT), np.zeros(chosen.sum(), HIT)
        explain_reads(index, batch.text, batch.spans[chosen], mates[chosen], rules, space, found, found_hits)
        placements[chosen], hits[chosen] = found, found_hits

    mates = _mate_positions(batch, hints, placements)
    is_searched = is_used & ((placements["state"] != PLAIN) | ((placements["copies"] > 1) & (mates != NOWHERE)))
    search(is_searched, mates)
    # Where neither mate was plain, the search may have placed one, and that can now place the other.
    later_mates = _mate_positions(batch, hints, placements)
    search(is_used & ~_is_placed(placements) & (mates == NOWHERE) & (later_mates != NOWHERE), later_mates)

    state, is_single = placements["state"], placements["copies"] == 1
    tallied = {
        "reads": in_shard,
        "bases": lengths[in_shard],
        "short_reads": in_shard & is_short,
        "long_reads": in_shard & is_long,
        "rejected_reads": in_shard & hints.is_rejected,
        "searched_reads": is_searched,
        "unplaced_reads": is_used & (state == UNPLACED),
        "plain_reads": (state == PLAIN) & is_single,
        "repeat_reads": (state != UNPLACED) & ~is_single,
        "inverted_reads": (state == INVERTED) & is_single,
        "folded_reads": (state == FOLDED) & is_single,
    }
    counts = Counter({name: int(values.sum()) for name, values in tallied.items()})
    has_hit = state >= INVERTED
    return Matched(placements[tallied["plain_reads"]], hits[has_hit], _names(batch, has_hit), counts)


def _is_placed(placements: Records) -> Flags:
    return (placements["state"] != UNPLACED) & (placements["copies"] == 1)


def _mate_positions(batch: ReadBatch, hints: Hints, placements: Records) -> Ints:
    own = np.where(_is_placed(placements), placements["start"], NOWHERE)
    mates, second = np.full(len(own), NOWHERE), np.flatnonzero(batch.follows_mate)
    mates[second], mates[second - 1] = own[second - 1], own[second]
    return np.where(hints.mate_position != NOWHERE, hints.mate_position, mates)


def _names(batch: ReadBatch, chosen: Flags) -> NDArray[np.bytes_]:
    titles = (batch.text[start:end].tobytes() for start, end in batch.spans[chosen][:, [NAME_START, NAME_END]].tolist())
    return np.array([(title.split() or [b"."])[0] for title in titles], np.bytes_)
