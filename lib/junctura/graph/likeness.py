"""Whether two assembled sequences are one answer. It needs no kernel, so merge-calls starts without numba."""

import edlib


def are_alike(first: str, second: str, min_identity: float) -> bool:
    allowed = int(max(len(first), len(second)) * (1 - min_identity / 100))
    return abs(len(first) - len(second)) <= allowed and edlib.align(first, second, k=allowed)["editDistance"] >= 0
