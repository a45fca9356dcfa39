"""A call as schemas/large.json holds it."""

from dataclasses import asdict
from typing import Any

import numpy as np

from junctura.clones.axis import Axis
from junctura.clones.clustering.breakpoints import Breakpoint, breakends
from junctura.clones.clustering.evidence import Evidence
from junctura.clones.clustering.judging import Call
from junctura.clones.clustering.junctions import Junction
from junctura.clones.clustering.pieces import LEFT, RIGHT

_LISTED_CLONES = 20  # of a junction


def call_record(evidence: Evidence, call: Call) -> dict[str, Any]:
    """All but the `id`."""
    event = call.event
    start, end = _point(evidence.axis, event.start), _point(evidence.axis, event.end)
    target = _point(evidence.axis, event.target) if event.target else None
    if start["contig"] != end["contig"]:
        end, target = start, end
    return {
        "type": event.type,
        "contig": start["contig"],
        "start": start["position"],
        "end": end["position"],
        "start_interval": start["interval"],
        "end_interval": end["interval"],
        **({"target": target} if target else {}),
        "exact": event.start.is_exact and event.end.is_exact,
        "quality": call.quality,
        "filters": call.filters,
        "in_duplicons": call.in_duplicons,
        "genotypes": [asdict(genotype) | {"support": list(genotype.support)} for genotype in call.genotypes],
        "junctions": [_junction(evidence, junction) for junction in event.junctions],
    }


def _point(axis: Axis, point: Breakpoint) -> dict[str, Any]:
    contig, position = axis.locate(point.place)
    low, high = (np.array([point.low, point.high]) - axis.starts[contig]).clip(0, axis.lengths[contig]).tolist()
    return {"contig": axis.contigs[contig].name, "position": position, "interval": [low, high + 1]}


def _junction(evidence: Evidence, junction: Junction) -> dict[str, Any]:
    points = breakends(evidence, junction)
    ends = zip(points, junction.sides, strict=True)
    count = len(junction.split_clones)
    listed = np.lexsort(np.hstack(list(evidence.pieces.edges[:, junction.split_clones])).T)
    listed = listed[np.linspace(0, count - 1, min(count, _LISTED_CLONES)).astype(int)]
    return {
        "breakends": [_point(evidence.axis, end) | {"side": "left" if side == LEFT else "right"} for end, side in ends],
        "exact": points[0].is_exact,
        "split_clones": count,
        "read_pairs": junction.reads.pairs,
        "split_reads": junction.reads.split_reads,
        "clones": [_split_clone(evidence, *pair) for pair in junction.split_clones[listed].tolist()],
    }


def _split_clone(evidence: Evidence, lower: int, upper: int) -> list[Any]:
    pieces, index = evidence.pieces, int(evidence.pieces.sample[lower])
    sample = evidence.samples[index]
    pool = sample.pool_names[sample.pool_keys.searchsorted(pieces.pool_key[lower])].decode(errors="replace")
    places = [int(pieces.edges[side, piece]) for piece in (lower, upper) for side in (RIGHT, LEFT)]
    return [index, pool, *(evidence.axis.locate(place)[1] for place in places)]
