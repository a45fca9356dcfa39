"""Mixed cultures, and the switches that make them."""

from collections.abc import Mapping, Sequence

import numpy as np

from junctura import dna
from junctura.simulation.haplotypes import Genome, Variant, haplotype, scatter
from junctura.simulation.sequencing import with_errors

_GAP = 1_000  # between switches


def culture(genome: Genome, shares: Mapping[Variant, float], cells: int = 20) -> list[Genome]:
    """The genomes of some cells. Each variant is in its share of them."""
    return [
        haplotype(genome, [variant for variant, share in shares.items() if cell < round(share * cells)])
        for cell in range(cells)
    ]


def with_switches(
    rng: np.random.Generator, genome: Genome, lengths: Sequence[int], repeats: Sequence[int], divergence: float = 0
) -> tuple[Genome, list[Variant]]:
    """A genome in which stretches of these lengths end in inverted repeats, and the inversion of each.

    The repeats' lengths are taken in turn, and are the labels. The strands are exchanged in the middle of a repeat.
    """
    ends, flips = [], []
    for number, (contig, start, end) in enumerate(scatter(rng, genome, lengths, _GAP)):
        length = repeats[number % len(repeats)]
        copy = dna.encode(dna.reverse_complement(genome[contig][start : start + length]))
        kept = copy[max(length // 2 - 15, 0) : length // 2 + 15].copy()  # recombination needs an exact block
        with_errors(rng, copy, divergence)[max(length // 2 - 15, 0) : length // 2 + 15] = kept
        ends.append(Variant(contig, end - length, end, dna.decode(copy)))
        flips.append((contig, start + length // 2, end - length // 2, str(length)))
    reference = haplotype(genome, ends)
    return reference, [
        Variant(contig, start, end, dna.reverse_complement(reference[contig][start:end]), label=label)
        for contig, start, end, label in flips
    ]
