"""A sample's coverage as the reference shows it: the counts of the k-mers that the reference holds once.

The histogram of all k-mers can mislead: its peak may be a contaminant's, and amplicons have no one peak.
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from junctura.arrays import Bytes, Flags, Floats, Ints
from junctura.formats.reference import Reference
from junctura.graph.overlay import Overlay
from junctura.graph.storage import Graph, GraphSample

_KMERS_SAMPLED = 1 << 18
_FEWEST_KMERS = 50  # single-copy ones among those; with fewer, the graph's own figure stands
_MOSTLY = 0.5
_SAME_SPECIES = 0.93  # identity; bacterial species end at about 95%, and a strain also lacks some of the genes
_SHALLOW = 8  # under this count, the k-mers that missed the threshold bias any measure
_CLEARLY_OFF = 1.25  # the factor by which the graph's own figure must miss the counts to be replaced
# Heterozygous k-mers and sex chromosomes are at half the coverage, and must not make a sample uneven.
_EVEN_WITHIN, _MOST_OUTLIERS = 2.5, 0.2
_LOW_QUANTILE, _HIGH_QUANTILE = 0.02, 0.98


@dataclass(frozen=True)
class Coverage:
    """For each sample of the graph. Where a sample is even, its three figures are the same."""

    low: Floats
    typical: Floats
    high: Floats
    is_uneven: Flags  # its depth says little about the number of copies, as after PCR or capture
    is_targeted: Flags  # its reads are from the reference, but from under half of it


def measure_coverage(graph: Graph, overlay: Overlay) -> Coverage:
    ranks = _sampled_ranks(graph)
    copies, counts = overlay.copies[ranks], graph.counts_at(ranks)
    rows = [_measure(sample, counts[:, i], copies, overlay.found_share) for i, sample in enumerate(graph.samples)]
    return Coverage(*map(np.array, zip(*rows, strict=True)))


def _sampled_ranks(graph: Graph) -> Ints:
    return np.arange(0, graph.kmer_count, graph.kmer_count // _KMERS_SAMPLED + 1)


def _measure(sample: GraphSample, counts: Ints, copies: Bytes, found_share: float) -> tuple[float | bool, ...]:
    stored, single = sample.kmer_coverage, counts[(copies == 1) & (counts >= sample.min_count)]
    if len(single) < _FEWEST_KMERS or max(stored, np.median(single)) < _SHALLOW:
        return stored, stored, stored, False, False
    low, quartile, median, top, high = np.quantile(single, [_LOW_QUANTILE, 0.25, 0.5, 0.9, _HIGH_QUANTILE])
    chance = np.sqrt(median)
    outliers = (single < median / _EVEN_WITHIN - chance) | (single > median * _EVEN_WITHIN + chance)
    is_targeted = found_share < _MOSTLY and counts[copies > 0].sum() > _MOSTLY * counts.sum()
    if is_targeted or outliers.mean() > _MOST_OUTLIERS:
        return low, median, high, True, is_targeted
    typical = stored if quartile / _CLEARLY_OFF <= stored <= top * _CLEARLY_OFF else median
    return typical, typical, typical, False, False


def local_coverages(graph: Graph, overlay: Overlay, coverage: Coverage, ranks: Ints) -> Floats:
    """The coverage along some k-mers of the reference, for the samples in which it varies."""
    ranks = ranks[ranks >= 0]
    single = ranks[overlay.copies[ranks] == 1]
    if not len(single):
        return coverage.typical
    # A small variant halves the counts of k k-mers in a row, so the upper ones are the better measure.
    return np.where(coverage.is_uneven, np.quantile(graph.counts_at(single), 0.75, axis=0), coverage.typical)


def with_coverages(graph: Graph, coverages: Floats) -> Graph:
    """The same graph, with other figures for its samples."""
    changed = copy(graph)
    changed.samples = [replace(s, kmer_coverage=c) for s, c in zip(graph.samples, coverages.tolist(), strict=True)]
    return changed


def mismatch_warnings(graph: Graph, reference: Reference, overlay: Overlay) -> list[str]:
    is_deep = any(sample.kmer_coverage >= _SHALLOW for sample in graph.samples)
    if overlay.found_share >= min(_MOSTLY, _SAME_SPECIES**graph.k if is_deep else 1) or not graph.kmer_count:
        return []
    found = f"only {_found(overlay)} of the k-mers of {reference.path} are in the reads"
    return [f"{found}: {_why_few_are_found(graph, overlay)}"]


def _why_few_are_found(graph: Graph, overlay: Overlay) -> str:
    """If the reads' own k-mers are mostly in the reference, it is the right one."""
    ranks = _sampled_ranks(graph)
    counts = graph.counts_at(ranks)
    if counts[overlay.copies[ranks] > 0].sum() <= _MOSTLY * counts.sum():
        return "it may be the wrong reference, since most k-mers of the reads are not in it either"
    if all(sample.min_count > sample.kmer_coverage >= _SHALLOW for sample in graph.samples):
        return "--min-count is above the coverage; lower it"
    return "they fit it, but hold too few good k-mers to cover it"


def coverage_warnings(
    graph: Graph, reference: Reference, overlay: Overlay, coverage: Coverage, columns: Sequence[int]
) -> list[str]:
    """`graph` must have its stored coverages, and not those of `with_coverages`."""
    warnings = [] if coverage.is_targeted[columns].all() else mismatch_warnings(graph, reference, overlay)
    for column in columns:
        sample, low, high = graph.samples[column], coverage.low[column], coverage.high[column]
        if coverage.is_targeted[column]:
            warnings.append(
                f"{sample.name}: the reads cover only a part of {reference.path} ({_found(overlay)}), as amplicons "
                "or one region do; a variant is found only if they cover both of its flanks"
            )
        if coverage.is_uneven[column] and high > _EVEN_WITHIN**2 * low:
            warnings.append(
                f"{sample.name}: the depth is very uneven, from {low:,.0f}x to {high:,.0f}x in k-mers; variants in "
                "thin places will be missed, and the genotypes of duplications are unsure"
            )
        elif not coverage.is_uneven[column] and coverage.typical[column] != sample.kmer_coverage:
            warnings.append(
                f"{sample.name}: the reference is covered {coverage.typical[column]:,.0f} times, but most k-mers of "
                f"the reads {sample.kmer_coverage:,.0f} times; the sample may be contaminated"
            )
    return warnings


def _found(overlay: Overlay) -> str:
    return f"{overlay.found_share:.0%}" if overlay.found_share >= 0.01 else "under 1%"
