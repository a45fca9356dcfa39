"""The fragments of a library with artefacts: sheared, selected by GC content, joined, folded and slipped."""

from typing import NamedTuple

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Floats, Ints
from junctura.simulation.artefacts import Artefacts, Table
from junctura.simulation.repeats import find_repeats

# The inverted arm of a fold-back, and its loop, have exponential lengths. These means give the medians that
# `benchmarks.library_rates` finds in real reads, about 35 bp for each. It cannot recognise a shorter arm.
_SHORTEST_ARM, _MEAN_FURTHER_ARM, _MEAN_LOOP = 20, 20, 35
_SHORTENING_SHARE = 0.62  # of the 117 slips in the libraries of `WHOLE_GENOME`


class Strands(NamedTuple):
    """Contigs end to end with an N around each, and then the reverse complement of all that."""

    codes: Bytes
    stops: Ints  # the places of the Ns


class Fragments(NamedTuple):
    """End to end, with an N after each, so that no repeat runs from one into the next."""

    codes: Bytes
    starts: Ints
    ends: Ints


def both_strands(contigs: list[str]) -> Strands:
    text = "N".join(["", *contigs, ""])
    codes = dna.encode(text + dna.reverse_complement(text))
    return Strands(codes, np.flatnonzero(codes == dna.UNKNOWN))


def sheared(rng: np.random.Generator, strands: Strands, lengths: Ints) -> Fragments:
    """From random places. Those that hold an N or cross a contig's end are dropped."""
    starts = rng.integers(len(strands.codes), size=len(lengths))
    is_whole = starts + lengths <= strands.stops[strands.stops.searchsorted(starts)]
    return _gathered(strands.codes, starts[is_whole], lengths[is_whole])


def chances_by_gc(fragments: Fragments, depth_by_gc: Table) -> Floats:
    """Of being sequenced, which is 1 at the best GC content."""
    if not depth_by_gc or not len(fragments.starts):
        return np.ones(len(fragments.starts))
    is_strong = (fragments.codes == 1) | (fragments.codes == 2)
    shares = np.add.reduceat(is_strong, fragments.starts, dtype=np.int32) / (fragments.ends - fragments.starts)
    contents, depths = np.transpose(depth_by_gc)
    return np.interp(shares, contents, depths / depths.max())


def join_chimeras(rng: np.random.Generator, fragments: Fragments, share: float) -> None:
    """From a random cut on, a chimera has the bases of another fragment. It keeps its length."""
    codes, starts, ends = fragments
    chosen = np.flatnonzero(rng.random(len(starts)) < share)
    donors = rng.integers(max(len(starts), 1), size=len(chosen))
    tails = np.minimum(rng.integers(1, ends[chosen] - starts[chosen]), ends[donors] - starts[donors])
    codes[_places(ends[chosen] - tails, tails)] = codes[_places(starts[donors], tails)]


def fold_back(rng: np.random.Generator, fragments: Fragments, share: float) -> None:
    """The first bases become the reverse complement of some further on, as when an end pairs with its own strand.

    before    5' aaaaaaaa--loop--ACGGTTCA------
    after     5' TGAACCGT--loop--ACGGTTCA------
    """
    codes, starts, ends = fragments
    chosen = np.flatnonzero(rng.random(len(starts)) < share)
    starts, lengths = starts[chosen], (ends - starts)[chosen]
    arms = np.minimum(_SHORTEST_ARM + rng.exponential(_MEAN_FURTHER_ARM, len(chosen)).astype(int), lengths // 2)
    loops = np.minimum(rng.exponential(_MEAN_LOOP, len(chosen)).astype(int), lengths - 2 * arms)
    targets = _places(starts, arms)
    codes[targets] = 3 - codes[np.repeat(2 * (starts + arms) + loops - 1, arms) - targets]


def slipped(rng: np.random.Generator, fragments: Fragments, artefacts: Artefacts) -> Fragments:
    """A repeat that slips loses its first unit, or has it twice."""
    starts, lengths, units = find_repeats(fragments.codes)
    chances = np.where(
        units == 1, _by_length(artefacts.homopolymer_slippage, lengths), _by_length(artefacts.tandem_slippage, lengths)
    )
    slips = rng.random(len(starts)) < chances
    starts, units = starts[slips], units[slips]
    shortens = rng.random(len(starts)) < _SHORTENING_SHARE
    lost, doubled = _places(starts[shortens], units[shortens]), _places(starts[~shortens], units[~shortens])
    before = np.repeat(starts[~shortens], units[~shortens])
    codes = np.insert(fragments.codes, before, fragments.codes[doubled])
    codes = np.delete(codes, lost + np.sort(before).searchsorted(lost, "right"))
    ends = np.flatnonzero(codes == dna.UNKNOWN)
    return Fragments(codes, np.r_[0, ends + 1][:-1], ends)


def _by_length(table: Table, lengths: Ints) -> Floats:
    shortest, chances = np.transpose([(0, 0), *table])
    return chances[shortest.searchsorted(lengths, "right") - 1]


def _gathered(codes: Bytes, starts: Ints, lengths: Ints) -> Fragments:
    gathered, ends = codes[_places(starts, lengths + 1)], np.cumsum(lengths + 1) - 1
    gathered[ends] = dna.UNKNOWN
    return Fragments(gathered, ends - lengths, ends)


def _places(starts: Ints, lengths: Ints) -> Ints:
    """All the places of some ranges, one range after another."""
    return np.repeat(starts - (np.cumsum(lengths) - lengths), lengths) + np.arange(lengths.sum())
