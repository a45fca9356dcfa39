"""How alike the two breakpoints of a pattern read. Inexact repeats leave patterns whose breakpoints are much alike."""

from collections import defaultdict
from functools import lru_cache

from junctura.inversions.patterns import Pattern
from junctura.inversions.thresholds import UNTIDY_MARGIN


def is_similar(pattern: Pattern, k: int, max_similarity: float, is_placed: bool = False) -> bool:
    """Repeats imitate an untidy pattern in many more ways, so it is held further from the limit of 100%."""
    margin = (100 - max_similarity) * (1 if is_placed or pattern.is_tidy(k) else UNTIDY_MARGIN)
    return similarity(pattern, k) > 100 - margin


def similarity(pattern: Pattern, k: int) -> float:
    """The longer common subsequence of a with rc(b), or of u with rc(v), in percent of k.

    Two paths that start alike are compared at the same distance from their start, in case their lengths differ.
    """
    longest = 0
    for one, other in pattern.forks():
        end = min(len(one), len(other))
        longest = max(longest, common_subsequence_length(*sorted((one[:end][-k:], other[:end][-k:]))))
    return 100 * longest / k


@lru_cache(maxsize=1 << 15)  # all forms of a pattern compare the same k-mers
def common_subsequence_length(first: str, second: str) -> int:
    """Bit-parallel, after Hyyrö (2004): a zero in `row` marks a base of `first` that is matched."""
    places: dict[str, int] = defaultdict(int)
    for at, base in enumerate(first):
        places[base] |= 1 << at
    row = whole = (1 << len(first)) - 1
    for base in second:
        matched = row & places[base]
        row = (row + matched | row - matched) & whole
    return len(first) - row.bit_count()
