"""Proposes the inversions between inverted repeats that the links of some sample cross at both junctions."""

from collections.abc import Iterator, Sequence

import numpy as np

from junctura.arrays import Ints
from junctura.formats.reads.libraries import facing_inward, fragment_limit
from junctura.formats.reads.mapped import Mapping
from junctura.formats.reads.sources import SampleReads
from junctura.formats.reference import Reference
from junctura.genotyping.changes import Change, Interval
from junctura.genotyping.switches.links import LEFT, POINTS_LEFT, RIGHT, links_in, unrolled
from junctura.genotyping.switches.signposts import signposts_of
from junctura.genotyping.thresholds import LEAST_LINKS, LONGEST_SWITCH, MOST_CROSSOVERS
from junctura.inverted_repeats import Block, exact_blocks
from junctura.runtime.resources import Resources


def propose_switches(
    reference: Reference, samples: Sequence[SampleReads], max_fragment: int, resources: Resources
) -> list[Change]:
    signposts, mapping = signposts_of(reference, resources), Mapping(reference)
    samples = [facing_inward(reads, reference) for reads in samples]
    max_fragment, changes = fragment_limit(samples, max_fragment), set[Change]()
    for reads in samples:
        for contig, links in links_in(reads, signposts, reference, mapping).items():
            changes.update(_switches_on(contig, links, reference, max_fragment))
    return sorted(changes)


def _switches_on(contig: int, links: Ints, reference: Reference, max_fragment: int) -> Iterator[Change]:
    circumference = reference.circumference(reference.contigs[contig].name)
    links = unrolled(links, circumference) if circumference else links
    for left, right, near in _cells(links[links[:, RIGHT] - links[:, LEFT] <= LONGEST_SWITCH], max_fragment):
        blocks = [
            block
            for block in exact_blocks(reference, contig, left, right)
            if _is_crossed(block, near, max_fragment) and not (circumference and _is_longer_arc(block, circumference))
        ]
        for block in sorted(blocks, key=lambda block: (-block.length, block))[:MOST_CROSSOVERS]:
            yield Change(contig, block.start, block.end, "invert").on_contig(reference)


def _cells(links: Ints, max_fragment: int) -> Iterator[tuple[Interval, Interval, Ints]]:
    """The two stretches in which a cell's repeats may lie, and the links there, if they are enough.

    A cell is a square of `max_fragment` bases, by the two ends of a link. The repeats lie just after them.
    """
    corners = np.unique(links[links[:, POINTS_LEFT] == 0][:, [LEFT, RIGHT]] // max_fragment, axis=0) * max_fragment
    lefts = np.ascontiguousarray(links[:, LEFT])
    for corner in corners.tolist():
        left, right = ((at - max_fragment, at + 3 * max_fragment) for at in corner)
        near = links[slice(*lefts.searchsorted(left))]
        near = near[(right[0] <= near[:, RIGHT]) & (near[:, RIGHT] < right[1])]
        if len(near) >= LEAST_LINKS and near[:, POINTS_LEFT].any():
            yield left, right, near


def _is_longer_arc(block: Block, circumference: int) -> bool:
    """To invert either arc of a circle gives the same molecule. Of two equal arcs, that across the origin is longer."""
    arc = block.end - block.start - block.length  # between the middles of the two copies
    crosses_origin = (block.start + block.length // 2) % circumference + arc >= circumference
    return 2 * arc > circumference or (2 * arc == circumference and crosses_origin)


def _is_crossed(block: Block, links: Ints, max_fragment: int) -> bool:
    """Each link has a length once the block is inverted, in two parts: those outside the block and in it."""
    directions = 1 - 2 * links[:, POINTS_LEFT]
    parts = (np.array([block.start, block.end]) - links[:, [LEFT, RIGHT]]) * directions[:, None]
    crossing = links[(parts > 0).all(axis=1) & (parts.sum(axis=1) <= max_fragment), POINTS_LEFT]
    return len(crossing) >= LEAST_LINKS and 0 < crossing.sum() < len(crossing)
