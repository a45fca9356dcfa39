"""Finds the records in a window of FASTQ or FASTA text.

A scan fills `spans` and `ends` (the offset after each record), and returns (records, outcome, wrapped). It stops
without complaint at a record that the window cuts, unless the file ends there. Where `wrapped` is true, some spans
still hold line breaks, which `join_lines` removes.
"""

from junctura.arrays import Bytes, Flags, Ints
from junctura.formats.reads.batch import NAME_END, NAME_START, QUALITY_END, QUALITY_START, SEQUENCE_END, SEQUENCE_START
from junctura.formats.reads.names import Naming
from junctura.runtime.intrinsics import find_byte, load_word, prefetch, unsigned
from junctura.runtime.jit import inlined, kernel

FINE, NO_TITLE, UNFINISHED, UNEVEN_QUALITY = range(4)

_LINE_FEED, _SPACE, _AT, _PLUS, _GREATER, _SLASH, _DOT, _ONE, _TWO = b"\n @+>/.12"
_COLON, _YES, _LEAST_QUALITY, _BEST_QUALITY = b":Y!~"
_LEAST_PHRED64 = ord(";")  # Solexa's -5
_EACH_BYTE = unsigned(0x0101010101010101)
_PREFETCH_DISTANCE = 16


@inlined
def _line(text: Bytes, start: int, end: int) -> tuple[int, int]:
    """Where the line's content ends and where the next line starts. The latter is past `end` if no line feed came."""
    line_feed = find_byte(text, _LINE_FEED, min(start, end), end)
    stop = line_feed
    if stop > start and text[stop - 1] == ord("\r"):
        stop -= 1
    return stop, line_feed + 1


@inlined
def _skip_space(text: Bytes, at: int, end: int) -> int:
    while at < end and text[at] <= _SPACE:
        at += 1
    return at


@inlined
def _trim_space(text: Bytes, start: int, stop: int) -> int:
    while stop > start and text[stop - 1] <= _SPACE:
        stop -= 1
    return stop


@kernel
def scan_fastq(text: Bytes, at: int, end: int, file_ends: bool, spans: Ints, ends: Ints) -> tuple[int, int, bool]:
    wrapped = False
    for record in range(len(spans)):
        at = _skip_space(text, at, end)
        if at >= end:
            return record, FINE, wrapped
        if text[at] != _AT:
            return record, NO_TITLE, wrapped
        span = spans[record]
        span[NAME_START] = at + 1
        span[NAME_END], at = _line(text, at, end)

        span[SEQUENCE_START] = span[SEQUENCE_END] = at
        bases = 0
        while at < end and text[at] != _PLUS:
            if text[at] == _AT:
                return record, UNFINISHED, wrapped
            stop, following = _line(text, at, end)
            span[SEQUENCE_END] = _trim_space(text, at, stop)
            bases += span[SEQUENCE_END] - at
            at = following
        if at >= end:
            return record, UNFINISHED if file_ends else FINE, wrapped
        _, at = _line(text, at, end)

        # A quality line may start with '@' or '+', so only its length tells where it ends.
        span[QUALITY_START] = span[QUALITY_END] = min(at, end)
        qualities = 0
        while qualities < bases and at < end:
            stop, following = _line(text, at, end)
            span[QUALITY_END] = _trim_space(text, at, stop)
            qualities += span[QUALITY_END] - at
            at = following
        if not file_ends and (at > end or qualities < bases):
            return record, FINE, wrapped
        if qualities != bases:
            return record, UNFINISHED if qualities < bases else UNEVEN_QUALITY, wrapped
        wrapped |= span[SEQUENCE_END] - span[SEQUENCE_START] + span[QUALITY_END] - span[QUALITY_START] != 2 * bases
        ends[record] = min(at, end)
    return len(spans), FINE, wrapped


@kernel
def scan_fasta(text: Bytes, at: int, end: int, file_ends: bool, spans: Ints, ends: Ints) -> tuple[int, int, bool]:
    for record in range(len(spans)):
        at = _skip_space(text, at, end)
        if at >= end:
            return record, FINE, True
        span = spans[record]
        span[NAME_START] = at + 1
        span[NAME_END], at = _line(text, at, end)
        span[SEQUENCE_START] = min(at, end)
        at = find_byte(text, _GREATER, min(at, end), end)
        if at == end and not file_ends:
            return record, FINE, True
        if find_byte(text, _AT, span[SEQUENCE_START], at) < at:
            return record, NO_TITLE, True
        span[SEQUENCE_END] = span[QUALITY_START] = span[QUALITY_END] = ends[record] = at
    return len(spans), FINE, True


@kernel
def join_lines(text: Bytes, spans: Ints) -> None:
    """Squeezes white space out of sequences and qualities, in place."""
    for span in spans:
        for column in (SEQUENCE_START, QUALITY_START):
            kept = span[column]
            for letter in text[span[column] : span[column + 1]]:
                text[kept] = letter
                kept += letter > _SPACE
            span[column + 1] = kept


@inlined
def _is_digit(letter: int) -> bool:
    return ord("0") <= letter <= ord("9")


@inlined
def _is_archive_spot(text: Bytes, start: int, stop: int) -> bool:
    """Whether a name is like SRR123.45, to which `fastq-dump --readids` adds .1 or .2."""
    at = stop
    while at > start and _is_digit(text[at - 1]):
        at -= 1
    if not start + 2 < at < stop or text[at - 1] != _DOT:
        return False
    return text[start + 1] == ord("R") and (text[start] == ord("S") or ord("D") <= text[start] <= ord("E"))


@inlined
def _holds_space(word: int) -> bool:
    """Whether any of eight bytes is a space or less: only those borrow into their top bit."""
    return (word - _EACH_BYTE * unsigned(_SPACE + 1)) & ~word & _EACH_BYTE * unsigned(0x80) != 0


@inlined
def _same_bytes(text: Bytes, one: int, other: int, length: int) -> bool:
    differences = unsigned(0)
    if length < 8:
        for offset in range(length):
            differences |= unsigned(text[one + offset] ^ text[other + offset])
        return differences == 0
    for offset in range(0, length, 8):
        at = min(offset, length - 8)
        differences |= load_word(text, one + at) ^ load_word(text, other + at)
    return differences == 0


@inlined
def _name_end(text: Bytes, span: Ints) -> int:
    stop = span[NAME_START]
    while stop + 8 <= span[NAME_END] and not _holds_space(load_word(text, stop)):
        stop += 8
    while stop < span[NAME_END] and text[stop] > _SPACE:
        stop += 1
    return stop


@inlined
def _stem_end(text: Bytes, span: Ints, naming: Naming) -> int:
    """The end of what a read's name shares with its mate's."""
    start, stop = span[NAME_START], _name_end(text, span)
    separators = 0
    for at in range(stop - 1, start if naming.from_end else stop, -1):
        separators += text[at] == naming.separator
        if separators == naming.from_end:
            return at
    if stop - start < 2 or not _ONE <= text[stop - 1] <= _TWO:
        return stop
    is_numbered = text[stop - 2] == _SLASH or (text[stop - 2] == _DOT and _is_archive_spot(text, start, stop - 2))
    return stop - 2 if is_numbered else stop


@inlined
def _same_stem(text: Bytes, first: Ints, second: Ints, naming: Naming) -> bool:
    length = _stem_end(text, first, naming) - first[NAME_START]
    if length == 0 or length > second[NAME_END] - second[NAME_START]:
        return False
    one, other = first[NAME_START], second[NAME_START]
    return _same_bytes(text, one, other, length) and _stem_end(text, second, naming) - other == length


@kernel
def mark_mates(text: Bytes, spans: Ints, naming: Naming, follows_mate: Flags) -> None:
    """Pairs off adjacent reads of the same name. `follows_mate` starts all false."""
    read = 1
    while read < len(spans):
        for ahead in spans[read + _PREFETCH_DISTANCE : read + _PREFETCH_DISTANCE + 2]:
            prefetch(text, ahead[NAME_START])
            prefetch(text, ahead[NAME_END])
        follows_mate[read] = _same_stem(text, spans[read - 1], spans[read], naming)
        read += 2 if follows_mate[read] else 1


@kernel
def mark_failed(text: Bytes, spans: Ints, has_failed: Flags) -> None:
    """Those that Illumina's filter did not pass. Their titles have a Y for the N of `1:N:0:ACGT`."""
    for read, span in enumerate(spans):
        end, has_failed[read] = span[NAME_END] - 2, False
        at = find_byte(text, _YES, min(span[NAME_START] + 3, end), end)
        while at < end:
            if text[at - 1] == text[at + 1] == _COLON and _is_digit(text[at + 2]):
                has_failed[read] |= _is_digit(text[at - 2]) and not _is_digit(text[at - 3])
            at = find_byte(text, _YES, at + 1, end)


@kernel
def count_sound_qualities(text: Bytes, spans: Ints) -> int:
    """How many reads come before one with a letter that is no quality in any encoding."""
    for read, span in enumerate(spans):
        qualities, is_foreign = text[span[QUALITY_START] : span[QUALITY_END]], False
        for at in range(len(qualities)):
            is_foreign |= (qualities[at] < _LEAST_QUALITY) | (qualities[at] > _BEST_QUALITY)
        if is_foreign:
            return read
    return len(spans)


@kernel
def lower_phred64(text: Bytes, spans: Ints) -> int:
    """Rewrites Phred+64 qualities as Phred+33, in place. Returns how many reads come before one that cannot be so."""
    for read, span in enumerate(spans):
        for at in range(span[QUALITY_START], span[QUALITY_END]):
            if text[at] < _LEAST_PHRED64:
                return read
            text[at] = max(text[at], 64) - 31
    return len(spans)
