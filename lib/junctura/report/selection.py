"""Which calls get a row and which a picture, when the page cannot hold all."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence

from markupsafe import Markup

from junctura.errors import UsageError
from junctura.report.calls import Call


def by_interest(calls: Sequence[Call], wanted: Collection[str]) -> list[Call]:
    """Those asked for by name, then passing calls, then filtered ones.

    Each type and method takes its turn, largest first, so that the rare ones are never crowded out.
    """
    if unknown := sorted(set(wanted) - {call.name for call in calls}):
        raise UsageError(f"no call is named {unknown[0]!r}; --draw takes a name from the report's table")
    turns: Counter[object] = Counter()
    ranks = {}
    for call in sorted(calls, key=lambda call: -(call.length or 0)):
        group = call.passes, call.type, *call.methods[:1]
        turns[group] += 1
        ranks[call] = call.name not in wanted, not call.passes, turns[group]
    return sorted(ranks, key=ranks.__getitem__)


def fitting(calls: Iterable[Call], render: Callable[[Call], Markup], room: int) -> dict[Call, Markup]:
    """The markup of as many of the first calls as fit in `room` bytes."""
    rendered = {}
    for call in calls:
        markup = render(call)
        room -= size_of([markup])
        if room < 0:
            break
        rendered[call] = markup
    return rendered


def size_of(pieces: Iterable[str]) -> int:
    return sum(len(piece.encode(errors="replace")) for piece in pieces)
