"""Groups the calls that describe one event."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from junctura.graph.likeness import are_alike
from junctura.merging.methods import Call

Event = list[Call]  # the first gives the breakpoints

_SLACK = 30  # bases by which two methods may place one breakpoint apart
_INEXACT_SLACK = 2_000
_SAME_SEQUENCE = 80  # percent
_TILE = 10_000


class _Index:
    """Events by the tiles that a breakpoint of theirs may lie in."""

    def __init__(self) -> None:
        self._tiles: dict[tuple[str, int], list[Event]] = defaultdict(list)

    def add(self, event: Event) -> None:
        for tile in {*_tiles(event[0], event[0].starts), *_tiles(event[0], event[0].ends)}:
            self._tiles[tile].append(event)

    def near(self, call: Call) -> Iterator[Event]:
        return (event for tile in _tiles(call, call.starts) for event in self._tiles.get(tile, []))


def group_events(calls: Iterable[Call]) -> list[Event]:
    """The best call founds each event. Insertions come last, as they may be the junctions of something else."""
    events: list[Event] = []
    index = _Index()
    ranked = sorted(calls, key=lambda call: (call.contig, call.starts, call.ends, call.samples))
    for call in sorted(ranked, key=lambda call: (call.type != "INS", call.merit()), reverse=True):
        event = next((event for event in index.near(call) if _belongs(call, event[0])), None)
        if event is None:
            events.append([call])
            index.add(events[-1])
        else:
            event.append(call)
    return events


def _tiles(call: Call, interval: tuple[int, int]) -> list[tuple[str, int]]:
    first, last = (interval[0] - _INEXACT_SLACK) // _TILE, (interval[1] + _INEXACT_SLACK) // _TILE
    return [(call.contig, tile) for tile in range(first, last + 1)]


def _meet(one: tuple[int, int], other: tuple[int, int], slack: int) -> bool:
    return one[0] - slack <= other[1] and other[0] - slack <= one[1]


def _belongs(call: Call, founder: Call) -> bool:
    if call.type == "INS" and founder.type != "INS":
        return founder.passes and _is_false_insertion(call, founder)
    if call.type != founder.type:
        return False
    is_rough = any(one.kind == "large" and not one.is_exact for one in (call, founder))
    slack = _INEXACT_SLACK if is_rough else _SLACK
    if not (_meet(call.starts, founder.starts, slack) and _meet(call.ends, founder.ends, slack)):
        return False
    if call.type == "INS":
        sequences = call.entry.get("sequence"), founder.entry.get("sequence")
        return not (sequences[0] and sequences[1]) or are_alike(sequences[0], sequences[1], _SAME_SEQUENCE)
    targets = [one.entry.get("target", {"contig": None, "interval": (0, 0)}) for one in (call, founder)]
    if targets[0]["contig"] != targets[1]["contig"] or not _meet(targets[0]["interval"], targets[1]["interval"], slack):
        return False
    shorter, longer = sorted((call.length or 0, founder.length or 0))
    return longer <= 2 * shorter + _SLACK


def _is_false_insertion(insertion: Call, other: Call) -> bool:
    """A breakpoint of a rearrangement looks like an insertion site, and a walk from it finds the moved sequence."""
    entry, slack = insertion.entry, _SLACK if other.is_exact or other.kind != "large" else _INEXACT_SLACK
    if other.type == "DUP:TANDEM":
        return _meet(insertion.starts, other.starts, slack) and entry.get("class") in (None, "tandem_duplication")
    is_at_breakpoint = _meet(insertion.starts, other.starts, slack) or _meet(insertion.starts, other.ends, slack)
    if not is_at_breakpoint or other.type not in ("INV", "TRA", "BND"):
        return False
    # A sound insertion of new sequence is an event of its own, unless it is the few bases that a junction gained.
    is_new = insertion.passes and entry["class"] in ("novel", "mobile_element") and entry["start"] == entry["end"]
    return not is_new or entry["length"] <= _SLACK
