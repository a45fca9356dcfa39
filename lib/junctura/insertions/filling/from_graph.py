"""Assembles a site from the graph alone."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from junctura import dna
from junctura.formats.alleles import Edit
from junctura.graph.exploring import Scoring
from junctura.graph.paths import RIVAL_SLACK, Path, Walk, walk
from junctura.insertions.filling.context import Assembly, Context
from junctura.insertions.sites import Site
from junctura.insertions.thresholds import COMMON_REPEAT, MISFIT

_BEST_QUALITY = 60  # as from reads, when both sides arrive
_WIDE_SLACK = 200.0  # of cost, within which a second search lists rival paths


class Exit(NamedTuple):
    """A reference k-mer beside a site, and the k-mers by which the sample leaves it, read towards the site."""

    distance: int  # from the site's own junction, outwards
    copies: int
    recurs: bool  # within the flank: the site is in a tandem repeat, whose length the graph cannot tell
    kmers: list[str]
    support: int  # the count of the most frequent of them


def assemble_from_graph(context: Context, site: Site) -> Assembly:
    reference, k = context.reference, context.graph.k
    if site.anchors != "both":
        return Assembly(failure="one_sided")
    left = find_exit(context, context.ahead_of(site.contig, site.leaves, 1, -2 * k, 1))
    right = find_exit(context, context.ahead_of(site.contig, site.rejoins, -1, -2 * k, 1))
    if not left or not right:
        return Assembly(failure="no_start")
    if not site.homozygous and max(left.copies, right.copies) > 1:
        return Assembly(failure="repeated_flanks")

    coverage = float(context.coverages.sum())
    own_coverage = allele_coverage(context, site, min(left.support, right.support))
    scoring = Scoring(context.samples, context.overlay.copies, coverage, own_coverage)
    starts, ends = left.kmers, list(map(dna.reverse_complement, right.kmers))

    def search(slack: float) -> Walk:
        found = walk(context.graph, scoring, starts, ends, context.settings, slack)
        if len(found.paths) < 2 or found.is_partial:
            return found
        return replace(found, paths=_best_fitting(context, found.paths, own_coverage))

    found = search(RIVAL_SLACK)
    if found.failure:
        return Assembly(failure=found.failure)
    ranks = context.ranks(found.paths[0].bases)
    places = np.maximum(context.copies(ranks) + 1, context.counts(ranks).sum(axis=1) / coverage + 0.2).astype(int)
    repeated = int((places > 1).sum())
    is_risky = left.recurs or right.recurs
    if len(found.paths) == 1 and repeated > k and places.max() > COMMON_REPEAT:
        # The path may be a short cut between two copies of the repeat. Only a search that sees all rivals can tell.
        found = found if found.is_partial else search(_WIDE_SLACK)
        is_risky |= found.is_partial

    # A path starts one base into the left anchor and ends one base short of the right one.
    first, last = site.leaves - left.distance - k + 1, site.rejoins + right.distance + k - 1
    start, end = min(first, site.rejoins), max(last, site.leaves)
    before, after = reference.bases(site.contig, start, first), reference.bases(site.contig, last, end)
    haplotypes = [Edit(start, end, before + path.bases + after) for path in found.paths]
    if len(haplotypes) > 1:
        return Assembly(haplotypes, quality=0, filters=("Ambiguous",))
    quality = _BEST_QUALITY * k // (k + repeated)
    return Assembly(haplotypes, quality=quality, filters=("Repeat",) * is_risky, is_settled=not repeated)


def allele_coverage(context: Context, site: Site, support: int) -> float:
    """The count that one copy on the allele adds to a k-mer. `support` is that of its junction."""
    coverage, least = float(context.coverages.sum()), float(context.coverages.min()) / context.settings.haplotypes
    return coverage if site.homozygous else min(max(support, least), coverage)


def _best_fitting(context: Context, paths: list[Path], allele_coverage: float) -> list[Path]:
    """The one path that accounts for the counts of all their k-mers, if there is one. Otherwise all of them.

    A short cut across a loop leaves well-covered k-mers unused, and uses the loop's own too seldom.
    """
    traces = [context.ranks(path.bases) for path in paths]
    ranks = np.unique(np.concatenate(traces))
    ranks = ranks[context.copies(ranks) == 0]
    counts = context.counts(ranks).sum(axis=1)
    misfits = []
    for trace in traces:
        uses = np.bincount(ranks.searchsorted(trace[np.isin(trace, ranks)]), minlength=len(ranks))
        misfits.append(np.count_nonzero(abs(counts / allele_coverage - uses) > MISFIT * np.sqrt(uses.clip(1))))
    best, second = np.argsort(misfits, kind="stable")[:2]
    k = context.graph.k
    return [paths[best]] if misfits[best] <= k // 3 and misfits[second] >= misfits[best] + k else paths


def find_exit(context: Context, flank: str) -> Exit | None:
    """`flank` ends one base past the junction. A variant may hide the last k-mer, if the site came from a smaller k."""
    k, ranks = context.graph.k, context.ranks(flank[:-1])
    present = np.flatnonzero(context.counts(ranks).any(axis=1))
    if not len(present):
        return None
    at = int(present[-1])
    kmers = [flank[at + 1 : at + k] + base for base in "ACGT" if base != flank[at + k]]
    counts = context.counts(context.ranks("N".join(kmers))[:: k + 1]).sum(axis=1).tolist()
    kmers = [kmer for count, kmer in sorted(zip(counts, kmers, strict=True), reverse=True) if count]
    return (
        Exit(len(ranks) - 1 - at, int(context.copies(ranks)[at]), ranks[at] in ranks[:at], kmers, max(counts))
        if kmers
        else None
    )
