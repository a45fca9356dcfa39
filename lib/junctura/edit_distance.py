"""The edit distance between two whole sequences. It needs no kernel, so merge-calls starts without numba."""

from rapidfuzz.distance import Levenshtein

_LIKELY_EDITS = 31  # the band starts at one machine word, and doubles until the alignment fits


def edit_distance(one: str, other: str) -> int:
    """The fewest substitutions and one-base gaps that turn one into the other."""
    return Levenshtein.distance(one, other, score_hint=_LIKELY_EDITS)


def edits_within(one: str, other: str, most: int) -> int | None:
    """The distance, or None if it is over `most`. That is quicker to find."""
    edits = Levenshtein.distance(one, other, score_cutoff=most, score_hint=_LIKELY_EDITS)
    return edits if edits <= most else None


def are_within(one: str, other: str, most: int) -> bool:
    return edits_within(one, other, most) is not None
