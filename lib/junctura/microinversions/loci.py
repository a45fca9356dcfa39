"""Turns evidence into loci: breakpoints, support for each allele, genotypes, a quality and filters."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from junctura.arrays import Floats, Ints, Records
from junctura.formats.reference import Reference
from junctura.genotypes import call_genotype
from junctura.microinversions.breakpoints import Breakpoints, edits_made, settle
from junctura.microinversions.evidence import ReadEvidence, SampleEvidence, moved_hits
from junctura.microinversions.junctions import Junction, find_junctions, pair_junctions
from junctura.microinversions.outcomes import NOWHERE
from junctura.microinversions.settings import CallSettings
from junctura.microinversions.thresholds import (
    ARTEFACT_SHARE,
    FEWEST_EDITS,
    JUNCTION_IMBALANCE,
    MOST_DOUBLED,
    SPANNING_MARGIN,
    STRAY_FOLDS,
)
from junctura.variants import Allele, Interval, Variant
from junctura.variants.microinversions import SplitRead, SplitReadEvidence
from junctura.variants.ploidy import Ploidies

_HIGHEST_QUALITY = 999  # beyond three digits it says nothing more
_READS_SHOWN = 6  # enough for a picture in the report


class _HitTable:
    """The hits of all samples in one table."""

    def __init__(self, samples: Sequence[SampleEvidence], first: int) -> None:
        self.samples, self.first = samples, first
        self.hits: Records = moved_hits(np.concatenate([sample.hits for sample in samples]), -first)
        self.names: NDArray[np.bytes_] = np.concatenate([sample.read_names for sample in samples])
        self.sample_of: Ints = np.repeat(np.arange(len(samples)), [len(sample.hits) for sample in samples])


def call_loci(
    evidence: ReadEvidence, reference: Reference, settings: CallSettings, ploidies: Ploidies, first: int = 0
) -> list[SplitReadEvidence]:
    """Sorted along the reference, whose text starts at `first`. One read across one junction makes no locus."""
    table = _HitTable(evidence.samples, first)
    events = pair_junctions(find_junctions(table.hits, is_left=True), find_junctions(table.hits, is_left=False))
    events = [event for event in events if sum(len(junction.hits) for junction in event) > 1]
    settled = [(settle(reference, event), event) for event in events]
    settled.sort(key=lambda item: (item[0].contig, item[0].start, item[0].end))
    depths = _reference_support(table, reference, settled)
    return [
        _locus(f"microinv_{number}", table, reference, settings, ploidies, place, event, depth)
        for number, ((place, event), depth) in enumerate(zip(settled, depths, strict=True), 1)
    ]


def _reference_support(
    table: _HitTable, reference: Reference, settled: Sequence[tuple[Breakpoints, Sequence[Junction]]]
) -> Floats:
    """(loci, samples): the plain reads across a breakpoint and all its homology, as the mean of both breakpoints."""
    intervals = np.empty((len(settled), 2, 2), np.int64)
    for row, (place, _) in zip(intervals, settled, strict=True):
        left, right = place.spans[0], place.spans[-1]
        row[:] = (left.start, left.start + left.homology), (right.end - right.homology, right.end)
        row += table.first + reference.offset_at(place.contig, place.start)
    starts, ends = intervals[..., 0].ravel() - SPANNING_MARGIN, intervals[..., 1].ravel() + SPANNING_MARGIN
    return np.array([sample.depth.spanning(starts, ends).reshape(-1, 2).mean(axis=1) for sample in table.samples]).T


def _locus(
    name: str,
    table: _HitTable,
    reference: Reference,
    settings: CallSettings,
    ploidies: Ploidies,
    place: Breakpoints,
    junctions: Sequence[Junction],
    plain: Floats,
) -> SplitReadEvidence:
    crossings = np.concatenate([junction.hits for junction in junctions])
    inverted = np.bincount(table.sample_of[crossings], minlength=len(table.samples)) / len(junctions)
    support = list(zip(plain.tolist(), inverted.tolist(), strict=True))
    haplotypes = ploidies.haplotypes_at(reference.contigs[place.contig].name, place.start)
    genotypes = list(map(call_genotype, np.ceil(plain).tolist(), np.ceil(inverted).tolist(), haplotypes))
    reads = np.unique(crossings)
    folded = len(np.unique(np.concatenate([junction.folded_hits for junction in junctions])))
    two_anchors = int(
        ((table.hits["left_start"][reads] != NOWHERE) & (table.hits["right_start"][reads] != NOWHERE)).sum()
    )
    by_side = {junction.is_left: len(junction.hits) for junction in junctions}
    junction_reads = by_side.get(True, 0), by_side.get(False, 0)
    size = place.end - place.start
    faults = {
        "OneJunction": min(junction_reads) * JUNCTION_IMBALANCE < max(junction_reads),
        "FewReads": len(reads) < settings.min_reads,
        # A read that outruns the inverted part either rejoins the flank or folds.
        "Hairpin": folded > max(two_anchors, STRAY_FOLDS * len(reads)),
        "Palindrome": edits_made(reference, place) < FEWEST_EDITS,
        "Short": size < settings.min_size,
        "Complex": place.lost > size or place.doubled > MOST_DOUBLED,
        "NoCarrier": not any(genotype.carries_variant for genotype in genotypes),
    }
    shown = reads[np.linspace(0, len(reads) - 1, min(len(reads), _READS_SHOWN)).round().astype(int)]
    return SplitReadEvidence(
        call=Variant(
            id=name,
            contig=reference.contigs[place.contig].name,
            start=place.start,
            end=place.end,
            start_interval=Interval.including(*place.start_range),
            end_interval=Interval.including(*place.end_range),
            is_exact=place.is_precise,
            allele=Allele("INV", size),
            quality=min(round(sum(_quality(ref, alt) for ref, alt in support)), _HIGHEST_QUALITY),
            filters=tuple(fault for fault, applies in faults.items() if applies),
            genotypes=dict(zip((sample.name for sample in table.samples), genotypes, strict=True)),
        ),
        homology=place.homology,
        inverted_reads=len(reads),
        two_anchor_reads=two_anchors,
        junction_reads=junction_reads,
        folded_reads=folded,
        reads=tuple(_shown_read(table, hit, reference.offset_at(place.contig, place.start)) for hit in shown),
    )


def _quality(plain: float, inverted: float) -> float:
    """Phred-scaled: how much likelier the reads are at the share of inverted ones seen than as artefacts."""
    if inverted <= ARTEFACT_SHARE * (plain + inverted):
        return 0
    share = inverted / (plain + inverted)
    against = plain * math.log10((1 - share) / (1 - ARTEFACT_SHARE)) if plain else 0
    return 10 * (inverted * math.log10(share / ARTEFACT_SHARE) + against)


def _shown_read(table: _HitTable, number: int, offset: int) -> SplitRead:
    hit = table.hits[number]

    def part(name: str) -> Interval:
        return Interval(int(hit[f"{name}_start"]) - offset, int(hit[f"{name}_end"]) - offset)

    left, right = (part(flank) if hit[f"{flank}_start"] != NOWHERE else None for flank in ("left", "right"))
    name = table.names[number].decode(errors="replace")
    return SplitRead(name, int(table.sample_of[number]), left, part("inner"), right)
