"""Turns a judged event, which lies on the axis of all contigs, into a variant with its evidence."""

import numpy as np

from junctura.clones.axis import Axis
from junctura.clones.clustering.breakpoints import Breakpoint, breakends
from junctura.clones.clustering.evidence import CohortEvidence
from junctura.clones.clustering.judging import Verdict
from junctura.clones.clustering.junctions import Junction
from junctura.clones.clustering.pieces import LEFT, RIGHT
from junctura.variants import Interval, Place, Variant
from junctura.variants.large import Breakend, CloneEvidence, CloneJunction, SplitClone, large_allele

_LISTED_CLONES = 20  # of a junction; enough for a picture in the report


def describe(evidence: CohortEvidence, verdict: Verdict) -> CloneEvidence:
    """The call has no name yet."""
    event = verdict.event
    start, end = _place(evidence.axis, event.start), _place(evidence.axis, event.end)
    target = _place(evidence.axis, event.target) if event.target else None
    if start.contig != end.contig:
        end, target = start, end
    return CloneEvidence(
        call=Variant(
            contig=start.contig,
            start=start.position,
            end=end.position,
            start_interval=start.interval,
            end_interval=end.interval,
            is_exact=event.start.is_exact and event.end.is_exact,
            allele=large_allele(event.type, start.position, end.position, target),
            quality=verdict.quality,
            filters=tuple(verdict.filters),
            genotypes=dict(zip((sample.name for sample in evidence.samples), verdict.genotypes, strict=True)),
        ),
        in_duplicons=verdict.in_duplicons,
        junctions=tuple(_junction(evidence, junction) for junction in event.junctions),
    )


def _place(axis: Axis, point: Breakpoint) -> Place:
    contig, position = axis.locate(point.place)
    first, last = (np.array([point.low, point.high]) - axis.starts[contig]).clip(0, axis.lengths[contig]).tolist()
    return Place(axis.contigs[contig].name, position, Interval.including(first, last))


def _junction(evidence: CohortEvidence, junction: Junction) -> CloneJunction:
    points = breakends(evidence, junction)
    first, second = (_breakend(evidence.axis, *end) for end in zip(points, junction.sides, strict=True))
    count = len(junction.split_clones)
    listed = np.lexsort(np.hstack(list(evidence.pieces.edges[:, junction.split_clones])).T)
    listed = listed[np.linspace(0, count - 1, min(count, _LISTED_CLONES)).astype(int)]
    clones = tuple(_split_clone(evidence, *pair) for pair in junction.split_clones[listed].tolist())
    reads = junction.reads
    return CloneJunction((first, second), points[0].is_exact, count, reads.pairs, reads.split_reads, clones)


def _breakend(axis: Axis, point: Breakpoint, side: int) -> Breakend:
    place = _place(axis, point)
    return Breakend(place.contig, place.position, place.interval, "left" if side == LEFT else "right")


def _split_clone(evidence: CohortEvidence, lower: int, upper: int) -> SplitClone:
    pieces, index = evidence.pieces, int(evidence.pieces.sample[lower])
    sample = evidence.samples[index]
    pool = sample.pool_names[sample.pool_keys.searchsorted(pieces.pool_key[lower])].decode(errors="replace")

    def extent(piece: int) -> Interval:
        return Interval(*(evidence.axis.locate(int(pieces.edges[side, piece]))[1] for side in (RIGHT, LEFT)))

    return SplitClone(index, pool, extent(lower), extent(upper))
