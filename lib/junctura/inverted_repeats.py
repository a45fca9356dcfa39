"""Inverted repeats of the reference. Recombination between the two copies turns round what lies between them.

    ----[ repeat >-----inside-----< repeat ]----
        start                            end         the widest way to write the inversion

The copies may differ. The strands are then exchanged in one of their exact blocks, and each block gives other bases.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from junctura import dna
from junctura.alignment import agreeing_length
from junctura.formats.reference import Reference

SHORTEST_BLOCK = 20  # about the least that homologous recombination needs; chance gives 10 between two kilobases
_MOST_RECURRENCES = 4  # a word that one stretch holds more often is in a tandem repeat
_FIRST_REACH, _LONGEST_REPEAT = 64, 512  # bases that are aligned. Hardly a fragment spans the second.


class Block(NamedTuple):
    """The `length` bases from `start` on are the reverse complement of those before `end`."""

    start: int
    end: int
    length: int


def exact_blocks(reference: Reference, contig: int, left: tuple[int, int], right: tuple[int, int]) -> Iterator[Block]:
    """Those with one copy in each stretch, and with some bases between the two."""
    ours, theirs = reference.bases(contig, *left), dna.reverse_complement(reference.bases(contig, *right))
    origin, far_end = reference.clipped(contig, left[0]), reference.clipped(contig, right[0]) + len(theirs)
    places = defaultdict(list)
    for offset in range(len(ours) - SHORTEST_BLOCK + 1):
        places[ours[offset : offset + SHORTEST_BLOCK]].append(offset)
    for offset in range(len(theirs) - SHORTEST_BLOCK + 1):
        word = theirs[offset : offset + SHORTEST_BLOCK]
        partners = places.get(word, ())
        for partner in partners if len(partners) <= _MOST_RECURRENCES and "N" not in word else ():
            if not (partner and offset and ours[partner - 1] == theirs[offset - 1]):
                length = dna.shared_prefix_length(ours[partner:], theirs[offset:])
                if 2 * length < far_end - offset - origin - partner:
                    yield Block(origin + partner, far_end - offset, length)


def repeat_reach(reference: Reference, contig: int, start: int, end: int) -> tuple[int, int]:
    """How far the copies at the ends of an inversion go outwards and inwards, past the bases in which they differ."""

    def agreeing(backwards_from: int, forwards_from: int, most: int) -> int:
        reach = _FIRST_REACH
        while True:
            reach = min(reach, most)
            back = dna.reverse_complement(reference.bases(contig, backwards_from - reach, backwards_from))
            on = reference.bases(contig, forwards_from, forwards_from + reach).partition("N")[0]
            length = agreeing_length(on, back)
            if reach == most or length < reach - _FIRST_REACH // 2:
                return length
            reach *= 2

    return agreeing(start, end, _LONGEST_REPEAT), agreeing(end, start, min((end - start) // 2, _LONGEST_REPEAT))
