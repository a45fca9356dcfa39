"""Short deletions between two exact copies of a k-mer. They make no new k-mer, and too small a drop to stand out."""

from collections.abc import Iterator

import numpy as np

from junctura.deletions.depth import Depths, Track
from junctura.deletions.thresholds import FEWEST_PROBES, LONGEST_UNSEEN_DROP, SHORTEST_DELETION, THIN_SHARE
from junctura.formats.alleles import Edit
from junctura.graph.survey import Survey


def thin_between_copies(depths: Depths, survey: Survey, probes: Track) -> Iterator[Edit]:
    """Only the k-mers that the reference holds twice count, which leaves out most tandem repeats and elements."""
    ranks, segments = survey.strand.ranks, survey.strand.segments
    last_kmers = np.flatnonzero(segments[:-1] != segments[1:])
    last_kmers = last_kmers[ranks[last_kmers] >= 0]
    last_kmers = last_kmers[depths.overlay.copies[ranks[last_kmers]] == 2]
    if len(last_kmers) < 2:
        return
    nodes = 2 * ranks[last_kmers] + (segments[last_kmers] & 1)
    order = nodes.argsort(kind="stable")
    is_pair, positions = np.diff(nodes[order]) == 0, survey.origin + last_kmers[order]
    starts, ends = positions[:-1][is_pair], positions[1:][is_pair]
    wanted = (survey.window.start <= starts) & (starts < survey.window.end)
    wanted &= (ends - starts >= SHORTEST_DELETION) & (ends - starts <= LONGEST_UNSEEN_DROP)
    for start, end in zip(starts[wanted].tolist(), ends[wanted].tolist(), strict=True):
        between = probes.counts[slice(*probes.positions.searchsorted((start, end)))]
        if len(between) >= FEWEST_PROBES and (between.mean(axis=0) < THIN_SHARE * depths.coverage).any():
            yield Edit(start, end, "")
