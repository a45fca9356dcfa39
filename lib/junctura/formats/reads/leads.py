"""The other places of the genome to which the reads of some regions point.

Such a place is the far end of a variant, the source of an inserted copy, or another copy of a repeat. Without it, the
first would be missed, the second would look new, and the differences of the third would look like variants.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from junctura.formats.alignments import flags
from junctura.formats.reads.indexed import IndexedFile, Record, Span, Spans

# These are judgements.
FAR_MARGIN = 4_000  # bases around a place: the depth is read for 2,000, and two of these span an L1
_LEAST_READS = 3  # that point to a place. Chimeras come singly, and a heterozygous junction has over ten at 30x.
_SAME_PLACE = 1_000  # bases; about the longest ordinary fragment
_SURE_QUALITY = 10  # of mapping; under it, a read fits another place nearly as well
_DEEPEST = 10  # times the depth of the regions. A deeper place is a collapsed satellite, which would take all the time.

# The share of unsure reads, within 5 kb, that marks a repeat. It was chosen on the false calls of docs/regions.md. In a
# narrower window, the reads of a lost or gained Alu reach as much.
_MANY_UNSURE = 0.05
_BIN, _BINS_AROUND = 1_000, range(-5, 6)

_OTHER_ALIGNMENT = re.compile(r"([^;,]+),[-+]?(\d{1,18}),[^;]*")  # of the tags SA and XA
_LEFT_OUT = flags.UNMAPPED | flags.DUPLICATE | flags.FAILED_QC


@dataclass
class Leads:
    """What one look at the reads of the regions has shown."""

    reads: Counter[tuple[str, int]] = field(default_factory=Counter)  # that are mapped, by contig and bin
    unsure: Counter[tuple[str, int]] = field(default_factory=Counter)
    bare: list[Span] = field(default_factory=list)  # those with no read
    places: list[tuple[str, int]] = field(default_factory=list)

    def repeats(self) -> Iterator[Span]:
        """Where the mapper, which saw the whole genome, could not place many of the reads round about."""
        for contig, middle in {(contig, at + step) for contig, at in self.unsure for step in _BINS_AROUND}:
            bins = [(contig, middle + step) for step in _BINS_AROUND]
            if sum(self.unsure[one] for one in bins) > _MANY_UNSURE * sum(self.reads[one] for one in bins):
                yield Span(contig, middle * _BIN, (middle + 1) * _BIN)


def leads_in(file: IndexedFile, spans: Spans) -> Leads:
    leads = Leads()
    for span in spans:
        bin_ = None
        for record in file.records(span):
            if not record.flag & _LEFT_OUT:
                bin_ = span.contig, record.reference_start // _BIN
                leads.reads[bin_] += 1
                if record.mapping_quality < _SURE_QUALITY:
                    leads.unsure[bin_] += 1
                if not _is_plain(record):
                    leads.places += {place for place in _pointed_at(record) if not spans.holds(*place)}
        leads.bare += [span] * (bin_ is None)
    return leads


def _is_plain(record: Record) -> bool:
    is_near = record.next_reference_id == record.reference_id and abs(record.template_length) <= _SAME_PLACE
    return bool(is_near and record.mapping_quality >= _SURE_QUALITY and not record.has_tag("SA"))


def _pointed_at(record: Record) -> Iterator[tuple[str, int]]:
    """A mate beside the read is no lead, though it lie beyond the edge of the span."""
    mate = record.next_reference_name, record.next_reference_start
    is_beside = mate[0] == record.reference_name and abs(mate[1] - record.reference_start) <= _SAME_PLACE
    if record.flag & (flags.PAIRED | flags.MATE_UNMAPPED) == flags.PAIRED and mate[0] and not is_beside:
        yield mate
    for tag in ("SA", "XA") if record.mapping_quality < _SURE_QUALITY else ("SA",):
        others = str(record.get_tag(tag)) if record.has_tag(tag) else ""
        yield from ((contig, int(position)) for contig, position in _OTHER_ALIGNMENT.findall(others))


def places_to_follow(file: IndexedFile, leads: Leads, size: int) -> list[Span]:
    """With their margins; the likeliest first, up to twice the `size` of the regions, which bounds the time."""
    chosen, room, per_base = [], 2 * size, leads.reads.total() / size
    for _, span in sorted(_clusters(leads.places), key=lambda cluster: (-cluster[0], cluster[1])):
        length = span.end - span.start
        if length <= room:
            most = int(_DEEPEST * length * per_base)
            room -= length
            chosen += [span] * (next(islice(file.records(span), most, None), None) is None)
    return chosen


def _clusters(places: list[tuple[str, int]]) -> Iterator[tuple[int, Span]]:
    """Each with its number of reads."""
    places, first = sorted(places), 0
    for stop, (contig, last) in enumerate(places, 1):
        if stop == len(places) or places[stop] > (contig, last + _SAME_PLACE):
            if stop - first >= _LEAST_READS:
                yield stop - first, Span(contig, places[first][1] - FAR_MARGIN, last + FAR_MARGIN)
            first = stop
