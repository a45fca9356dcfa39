"""Finds the calls that have a breakpoint where another has one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from junctura.merging.events import SLACK
from junctura.variants import Interval, Variant

_TILE = 1_000  # bases in one entry of the index


class BreakpointIndex:
    def __init__(self, variants: Iterable[Variant], slack: int = SLACK) -> None:
        self._slack = slack
        self._tiles: dict[tuple[str, int], list[tuple[Interval, Variant]]] = defaultdict(list)
        for variant in variants:
            for interval in (variant.start_interval, variant.end_interval):
                for tile in range((interval.low - slack) // _TILE, (interval.high + slack) // _TILE + 1):
                    self._tiles[variant.contig, tile].append((interval, variant))

    def sharing_a_breakpoint(self, call: Variant) -> Iterator[Variant]:
        """Not the call itself. One may come more than once."""
        for own in (call.start_interval, call.end_interval):
            for tile in range(own.low // _TILE, own.high // _TILE + 1):
                near = self._tiles.get((call.contig, tile), ())
                yield from (other for at, other in near if other is not call and at.meets(own, self._slack))
