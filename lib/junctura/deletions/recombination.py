"""Deletions between two copies of a repeat. They make few new k-mers or none, so only the depth points to them.

reference   ---[copy 1]---lost---[copy 2]---
sample      ---[copy 1|2]---
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from junctura import dna
from junctura.arrays import Floats, Ints
from junctura.deletions.depth import PROBE_SPACING, Depths, Track
from junctura.deletions.thresholds import BOUNDARY_SLACK, DROP_SHARES, SHORTEST_DELETION, SHORTEST_HOMOLOGY
from junctura.formats.alleles import Edit

_LONGEST_REPEAT = 7_000  # as long as an rRNA operon or an L1, and within the margin of a survey
_RECOVERY = 800  # k-mers at full depth that end a thin stretch
_FIRST_REACH = 2_000  # bases that are traced at first
_LONGEST_STRETCH = 1_000_000  # it bounds the time, as a male's X is thin from end to end
_MOST_RECURRENCES = 4  # a word that one end holds more often is in a tandem repeat


class Drop(NamedTuple):
    before: int  # the last single-copy k-mer at full depth
    after: int  # and the first thin one
    sample: int
    depth: float  # the full one


def drops_in(probes: Track, sample: int, coverage: float, ploidy: int) -> Iterator[Drop]:
    """Where the depth falls by about one copy, and more steeply than anywhere near. One may show at both scales."""
    sums = np.r_[0, probes.counts[:, sample].cumsum()]
    for kmers, share in DROP_SHARES.items():
        width, least = kmers // PROBE_SPACING, share / ploidy
        if len(sums) <= 2 * width:
            continue
        means = (sums[width:] - sums[:-width]) / width
        before, after = np.minimum(means[:-width], coverage), means[width:]
        steepness = means[:-width] - after
        for index in np.flatnonzero((before - after > least * before) & (before > least * coverage)).tolist():
            low = max(index - width, 0)
            if low + steepness[low : index + width].argmax() == index:
                first, last, thin, final = probes.positions[index + np.array([0, width - 1, width, 2 * width - 1])]
                if max(thin - first, final - thin) <= _LONGEST_REPEAT:
                    yield Drop(int(last), int(thin), sample, float(before[index]))


def deletion_at(depths: Depths, contig: int, drop: Drop, ploidy: int) -> Edit | None:
    """From one copy of a word at the drop to another where the depth recovers, if the graph has that junction."""
    halfway, k = drop.depth * (1 - 0.5 / ploidy), depths.graph.k
    last_thin = _last_thin(depths, contig, drop, halfway)
    beyond = depths.along(contig, last_thin + 1, last_thin + _LONGEST_REPEAT).positions
    recovers = int(beyond[0]) if len(beyond) else last_thin
    left = depths.reference.clipped(contig, drop.before - BOUNDARY_SLACK), drop.after + k + BOUNDARY_SLACK
    right = depths.reference.clipped(contig, last_thin - BOUNDARY_SLACK), recovers + k + BOUNDARY_SLACK
    matches = np.array(list(_exact_matches(depths, contig, left, right)), np.int64).reshape(-1, 3)
    if not len(matches):
        return None

    def thinness_before(span: tuple[int, int], positions: Ints) -> Floats:
        track = depths.along(contig, span[0] - k, span[1])
        return np.r_[0, (halfway - track.counts[:, drop.sample]).cumsum()][track.positions.searchsorted(positions)]

    starts, ends, lengths = matches.T
    fits = thinness_before(right, ends) - thinness_before(left, starts + lengths - k + 1)
    for start, end, length in matches[np.lexsort((-lengths, -fits))].tolist():
        joined = depths.reference.bases(contig, start + length - k, start) if length < k else ""
        joined += depths.reference.bases(contig, end + max(length - k, 0), end + k)
        if depths.graph.counts(joined)[:, depths.columns[drop.sample]].all():
            return Edit(start, end, "")
    return None


def _last_thin(depths: Depths, contig: int, drop: Drop, halfway: float) -> int:
    """The end of the stretch from the drop on that lies furthest under `halfway`, summed over its k-mers."""
    start, reach = drop.after, _FIRST_REACH
    total, best, last = 0.0, 0.0, drop.after
    stop = depths.reference.clipped(contig, start + min(_LONGEST_STRETCH, depths.reference.contigs[contig].length))
    while start < stop:
        track = depths.along(contig, start, start + reach)
        sums = total + np.r_[0, (halfway - track.counts[:, drop.sample]).cumsum()]
        ends = np.flatnonzero(np.maximum(np.maximum.accumulate(sums), best) - sums > _RECOVERY * (drop.depth - halfway))
        peak = int(sums[: ends[0] if len(ends) else None].argmax())
        if peak and sums[peak] > best:
            best, last = sums[peak], int(track.positions[peak - 1])
        if len(ends):
            break
        total, start, reach = sums[-1], start + reach, 2 * reach
    return last


def _exact_matches(
    depths: Depths, contig: int, left: tuple[int, int], right: tuple[int, int]
) -> Iterator[tuple[int, int, int]]:
    """The start of each in the left stretch and in the right one, and its length."""
    ours, theirs = (depths.reference.bases(contig, *span) for span in (left, right))
    places = defaultdict(list)
    for offset in range(len(ours) - SHORTEST_HOMOLOGY + 1):
        places[ours[offset : offset + SHORTEST_HOMOLOGY]].append(offset)
    for offset in range(len(theirs) - SHORTEST_HOMOLOGY + 1):
        partners = places.get(theirs[offset : offset + SHORTEST_HOMOLOGY], ())
        for partner in partners if len(partners) <= _MOST_RECURRENCES else ():
            start, end = left[0] + partner, right[0] + offset
            if end - start >= SHORTEST_DELETION and not (
                partner and offset and ours[partner - 1] == theirs[offset - 1]
            ):
                yield start, end, dna.shared_prefix_length(ours[partner:], theirs[offset:])
