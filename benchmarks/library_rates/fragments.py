"""Duplicates, GC bias and qualities."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from benchmarks.library_rates.mapping import Read, clips, span
from junctura import dna
from junctura.simulation.haplotypes import Genome

Pair = tuple[Read, Read]  # the forward mate, then the reverse one

_FEWEST_PLACES = 2_000  # with one GC content, for a depth that is good to about a tenth
_VARIANT_SHARE = 0.2  # of the reads at a place; errors are far rarer, and a heterozygous SNP has a half


def proper_pairs(reads: Sequence[Read]) -> list[Pair]:
    forward = {read.query_name: read for read in reads if read.is_proper_pair and not read.is_reverse}
    return [(forward[read.query_name], read) for read in reads if read.is_reverse and read.query_name in forward]


def distinct_pairs(pairs: Sequence[Pair]) -> list[Pair]:
    """Duplicates have the same two ends, before clipping."""

    def ends(forward: Read, reverse: Read) -> tuple[int, int, int]:
        return forward.reference_id, forward.reference_start - clips(forward)[0], span(reverse)[2] + clips(reverse)[1]

    return list({ends(*pair): pair for pair in pairs}.values())


def depth_by_gc(pairs: Sequence[Pair], genome: Genome, length: int) -> dict[int, float]:
    """Against the mean, by the GC percentage of a fragment's length, to the nearest 5. Only covered places count."""
    places, fragments = np.zeros((2, 21))
    for contig, bases in genome.items():
        starts = [forward.reference_start for forward, _ in pairs if forward.reference_name == contig]
        if starts and len(bases) > 2 * length:
            starts_at, window = np.bincount(starts, minlength=len(bases)), np.ones(length)
            is_strong = np.isin(dna.encode(bases), dna.encode("CG"))
            bands = np.rint(20 * np.convolve(is_strong, window, "valid") / length).astype(int)
            near = np.convolve(starts_at, window)  # the fragments that start up to a length before each place
            is_covered = (near[: len(bands)] > 0) & (near[length - 1 :][: len(bands)] > 0)
            places += np.bincount(bands[is_covered], minlength=21)
            fragments += np.bincount(bands[is_covered], starts_at[: len(bands)][is_covered], minlength=21)
    mean = fragments.sum() / max(places.sum(), 1)
    return {5 * band: fragments[band] / places[band] / mean for band in range(21) if places[band] >= _FEWEST_PLACES}


def mean_qualities(reads: Sequence[Read]) -> list[float]:
    """In each fifth of a read, in the order of sequencing."""
    qualities = (np.array(read.get_forward_qualities() or [0]) for read in reads)
    fifths = [[part.mean() for part in np.array_split(own, 5)] for own in qualities if len(own) >= 5]
    return list(np.mean(fifths, axis=0)) if fifths else []


def mismatch_rate(reads: Sequence[Read]) -> float:
    """Among the aligned bases, away from the sample's own SNPs."""
    depth: dict[int, Counter[int]] = defaultdict(Counter)
    wrong: Counter[tuple[int, int]] = Counter()
    for read in reads:
        aligned = read.get_aligned_pairs(matches_only=True, with_seq=True)
        depth[read.reference_id].update(place for _, place, _ in aligned)
        wrong.update((read.reference_id, place) for _, place, base in aligned if base in "acgt")
    errors = (n for (contig, place), n in wrong.items() if n == 1 or n < _VARIANT_SHARE * depth[contig][place])
    return sum(errors) / sum(counts.total() for counts in depth.values())
