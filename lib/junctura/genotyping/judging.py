"""Judges one locus in all samples."""

from collections.abc import Sequence
from dataclasses import replace

from junctura.formats.alleles import Edit
from junctura.formats.reference import Reference
from junctura.genotyping.alleles import Alleles, Label
from junctura.genotyping.bystanders import without_bystanders
from junctura.genotyping.changes import Change, Haplotype
from junctura.genotyping.likelihood import LocusReads
from junctura.genotyping.loci import Locus
from junctura.genotyping.posterior import Posterior
from junctura.genotyping.scoring import Scorer
from junctura.genotyping.search import Window, best_haplotypes
from junctura.genotyping.verdicts import Reading, Verdict
from junctura.indels import indel_in


def judge_locus(
    locus: Locus, reference: Reference, samples: Sequence[LocusReads], ploidy: int, discovers: bool
) -> list[Verdict]:
    given = locus.haplotypes(reference)
    alleles = Alleles(locus, reference, discovers and locus.is_open_to_new)
    labels: dict[Haplotype, Label] = {
        haplotype: (number,) for number, haplotype in reversed(list(enumerate(given[1:])))
    }
    labels[given[0]] = ()
    samples = [without_bystanders(reads, locus, given[0]) for reads in samples]
    scorers, rivals, shared = [Scorer(reads, ploidy) for reads in samples], [], list(given)
    for scorer in scorers:
        own = _rivals(locus, given, scorer.reads, ploidy)
        scores = scorer.scores(own := list(dict.fromkeys([*given, *own])))
        for index in dict.fromkeys(scores.genotypes[(-scores.log_likelihoods).argsort(kind="stable")].ravel().tolist()):
            if own[index] not in labels:
                labels[own[index]] = alleles.label(own[index][0]) if len(locus.cores) == 1 else ()
        rivals.append(own)
        shared += [own[index] for index in scores.genotypes[scores.log_likelihoods.argmax()]]
    shared = list({labels[haplotype]: haplotype for haplotype in shared}.values())
    posteriors = []
    for scorer, own in zip(scorers, rivals, strict=True):
        haplotypes = list(dict.fromkeys([*own, *shared]))
        own_labels = [labels[haplotype] for haplotype in haplotypes]
        posteriors.append(Posterior(scorer.reads, scorer.scores(haplotypes), own_labels, alleles.all, ploidy))
    called = {allele for posterior in posteriors for allele in posterior.called}
    return [
        _verdict(
            allele.change if number < len(locus.changes) else _simplest(allele.change, reference),
            None if allele.origin is None else locus.changes[allele.origin],
            tuple(posterior.reading(number) for posterior in posteriors),
        )
        for number, allele in enumerate(alleles.all)
        if number < len(locus.changes) or (discovers and locus.is_open_to_new and number in called)
    ]


def _simplest(change: Change, reference: Reference) -> Change:
    free_cost = 10 + 4 * 0.05 * abs(change.growth)
    edit = indel_in(reference, change.contig, Edit(change.start, change.end, change.bases), free_cost, 0.04)
    return replace(change, start=edit.start, end=edit.end, bases=edit.bases)


def _verdict(change: Change, origin: Change | None, readings: tuple[Reading, ...]) -> Verdict:
    quality = round(min(sum(reading.presence_quality for reading in readings), 999), 1)
    if not any(reading.copies for reading in readings):
        return Verdict(change, origin, readings, quality, ("Refuted",))
    faults = {"LowQual": quality < 10, "Unclosed": change.action == "unclosed"}
    return Verdict(change, origin, readings, quality, tuple(name for name in faults if faults[name]))


def _rivals(locus: Locus, given: list[Haplotype], reads: LocusReads, ploidy: int) -> list[Haplotype]:
    if not reads.fragments.size:
        return []
    found = []
    for bases, (start, end), (low, _) in zip(given[0], locus.cores, locus.windows, strict=True):
        closed = [haplotype[0] for haplotype in given[1:] if len(haplotype) == len(given[0]) == 1]
        found.append(best_haplotypes(reads, Window(bases, start - low, low + len(bases) - end), closed, ploidy))
    if len(found) == 1:
        return [(window,) for window in found[0]]
    return [tuple(windows[min(side, len(windows) - 1)] for windows in found) for side in range(ploidy)]
