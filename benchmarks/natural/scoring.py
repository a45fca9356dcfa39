"""Holds calls against the truth, locus by locus. docs/accuracy.md defines the figures."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from benchmarks.natural.calls import SMALLEST, Call
from benchmarks.natural.truth import MARGIN, Locus, Truth

GAINS, LOSSES = 1, -1
_FITTING, _SAME = 0.7, 0.9  # the shorter of two lengths over the longer: for a call to fit, and for one allele


class _Allele(NamedTuple):
    change: int
    is_homozygous: bool


@dataclass
class Score:
    counts: Counter[str] = field(default_factory=Counter)
    qualities: list[tuple[float, bool]] = field(
        default_factory=list
    )  # of each call, filtered or not, and if it is true

    @property
    def alleles(self) -> int:
        return self.counts["repeats"] + self.counts["others"]

    @property
    def found(self) -> int:
        return self.counts["found_repeats"] + self.counts["found_others"]

    def __add__(self, other: "Score") -> "Score":
        return Score(self.counts + other.counts, self.qualities + other.qualities)


def score(truth: Truth, calls: Iterable[Call], sign: int) -> Score:
    wanted = [call for call in calls if (call.change or GAINS) * sign > 0]
    waiting = [
        call for call in wanted if any(span.meets(call.span._replace(end=call.span.start)) for span in truth.judged)
    ]
    is_true = dict.fromkeys(waiting, False)
    counts: Counter[str] = Counter()
    with_interval: dict[Call, bool] = {}
    for locus in truth.loci:
        here = [call for call, settled in is_true.items() if not settled and locus.span.meets(call.span, MARGIN)]
        alleles = _alleles(locus, sign)
        found = _pair_up(alleles, [call for call in here if call.passes])
        kind = "repeats" if locus.is_repeat else "others"
        counts.update({kind: len(alleles), f"found_{kind}": len(found)})
        counts["genotypes_right"] += sum(call.is_homozygous == alleles[at].is_homozygous for at, call in found.items())
        for call in here:
            if call.passes and call.bounds and alleles:
                holds = any(call.bounds[0] <= change <= call.bounds[1] for change in locus.changes)
                with_interval[call] = holds or with_interval.get(call, False)
        is_true |= dict.fromkeys([*found.values(), *_also_true(locus, alleles, found, here)], True)
        for call in here if locus.is_replacement else ():
            if not is_true[call]:  # it may be a true part; nobody can tell
                del is_true[call]
    passing = [verdict for call, verdict in is_true.items() if call.passes]
    counts.update(calls=len(passing), true_calls=sum(passing))
    counts.update(intervals=len(with_interval), intervals_right=sum(with_interval.values()))
    return Score(counts, [(call.quality, verdict) for call, verdict in is_true.items() if call.quality is not None])


def _are_alike(one: int, other: int, ratio: float = _FITTING) -> bool:
    return one * other > 0 and min(one / other, other / one) >= ratio


def _alleles(locus: Locus, sign: int) -> list[_Allele]:
    large = [change for change in locus.changes if change * sign >= SMALLEST]
    if len(large) == len(locus.changes) and _are_alike(large[0], large[-1], _SAME):
        return [_Allele(large[0], True)]
    return [_Allele(change, False) for change in large]


def _pair_up(alleles: list[_Allele], calls: list[Call]) -> dict[int, Call]:
    """The call of each allele that has one, by the allele's index. The closest lengths are paired first."""
    found: dict[int, Call] = {}
    pairs = [(at, call) for at, one in enumerate(alleles) for call in calls if _are_alike(call.change, one.change)]
    for at, call in sorted(pairs, key=lambda pair: abs(pair[1].change - alleles[pair[0]].change)):
        if at not in found and call not in found.values():
            found[at] = call
    return found


def _also_true(locus: Locus, alleles: list[_Allele], found: dict[int, Call], calls: list[Call]) -> list[Call]:
    """Calls that found no allele, but fit what no passing call took: a part, a haplotype, or a place with no length."""
    untaken = [*locus.changes, *locus.parts]
    for at, call in found.items():
        untaken.remove(alleles[at].change)
        if alleles[at].is_homozygous and call.is_homozygous and len(locus.changes) > 1:
            untaken.remove(locus.changes[-1])
    unplaced, true = len(alleles) - len(found), []
    for call in sorted((call for call in calls if call not in found.values()), key=lambda call: not call.passes):
        if fitting := [change for change in untaken if _are_alike(call.change, change)]:
            untaken.remove(fitting[0])
            true.append(call)
        elif not call.change and unplaced:
            unplaced -= 1
            true.append(call)
    return true
