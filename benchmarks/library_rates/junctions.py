"""Chimeras and fold-backs, from the clipped ends of reads. A slice of a BAM may lack their other parts."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import mean
from typing import NamedTuple

import edlib

from benchmarks.library_rates.mapping import Read, clips, span
from junctura.dna import reverse_complement
from junctura.simulation.haplotypes import Genome

_SHORTEST_CLIP = 20  # with `_MOST_EDITS`, it is found by chance within `_REACH` about once in a million times
_MOST_EDITS = 2
_REACH = 1_000
_LEAST_QUALITY = 25  # the mean of a clip; a worse one may be only errors
_ADAPTER = "AGATCGGAAGAGC"  # how Illumina's begin
_SHARED_WITHIN, _FRAGMENTS_OF_A_VARIANT = 10, 3


class Junction(NamedTuple):
    read: Read
    place: int
    fold_distance: int | None  # to where the clip lies on the other strand; None for a chimera
    clipped: int


def lone_junctions(reads: Sequence[Read], genome: Genome) -> list[Junction]:
    """Those that several fragments share are the sample's own variants. A junction is listed once for its fragment."""
    found = {junction.read.query_name: junction for read in reads for junction in _junctions_of(read, genome)}
    fragments_near = defaultdict(set)
    for read in reads:
        contig, start, end = span(read)
        for clipped, place in zip(clips(read), (start, end), strict=True):
            for near in range(place - _SHARED_WITHIN, place + _SHARED_WITHIN + 1) if clipped else ():
                fragments_near[contig, near].add(read.query_name)
    return [
        junction
        for junction in found.values()
        if len(fragments_near[span(junction.read)[0], junction.place]) < _FRAGMENTS_OF_A_VARIANT
    ]


def searched_bases(reads: Sequence[Read]) -> int:
    """The places in reads at which a junction would have been seen."""
    return sum(max(read.query_length - 2 * _SHORTEST_CLIP, 0) for read in reads)


def _junctions_of(read: Read, genome: Genome) -> Iterator[Junction]:
    (contig, start, end), (left, right) = span(read), clips(read)
    bases, qualities = read.query_sequence or "", read.query_qualities
    beside = slice(left - _SHORTEST_CLIP, left), slice(len(bases) - right, len(bases) - right + _SHORTEST_CLIP)
    for clipped, place, part in zip((left, right), (start, end), beside, strict=True):
        if clipped < _SHORTEST_CLIP or (qualities and mean(qualities[part]) < _LEAST_QUALITY):
            continue
        low = max(place - _REACH, 0)
        around, clip = genome[contig][low : place + _REACH], bases[part]
        is_at_edge = not _SHORTEST_CLIP <= place <= len(genome[contig]) - _SHORTEST_CLIP or "N" in around
        has_adapter = _find(_ADAPTER, read.get_forward_sequence() or "") is not None
        if not is_at_edge and not has_adapter and _find(clip, around) is None:  # else it may be an indel
            folded = _find(reverse_complement(clip), around)
            yield Junction(read, place, None if folded is None else abs(low + folded - place), clipped)


def _find(word: str, text: str) -> int | None:
    """Where its middle lies."""
    places = edlib.align(word, text, "HW", k=_MOST_EDITS * len(word) // _SHORTEST_CLIP)["locations"]
    return places[0][1] - len(word) // 2 if places else None
