"""Which calls get a row and which a picture, when the page cannot hold all."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence

from markupsafe import Markup

from junctura.errors import UsageError
from junctura.report.effect_wording import changes_a_gene
from junctura.report.wording import type_of
from junctura.variants import Variant


def by_interest(calls: Sequence[Variant], wanted: Collection[str]) -> list[Variant]:
    """Those asked for by name, then structural variants and any that change a gene, then the other short ones.

    Among each, passing calls come first. Each type and method takes its turn, largest first, so that the rare ones are
    never crowded out.
    """
    if unknown := sorted(set(wanted) - {call.id for call in calls}):
        raise UsageError(f"no call is named {unknown[0]!r}; --draw takes a name from the report's table")
    turns: Counter[object] = Counter()
    ranks = {}
    for call in sorted(calls, key=lambda call: -(call.allele.length or 0)):
        group = call.passes, type_of(call), call.methods[0]
        turns[group] += 1
        ranks[call] = (
            call.id not in wanted,
            not (call.is_structural or changes_a_gene(call)),
            not call.passes,
            turns[group],
        )
    return sorted(ranks, key=ranks.__getitem__)


def fitting(calls: Iterable[Variant], render: Callable[[Variant], Markup], room: int) -> dict[Variant, Markup]:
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
