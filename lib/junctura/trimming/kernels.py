"""Finds what to cut from each read, and lays the rest out as FASTQ."""

from typing import NamedTuple

from junctura.arrays import Bytes, Flags, Ints
from junctura.dna import CODE_OF_LETTER
from junctura.formats.reads.batch import NAME_END, NAME_START, QUALITY_END, QUALITY_START, SEQUENCE_END, SEQUENCE_START
from junctura.formats.reads.overlap import read_through
from junctura.runtime.intrinsics import copy_bytes, prefetch, signed, unsigned
from junctura.runtime.jit import inlined, kernel

CLIPPED, LOW_QUALITY, POLY_G, ADAPTER = range(4)  # why bases were cut
PLACEHOLDER_QUALITY = ord("I")  # for reads that came without qualities

_PHRED_OFFSET = 33
_G = 2
_LOOK_AHEAD = 16  # reads
_NOT_G_PENALTY = 4  # a tail may hold one other base in five
_SHORTEST_OVERLAP = 20  # fewer bases of two mates would agree by chance too often
_ADAPTER_CHECKED = 12  # bases in each mate
_BASES_PER_MISMATCH = 5  # generous, since the overlap and both adapters must agree at once
_SURE_ALONE = 30  # bases of adapter that count in one mate, whatever the other shows; Tn5 shares 19 with Nextera's
_AT, _PLUS, _LINE_FEED = b"@+\n"


class Rules(NamedTuple):
    """TrimSettings for kernels. An adapter has a byte per base, with bit c set if it accepts the code c."""

    clip_start: int
    clip_end: int
    start_cutoff: int
    end_cutoff: int
    poly_g: int
    adapter: Bytes
    mate_adapter: Bytes
    error_rate: float
    overlap: int
    by_mates: bool  # mates are cut where their fragment ends


@inlined
def _poor_bases(text: Bytes, first: int, direction: int, length: int, cutoff: int) -> int:
    """BWA's rule: sum cutoff - quality inward until the sum turns negative, and cut where it was highest."""
    total = highest = poor = 0
    for count in range(1, length + 1):
        total += cutoff + _PHRED_OFFSET - signed(text[unsigned(first + direction * (count - 1))])
        if total < 0:
            break
        if total > highest:
            highest, poor = total, count
    return poor


@inlined
def _poly_g_length(text: Bytes, start: int, end: int) -> int:
    """The tail that scores highest, at +1 for a G and a penalty for any other base."""
    total = highest = length = 0
    for at in range(end - 1, start - 1, -1):
        total += 1 if CODE_OF_LETTER[text[unsigned(at)]] == _G else -_NOT_G_PENALTY
        if total > highest:
            highest, length = total, end - at
        elif total < highest - 3 * _NOT_G_PENALTY:
            break
    return length


@inlined
def _differs(text: Bytes, at: int, adapter: Bytes, offset: int) -> int:
    return ~(signed(adapter[unsigned(offset)]) >> signed(CODE_OF_LETTER[text[unsigned(at + offset)]])) & 1


@inlined
def _adapter_start(text: Bytes, start: int, end: int, adapter: Bytes, fewest: int, error_rate: float) -> int:
    """The first place where the adapter, or as much of it as the read has room for, matches. Else `end`."""
    for at in range(start, end - min(fewest, len(adapter)) + 1):
        length = min(len(adapter), end - at)
        spare = int(length * error_rate)
        offset = 0
        while offset < length and spare >= 0:
            spare -= _differs(text, at, adapter, offset)
            offset += 1
        if spare >= 0:
            return at
    return end


@inlined
def _length(span: Ints) -> int:
    return span[SEQUENCE_END] - span[SEQUENCE_START]


@kernel
def find_overlaps(text: Bytes, spans: Ints, follows_mate: Flags, overlaps: Ints) -> None:
    """For each mate, over how many of their first bases the two are each other's reverse complement."""
    for read in range(1, len(spans)):
        if follows_mate[read]:
            first, second = spans[read - 1], spans[read]
            longest = min(_length(first), _length(second))
            overlap = read_through(text, first[SEQUENCE_START], second[SEQUENCE_START], longest, _SHORTEST_OVERLAP)
            overlaps[read - 1] = overlaps[read] = overlap


@inlined
def _adapter_bases_after(text: Bytes, span: Ints, length: int, adapter: Bytes) -> int:
    """How many bases after the first `length` were checked, or -1 if they are not the adapter's."""
    checked = max(min(_length(span) - length, len(adapter), _ADAPTER_CHECKED), 0)
    spare = checked // _BASES_PER_MISMATCH
    for offset in range(checked):
        spare -= _differs(text, span[SEQUENCE_START] + length, adapter, offset)
        if spare < 0:
            return -1
    return checked


@inlined
def _share_a_fragment(text: Bytes, first: Ints, second: Ints, length: int) -> bool:
    """Whether the mates agree on the bases that both would have read of a fragment of this length."""
    start, end = max(length - _length(second), 0), min(length, _length(first))
    mismatches = 0
    for offset in range(start, end):
        forward, backward = text[first[SEQUENCE_START] + offset], text[second[SEQUENCE_START] + length - 1 - offset]
        mismatches += CODE_OF_LETTER[forward] + CODE_OF_LETTER[backward] != 3
    return end - start >= min(length, _SHORTEST_OVERLAP) and mismatches <= (end - start) // _BASES_PER_MISMATCH


@inlined
def _fragment_length(text: Bytes, first: Ints, second: Ints, rules: Rules) -> int:
    """At most the longer mate's. An overlap alone would not do: in a tandem repeat, mates overlap at many lengths."""
    longest = max(_length(first), _length(second))
    for length in range(longest):
        in_first = _adapter_bases_after(text, first, length, rules.adapter)
        if in_first < 0:
            continue
        in_second = _adapter_bases_after(text, second, length, rules.mate_adapter)
        checked = in_first + in_second
        if in_second < 0 or not checked:
            continue
        if checked == 2 * _ADAPTER_CHECKED or _share_a_fragment(text, first, second, length):
            return length
    return longest


@inlined
def _cut(span: Ints, from_start: int, from_end: int, removed: Ints, reason: int) -> None:
    length = _length(span)
    from_start = min(from_start, length)
    from_end = min(from_end, length - from_start)
    removed[reason] += from_start + from_end
    span[SEQUENCE_START] += from_start
    span[SEQUENCE_END] -= from_end
    if span[QUALITY_END] > span[QUALITY_START]:
        span[QUALITY_START] += from_start
        span[QUALITY_END] -= from_end


@kernel
def trim_spans(text: Bytes, spans: Ints, follows_mate: Flags, rules: Rules, removed: Ints) -> None:
    """Narrows the spans in place, and adds the bases cut for each reason to `removed`."""
    fragment_length = 0
    for read in range(len(spans)):
        span, ahead = spans[read], spans[min(read + _LOOK_AHEAD, len(spans) - 1)]
        prefetch(text, ahead[QUALITY_START])  # only the ends are read, so the processor sees no stream to follow
        prefetch(text, ahead[QUALITY_END] - 1)
        is_first_mate = read + 1 < len(spans) and follows_mate[read + 1]
        if rules.by_mates and is_first_mate:  # before either is cut
            fragment_length = _fragment_length(text, span, spans[read + 1], rules)
        fragment_end = span[SEQUENCE_START] + fragment_length
        _cut(span, rules.clip_start, rules.clip_end, removed, CLIPPED)
        qualities = span[QUALITY_END] - span[QUALITY_START]
        poor_start = _poor_bases(text, span[QUALITY_START], 1, qualities, rules.start_cutoff)
        poor_end = _poor_bases(text, span[QUALITY_END] - 1, -1, qualities, rules.end_cutoff)
        _cut(span, poor_start, poor_end, removed, LOW_QUALITY)
        if rules.poly_g:
            tail = _poly_g_length(text, span[SEQUENCE_START], span[SEQUENCE_END])
            _cut(span, 0, tail if tail >= rules.poly_g else 0, removed, POLY_G)
        fewest = rules.overlap
        if rules.by_mates and (is_first_mate or follows_mate[read]):
            _cut(span, 0, max(span[SEQUENCE_END] - fragment_end, 0), removed, ADAPTER)
            fewest = _SURE_ALONE
        adapter = rules.mate_adapter if follows_mate[read] else rules.adapter
        if len(adapter):
            found = _adapter_start(text, span[SEQUENCE_START], span[SEQUENCE_END], adapter, fewest, rules.error_rate)
            _cut(span, 0, span[SEQUENCE_END] - found, removed, ADAPTER)


@inlined
def _write_line(text: Bytes, start: int, end: int, fastq: Bytes, at: int) -> int:
    copy_bytes(fastq, at, text, start, end - start)
    fastq[at + end - start] = _LINE_FEED
    return at + end - start + 1


@kernel
def write_fastq(text: Bytes, spans: Ints, fastq: Bytes) -> None:
    """A record takes its name, twice its length, and six bytes."""
    at = 0
    for read in range(len(spans)):
        span = spans[read]
        fastq[at] = _AT
        at = _write_line(text, span[NAME_START], span[NAME_END], fastq, at + 1)
        at = _write_line(text, span[SEQUENCE_START], span[SEQUENCE_END], fastq, at)
        fastq[at], fastq[at + 1] = _PLUS, _LINE_FEED
        at += 2
        if span[QUALITY_END] == span[QUALITY_START]:
            for _ in range(span[SEQUENCE_END] - span[SEQUENCE_START]):
                fastq[at] = PLACEHOLDER_QUALITY
                at += 1
        at = _write_line(text, span[QUALITY_START], span[QUALITY_END], fastq, at)
