"""Where the first pairs of a lane lie: as a mapper has put them, or else on the reference."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from itertools import chain, islice, pairwise
from typing import Any, NamedTuple

from junctura.formats.alignments import flags
from junctura.formats.alignments.orientation import LEAST_PAIRS, Orientation
from junctura.formats.quiet_htslib import quiet_htslib
from junctura.formats.reads.fastx import peek_reads
from junctura.formats.reads.files import ReadFile
from junctura.formats.reads.lanes import Lane
from junctura.formats.reads.names import stem
from junctura.formats.reads.placing import place_reads
from junctura.formats.reference import Reference
from junctura.formats.sniffing import Format
from junctura.runtime.cleanup import temporary_folder
from junctura.runtime.resources import Resources

LONGEST_FRAGMENT = 20_000  # the most that --max-fragment takes

_ENOUGH_PAIRS = 2_000  # they fix a share to within two in a hundred
_MOST_RECORDS = 200_000  # a sorted human BAM starts with tens of thousands that lie in a telomere
_PEEKS = 1 << 19, 1 << 23  # bytes of a file. The second is for reads that are short, poor or mostly foreign.
_LEAST_MAPQ = 20
_PLACE_BASES = 4  # pairs that start so close are seen once, lest a few amplicons or one deep junction speak for all
_LEFT_OUT = flags.UNMAPPED | flags.MATE_UNMAPPED | flags.NOT_PRIMARY | flags.SECOND_MATE
_ALL_BUT_BASES = b"required_fields=0x10ff"  # so that a CRAM needs no reference


class End(NamedTuple):
    """One read of a pair."""

    contig: int
    start: int  # of its first base, which is its highest if it is reversed
    is_reversed: bool
    length: int

    def points_away_from(self, mate: "End") -> bool:
        return mate.start > self.start if self.is_reversed else mate.start < self.start


class Sighting(NamedTuple):
    first: End
    second: End
    contig_length: int  # of the first's
    read_group: str = ""

    @property
    def orientation(self) -> Orientation:
        return Orientation(self.first.points_away_from(self.second) + 2 * self.second.points_away_from(self.first))

    @property
    def length(self) -> int:
        """Of the fragment, if both reads are on one contig."""
        beyond = (end.length for end, mate in (self[:2], self[1::-1]) if end.points_away_from(mate))
        return abs(self.first.start - self.second.start) + sum(beyond)

    @property
    def is_near(self) -> bool:
        """A pair across the origin of a small circle seems to span most of it, and to point outward."""
        return self.first.contig == self.second.contig and self.length <= min(LONGEST_FRAGMENT, self.contig_length // 2)


def sightings_in(lane: Lane, reference: Reference, resources: Resources) -> list[Sighting]:
    """Nothing is consumed, so a pipe can still be read."""
    if lane[0].format in (Format.BAM, Format.CRAM, Format.SAM):
        return _of_alignments(lane[0], reference, resources)
    found: list[Sighting] = []
    for size in _PEEKS if lane[0].first_reads else ():
        pairs = _first_pairs(lane, size)
        found = placed_pairs(pairs, reference)
        if not pairs or len(found) >= 4 * LEAST_PAIRS:
            break
    return found


def _first_pairs(lane: Lane, size: int) -> list[tuple[bytes, bytes]]:
    sides = []
    for file in lane:
        with file.peeking() as stream:
            sides.append(peek_reads(stream, size, size // 256))
    if len(sides) == 2:
        return [(first.bases, second.bases) for first, second in zip(*sides, strict=False)]
    stems = [(stem(read.title, lane[0].naming), read.bases) for read in sides[0]]
    return [(first, second) for (name, first), (other, second) in pairwise(stems) if name and name == other]


def placed_pairs(
    pairs: Sequence[tuple[bytes, bytes]], reference: Reference, groups: Sequence[str] = ()
) -> list[Sighting]:
    """`groups` are the read groups of the pairs, if they have any."""
    if not pairs:
        return []
    reads = [read for pair in pairs for read in pair]
    is_placed, *columns = (column.tolist() for column in place_reads(reads, reference))
    ends = list(map(End, *columns, map(len, reads)))
    found = (
        Sighting(ends[at], ends[at + 1], reference.contigs[ends[at].contig].length, groups[at // 2] if groups else "")
        for at in range(0, len(reads), 2)
        if is_placed[at] and is_placed[at + 1]
    )
    return list(_one_for_each_place(found))


def _one_for_each_place(sightings: Iterator[Sighting]) -> Iterator[Sighting]:
    seen = set()
    for one in sightings:
        if (place := (one.read_group, one.first.contig, one.first.start // _PLACE_BASES)) not in seen:
            seen.add(place)
            yield one


def _of_alignments(file: ReadFile, reference: Reference, resources: Resources) -> list[Sighting]:
    wanted = file.read_groups
    records: Iterator[Any] = (
        one for one in _first_records(file, resources) if wanted is None or _group_of(one) in wanted
    )
    start = list(islice(records, _ENOUGH_PAIRS))
    records = chain(start, records)
    if not any(record.is_paired for record in start):
        return []
    if not all(record.is_unmapped for record in start):
        paired = (one for one in records if one.flag & (_LEFT_OUT | flags.PAIRED) == flags.PAIRED)
        found = (_as_mapped(record) for record in paired if record.mapping_quality >= _LEAST_MAPQ)
        return list(islice(_one_for_each_place(found), _ENOUGH_PAIRS))
    mates = (pair for pair in pairwise(records) if pair[0].query_name == pair[1].query_name)
    pairs = [sorted(pair, key=lambda record: record.is_read2) for pair in islice(mates, 4 * _ENOUGH_PAIRS)]
    bases = [(_bases_of(first), _bases_of(second)) for first, second in pairs]
    return placed_pairs(bases, reference, [_group_of(first) for first, _ in pairs])


def _first_records(file: ReadFile, resources: Resources) -> Iterator[Any]:
    """As pysam gives them. A fault in the file is left for the full pass to explain."""
    import pysam

    with quiet_htslib(), ExitStack() as stack, suppress(OSError, ValueError):
        path = file.source.absolute()
        if file.pipe:
            path = stack.enter_context(temporary_folder(resources.scratch_folder())) / "start"
            path.write_bytes(file.pipe.peek(len(file.sam_header) * 2 + _PEEKS[-1]))
        options: list[Any] = [_ALL_BUT_BASES] if file.format is Format.CRAM and "@SQ\t" in file.sam_header else []
        with pysam.AlignmentFile(str(path), check_sq=False, ignore_truncation=True, format_options=options) as records:
            # pysam will not loop over a SAM file that names no contig, but does give its next record.
            yield from islice(iter(partial(next, records, None), None), _MOST_RECORDS)


def _as_mapped(record: Any) -> Sighting:
    """The mate is taken to be as long as the read."""
    length = record.reference_length or 0
    first, second = (
        End(contig, position + length * is_reversed, is_reversed, length)
        for contig, position, is_reversed in (
            (record.reference_id, record.reference_start, record.is_reverse),
            (record.next_reference_id, record.next_reference_start, record.mate_is_reverse),
        )
    )
    contig_length = record.header.get_reference_length(record.reference_name) if record.reference_name else 0
    return Sighting(first, second, contig_length, _group_of(record))


def _group_of(record: Any) -> str:
    return str(record.get_tag("RG")) if record.has_tag("RG") else ""


def _bases_of(record: Any) -> bytes:
    return str(record.get_forward_sequence() or "").encode()
