"""The passing calls along the chromosomes: a track for each of the longest, and one for all the rest."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from junctura.formats.fingerprint import Contig
from junctura.report.glossary import VariantType
from junctura.report.numbers import counted
from junctura.report.wording import type_of
from junctura.variants import Variant

MOST_TRACKS = 30
_MOST_SINGLE_MARKS = 300
_BINS = 150  # across the page


class Mark(NamedTuple):
    """One call, or a bin of them. Lengths are in percent of the lane."""

    left: float
    width: float
    height: float = 100
    call: Variant | None = None


class Track(NamedTuple):
    name: str
    length: int
    calls: int
    width: float  # in percent of the widest track
    lanes: dict[VariantType, list[Mark]]


class GenomeMap(NamedTuple):
    tracks: list[Track]
    is_binned: bool
    has_rest: bool  # the last track holds many contigs end to end, on a scale of its own


def map_calls(contigs: Sequence[Contig], calls: Sequence[Variant], types: Sequence[VariantType]) -> GenomeMap:
    by_contig = defaultdict(list)
    for call in calls:
        by_contig[call.contig].append(call)
    ranked = sorted(contigs, key=lambda contig: (contig.name not in by_contig, -contig.length))
    chosen = {contig.name for contig in ranked[: MOST_TRACKS if len(contigs) > MOST_TRACKS + 1 else None]}
    longest = max((contig.length for contig in contigs if contig.name in chosen), default=0)
    is_binned = len(calls) > _MOST_SINGLE_MARKS

    def track(name: str, members: Sequence[Contig], full_width: int) -> Track:
        marks: dict[VariantType, list[Mark]] = {kind: [] for kind in types}
        offset, scale = 0, 100 / max(full_width, 1)
        for contig in members:
            for call in by_contig.get(contig.name, ()):
                mark = Mark((offset + call.start) * scale, (call.end - call.start) * scale, call=call)
                marks[type_of(call)].append(mark)
            offset += contig.length
        lanes = {kind: _binned(lane) if is_binned else lane for kind, lane in marks.items() if lane}
        return Track(name, offset, sum(map(len, marks.values())), offset * scale, lanes)

    tracks = [track(contig.name, [contig], longest) for contig in contigs if contig.name in chosen]
    if rest := [contig for contig in contigs if contig.name not in chosen]:
        tracks.append(track(counted(len(rest), "other contig"), rest, sum(contig.length for contig in rest)))
    return GenomeMap(tracks, is_binned, bool(rest))


def _binned(marks: Sequence[Mark]) -> list[Mark]:
    """A call counts in every bin that it touches."""

    def bin_of(place: float) -> int:
        return min(int(place * _BINS / 100), _BINS - 1)

    bins = Counter(index for mark in marks for index in range(bin_of(mark.left), bin_of(mark.left + mark.width) + 1))
    fullest = max(bins.values(), default=1)
    return [Mark(100 * index / _BINS, 100 / _BINS, max(100 * count / fullest, 10)) for index, count in bins.items()]
