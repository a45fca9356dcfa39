"""Crosses the graph from one junction to wherever the sample follows the reference again.

    reference   =====L=|----absent from the sample----|=A=====
    sample      =====L=+--island--[IS]--island--------+=A=====

An *anchor* (A) is a k-mer that the reference and the sample each hold once. The far junction need not be known, so one
search serves a copy of an element, a prophage, a replacement and a deletion. It takes the cheapest path to an anchor,
and pays for each anchor that it leaves out: another copy of an element also leads back to the reference, further on.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from junctura import dna
from junctura.arrays import Ints
from junctura.formats.alleles import Edit, trimmed
from junctura.graph.exploring import Scoring
from junctura.graph.paths import grow_tree, lineage, locate_kmers
from junctura.graph.segments import path_length
from junctura.insertions.filling.context import Context
from junctura.insertions.filling.from_graph import allele_coverage, find_exit
from junctura.insertions.filling.thresholds import (
    BORROWED_SHARE,
    MOST_ANCHORS_SKIPPED,
    SINGLE_COPY,
    SKIPPED_ANCHOR_COST,
    STILL_PRESENT,
)
from junctura.insertions.settings import SHORTEST_INSERTION
from junctura.insertions.sites import Site
from junctura.insertions.thresholds import TARGET_BASES

_NO_SEARCH = 1  # as max_nodes: only the unitig of the start
_WINDOWS = 300, 3_000, 30_000, 1 << 30  # bases of the reference in which anchors are looked for, in turn; to save time


class Crossing(NamedTuple):
    haplotype: Edit
    allele_coverage: float
    is_plain: bool  # it leaves out no anchor and passes no repeat, so there is no other way


class _Anchors(NamedTuple):
    """In the order of the reference."""

    distances: Ints  # from the junction to each one's first base
    segments: Ints
    offsets: Ints


class _Start(NamedTuple):
    roots: list[tuple[int, int]]  # k-mers, each as a segment and an offset
    distance: int  # back from the junction, to where the haplotype starts
    known_bases: int  # of a root, that lie before that
    coverage: float  # of the allele


class _Landing(NamedTuple):
    anchor: int  # so many were left out
    bases: str  # to the anchor's end
    is_one_unitig: bool


def obvious_crossing(context: Context, site: Site) -> Crossing | None:
    """If each junction lies within one unitig, between two anchors. That takes no search."""
    found = list(_from_each_junction(context.with_limits(max_nodes=_NO_SEARCH), site))
    return _largest(found) if all(one and one.is_plain for one in found) else None


def best_crossing(context: Context, site: Site) -> Crossing | None:
    return _largest(_from_each_junction(context, site))


def _from_each_junction(context: Context, site: Site) -> Iterator[Crossing | None]:
    """A SNP beside the site may have been taken for one of its junctions, so one crossing need not pass both."""
    left = None
    if site.anchors != "right":
        yield (left := _cross(context, site, 1))
    is_spanned = left and left.is_plain and site.leaves <= site.rejoins < left.haplotype.end
    if site.anchors != "left" and not is_spanned:
        yield _cross(context, site, -1)


def _largest(crossings: Iterable[Crossing | None]) -> Crossing | None:
    def size(crossing: Crossing) -> tuple[bool, int]:
        edit = crossing.haplotype
        return edit.growth >= SHORTEST_INSERTION, len(edit.bases) + edit.end - edit.start

    return max(filter(None, crossings), key=size, default=None)


def _cross(context: Context, site: Site, direction: int) -> Crossing | None:
    """From the left junction (1), or from the right one on the other strand (-1)."""
    k, junction = context.graph.k, site.leaves if direction > 0 else site.rejoins
    start = _start(context, site, junction, direction)
    if not start:
        return None
    for window in _WINDOWS:
        reach = min(window, context.settings.max_island)
        anchors = _anchors(context, context.ahead_of(site.contig, junction, direction, 0, reach))
        landing = _landing(context, start, anchors) if len(anchors.segments) else None
        enough = MOST_ANCHORS_SKIPPED if context.settings.max_nodes > _NO_SEARCH else 1
        if (landing and not landing.anchor) or len(anchors.segments) >= enough:
            break
    if not landing or not k <= len(landing.bases) <= context.settings.max_island:
        return None
    ranks = context.ranks(landing.bases[:-1])
    most_borrowed = max(MOST_ANCHORS_SKIPPED, BORROWED_SHARE * context.overlay.found_share * len(ranks))
    if context.is_single(ranks).sum() > most_borrowed:
        return None
    is_plain = not landing.anchor and context.counts(ranks).sum(axis=1).max(initial=0) < SINGLE_COPY * start.coverage
    # The far anchor is part of the haplotype, so that the last k-mers of the path are too.
    distances = -start.distance, int(anchors.distances[landing.anchor]) + k
    first, last = sorted(junction + direction * distance for distance in distances)
    bases = landing.bases if direction > 0 else dna.reverse_complement(landing.bases)
    crossing = Crossing(Edit(first, last, bases), start.coverage, bool(is_plain or landing.is_one_unitig))
    return crossing if crossing.is_plain or not _rewrites_a_repeat(context, site.contig, crossing.haplotype) else None


def _rewrites_a_repeat(context: Context, contig: int, haplotype: Edit) -> bool:
    """Between distant anchors, as around an rRNA operon, a path mixes the copies. What it replaces is still there."""
    edit = trimmed(context.reference, contig, haplotype)
    replaced = context.ranks(context.reference.bases(contig, edit.start, edit.end))
    is_mostly_replaced = len(replaced) > TARGET_BASES and 0 < edit.growth < 2 * len(replaced)
    return is_mostly_replaced and bool((replaced >= 0).mean() > STILL_PRESENT)


def _start(context: Context, site: Site, junction: int, direction: int) -> _Start | None:
    """A repeated k-mer before a gap may be there for another copy's sake, so the search starts at the last anchor.

    If none is near, another site is the true edge. Where the sample also has the reference allele, the path must be
    made to leave it.
    """
    k = context.graph.k
    if not site.homozygous:
        exit_ = find_exit(context, context.ahead_of(site.contig, junction, direction, -2 * k, 1))
        if not exit_:
            return None
        coverage = allele_coverage(context, site, exit_.support)
        return _Start(locate_kmers(context.graph, exit_.kmers), exit_.distance, k - 1, coverage)
    for reach in (2 * k, TARGET_BASES):
        trace = context.graph.trace(dna.encode(context.ahead_of(site.contig, junction, direction, -reach, 0)))
        if len(found := np.flatnonzero(context.is_single(trace.ranks))):
            root = int(trace.segments[found[-1]]), int(trace.offsets[found[-1]])
            return _Start([root], len(trace.ranks) - 1 - int(found[-1]), k, float(context.coverages.sum()))
    return None


def _anchors(context: Context, bases: str) -> _Anchors:
    trace = context.graph.trace(dna.encode(bases))
    found = np.flatnonzero(context.is_single(trace.ranks))[:MOST_ANCHORS_SKIPPED]
    return _Anchors(found, trace.segments[found], trace.offsets[found])


def _landing(context: Context, start: _Start, anchors: _Anchors) -> _Landing | None:
    graph, goal, (segment, offset) = context.graph, int(anchors.segments[0]), start.roots[0]
    if segment == goal and offset < anchors.offsets[0]:
        return _Landing(0, _spelled(context, start, [segment], offset, int(anchors.offsets[0])), True)
    if context.settings.max_nodes == _NO_SEARCH:
        return None
    scoring = Scoring(context.samples, context.overlay.copies, float(context.coverages.sum()), start.coverage)
    limits = replace(context.settings, max_length=context.settings.max_island)
    tree = grow_tree(graph, scoring, start.roots, limits, goal)  # nothing dearer can beat the first anchor
    options = []
    for entry in np.flatnonzero(np.isin(tree.segments, anchors.segments) & np.isfinite(tree.cost_after)).tolist():
        ahead = np.flatnonzero((anchors.segments == tree.segments[entry]) & (anchors.offsets >= tree.offsets[entry]))
        if len(ahead):
            options.append((tree.cost_before[entry] + SKIPPED_ANCHOR_COST * ahead[0], int(ahead[0]), entry))
    if not options:
        return None
    _, anchor, entry = min(options)
    entries = lineage(tree, entry)
    path, first = tree.segments[entries].tolist(), int(tree.offsets[entries[0]])
    return _Landing(anchor, _spelled(context, start, path, first, int(anchors.offsets[anchor])), False)


def _spelled(context: Context, start: _Start, path: list[int], first: int, last: int) -> str:
    """`first` and `last` are the offsets of k-mers in the first segment and in the last."""
    kmers_after = path_length(context.graph.topology, np.array(path[-1:])) - context.graph.k - last
    return context.graph.spell_path(path, first + start.known_bases, kmers_after)
