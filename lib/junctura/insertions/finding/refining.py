"""Turns another caller's rough positions into exact sites."""

from collections.abc import Sequence

from junctura.formats.reference import Reference
from junctura.graph.coverage import Coverage
from junctura.graph.overlay import MANY_COPIES, Overlay
from junctura.graph.storage import Graph
from junctura.graph.windows import Window
from junctura.insertions.finding.scanner import Scanner
from junctura.insertions.settings import FillSettings, FindSettings
from junctura.insertions.sites import Site
from junctura.insertions.thresholds import ROUGH_SITE_SLACK


def refine_sites(
    graph: Graph,
    reference: Reference,
    overlay: Overlay,
    coverage: Coverage,
    rough: Sequence[Site],
    columns: list[int],
    settings: FillSettings,
) -> tuple[list[Site], list[Site]]:
    """The sites at those positions, and the positions where the graph shows none."""
    names = tuple(graph.samples[column].name for column in columns)
    finding = FindSettings(names, settings.max_length, MANY_COPIES, **settings.composition)
    scanner = Scanner(graph, reference, overlay, coverage, finding)
    found: set[Site] = set()
    unseen = []
    for place in rough:
        start, end = place.start - ROUGH_SITE_SLACK, place.end + ROUGH_SITE_SLACK
        # A site belongs to the window of its right end, which for a duplication is far from its left one.
        candidates = scanner.sites_in(
            Window(place.contig, reference.clipped(place.contig, start), end + settings.max_length)
        )
        near = [site for site in candidates if site.start <= end and start <= site.end]
        found.update(near)
        unseen += [] if near else [place]
    return sorted(found), unseen
