"""How alike the two breakpoints of a pattern read. Inexact repeats leave patterns whose breakpoints are much alike."""

from rapidfuzz.distance import LCSseq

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
        longest = max(longest, common_subsequence_length(one[:end][-k:], other[:end][-k:]))
    return 100 * longest / k


def common_subsequence_length(first: str, second: str) -> int:
    return LCSseq.similarity(first, second)
