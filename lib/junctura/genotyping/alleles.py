"""Says which alleles a haplotype carries: candidates where it can, and new ones where it must."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import edlib

from junctura.formats.alleles import Edit
from junctura.genotyping import thresholds
from junctura.genotyping.changes import Change, Haplotype
from junctura.genotyping.differences import differences
from junctura.genotyping.loci import Locus

Label = tuple[int, ...]  # indices of alleles; none for the reference and its small variants
_SMALLEST = 3  # bases gained or lost; less is a small variant


class LocusAllele(NamedTuple):
    change: Change
    window: str  # the reference's with this change alone
    origin: int | None  # the candidate that it is, or of which it is the reads' own spelling

    @property
    def prior(self) -> float:
        is_expected = self.origin is not None or abs(self.change.growth) < thresholds.LARGE
        return thresholds.CANDIDATE_PRIOR if is_expected else thresholds.NEW_PRIOR


class Alleles:
    """Of one locus. The candidates come first."""

    def __init__(self, locus: Locus, given: Sequence[Haplotype], respells: bool) -> None:
        """`given` are the locus's haplotypes. Unless it `respells`, a candidate stands for what is merely like it."""
        self._locus, self._respells = locus, respells
        self._plain, self._start = given[0][0], locus.windows[0][0]
        self._repeats = [(start - self._start, end - self._start) for start, end in locus.repeats]
        self.all = [
            LocusAllele(change, haplotype[0] if len(haplotype) == len(given[0]) == 1 else "", number)
            for number, (change, haplotype) in enumerate(zip(locus.changes, given[1:], strict=True))
        ]
        self._edits = cache(self._distance_from_plain)
        self._labels: dict[Haplotype, Label] = {given[0]: ()}
        for number, haplotype in enumerate(given[1:]):
            self._labels.setdefault(haplotype, (number,))

    def label(self, haplotype: Haplotype) -> Label:
        if haplotype not in self._labels:
            edits = differences(self._plain, haplotype[0], self._repeats) if len(haplotype) == 1 else []
            self._labels[haplotype] = tuple(sorted({one for one in map(self._allele_of, edits) if one is not None}))
        return self._labels[haplotype]

    def origin_of(self, number: int) -> Change | None:
        origin = self.all[number].origin
        return None if origin is None else self.all[origin].change

    def _allele_of(self, edit: Edit) -> int | None:
        window = self._plain[: edit.start] + edit.bases + self._plain[edit.end :]
        if (edits := self._edits(window)) < _SMALLEST:
            return None
        change = Change(self._locus.contig, self._start + edit.start, self._start + edit.end, "replace", edit.bases)
        nearer = sorted(  # than the reference is
            (distance, number)
            for number, allele in enumerate(self.all)
            if allele.window and (change.is_like(allele.change) or self._is_balanced(number))
            if (distance := edlib.align(window, allele.window, k=edits - 1)["editDistance"]) >= 0
        )
        for distance, number in nearer:
            if self._is_same(number, change, distance, edits):
                return number
        if abs(change.growth) < _SMALLEST:
            return None
        origins = (self.all[number].origin for _, number in nearer if change.is_like(self.all[number].change))
        origin = next((origin for origin in origins if origin is not None), None)
        if origin is not None and not self._respells:
            return origin
        self.all.append(LocusAllele(change, window, origin))
        return len(self.all) - 1

    def _is_same(self, number: int, change: Change, distance: int, edits: int) -> bool:
        """`change` is at `distance` from the allele, and `edits` from the reference."""
        if self._is_balanced(number):
            return distance <= thresholds.SAME_INVERSION_EDITS * edits
        growth = self.all[number].change.growth
        slack, small_variants = thresholds.SAME_ALLELE_EDITS * abs(growth), edits - abs(change.growth)
        return abs(growth - change.growth) <= slack and distance <= slack + small_variants

    def _is_balanced(self, number: int) -> bool:
        """A candidate that changes the sequence far more than its length, as an inversion does."""
        change = self.all[number].change
        if number >= len(self._locus.changes) or 2 * abs(change.growth) >= change.size:
            return False
        return self._edits(self.all[number].window) > max(2 * abs(change.growth), change.size // 4)

    def _distance_from_plain(self, window: str) -> int:
        return int(edlib.align(window, self._plain)["editDistance"])
