"""Groups the changes that compete, and draws the windows of the reference in which they are judged.

         flank          core           flank
    |-------------|===============|-------------|     a window
                     ^     ^                          breakpoints, with the tandem repeat that they touch

A change whose ends are far apart has a core at each end.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from junctura.arrays import Ints
from junctura.formats.alleles import Edit, slide_room
from junctura.formats.reference import Reference
from junctura.genotyping.changes import Change, Haplotype, Interval
from junctura.tandem_repeats import find_tandem_repeats, merged

_MARGIN = 30  # around a breakpoint or repeat
_ROUGH_MARGIN = 60
_LARGE = 50
_REPEAT_TILE = 50_000
_LONGEST_REPEAT = 10_000


@dataclass(frozen=True)
class Locus:
    contig: int
    cores: tuple[Interval, ...]
    flank: int
    changes: tuple[Change, ...] = ()
    repeats: tuple[Interval, ...] = ()
    is_open_to_new: bool = False  # any change within its core is its own, and not that of a locus inside it

    @property
    def windows(self) -> list[Interval]:
        return [(max(start - self.flank, 0), end + self.flank) for start, end in self.cores]

    def haplotypes(self, reference: Reference) -> list[Haplotype]:
        """The reference's, then that of each change."""
        plain = tuple(reference.bases(self.contig, *window) for window in self.windows)
        return [plain, *(change.haplotype(reference, self.windows) for change in self.changes)]


class _Repeats:
    """The reference's tandem repeats, found tile by tile as they are asked for."""

    def __init__(self, reference: Reference) -> None:
        self._reference, self._tile = reference, lru_cache(8)(self._find)

    def around(self, contig: int, start: int, end: int) -> Interval:
        """Widened by the repeats that it touches, unless they are too long for any read to find its place in."""
        low, high = start, end
        for position in (start, end):
            repeats = self._tile(contig, position // _REPEAT_TILE)
            for first, last in repeats[(repeats[:, 0] <= position + _MARGIN) & (position - _MARGIN <= repeats[:, 1])]:
                low, high = min(low, int(first)), max(high, int(last))
        return low, high

    def _find(self, contig: int, tile: int) -> Ints:
        start = max(tile * _REPEAT_TILE - _LONGEST_REPEAT, 0)
        codes = self._reference.codes(contig, start, (tile + 1) * _REPEAT_TILE + _LONGEST_REPEAT)
        repeats = merged(find_tandem_repeats(codes), _MARGIN) + start
        return repeats[repeats[:, 1] - repeats[:, 0] < _LONGEST_REPEAT]


def group_loci(changes: Iterable[Change], reference: Reference, flank: int) -> list[Locus]:
    """Changes with one core are one locus if their cores overlap. Those with two are if both do."""
    repeats, by_kind = _Repeats(reference), defaultdict(list)
    for change in sorted(set(changes)):
        cores = _cores(change, reference, repeats)
        by_kind[change.contig, len(cores)].append((cores, change))
    loci = [
        _locus(contig, cores, group, repeats, flank)
        for (contig, _), members in by_kind.items()
        for cores, group in _overlapping(sorted(members))
    ]
    return sorted(loci, key=lambda locus: (locus.contig, locus.cores, locus.changes))


def _cores(change: Change, reference: Reference, repeats: _Repeats) -> tuple[Interval, ...]:
    back = on = 0
    if change.action == "replace" and not (change.bases and change.start < change.end):
        edit = Edit(change.start, change.end, change.bases)
        back, on = (slide_room(reference, change.contig, edit, direction) for direction in (-1, 1))
    margin, length = _ROUGH_MARGIN if change.size >= _LARGE else _MARGIN, reference.contigs[change.contig].length
    ends = (repeats.around(change.contig, at - back, at + on) for at in (change.start, change.end))
    left, right = ((max(low - margin, 0), min(high + margin, length)) for low, high in ends)
    return (_joined(left, right),) if right[0] <= left[1] else (left, right)


def _joined(one: Interval, other: Interval) -> Interval:
    return min(one[0], other[0]), max(one[1], other[1])


def _overlapping(
    members: Sequence[tuple[tuple[Interval, ...], Change]],
) -> Iterator[tuple[tuple[Interval, ...], list[Change]]]:
    """`members` are sorted by their cores."""
    growing: list[tuple[tuple[Interval, ...], list[Change]]] = []
    for cores, change in members:
        yield from (group for group in growing if group[0][0][1] < cores[0][0])
        growing = [group for group in growing if group[0][0][1] >= cores[0][0]]
        for index, (theirs, group) in enumerate(growing):
            if theirs[-1][0] <= cores[-1][1] and cores[-1][0] <= theirs[-1][1]:
                growing[index] = tuple(map(_joined, theirs, cores)), [*group, change]
                break
        else:
            growing.append((cores, [change]))
    yield from growing


def _locus(contig: int, cores: tuple[Interval, ...], changes: list[Change], repeats: _Repeats, flank: int) -> Locus:
    has_one_core = len(cores) == 1
    if cores[-1][0] - cores[0][1] <= 2 * flank:
        cores = (_joined(cores[0], cores[-1]),)
    spans = {repeats.around(contig, at, at) for change in changes for at in (change.start, change.end)}
    tandem = sorted((start, end) for start, end in spans if end - start >= _LARGE)
    return Locus(contig, cores, flank, tuple(changes), tuple(tandem), has_one_core)
