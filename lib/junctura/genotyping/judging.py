"""Judges one locus in all samples."""

from collections.abc import Sequence
from dataclasses import replace

from junctura.formats.alleles import Edit, slide_room
from junctura.formats.reference import Reference
from junctura.genotyping import thresholds
from junctura.genotyping.alleles import SMALLEST, Alleles
from junctura.genotyping.changes import Change
from junctura.genotyping.likelihood import LocusReads
from junctura.genotyping.loci import Locus
from junctura.genotyping.sample_at_locus import SampleAtLocus
from junctura.genotyping.settings import GenotypeSettings
from junctura.genotyping.verdicts import NO_COPY, Verdict, verdict_on
from junctura.indels import indel_in
from junctura.tandem_repeats import is_made_of, motif_of
from junctura.variants.model import TandemRepeat
from junctura.variants.ploidy import SamplePloidy


def judge_locus(
    locus: Locus,
    reference: Reference,
    reads: Sequence[LocusReads],
    settings: GenotypeSettings,
    ploidies: Sequence[SamplePloidy],
) -> list[Verdict]:
    """One for each of its changes and, with `settings.discover`, for each new allele that a sample carries."""
    given, discovers = locus.haplotypes(reference), settings.discover and locus.is_open_to_new
    copies = [ploidy.at(reference.contigs[locus.contig].name, locus.position) for ploidy in ploidies]
    samples = [
        SampleAtLocus(locus, given, one, replace(settings, ploidy=max(count, 1)))
        for one, count in zip(reads, copies, strict=True)
    ]
    if not locus.changes and not any(sample.has_large_change for sample in samples):
        return []
    alleles = Alleles(locus, given, discovers)
    # The best haplotypes are labelled first, so that it is they that spell the new alleles.
    shared = {
        alleles.label(one): one
        for sample, count in zip(samples, copies, strict=True)
        for one in sample.ranked_haplotypes[:count]
    }
    labels = [sample.labelled(shared.values(), alleles) for sample in samples]
    judged = [sample.judge(own, alleles) for sample, own in zip(samples, labels, strict=True)]
    called = sorted(
        {number for (model, _), count in zip(judged, copies, strict=True) if count for number in model.called}
    )
    changes = dict(enumerate(locus.changes))
    if discovers:
        changes |= {n: _simplest(alleles.all[n].change, reference) for n in called if n not in changes}

    def verdict(number: int, change: Change) -> Verdict:
        readings = [
            model.reading(number, doubts) if count else NO_COPY
            for (model, doubts), count in zip(judged, copies, strict=True)
        ]
        is_seen = number in called or any(reading.is_mixed for reading in readings)
        repeat = _repeat_of(change, locus, reference) if is_seen else None
        may_be_slippage = is_seen and (repeat is not None or _is_in_a_run(change, reference))
        origin = alleles.origin_of(number)
        found = verdict_on(
            change.on_contig(reference), origin and origin.on_contig(reference), readings, may_be_slippage, settings
        )
        return replace(found, repeat=repeat) if number in called else found

    return [
        verdict(n, change) for n, change in changes.items() if n < len(locus.changes) or _is_reported(change, locus)
    ]


def _simplest(change: Change, reference: Reference) -> Change:
    """A pure insertion or deletion, if that leaves out no more than small variants."""
    free_cost = thresholds.FREE_COST + thresholds.COST_PER_CHANGED_BASE * abs(change.growth)
    edit = Edit(change.start, change.end, change.bases)
    edit = indel_in(reference, change.contig, edit, free_cost, thresholds.COST_PER_KEPT_BASE)
    return replace(change, start=edit.start, end=edit.end, bases=edit.bases)


def _is_reported(new: Change, locus: Locus) -> bool:
    """One that runs into a flank is another locus's. A small one must take the place of a small insertion."""
    start, end = locus.cores[0]
    if new.start < start - thresholds.OVERHANG or new.end > end + thresholds.OVERHANG:
        return False
    is_beside_small = any(0 < other.growth < thresholds.LARGE for other in locus.changes)
    return abs(new.growth) >= thresholds.LARGE or (new.growth >= SMALLEST and is_beside_small)


def _is_in_a_run(change: Change, reference: Reference) -> bool:
    """It gains or loses whole units of a short repeat of which the reference has several."""
    if change.action != "replace" or (change.bases and change.start < change.end):
        return False
    edit = Edit(change.start, change.end, change.bases)
    room = sum(slide_room(reference, change.contig, edit, direction) for direction in (-1, 1))
    return change.size < thresholds.LARGE and room - len(change.bases) >= thresholds.SLIPPERY_RUN


def _repeat_of(change: Change, locus: Locus, reference: Reference) -> TandemRepeat | None:
    """The repeat that holds the change, unless what it gains is foreign to that."""
    reach = thresholds.OVERHANG
    holders = [
        (start, end) for start, end in locus.repeats if start - reach <= change.start <= change.end <= end + reach
    ]
    if change.action != "replace" or not holders:
        return None
    bases = reference.bases(change.contig, *holders[0])
    if not is_made_of(change.bases, bases, beyond=change.end - change.start) or not (motif := motif_of(bases)):
        return None
    lengths = len(bases), max(len(bases) + change.growth, 0)
    return TandemRepeat(motif, *(round(length / len(motif), 1) for length in lengths))
