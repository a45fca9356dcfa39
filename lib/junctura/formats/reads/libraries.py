"""Measures how the mates of each library lie and how far apart, before its reads are used as pairs."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from junctura.formats.alignments.orientation import LEAST_PAIRS, Orientation
from junctura.formats.alignments.read_groups import Part, groups_of, libraries_of, read_groups_in
from junctura.formats.reads.files import ReadFile
from junctura.formats.reads.lanes import Lane
from junctura.formats.reads.sightings import Sighting, sightings_in
from junctura.formats.reads.sources import SampleReads
from junctura.formats.reference import Reference

LONGEST_FRAGMENT = 20_000  # the most that --max-fragment takes

_LONG_CONTIG = 5 * LONGEST_FRAGMENT  # a fragment seldom runs off the end of one
_LEAST_NEAR = (
    0.25  # of the pairs. Repeats misplace far fewer than the rest, and unrelated reads are next to never near.
)
_LEAST_AGREEING = 2 / 3  # of the near pairs. Mate-pair libraries may hold up to a third of ordinary pairs.
_FRAGMENTS_HELD = 0.9  # the share of a library that the limit on fragments must take in


class _Layout(NamedTuple):
    orientation: Orientation | None = Orientation.INWARD  # None: the mates cannot be used as pairs
    fragment_length: int = 0  # that most are within; 0 if too few were seen
    remark: str = ""


def facing_inward(reads: SampleReads, reference: Reference) -> SampleReads:
    """The same reads, whose batches have every pair facing inward. A warning tells of each library that is unusual."""
    return replace(reads, groups=[part for lane in reads.groups for part in _measured(lane, reads, reference)])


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
    layouts = {}
    groups = groups_of(Part(file.path, file.read_groups), read_groups_in(file.sam_header))
    for library, ids in libraries_of(groups).items():
        own = _layout([one for one in sightings if one.read_group in ids])
        layouts[library] = ids, own if own != _Layout() else whole
    orientations = list(dict.fromkeys(layout.orientation for _, layout in layouts.values()))
    if len(orientations) > 1 and file.pipe:
        whole = _Layout(None, 0, "its libraries differ in orientation, so from a pipe their mates are read singly")
    if len(orientations) < 2 or file.pipe:
        longest = max([whole.fragment_length, *(layout.fragment_length for _, layout in layouts.values())])
        reads.warn(*[f"{file.path}: {whole.remark}"] * bool(whole.remark))
        return [(replace(file, orientation=whole.orientation, fragment_length=longest), *lane[1:])]
    reads.warn(*(f"{file.path}, library {name}: {one.remark}" for name, (_, one) in layouts.items() if one.remark))
    return [(_part(file, [own for own in layouts.values() if own[1].orientation == one]),) for one in orientations]


def _part(file: ReadFile, libraries: Sequence[tuple[frozenset[str], _Layout]]) -> ReadFile:
    ids, layouts = zip(*libraries, strict=True)
    longest = max(layout.fragment_length for layout in layouts)
    return replace(
        file, read_groups=frozenset().union(*ids), orientation=layouts[0].orientation, fragment_length=longest
    )


def _layout(sightings: Sequence[Sighting]) -> _Layout:
    near = [one for one in sightings if _is_near(one)]
    far = sum(one.contig_length >= _LONG_CONTIG and not _is_near(one) for one in sightings)
    if far >= LEAST_PAIRS and len(near) < _LEAST_NEAR * (len(near) + far):
        return _Layout(None, 0, f"most mates lie over {LONGEST_FRAGMENT:,} bases apart, so they are read singly")
    if len(near) < LEAST_PAIRS:
        return _Layout()
    [(orientation, count)] = Counter(one.orientation for one in near).most_common(1)
    if count < _LEAST_AGREEING * len(near):
        return _Layout(None, 0, "its mates lie in no one orientation, so they are read singly")
    lengths = sorted(one.length for one in near if one.orientation == orientation)
    remark = f"its mates {orientation.description}, on fragments of about {round(lengths[count // 2], -2):,} bases"
    is_usual = orientation is Orientation.INWARD
    return _Layout(orientation, lengths[int(_FRAGMENTS_HELD * count)], "" if is_usual else f"{remark}, and are used so")


def _is_near(one: Sighting) -> bool:
    """A pair across the origin of a small circle seems to span most of it, and to point outward."""
    return one.first.contig == one.second.contig and one.length <= min(LONGEST_FRAGMENT, one.contig_length // 2)
