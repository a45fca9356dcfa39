"""Joins the columns of samples that were genotyped apart. Each file is read, packed into numbers, and let go."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from junctura.errors import DataError, quoted
from junctura.formats.reference import Reference
from junctura.merging.events import group_events
from junctura.merging.settling import allele_key, clone_evidence, condensed, in_order
from junctura.variants import Genotype, Variant
from junctura.variants.call_set import CallSet
from junctura.variants.model import JsonObject
from junctura.variants.ploidy import SamplePloidy
from junctura.variants.spelled import is_refuted

_OF_ONE_RUN = ("candidates", "loci", "reads")
_CALLS = ("", "0/0", "0/1", "1/1", "./.", "0", "1", ".")  # the first is for a sample that was not genotyped
_PACKED = np.dtype("u1, u1, i4, i4, i4, i2, i2, i2, i2, i2, i2")  # GT, GQ, AD, DP, AF, AF_CI and PL; -1 if not given
_WHOLE = 10_000  # shares have four digits
Table = NDArray[np.void]


@dataclass
class _Allele:
    row: int
    best: Variant  # as the sample that is surest of it has it, less the genotypes
    merit: tuple[bool, bool, bool, float]
    quality: float = 0


class Join:
    """The same allele is the same record. Calls from clones are too rough for that, and are grouped as events."""

    def __init__(self, reference: Reference) -> None:
        self._reference = reference
        self._alleles: dict[object, _Allele] = {}
        self._from_clones: list[Variant] = []
        self._columns: dict[str, Table] = {}
        self._ploidies: dict[str, SamplePloidy] = {}
        self._varies = False  # some ploidy does
        self._judged_in: dict[str, Path] = {}
        self._libraries: list[JsonObject] = []
        self._left_out: Counter[str] = Counter()

    def add(self, path: Path, calls: CallSet) -> None:
        for library in calls.libraries or ():
            if other := self._judged_in.get(library["sample"]):
                cause = f"its sample {quoted(library['sample'])} is also in {other}; name each sample with --sample"
                raise DataError(path, cause)
            self._judged_in[library["sample"]] = path
            self._libraries.append(library)
        # Samples that share their candidates also share these counts, so they are not added up.
        self._left_out |= Counter({name: count for name, count in calls.left_out.items() if name not in _OF_ONE_RUN})
        self._from_clones += [variant for variant in calls.variants if clone_evidence(variant)]
        variants = [variant for variant in calls.variants if not clone_evidence(variant)]
        self._varies |= bool(calls.ploidies)
        rows = list(map(self._row_of, variants))
        for sample in calls.samples:
            uniform = SamplePloidy(calls.variants[0].genotypes[sample].ploidy if calls.variants else 2)
            self._ploidies.setdefault(sample, calls.ploidies.get(sample, uniform))
            if sample not in self._columns or self._judged_in.get(sample) == path:
                self._columns[sample] = column = np.zeros(len(self._alleles), _PACKED)
                column[rows] = np.array([_packed(variant.genotypes[sample]) for variant in variants], _PACKED)

    def joined(self) -> CallSet:
        samples = {sample: number for number, sample in enumerate(self._columns)}
        table = np.zeros((len(samples), len(self._alleles)), _PACKED)
        for sample, number in samples.items():
            column = self._columns.pop(sample)
            table[number, : len(column)] = column
        variants = [
            replace(
                one.best,
                quality=one.quality,
                genotypes=_Row(table[:, one.row], samples, partial(self._missing, one.best)),
            )
            for one in self._alleles.values()
        ]
        events = group_events(self._from_clones)
        variants += (
            _one_of(event, {sample: self._missing(event[0], sample) for sample in samples}) for event in events
        )
        varying = self._ploidies if self._varies else {}
        ordered = in_order(variants, self._reference)
        return CallSet(list(samples), ordered, self._left_out, libraries=self._libraries, ploidies=varying)

    def _missing(self, variant: Variant, sample: str) -> Genotype:
        return Genotype.missing(self._ploidies[sample].at(variant.contig, variant.start))

    def _row_of(self, variant: Variant) -> int:
        merit = variant.passes, bool(variant.carriers), is_refuted(variant), variant.quality
        bare = replace(variant, genotypes={})
        allele = self._alleles.setdefault(allele_key(variant), _Allele(len(self._alleles), bare, merit))
        best, other = (bare, allele.best) if merit > allele.merit else (allele.best, bare)
        allele.best = replace(best, evidence=condensed((*best.evidence, *other.evidence)))
        allele.merit = max(merit, allele.merit)
        allele.quality = max(allele.quality, variant.quality)
        return allele.row


def _one_of(event: Sequence[Variant], missing: Mapping[str, Genotype]) -> Variant:
    """Each sample has the genotype of the best call that knows it."""
    genotypes = dict(missing)
    for call in reversed(event):
        genotypes |= {sample: genotype for sample, genotype in call.genotypes.items() if "." not in genotype.call}
    return replace(event[0], genotypes=genotypes, evidence=condensed(one for call in event for one in call.evidence))


@dataclass(frozen=True, eq=False)
class _Row(Mapping[str, Genotype]):
    """One allele's genotypes, which are unpacked only while they are looked at."""

    packed: Table
    samples: Mapping[str, int]
    missing: Callable[[str], Genotype]

    def __getitem__(self, sample: str) -> Genotype:
        numbers: Any = self.packed.item(self.samples[sample])
        call, quality, against, in_favour, depth, fraction, low, high, *likelihoods = numbers
        if not call:
            return self.missing(sample)
        return Genotype(
            _CALLS[call],
            quality,
            (against, in_favour),
            depth if depth >= 0 else None,
            tuple(one for one in likelihoods if one >= 0),
            fraction / _WHOLE if fraction >= 0 else None,
            (low / _WHOLE, high / _WHOLE) if low >= 0 else None,
        )

    def __iter__(self) -> Iterator[str]:
        return iter(self.samples)

    def __len__(self) -> int:
        return len(self.samples)


def _packed(genotype: Genotype) -> tuple[object, ...]:
    shares = genotype.fraction, *(genotype.fraction_interval or (None, None))
    return (
        _CALLS.index(genotype.call),
        genotype.quality,
        *genotype.support,
        -1 if genotype.depth is None else genotype.depth,
        *(-1 if share is None else round(share * _WHOLE) for share in shares),
        *(*genotype.likelihoods, -1, -1, -1)[:3],
    )
