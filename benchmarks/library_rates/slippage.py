"""How often a read has another length of a repeat than the sample has."""

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from benchmarks.library_rates.mapping import Read, span
from junctura import dna
from junctura.simulation.haplotypes import Genome
from junctura.simulation.repeats import find_repeats

LENGTH_CLASSES = (6, 9, 12, 16)  # the shortest repeat of each, in bases

_ANCHOR = 10  # aligned bases on each side; nearer to a read's end, a mapper hides an indel as mismatches
_FEWEST_READS = 10
_HOMOZYGOUS_SHARE = 0.7  # of the reads, for the commonest length. A second allele would count as slippage.


@dataclass
class Slips:
    reads: int = 0
    shorter: int = 0
    longer: int = 0


def slips_by_class(reads: Sequence[Read], genome: Genome) -> dict[tuple[bool, int], Slips]:
    """By whether the repeat is a homopolymer, and by its class of length."""
    slips: dict[tuple[bool, int], Slips] = defaultdict(Slips)
    for contig, bases in genome.items():
        repeats = sorted(zip(*(column.tolist() for column in find_repeats(dna.encode(bases))), strict=True))
        seen: dict[tuple[int, int, int], Counter[int]] = defaultdict(Counter)
        for read in (read for read in reads if read.reference_name == contig):
            for repeat, length in _lengths_in(read, repeats):
                seen[repeat][length] += 1
        for (_, _, unit), lengths in seen.items():
            [(usual, count)] = lengths.most_common(1)
            if lengths.total() >= _FEWEST_READS and count >= _HOMOZYGOUS_SHARE * lengths.total():
                own = slips[unit == 1, LENGTH_CLASSES[max(bisect_right(LENGTH_CLASSES, usual) - 1, 0)]]
                own.reads += lengths.total()
                own.shorter += lengths[usual - unit]
                own.longer += lengths[usual + unit]
    return slips


def _lengths_in(read: Read, repeats: list[tuple[int, int, int]]) -> Iterator[tuple[tuple[int, int, int], int]]:
    """Each repeat (start, length, unit) that the read spans, and its length in the read."""
    _, low, high = span(read)
    if within := repeats[bisect_left(repeats, (low,)) : bisect_left(repeats, (high,))]:
        offset_of = {place: offset for offset, place in read.get_aligned_pairs(matches_only=True)}
        for start, length, unit in within:
            left, right = start - _ANCHOR, start + length + _ANCHOR
            if left in offset_of and right in offset_of:
                yield (start, length, unit), offset_of[right] - offset_of[left] - 2 * _ANCHOR
