"""An inversion has two junctions. Fragments across one alone belong to something else, such as an inverted copy."""

import math

import numpy as np

from junctura.genotyping import thresholds
from junctura.genotyping.changes import Change, Haplotype
from junctura.genotyping.loci import Locus
from junctura.genotyping.scoring import Scorer


def lacks_a_junction(change: Change, inverted: Haplotype, plain: Haplotype, locus: Locus, scorer: Scorer) -> bool:
    """`inverted` is `plain` with the change."""
    left, right = _across_junctions(change, inverted, plain, locus, scorer)
    fewer, total, share = min(left, right), left + right, thresholds.LEAST_JUNCTION_SHARE
    chance = sum(math.exp(_log_binomial(count, total, share)) for count in range(fewer + 1))
    return fewer == 0 < total or chance < thresholds.JUNCTION_IMBALANCE


def _across_junctions(
    change: Change, inverted: Haplotype, plain: Haplotype, locus: Locus, scorer: Scorer
) -> tuple[int, int]:
    """The fragments at each junction that only the inversion explains."""
    scores = scorer.scores([plain, inverted])
    is_telling = scores.chances[1] > np.maximum(thresholds.TELLING * scores.chances[0], scores.strays)
    first, last = scorer.fit(inverted[0]), scorer.fit(inverted[-1])
    is_left = (2 * first.chances >= scores.chances[1]) & (first.starts < change.start - locus.windows[0][0])
    is_right = (2 * last.chances >= scores.chances[1]) & (last.ends > change.end - locus.windows[-1][0])
    return int((is_telling & is_left).sum()), int((is_telling & is_right).sum())


def _log_binomial(count: int, total: int, share: float) -> float:
    return math.log(math.comb(total, count)) + count * math.log(share) + (total - count) * math.log(1 - share)
