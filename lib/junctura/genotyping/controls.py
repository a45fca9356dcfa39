"""Windows of the plain reference in which each sample's library is measured."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from junctura.arrays import Bytes
from junctura.formats.reference import Reference
from junctura.genotyping.aligning import align
from junctura.genotyping.fragments import Fragments
from junctura.genotyping.library import Library, rate_and_evenness
from junctura.genotyping.likelihood import LocusReads
from junctura.genotyping.loci import Locus
from junctura.genotyping.markers import Markers
from junctura.genotyping.placements import NONE, fit_of

_EVEN_CONTROLS, _CONTROLS_AT_LOCI = 150, 50
_LEAST_PAIRS = 20


def control_loci(loci: Sequence[Locus], reference: Reference, flank: int) -> list[Locus]:
    """Spread over the genome. Some are beside loci, since an exome has reads in few other places."""
    ends = np.cumsum([contig.length for contig in reference.contigs])
    reach = 2 * flank
    count = int(np.clip(ends[-1] // (2 * reach), 1, _EVEN_CONTROLS))
    middles = ((np.arange(count) + 0.5) * ends[-1] / count).astype(int)
    contigs = ends.searchsorted(middles, "right")
    places = list(zip(contigs.tolist(), (middles - np.r_[0, ends][contigs]).tolist(), strict=True))
    places += [(locus.contig, locus.cores[0][0] - flank) for locus in loci[:: len(loci) // _CONTROLS_AT_LOCI + 1]]
    return [Locus(contig, ((at, at),), reach) for contig, at in places]


def measure_library(controls: Sequence[tuple[int, Bytes, Fragments]], markers: Markers) -> Library:
    """`controls` have the number of each control locus, its window, and the sample's fragments there."""
    lengths, edits, read_lengths, counts = [np.empty(0, int)], [np.empty(0, int)], [np.empty((0, 2), int)], []
    for _, window, fragments in controls:
        fit = fit_of(fragments, align(fragments, window), np.ones(1))
        mates = np.diff(fragments.starts)[::2].reshape(-1, 2)
        is_plain = (fit.edits != NONE) & (fit.edits <= np.minimum(0.1 * mates.sum(axis=1), 3 * fragments.markers))
        lengths.append((fit.ends - fit.starts)[is_plain & mates.all(axis=1)])
        edits.append(fit.edits[is_plain])
        read_lengths.append(mates[is_plain])
        counts.append(int(is_plain.sum()))
    mates = np.concatenate(read_lengths)
    if not len(mates):
        return Library(np.empty(0, int), 100, 0)
    library = Library(
        np.sort(np.concatenate(lengths)),
        int(mates[mates > 0].mean()),
        float(mates.all(axis=1).mean()),
        float(np.concatenate(edits).mean()),
    )
    exposures = [
        LocusReads(fragments, library, markers, locus).exposures(window)[0] for locus, window, fragments in controls
    ]
    rate, evenness = rate_and_evenness(counts, exposures)
    return replace(library, rate=rate, evenness=evenness)
