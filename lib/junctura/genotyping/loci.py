"""Groups the changes that compete, and draws the windows of the reference in which they are judged.

         flank          core           flank
    |-------------|===============|-------------|     a window
                     ^     ^                          breakpoints, with the tandem or inverted repeat that they touch

A change whose ends are far apart has a core at each end.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from junctura.arrays import Ints
from junctura.formats.alleles import Edit, slide_room
from junctura.formats.reference import Reference
from junctura.genotyping.changes import Change, Haplotype, Interval
from junctura.genotyping.thresholds import LARGE
from junctura.inverted_repeats import repeat_reach
from junctura.tandem_repeats import LONG_REPEAT, tandem_repeats_of
from junctura.variants.circles import quiet_cut

_Cores = tuple[Interval, ...]

_MARGIN = 30  # around a breakpoint or a repeat, for the small variants beside it
_ROUGH_MARGIN = 60  # for a large change, whose place a panel may give only roughly
_LONGEST_REPEAT = 10_000  # a longer one is a satellite, in which no read finds its place


@dataclass(frozen=True)
class Locus:
    contig: int
    cores: tuple[Interval, ...]
    flank: int
    changes: tuple[Change, ...] = ()
    repeats: tuple[Interval, ...] = ()  # those of its first core that are as long as a large variant
    is_satellite: bool = False  # it lies in a repeat that is too long to be a locus
    has_neighbour: bool = False  # a large change of another locus has an end in one of its flanks
    is_open_to_new: bool = False  # any change within its core is its own, and not that of a locus inside it
    circumference: int = 0  # of its contig, if that is circular

    @property
    def windows(self) -> list[Interval]:
        """On a small circle the flanks stop where they would meet."""
        if self.circumference:
            flank = max(min(self.flank, (self.circumference - self.cores[-1][1] + self.cores[0][0]) // 2), 0)
            return [(start - flank, end + flank) for start, end in self.cores]
        return [(max(start - self.flank, 0), end + self.flank) for start, end in self.cores]

    @property
    def position(self) -> int:
        """The one place whose ploidy it is judged by."""
        return self.changes[0].start if self.changes else self.cores[0][0]

    @property
    def is_tandem_repeat(self) -> bool:
        """The core of a long duplication may hold repeats and not be one."""
        (start, end), margins = self.cores[0], 2 * _ROUGH_MARGIN
        return bool(self.repeats) and 2 * sum(high - low for low, high in self.repeats) >= end - start - margins

    def flanks(self, length: int, window: int = 0) -> tuple[int, int]:
        """The lengths of a window's two flanks, given its own. The ends of the contig may cut them short."""
        (start, end), low = self.cores[window], self.windows[window][0]
        return start - low, low + length - end

    @property
    def span(self) -> int:
        """The bases of its longest haplotype."""
        return sum(end - start for start, end in self.windows) + max([0, *(len(one.bases) for one in self.changes)])

    def haplotypes(self, reference: Reference) -> list[Haplotype]:
        """The reference's, then that of each change."""
        plain = tuple(reference.bases(self.contig, *window) for window in self.windows)
        return [plain, *(change.haplotype(reference, self.windows) for change in self.changes)]


def group_loci(changes: Iterable[Change], reference: Reference, flank: int, with_repeats: bool = False) -> list[Locus]:
    """Changes with one core are one locus if their cores overlap. Those with two are if both do.

    `with_repeats` also makes a locus of each long tandem repeat that has no change. Changes may be moved by a turn
    of a circular contig, so that those on both sides of its origin meet.
    """
    searched = [contig for contig, start, end in reference.pieces if with_repeats and end - start >= LONG_REPEAT]
    by_contig: dict[int, list[Change]] = {contig: [] for contig in searched}
    for change in sorted(set(changes)):
        by_contig.setdefault(change.contig, []).append(change)
    loci = []
    for contig, here in by_contig.items():
        repeats, turn = tandem_repeats_of(reference, contig), reference.circumference(reference.contigs[contig].name)
        if not (here or turn or (repeats[:, 1] - repeats[:, 0] >= LONG_REPEAT).any()):
            continue
        if turn and (cut := quiet_cut([*((one.start, one.end) for one in here), *repeats.tolist()], turn)):
            here = sorted(one.moved(turn) if one.start < cut else one for one in here)
            repeats = tandem_repeats_of(reference, contig, cut)
        is_satellite = np.diff(repeats)[:, 0] >= _LONGEST_REPEAT
        repeats, satellites = repeats[~is_satellite], repeats[is_satellite]
        members: list[tuple[_Cores, tuple[Change, ...]]] = [(_cores(one, reference, repeats), (one,)) for one in here]
        if with_repeats:
            long_ones = repeats[np.diff(repeats)[:, 0] >= LONG_REPEAT].tolist()
            members += [((_with_margin(reference, contig, repeat, _MARGIN),), ()) for repeat in long_ones]
        ends = np.sort([at for change in here if change.size >= LARGE for at in (change.start, change.end)])
        for count in (1, 2):
            for cores, group in _overlapping(sorted(member for member in members if len(member[0]) == count)):
                locus = _locus(contig, cores, group, repeats, satellites, flank)
                start, end = locus.cores[0]
                bounds = ends.searchsorted([start - flank, start, end + 1, end + flank])
                loci.append(replace(locus, has_neighbour=bool(np.diff(bounds)[::2].any()), circumference=turn))
    return sorted(loci, key=lambda locus: (locus.contig, locus.cores, locus.changes))


def _touched(repeats: Ints, start: int, end: int) -> Ints:
    return repeats[repeats[:, 1].searchsorted(start) : repeats[:, 0].searchsorted(end, "right")]


def _widened(repeats: Ints, start: int, end: int) -> Interval:
    touched = _touched(repeats, start - _MARGIN, end + _MARGIN)
    return int(touched[:, 0].min(initial=start)), int(touched[:, 1].max(initial=end))


def _cores(change: Change, reference: Reference, repeats: Ints) -> _Cores:
    back = on = 0
    if change.action == "replace" and not (change.bases and change.start < change.end):
        edit = Edit(change.start, change.end, change.bases)
        back, on = (slide_room(reference, change.contig, edit, direction) for direction in (-1, 1))
    margin = _ROUGH_MARGIN if change.size >= LARGE else _MARGIN
    reaches = (back, on), (back, on)
    if change.action == "invert":
        outwards, inwards = repeat_reach(reference, change.contig, change.start, change.end)
        reaches = (outwards, inwards), (inwards, outwards)
    ends = (
        _widened(repeats, at - back, at + on)
        for at, (back, on) in zip((change.start, change.end), reaches, strict=True)
    )
    left, right = (_with_margin(reference, change.contig, end, margin) for end in ends)
    return (_joined(left, right),) if right[0] <= left[1] else (left, right)


def _with_margin(reference: Reference, contig: int, span: Sequence[int], margin: int) -> Interval:
    return reference.clipped(contig, span[0] - margin), reference.clipped(contig, span[1] + margin)


def _joined(one: Interval, other: Interval) -> Interval:
    return min(one[0], other[0]), max(one[1], other[1])


def _overlapping(members: Sequence[tuple[_Cores, tuple[Change, ...]]]) -> Iterator[tuple[_Cores, tuple[Change, ...]]]:
    """`members` are sorted by their cores."""
    growing: list[tuple[_Cores, tuple[Change, ...]]] = []
    for cores, changes in members:
        yield from (group for group in growing if group[0][0][1] < cores[0][0])
        growing = [group for group in growing if group[0][0][1] >= cores[0][0]]
        for index, (theirs, group) in enumerate(growing):
            if theirs[-1][0] <= cores[-1][1] and cores[-1][0] <= theirs[-1][1]:
                growing[index] = tuple(map(_joined, theirs, cores)), group + changes
                break
        else:
            growing.append((cores, changes))
    yield from growing


def _locus(
    contig: int, cores: _Cores, changes: tuple[Change, ...], repeats: Ints, satellites: Ints, flank: int
) -> Locus:
    has_one_core = len(cores) == 1
    if cores[-1][0] - cores[0][1] <= 2 * flank:
        cores = (_joined(cores[0], cores[-1]),)
    tandem = tuple((low, high) for low, high in _touched(repeats, *cores[0]).tolist() if high - low >= LARGE)
    is_satellite = len(_touched(satellites, *cores[0])) > 0
    return Locus(contig, cores, flank, changes, tandem, is_satellite, is_open_to_new=has_one_core)
