"""Says which alleles a haplotype carries: candidates where it can, and new ones where it must."""

from typing import NamedTuple

import edlib

from junctura.formats.alleles import Edit
from junctura.formats.reference import Reference
from junctura.genotyping import tuning
from junctura.genotyping.changes import Change
from junctura.genotyping.differences import differences
from junctura.genotyping.loci import Locus

Label = tuple[int, ...]  # indices of alleles; none for the reference and its small variants
SMALLEST = 3


class LocusAllele(NamedTuple):
    change: Change
    window: str  # the reference's with this change alone
    origin: int | None  # the candidate that it is, or of which it is the reads' own spelling


def _distance(one: str, other: str, most: int = -1) -> float:
    found = edlib.align(one, other, k=most)["editDistance"]
    return found if found >= 0 else float("inf")


def are_similar(one: Change, other: Change) -> bool:
    """Near enough in length to be one variant."""
    shorter, longer = sorted((one.growth, other.growth), key=abs)
    return one.action == other.action and shorter * longer >= 0 and abs(shorter) >= tuning.SIMILAR_LENGTH * abs(longer)


class Alleles:
    """Of one locus. The candidates come first."""

    def __init__(self, locus: Locus, reference: Reference, respells: bool) -> None:
        self._locus, self._respells = locus, respells
        plain, *changed = locus.haplotypes(reference)
        self._plain, self._start = plain[0], locus.windows[0][0]
        self._repeats = [(start - self._start, end - self._start) for start, end in locus.repeats]
        self.all = [
            LocusAllele(change, haplotype[0] if len(haplotype) == len(plain) == 1 else "", number)
            for number, (change, haplotype) in enumerate(zip(locus.changes, changed, strict=True))
        ]
        self._labels: dict[str, Label] = {}

    def label(self, window: str) -> Label:
        if window not in self._labels:
            alleles = map(self._allele_of, differences(self._plain, window, self._repeats))
            self._labels[window] = tuple(sorted({allele for allele in alleles if allele is not None}))
        return self._labels[window]

    def _allele_of(self, edit: Edit) -> int | None:
        window = self._plain[: edit.start] + edit.bases + self._plain[edit.end :]
        from_plain = _distance(window, self._plain)
        if from_plain < SMALLEST:
            return None
        change = Change(self._locus.contig, self._start + edit.start, self._start + edit.end, "replace", edit.bases)
        near = sorted(
            (_distance(window, allele.window, int(from_plain) - 1), number)
            for number, allele in enumerate(self.all)
            if allele.window and (are_similar(change, allele.change) or allele.change.is_balanced)
        )
        near = [(distance, number) for distance, number in near if distance < from_plain]
        for distance, number in near:
            other = self.all[number].change
            slack = tuning.SAME_ALLELE_EDITS * other.size
            if other.is_balanced:
                if distance <= 0.6 * from_plain:
                    return number
            elif abs(other.growth - edit.growth) <= slack and distance <= slack + from_plain - abs(edit.growth):
                return number
        if abs(edit.growth) < SMALLEST:
            return None
        origins = (self.all[number].origin for _, number in near if are_similar(change, self.all[number].change))
        origin = next((origin for origin in origins if origin is not None), None)
        if origin is not None and not self._respells:
            return origin
        self.all.append(LocusAllele(change, window, origin))
        return len(self.all) - 1
