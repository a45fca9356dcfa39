"""Proposes the inversions between inverted repeats that the links of some sample cross at both junctions."""

from collections.abc import Iterator, Sequence

import numpy as np

from junctura.arrays import Ints
from junctura.formats.reads.libraries import facing_inward, fragment_limit
from junctura.formats.reads.mapped import Mapping
from junctura.formats.reads.sources import SampleReads
from junctura.formats.reference import Reference
from junctura.genotyping.changes import Change
from junctura.genotyping.switches.links import LEFT, POINTS_LEFT, RIGHT, links_in
from junctura.genotyping.switches.signposts import signposts_of
from junctura.genotyping.thresholds import LEAST_LINKS, MOST_CROSSOVERS
from junctura.inverted_repeats import Block, exact_blocks
from junctura.runtime.resources import Resources


def propose_switches(
    reference: Reference, samples: Sequence[SampleReads], max_fragment: int, resources: Resources
) -> list[Change]:
    signposts, mapping = signposts_of(reference, resources), Mapping(reference)
    samples = [facing_inward(reads, reference) for reads in samples]
    max_fragment = fragment_limit(samples, max_fragment)
    links = (links_in(reads, signposts, mapping) for reads in samples)
    return sorted({one for own in links for one in switches_under(own, reference, max_fragment)})


def switches_under(links: Ints, reference: Reference, max_fragment: int) -> Iterator[Change]:
    """A cell is a square of `max_fragment` bases, by the two ends of a link. The repeats lie just after them."""
    cells = np.unique(links[links[:, POINTS_LEFT] == 0][:, [LEFT, RIGHT]] // max_fragment, axis=0) * max_fragment
    reach, lefts = 3 * max_fragment, np.ascontiguousarray(links[:, LEFT])
    for left, right in cells.tolist():
        near = links[slice(*lefts.searchsorted((left - max_fragment, left + reach)))]
        near = near[(right - max_fragment <= near[:, RIGHT]) & (near[:, RIGHT] < right + reach)]
        if len(near) < LEAST_LINKS or not near[:, POINTS_LEFT].any():
            continue
        (contig, other), offsets = (column.tolist() for column in reference.locate(near[:, [LEFT, RIGHT]].max(axis=0)))
        offsets = offsets if other == contig else offsets[:1] * 2
        near = near - (*offsets, 0)
        stretches = ((at - max_fragment, at + reach) for at in (left - offsets[0], right - offsets[1]))
        blocks = [one for one in exact_blocks(reference, contig, *stretches) if _is_crossed(one, near, max_fragment)]
        for block in sorted(blocks, key=lambda block: (-block.length, block))[:MOST_CROSSOVERS]:
            yield Change(contig, block.start, block.end, "invert")


def _is_crossed(block: Block, links: Ints, max_fragment: int) -> bool:
    """Each link has a length once the block is inverted, in two parts: those outside the block and in it."""
    directions = 1 - 2 * links[:, POINTS_LEFT]
    parts = (np.array([block.start, block.end]) - links[:, [LEFT, RIGHT]]) * directions[:, None]
    crossing = links[(parts > 0).all(axis=1) & (parts.sum(axis=1) <= max_fragment), POINTS_LEFT]
    return len(crossing) >= LEAST_LINKS and 0 < crossing.sum() < len(crossing)
