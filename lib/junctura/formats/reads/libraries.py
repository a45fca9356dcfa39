"""Measures how the mates of each library lie and how far apart, before its reads are used as pairs."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from junctura.formats.alignments.orientation import LEAST_PAIRS, Orientation
from junctura.formats.alignments.read_groups import Part, groups_of, libraries_of, read_groups_in
from junctura.formats.reads.files import ReadFile
from junctura.formats.reads.lanes import Lane
from junctura.formats.reads.sightings import LONGEST_FRAGMENT, Sighting, sightings_in
from junctura.formats.reads.sources import SampleReads
from junctura.formats.reference import Reference

_LONG_CONTIG = 5 * LONGEST_FRAGMENT  # a fragment seldom runs off the end of one
_LEAST_NEAR = 0.25  # of the pairs. Repeats leave far more of them near, and unrelated reads next to none.
_LEAST_AGREEING = 2 / 3  # of the near pairs. Mate-pair libraries may hold up to a third of ordinary pairs.
_FRAGMENTS_HELD = 0.9  # the share of a library that the limit on fragments must take in


class _Layout(NamedTuple):
    orientation: Orientation | None = Orientation.INWARD  # None: the mates cannot be used as pairs
    fragment_length: int = 0  # that most are within; 0 if too few were seen
    remark: str = ""
    odd_share: float = 0  # of the near pairs, that lie in another orientation


class _Library(NamedTuple):
    name: str
    read_groups: frozenset[str]
    layout: _Layout


_UNMEASURED = _Layout()


def facing_inward(reads: SampleReads, reference: Reference) -> SampleReads:
    """The same reads, whose batches have every pair facing inward. A warning tells of each library that is unusual."""
    lanes = [part for lane in reads.groups for part in _measured(lane, reads, reference)]
    return replace(reads, groups=lanes, reference=reads.reference or reference)


def fragment_limit(samples: Sequence[SampleReads], least: int) -> int:
    """For samples from `facing_inward`: `least`, doubled until most fragments of every library fit.

    Such coarse steps keep the limit from depending on which pairs happened to be measured.
    """
    longest = max((lane[0].fragment_length for reads in samples for lane in reads.groups), default=0)
    while least < longest:
        least = min(2 * least, LONGEST_FRAGMENT)
    return least


def _measured(lane: Lane, reads: SampleReads, reference: Reference) -> list[Lane]:
    """A BAM whose libraries differ in orientation becomes several lanes, and is read once for each."""
    file, sightings = lane[0], sightings_in(lane, reference, reads.resources)
    whole = _layout(sightings)
    libraries = _libraries_in(file, sightings, whole)
    orientations = list(dict.fromkeys(library.layout.orientation for library in libraries))
    if len(orientations) > 1 and not file.pipe:
        reads.warn(*(f"{file.path}, library {one.name}: {one.layout.remark}" for one in libraries if one.layout.remark))
        return [(_part(file, [one for one in libraries if one.layout.orientation == way]),) for way in orientations]
    if len(orientations) > 1:
        whole = _Layout(None, 0, "its libraries differ in orientation, so from a pipe their mates are read singly")
    if whole.remark:
        reads.warn(f"{file.path}: {whole.remark}")
    longest = max(layout.fragment_length for layout in (whole, *(library.layout for library in libraries)))
    return [
        (replace(file, orientation=whole.orientation, fragment_length=longest, odd_share=whole.odd_share), *lane[1:])
    ]


def _libraries_in(file: ReadFile, sightings: Sequence[Sighting], whole: _Layout) -> list[_Library]:
    """One with too few pairs is taken to be like the file as a whole."""
    groups = groups_of(Part(file.path, file.read_groups), read_groups_in(file.sam_header))
    libraries = []
    for name, ids in libraries_of(groups).items():
        layout = _layout([one for one in sightings if one.read_group in ids])
        libraries.append(_Library(name, ids, whole if layout == _UNMEASURED else layout))
    return libraries


def _part(file: ReadFile, alike: Sequence[_Library]) -> ReadFile:
    return replace(
        file,
        read_groups=frozenset(group for library in alike for group in library.read_groups),
        orientation=alike[0].layout.orientation,
        fragment_length=max(library.layout.fragment_length for library in alike),
    )


def _layout(sightings: Sequence[Sighting]) -> _Layout:
    near = [one for one in sightings if one.is_near]
    far = sum(one.contig_length >= _LONG_CONTIG and not one.is_near for one in sightings)
    if far >= LEAST_PAIRS and len(near) < _LEAST_NEAR * (len(near) + far):
        return _Layout(None, 0, f"most mates lie over {LONGEST_FRAGMENT:,} bases apart, so they are read singly")
    if len(near) < LEAST_PAIRS:
        return _UNMEASURED
    [(orientation, count)] = Counter(one.orientation for one in near).most_common(1)
    if count < _LEAST_AGREEING * len(near):
        return _Layout(None, 0, "its mates lie in no one orientation, so they are read singly")
    lengths = sorted(one.length for one in near if one.orientation == orientation)
    longest, odd_share = lengths[int(_FRAGMENTS_HELD * count)], 1 - count / len(near)
    if orientation is Orientation.INWARD:
        return _Layout(orientation, longest, "", odd_share)
    found = f"its mates {orientation.description}, on fragments of about {round(lengths[count // 2], -2):,} bases"
    return _Layout(orientation, longest, f"{found}; they were turned to face each other", odd_share)
