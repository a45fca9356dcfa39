"""Whether two assembled sequences are one answer. It needs no kernel, so merge-calls starts without numba."""

from junctura.edit_distance import are_within


def are_alike(first: str, second: str, min_identity: float) -> bool:
    allowed = int(max(len(first), len(second)) * (1 - min_identity / 100))
    return are_within(first, second, allowed)
