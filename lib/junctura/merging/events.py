"""Groups the calls that describe one event. A call is a variant with the evidence of one method."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from junctura.graph.likeness import are_alike
from junctura.variants import Interval, Place, Variant
from junctura.variants.insertions import AssemblyEvidence
from junctura.variants.methods import METHODS

Event = list[Variant]  # the first gives the breakpoints

# Judgements, and not measured.
SLACK = 30  # bases by which two methods may place one breakpoint apart: a k-mer, which one small variant spoils
_INEXACT_SLACK = 2_000  # the same for an inexact call of a coarse method, whose reads may lie a kilobase apart
_SAME_SEQUENCE = 80  # percent identity, from which two insertions at one place are one event: far above chance
_TILE = 10_000  # bases in one entry of the index


class _Index:
    """Events by the tiles that a breakpoint of theirs may lie in."""

    def __init__(self) -> None:
        self._tiles: dict[tuple[str, int], list[Event]] = defaultdict(list)

    def add(self, event: Event) -> None:
        founder = event[0]
        for tile in {*_tiles(founder, founder.start_interval), *_tiles(founder, founder.end_interval)}:
            self._tiles[tile].append(event)

    def near(self, call: Variant) -> Iterator[Event]:
        return (event for tile in _tiles(call, call.start_interval) for event in self._tiles.get(tile, []))


def group_events(calls: Iterable[Variant]) -> list[Event]:
    """The best call founds each event. Insertions come last, as they may be the junctions of something else."""
    events: list[Event] = []
    index = _Index()
    ranked = sorted(calls, key=lambda call: (call.contig, call.start_interval, call.end_interval, [*call.genotypes]))
    for call in sorted(ranked, key=lambda call: (call.allele.type != "INS", _merit(call)), reverse=True):
        event = next((event for event in index.near(call) if _belongs(call, event[0])), None)
        if event is None:
            events.append([call])
            index.add(events[-1])
        else:
            event.append(call)
    return events


def _merit(call: Variant) -> tuple[bool, bool, int, float]:
    return call.passes, call.is_exact, -METHODS[call.evidence[0].method].rank, call.quality


def _tiles(call: Variant, interval: Interval) -> list[tuple[str, int]]:
    first, last = (interval.low - _INEXACT_SLACK) // _TILE, (interval.last + _INEXACT_SLACK) // _TILE
    return [(call.contig, tile) for tile in range(first, last + 1)]


def _slack(call: Variant) -> int:
    return _INEXACT_SLACK if METHODS[call.evidence[0].method].is_coarse and not call.is_exact else SLACK


def _belongs(call: Variant, founder: Variant) -> bool:
    one, other = call.allele, founder.allele
    if one.type == "INS" and other.type != "INS":
        return founder.passes and _is_false_insertion(call, founder)
    slack = max(_slack(call), _slack(founder))
    if not (
        one.type == other.type
        and call.start_interval.meets(founder.start_interval, slack)
        and call.end_interval.meets(founder.end_interval, slack)
    ):
        return False
    if one.type == "INS":
        return not (one.sequence and other.sequence) or are_alike(one.sequence, other.sequence, _SAME_SEQUENCE)
    # The slack may be more than the variants themselves, so their lengths must agree too.
    shorter, longer = sorted((one.length or 0, other.length or 0))
    return _is_same_target(one.target, other.target, slack) and longer <= 2 * shorter + SLACK


def _is_same_target(one: Place | None, other: Place | None, slack: int) -> bool:
    if one and other:
        return one.contig == other.contig and one.interval.meets(other.interval, slack)
    return not one and not other


def _is_false_insertion(insertion: Variant, other: Variant) -> bool:
    """A breakpoint of a rearrangement looks like an insertion site, and a walk from it finds the moved sequence."""
    site, slack, origin = insertion.start_interval, _slack(other), _origin_of(insertion)
    if other.allele.type == "DUP:TANDEM":
        return site.meets(other.start_interval, slack) and origin in (None, "tandem_duplication")
    breakpoints = other.start_interval, other.end_interval
    is_at_breakpoint = any(end.meets(at, slack) for end in (site, insertion.end_interval) for at in breakpoints)
    if not is_at_breakpoint or other.allele.type not in ("INV", "TRA", "BND"):
        return False
    # A sound insertion of new sequence is an event of its own, unless it is the few bases that a junction gained.
    is_new = insertion.passes and origin in ("novel", "mobile_element") and insertion.start == insertion.end
    return not is_new or (insertion.allele.length or 0) <= SLACK


def _origin_of(insertion: Variant) -> str | None:
    evidence = insertion.evidence[0]
    return evidence.origin.kind if isinstance(evidence, AssemblyEvidence) and evidence.origin else None
