"""Settles an inversion's breakpoints against the reference. Positions here are within one contig."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from junctura import dna
from junctura.arrays import Bytes
from junctura.edit_distance import edit_distance
from junctura.formats.reference import Reference
from junctura.microinversions.junctions import Junction
from junctura.microinversions.settings import LONGEST_READ


class Span(NamedTuple):
    """The widest way to write an inversion. Its outer `homology` bases at each end are the same either way round."""

    start: int
    end: int
    homology: int


@dataclass(frozen=True)
class Breakpoints:
    contig: int
    start: int
    end: int
    homology: int
    start_range: tuple[int, int]  # the least and the greatest start that the junctions allow
    end_range: tuple[int, int]
    is_precise: bool  # both junctions were seen, they agree, and they hold no new bases
    lost: int  # bases deleted or replaced beside the inversion
    doubled: int  # bases both in a flank and in the inverted part
    spans: tuple[Span, ...]  # as each junction alone gives it


def settle(reference: Reference, junctions: Sequence[Junction]) -> Breakpoints:
    [contig], [offset] = (column.tolist() for column in reference.locate(np.array([junctions[0].start])))
    spans = tuple(_widest(reference, contig, each.start - offset, each.end - offset) for each in junctions)
    left, right = spans[0], spans[-1]
    inserted = sum(junction.inserted for junction in junctions)
    # Each junction's inner side bounds the bases that are turned round.
    start, end = right.start, left.end
    slack = max(left.homology, right.homology)
    steps = (right.start - left.start, right.end - left.end)
    return Breakpoints(
        contig,
        start,
        end,
        left.homology if left == right else 0,
        (min(left.start, right.start), max(span.start + span.homology for span in spans)),
        (min(span.end - span.homology for span in spans), max(left.end, right.end)),
        len(spans) == 2 and left == right and not inserted,
        max(sum(max(step, 0) for step in steps), inserted),
        sum(max(-step - slack, 0) for step in steps),
        spans,
    )


def _widest(reference: Reference, contig: int, start: int, end: int) -> Span:
    before, after = (
        reference.codes(contig, start - LONGEST_READ, start),
        reference.codes(contig, end, end + LONGEST_READ),
    )
    inside, half = reference.codes(contig, start, end), (end - start) // 2
    outward, inward = _complementary(before[::-1], after), _complementary(inside[:half], inside[::-1])
    return Span(start - outward, end + outward, outward + inward)


def _complementary(first: Bytes, second: Bytes) -> int:
    """For how many bases from their starts the two pair up."""
    length = min(len(first), len(second))
    return int(np.append(first[:length] + second[:length] != 3, True).argmax())


def edits_made(reference: Reference, place: Breakpoints) -> int:
    """The fewest substitutions and one-base gaps that have the same effect as the inversion."""
    bases = dna.decode(reference.codes(place.contig, place.start, place.end))
    return edit_distance(bases, dna.reverse_complement(bases))
