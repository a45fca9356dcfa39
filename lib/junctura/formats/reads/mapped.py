"""Where a mapper has put the reads of a batch, and how well they really fit there.

Most pairs match the reference from end to end, and tell only the depth. A pass that looks for anything else can skip
them. The mapper is not believed: the bases are compared, so a wrong or missing alignment only saves no time.
"""

import re
from collections.abc import Callable, Iterable
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from junctura import dna
from junctura.arrays import Bytes, Flags, Ints
from junctura.formats.alignments import flags
from junctura.formats.reads.batch import SEQUENCE_END, SEQUENCE_START, ReadBatch
from junctura.formats.reference import Reference
from junctura.runtime.intrinsics import count_ones, load_word, unsigned
from junctura.runtime.jit import inlined, kernel

NOWHERE = -1
MANY_MISMATCHES = 5  # they are counted no further

_FARTHEST_MATE = 2_000  # bases; a pair that is longer is looked at like any other
# By a byte of the packed reference: its four letters, and those of its other strand.
_CODES = np.arange(256)[:, None] >> np.arange(0, 8, 2) & 3
_FOUR_LETTERS, _FOUR_OPPOSITE = (
    np.ascontiguousarray(dna.LETTER_OF_CODE[codes]).view("<u4").ravel().astype(np.uint64)
    for codes in (_CODES, 3 - _CODES[:, ::-1])
)
_LOW_SEVEN_BITS, _HIGH_BITS = unsigned(0x7F7F7F7F7F7F7F7F), unsigned(0x8080808080808080)


class Fits(NamedTuple):
    """One entry for each read. Places are in Reference.packed."""

    starts: Ints  # NOWHERE for a read that is not mapped to this reference
    ends: Ints
    mismatches: Ints  # with no gaps
    is_reversed: Flags
    mates: Ints  # the index of each read's mate, or its own

    def is_plain(self, most_mismatches: int) -> Flags:
        """Neither the read nor any mate has more, and the two face each other nearby."""
        mates = self.mates
        length = np.where(self.is_reversed, self.ends - self.starts[mates], self.ends[mates] - self.starts)
        is_pair = (self.is_reversed != self.is_reversed[mates]) & (length > 0) & (length <= _FARTHEST_MATE)
        return (is_pair | (mates == np.arange(len(mates)))) & ~self.in_either_mate(self.mismatches > most_mismatches)

    def in_either_mate(self, values: Flags) -> Flags:
        return values | values[self.mates]


class Stretches:
    """Of the reference, as (contig, start, end)."""

    def __init__(self, reference: Reference, stretches: Iterable[tuple[int, int, int]]) -> None:
        rows = [(0, 0), *(_span_of(reference, *stretch) for stretch in stretches)]
        self._starts, self._ends = np.sort(np.array(rows), axis=0).T.copy()

    def touch(self, fits: Fits) -> Flags:
        return np.asarray(self._starts.searchsorted(fits.ends) > self._ends.searchsorted(fits.starts, "right"))


class Mapping:
    def __init__(self, reference: Reference) -> None:
        self._packed, self._offsets_of = reference.packed, cache(partial(_contig_offsets, reference))

    def places(self, batch: ReadBatch, of_mates: bool = False) -> Ints:
        """As the mapper says."""
        fields = batch.alignments
        assert fields is not None
        prefix, offsets = "mate_" * of_mates, self._offsets_of(batch.sam_header)
        telling, wanted = (flags.PAIRED | flags.MATE_UNMAPPED, flags.PAIRED) if of_mates else (flags.UNMAPPED, 0)
        offset, positions = offsets[fields[f"{prefix}contig"].clip(-1, len(offsets) - 1)], fields[f"{prefix}position"]
        is_mapped = (fields["flag"] & telling == wanted) & (offset != NOWHERE) & (positions >= 0)
        return np.where(is_mapped, offset + positions, NOWHERE)

    def without(self, batch: ReadBatch, is_idle: Callable[[Fits], Flags]) -> ReadBatch:
        """Less the reads that the function marks, which must be whole pairs."""
        return batch if batch.alignments is None else batch.only(~is_idle(self._fits(batch)))

    def _fits(self, batch: ReadBatch) -> Fits:
        starts, count = self.places(batch), len(batch.spans)
        mates = np.arange(count) - batch.follows_mate + np.roll(batch.follows_mate, -1)
        fits = Fits(starts, starts + batch.lengths(), np.empty(count, np.int64), np.empty(count, bool), mates)
        _compare(self._packed, batch.text, batch.spans, fits)
        return fits


def _span_of(reference: Reference, contig: int, start: int, end: int) -> tuple[int, int]:
    """One that runs across the origin of a circle takes the whole of it."""
    if reference.contigs[contig].is_circular and not 0 <= start <= end <= reference.contigs[contig].length:
        return reference.packed_span(contig)
    offset = reference.offset_at(contig, start)
    return offset + start, offset + end


def _contig_offsets(reference: Reference, sam_header: str) -> Ints:
    """Where each contig of the header starts in Reference.packed, with a last entry for contig -1.

    A contig is the reference's if its length and any digest agree, and its name does, give or take a `chr`.
    """
    offsets = []
    for line in re.findall(r"^@SQ\t(.*?)\r?$", sam_header, re.MULTILINE):
        tags = {tag[:2]: tag[3:] for tag in line.split("\t")}
        name = tags.get("SN", "")
        names = (other for other in (name, f"chr{name}", name.removeprefix("chr")) if other in reference.index_of)
        number = reference.index_of.get(next(names, ""))
        contig = None if number is None else reference.contigs[number]
        is_same = contig and tags.get("LN") == str(contig.length) and tags.get("M5", contig.md5) == contig.md5
        is_whole = number is not None and is_same and _is_one_piece(reference, number)
        offsets.append(reference.offset_at(number or 0, 0) if is_whole else NOWHERE)
    return np.array([*offsets, NOWHERE], np.int64)


def _is_one_piece(reference: Reference, contig: int) -> bool:
    """In an excerpt, no one offset may do for a contig. Its reads are then taken like those of FASTQ."""
    length = reference.contigs[contig].length
    return reference.held_within(contig, 0, length) == [(0, length)]


@inlined
def _mismatches(packed: Bytes, place: int, text: Bytes, start: int, length: int, is_reversed: bool) -> int:
    """Eight bases at a time. The last eight overlap those before, and only the new ones count."""
    count = done = 0
    while done < length and count < MANY_MISMATCHES:
        at = min(done, length - 8)
        bases = load_word(packed, place + at >> 2) >> unsigned(2 * (place + at & 3))
        first, second, again = bases & unsigned(0xFF), bases >> unsigned(8) & unsigned(0xFF), unsigned(8 * (done - at))
        if is_reversed:
            expected = unsigned(_FOUR_OPPOSITE[second]) | unsigned(_FOUR_OPPOSITE[first]) << unsigned(32)
            differing = (expected ^ load_word(text, start + length - 8 - at)) << again
        else:
            expected = unsigned(_FOUR_LETTERS[first]) | unsigned(_FOUR_LETTERS[second]) << unsigned(32)
            differing = (expected ^ load_word(text, start + at)) >> again
        count += count_ones(differing + _LOW_SEVEN_BITS & _HIGH_BITS)
        done += 8
    return min(count, MANY_MISMATCHES)


@kernel
def _compare(packed: Bytes, text: Bytes, spans: Ints, fits: Fits) -> None:
    """On both strands, as the reads may have been turned since they were mapped."""
    for read, span in enumerate(spans):
        start, length, place = span[SEQUENCE_START], span[SEQUENCE_END] - span[SEQUENCE_START], fits.starts[read]
        forward = reverse = MANY_MISMATCHES
        if place != NOWHERE and length >= 8 and (place + length >> 2) + 8 <= len(packed):
            forward = _mismatches(packed, place, text, start, length, False)
            reverse = _mismatches(packed, place, text, start, length, True) if forward else MANY_MISMATCHES
        fits.mismatches[read], fits.is_reversed[read] = min(forward, reverse), reverse < forward
