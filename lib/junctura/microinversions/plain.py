"""The fast exit: most reads match the reference with a few mismatches, and one exact seed shows where."""

from typing import Any

from junctura.arrays import Bytes, Ints, Records
from junctura.dna import CODE_OF_LETTER, UNKNOWN
from junctura.fmindex.index import FmIndex
from junctura.fmindex.search import match_back, position_of
from junctura.fmindex.text import Text, base_at, stretch_around
from junctura.formats.reads.batch import SEQUENCE_END, SEQUENCE_START
from junctura.microinversions.outcomes import NOWHERE, PLAIN, Rules
from junctura.runtime.intrinsics import unsigned
from junctura.runtime.jit import inlined, kernel, subroutine

_SEEDS_PER_STRAND = 3


@subroutine
def encode_strands(letters: Bytes, span: Ints, room: Bytes) -> tuple[Bytes, Bytes]:
    """A read's codes and their reverse complement, the smaller first, so that the strand sequenced cannot matter."""
    length = span[SEQUENCE_END] - span[SEQUENCE_START]
    sequence, forward, reverse = letters[span[SEQUENCE_START] :], room[:length], room[length : 2 * length]
    for at in range(length):
        forward[unsigned(at)] = CODE_OF_LETTER[sequence[unsigned(at)]]
    for at in range(length):
        code = forward[unsigned(length - 1 - at)]
        reverse[unsigned(at)] = code if code == UNKNOWN else code ^ 3
    for at in range(length):
        if forward[at] != reverse[at]:
            return (forward, reverse) if forward[at] < reverse[at] else (reverse, forward)
    return forward, reverse


@subroutine
def _mismatches(text: Text, codes: Bytes, start: int, most: int) -> int:
    """Counts no further than most + 1, which also stands for a read that would cross an N or a contig's end."""
    if start + len(codes) > stretch_around(text, start)[1]:
        return most + 1
    count = 0
    for at in range(len(codes)):
        count += codes[unsigned(at)] != base_at(text.packed, start + at)
        if count > most:
            break
    return count


@inlined
def _place(placement: Any, start: int, length: int, copies: int) -> None:
    placement.state, placement.copies, placement.start, placement.end = PLAIN, copies, start, start + length


@subroutine
def _try_seed(index: FmIndex, codes: Bytes, end: int, rules: Rules, placement: Any) -> tuple[int, int]:
    """Compares the read wherever the seed that ends at `end` lies. Returns the seed's start, and the mismatches."""
    start, low, high = match_back(index.bwt, codes, end, 0, index.bwt.rows, rules.anchor_length)
    fewest = rules.max_differences + 1
    if end - start == len(codes) and high - low > rules.max_hits:
        _place(placement, NOWHERE, len(codes), high - low)
        return start, 0
    if end - start >= rules.anchor_length and high - low <= rules.max_hits:
        for row in range(low, high):
            position = position_of(index, row) - start
            count = _mismatches(index.text, codes, position, min(fewest, rules.max_differences))
            if count < fewest:
                fewest = count
                _place(placement, position, len(codes), 1)
            elif count == fewest <= rules.max_differences:
                placement.copies += 1
    return start, fewest


@inlined
def _place_by_seeds(index: FmIndex, strands: tuple[Bytes, Bytes], rules: Rules, placement: Any) -> None:
    """Seeds are taken from the two strands in turn, each from where that strand's last one stopped."""
    end = other_end = len(strands[0])
    for attempt in range(2 * _SEEDS_PER_STRAND):
        if end >= rules.anchor_length:
            start, mismatches = _try_seed(index, strands[attempt & 1], end, rules, placement)
            if mismatches <= rules.max_differences:
                return
            end = start - 1
        end, other_end = other_end, end


@kernel
def place_plain_reads(
    index: FmIndex, letters: Bytes, spans: Ints, mapped_at: Ints, rules: Rules, room: Bytes, placements: Records
) -> None:
    """Marks the reads that are PLAIN. A mapper's position is checked before it is believed, and saves the search."""
    for read in range(len(spans)):
        strands, placement = encode_strands(letters, spans[read], room), placements[read]
        if mapped_at[read] != NOWHERE:
            for codes in strands:
                if _mismatches(index.text, codes, mapped_at[read], rules.max_differences) <= rules.max_differences:
                    _place(placement, mapped_at[read], len(codes), 1)
        if placement.state != PLAIN:
            _place_by_seeds(index, strands, rules, placement)
