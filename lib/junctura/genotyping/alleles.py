"""Says which alleles a haplotype carries: candidates where it can, and new ones where it must."""

from collections.abc import Sequence
from functools import cache, partial
from typing import NamedTuple

from junctura.edit_distance import edit_distance, edits_within
from junctura.formats.alleles import Edit
from junctura.genotyping import thresholds
from junctura.genotyping.changes import Change, Haplotype
from junctura.genotyping.differences import differences
from junctura.genotyping.loci import Locus
from junctura.matching import edits_to_fit

Label = tuple[int, ...]  # indices of alleles; none for the reference and its small variants
SMALLEST = 3  # bases gained or lost; less is a small variant


class LocusAllele(NamedTuple):
    change: Change
    window: str  # the reference's with this change alone
    origin: int | None  # the candidate that it is, or of which it is the reads' own spelling
    prior: float = thresholds.CANDIDATE_PRIOR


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
        self._edits = cache(partial(edit_distance, self._plain))
        self._balanced = [number for number, allele in enumerate(self.all) if self._is_balanced(allele)]
        self._labels: dict[Haplotype, Label] = {given[0]: ()}
        for number, haplotype in enumerate(given[1:]):
            self._labels.setdefault(haplotype, (number,))

    def label(self, haplotype: Haplotype) -> Label:
        if haplotype not in self._labels:
            self._labels[haplotype] = self._alleles_in(haplotype[0]) if len(haplotype) == 1 else ()
        return self._labels[haplotype]

    def origin_of(self, number: int) -> Change | None:
        origin = self.all[number].origin
        return None if origin is None else self.all[origin].change

    def _alleles_in(self, window: str) -> Label:
        """An inversion is looked for whole, as one with palindromic arms reads like several runs of SNPs."""
        likeness, inversion = max(
            ((self._likeness(number, window), number) for number in self._balanced), default=(0, 0)
        )
        found, edits = set(), differences(self._plain, window, self._repeats)
        if likeness >= thresholds.LEAST_INVERSION_LIKENESS:
            found, edits = {inversion}, [edit for edit in edits if not self._is_part_of(edit, inversion)]
        return tuple(sorted(found | {one for one in map(self._allele_of, edits) if one is not None}))

    def _likeness(self, number: int, window: str) -> float:
        """1 if the window holds the allele's new bases as they are, and 0 if it is no nearer than the reference."""
        change, changed = self.all[number].change, self.all[number].window
        start, end = change.start - self._start, change.end - self._start
        old, new = self._plain[start:end], changed[start : end + change.growth]
        here, in_plain = edits_to_fit(new, window), edits_to_fit(new, self._plain)
        if in_plain < SMALLEST or here >= edits_to_fit(old, window):  # an inverted copy leaves the old bases too
            return 0
        return 1 - here / in_plain

    def _is_part_of(self, edit: Edit, number: int) -> bool:
        change = self.all[number].change
        touches = edit.end >= change.start - self._start and edit.start <= change.end - self._start
        return touches and abs(edit.growth - change.growth) < max(thresholds.LARGE, change.size // 4)

    def _allele_of(self, edit: Edit) -> int | None:
        window = self._plain[: edit.start] + edit.bases + self._plain[edit.end :]
        if (edits := self._edits(window)) < SMALLEST:
            return None
        change = Change(self._locus.contig, self._start + edit.start, self._start + edit.end, "replace", edit.bases)
        nearer = sorted(  # than the reference is
            (distance, number)
            for number, allele in enumerate(self.all)
            if allele.window and change.is_like(allele.change)
            if (distance := edits_within(window, allele.window, edits - 1)) is not None
        )
        for distance, number in nearer:
            if self._is_same(number, change, distance, edits):
                return number
        if abs(change.growth) < SMALLEST:
            return None
        origins = (self.all[number].origin for _, number in nearer)
        origin = next((origin for origin in origins if origin is not None), None)
        if origin is not None and not self._respells:
            return origin
        prior = thresholds.NEW_REPEAT_PRIOR if self._locus.is_tandem_repeat else thresholds.NEW_PRIOR
        is_expected = origin is not None or abs(change.growth) < thresholds.LARGE
        self.all.append(LocusAllele(change, window, origin, thresholds.CANDIDATE_PRIOR if is_expected else prior))
        return len(self.all) - 1

    def _is_same(self, number: int, change: Change, distance: int, edits: int) -> bool:
        """`change` is at `distance` from the allele, and `edits` from the reference."""
        growth = self.all[number].change.growth
        slack, small_variants = thresholds.SAME_ALLELE_EDITS * abs(growth), edits - abs(change.growth)
        return abs(growth - change.growth) <= slack and distance <= slack + small_variants

    def _is_balanced(self, allele: LocusAllele) -> bool:
        """It changes the sequence far more than its length, as an inversion does."""
        change = allele.change
        if not allele.window or 2 * abs(change.growth) >= change.size:
            return False
        return change.action == "invert" or self._edits(allele.window) > max(2 * abs(change.growth), change.size // 4)
