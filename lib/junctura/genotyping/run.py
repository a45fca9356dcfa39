"""From candidate changes and reads to verdicts."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Ints
from junctura.formats.reads.sources import SampleReads
from junctura.formats.reference import Reference
from junctura.genotyping.changes import Change
from junctura.genotyping.controls import control_loci, measure_library
from junctura.genotyping.fragments import Fragments, distinct, fragments_in
from junctura.genotyping.judging import judge_locus
from junctura.genotyping.library import Library
from junctura.genotyping.likelihood import LocusReads
from junctura.genotyping.loci import Locus, group_loci
from junctura.genotyping.markers import Markers, find_markers
from junctura.genotyping.records import LOCUS, SAMPLE, rows_of
from junctura.genotyping.recruiting import bin_of, recruit
from junctura.genotyping.settings import GenotypeSettings
from junctura.genotyping.verdicts import Verdict
from junctura.runtime.bins import BinStore
from junctura.runtime.processes import forked_map
from junctura.runtime.progress import progress
from junctura.runtime.resources import Resources
from junctura.runtime.shards import WHOLE, Shard


@dataclass(frozen=True)
class Judgement:
    verdicts: list[Verdict]  # locus by locus: one for each candidate of the shard's loci, and those of new alleles
    libraries: list[Library]  # by sample; the same in every shard
    loci: int  # of this shard
    reads: int  # of all samples; every shard goes through them all
    can_judge: bool  # if not, as with long reads, there are no verdicts, and a warning says why
    warnings: list[str]


def judge_changes(
    changes: Iterable[Change],
    reference: Reference,
    samples: Sequence[SampleReads],
    settings: GenotypeSettings,
    resources: Resources,
    shard: Shard = WHOLE,
) -> Judgement:
    """Every shard is given all the changes. It reads each sample once."""
    loci = group_loci(changes, reference, settings.max_fragment)
    own, first_control = shard.share(len(loci)), len(loci)
    loci += control_loci(loci, reference, settings.max_fragment)
    controls = range(first_control, len(loci))
    markers = find_markers(loci, np.array([*own, *controls]), reference, resources)
    with BinStore(resources.spare_memory() // 4, resources) as store:
        seen = sum((recruit(markers, reads, number, store) for number, reads in enumerate(samples)), Counter[str]())
        recruits = _Recruits(store, loci, markers, reference)
        libraries = [recruits.library(controls, sample) for sample in range(len(samples))]

        def judge(numbers: list[int]) -> list[tuple[int, list[Verdict]]]:
            return [
                (number, judge_locus(loci[number], reference, reads, settings.ploidy, settings.discover))
                for number, reads in recruits.reads_of(numbers, libraries)
            ]

        work = _by_bin(own)
        judged = progress(forked_map(judge, work, resources.processes()), "genotyping", len(work), "groups of loci")
        verdicts = dict(pair for pairs in judged for pair in pairs)
    return Judgement([one for number in own for one in verdicts[number]], libraries, len(own), seen["reads"], True, [])


def _by_bin(numbers: range) -> list[list[int]]:
    groups: dict[int, list[int]] = {}
    for number in numbers:
        groups.setdefault(bin_of(number), []).append(number)
    return list(groups.values())


@dataclass(frozen=True)
class _Recruits:
    store: BinStore
    loci: Sequence[Locus]
    markers: Markers
    reference: Reference

    def library(self, controls: range, sample: int) -> Library:
        found = []
        for number in controls:
            window = dna.encode(self.loci[number].haplotypes(self.reference)[0][0])
            found.append((number, window, _fragments(*self._bin_of(number), number, sample)))
        return measure_library(found, self.markers)

    def reads_of(self, numbers: list[int], libraries: Sequence[Library]) -> Iterator[tuple[int, list[LocusReads]]]:
        """The loci share a bin."""
        data, rows = self._bin_of(numbers[0])
        for number in numbers:
            yield (
                number,
                [
                    LocusReads(_fragments(data, rows, number, sample), library, self.markers, number)
                    for sample, library in enumerate(libraries)
                ],
            )

    def _bin_of(self, number: int) -> tuple[Bytes, Ints]:
        data = self.store.read(range(bin_of(number), bin_of(number) + 1))
        return data, rows_of(data)


def _fragments(data: Bytes, rows: Ints, locus: int, sample: int) -> Fragments:
    return fragments_in(data, distinct(data, rows[(rows[:, LOCUS] == locus) & (rows[:, SAMPLE] == sample)]))
