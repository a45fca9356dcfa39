"""Windows of the plain reference in which each sample's library is measured."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.formats.reference import Reference
from junctura.genotyping import thresholds
from junctura.genotyping.aligning import align
from junctura.genotyping.fragments import Fragments
from junctura.genotyping.laying import MOST_DIFFERENCES
from junctura.genotyping.library import RECRUITED, Library, rate_and_evenness
from junctura.genotyping.loci import Locus
from junctura.genotyping.placements import NONE, fit_of

_EVEN_CONTROLS, _CONTROLS_AT_LOCI = 150, 50  # at 30x they hold 40,000 fragments, which fix every figure well
_MOST_EDITS = 0.1  # per base; twice what a distant strain has
_ANY_READ_LENGTH = 100  # of a sample with no reads


def control_loci(loci: Sequence[Locus], reference: Reference, flank: int) -> list[Locus]:
    """Spread over the genome. Some are beside loci, since an exome has reads in few other places."""
    pieces = np.array(reference.pieces)
    ends = np.cumsum(pieces[:, 2] - pieces[:, 1])
    reach = 2 * flank
    count = int(np.clip(ends[-1] // (2 * reach), 1, _EVEN_CONTROLS))
    middles = ((np.arange(count) + 0.5) * ends[-1] / count).astype(int)
    chosen = ends.searchsorted(middles, "right")
    places = list(zip(pieces[chosen, 0].tolist(), (pieces[chosen, 2] + middles - ends[chosen]).tolist(), strict=True))
    places += [(locus.contig, locus.cores[0][0] - flank) for locus in loci[:: len(loci) // _CONTROLS_AT_LOCI + 1]]
    turns = [reference.circumference(contig.name) for contig in reference.contigs]
    return [Locus(contig, ((at, at),), reach, circumference=turns[contig]) for contig, at in places]


class ControlReads(NamedTuple):
    """One sample's fragments that fit one control window."""

    mate_lengths: Ints  # (fragments, 2)
    lengths: Ints
    edits: Ints
    aligned: int  # also those that do not fit
    fitting: float  # the number that fit, had they not been thinned
    distinct: int  # recruited fragments, then with their copies
    copies: int
    marker_ends: Ints
    window_length: int


def measure_control(fragments: Fragments, window: Bytes, marker_ends: Ints, distinct: int, copies: int) -> ControlReads:
    fit = fit_of(fragments, align(fragments, window), np.ones(1))
    mates = np.diff(fragments.starts)[::2].reshape(-1, 2)
    fits = (fit.edits != NONE) & (fit.edits <= _MOST_EDITS * mates.sum(axis=1))
    count = fits.sum() * distinct / max(fragments.size, 1)
    lengths = (fit.ends - fit.starts)[fits]
    return ControlReads(
        mates[fits], lengths, fit.edits[fits], fragments.size, count, distinct, copies, marker_ends, len(window)
    )


def measure_library(controls: Sequence[ControlReads]) -> Library:
    mates = np.concatenate([control.mate_lengths for control in controls])
    lengths = np.concatenate([control.lengths for control in controls])
    edits = np.concatenate([control.edits for control in controls])
    if not len(mates):
        return Library(lengths, _ANY_READ_LENGTH, 0)
    is_paired = mates.all(axis=1)
    copies = sum(control.copies for control in controls) / sum(control.distinct for control in controls)
    library = Library(
        np.sort(lengths[is_paired]),
        round(mates[mates > 0].mean()),
        float(is_paired.mean()),
        float(edits.mean()),
        1 - np.count_nonzero(edits <= MOST_DIFFERENCES) / sum(control.aligned for control in controls),
        is_amplicons=copies >= thresholds.AMPLICON_COPIES,
    )
    exposures = [library.exposures(control.marker_ends, control.window_length)[RECRUITED] for control in controls]
    rate, evenness = rate_and_evenness([control.fitting for control in controls], exposures)
    return replace(library, rate=rate, evenness=evenness)
