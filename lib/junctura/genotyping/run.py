"""From candidate changes and reads to verdicts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from junctura.formats.reads.libraries import facing_inward, fragment_limit
from junctura.formats.reads.mapped import Mapping, Stretches
from junctura.formats.reads.sources import SampleReads
from junctura.formats.reference import Reference
from junctura.formats.scope import Scope
from junctura.genotyping.changes import Change
from junctura.genotyping.controls import control_loci
from junctura.genotyping.judging import judge_locus
from junctura.genotyping.library import Library
from junctura.genotyping.loci import group_loci
from junctura.genotyping.markers import find_markers, marked_part
from junctura.genotyping.recruiting import FIT_LENGTHS, bin_of, recruit
from junctura.genotyping.recruits import Recruits
from junctura.genotyping.settings import GenotypeSettings
from junctura.genotyping.thresholds import ENOUGH_DEPTH, ENOUGH_RARE_DEPTH
from junctura.genotyping.verdicts import Verdict
from junctura.runtime.bins import BinStore
from junctura.runtime.processes import forked_map
from junctura.runtime.progress import progress
from junctura.runtime.resources import Resources
from junctura.runtime.shards import WHOLE, Shard
from junctura.variants.ploidy import Ploidies

_UNFIT_READS = "{}, so they cannot judge the calls; filters and genotypes are those of the finders"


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
    scope: Scope | None = None,
) -> Judgement:
    """Every shard is given all the changes. It reads each sample once."""
    samples = [facing_inward(reads, reference) for reads in samples]
    ploidies = list(Ploidies(settings, [reads.name for reads in samples], reference.contigs).by_sample.values())
    max_fragment = fragment_limit(samples, settings.max_fragment)
    loci = group_loci(changes, reference, max_fragment, settings.discover)
    if scope:
        loci = [locus for locus in loci if scope.touches(locus.contig, locus.cores[0][0], locus.cores[-1][1])]
    own, first_control = shard.share(len(loci)), len(loci)
    loci += control_loci(loci, reference, max_fragment)
    controls = range(first_control, len(loci))
    wanted = [*own, *controls]
    markers, mapping = find_markers(loci, np.array(wanted), reference, resources), Mapping(reference)
    windows = Stretches(
        reference, ((loci[n].contig, *window) for n in wanted for window in marked_part(loci[n]).windows)
    )
    with BinStore(resources.spare_memory() // 4, resources) as store:
        seen = [recruit(markers, mapping, windows, reads, number, store) for number, reads in enumerate(samples)]
        read_count = sum(counts["reads"] for counts in seen)
        enough_depth = max(ENOUGH_DEPTH, ENOUGH_RARE_DEPTH * settings.haplotypes)
        recruits = Recruits(store, loci, markers, reference, enough_depth, ploidies)
        libraries = recruits.libraries(controls, len(samples))
        if complaint := next(filter(None, map(FIT_LENGTHS.complaint, seen)), ""):
            return Judgement([], libraries, len(own), read_count, False, [_UNFIT_READS.format(complaint)])

        def judge(numbers: list[int]) -> list[tuple[int, list[Verdict]]]:
            return [
                (number, judge_locus(loci[number], reference, reads, settings, ploidies))
                for number, reads in recruits.reads_of(numbers, libraries)
            ]

        work = _by_bin(own)
        judged = progress(forked_map(judge, work, resources.processes()), "genotyping", len(work), "groups of loci")
        verdicts = dict(pair for pairs in judged for pair in pairs)
    return Judgement([one for number in own for one in verdicts[number]], libraries, len(own), read_count, True, [])


def _by_bin(numbers: range) -> list[list[int]]:
    groups: dict[int, list[int]] = {}
    for number in numbers:
        groups.setdefault(bin_of(number), []).append(number)
    return list(groups.values())
