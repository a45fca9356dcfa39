"""Reads FASTQ and FASTA in batches, from one file or from two files of mates."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Flags, Ints
from junctura.errors import DataError
from junctura.formats import limits
from junctura.formats.reads import fastx_kernels
from junctura.formats.reads.batch import NAME_END, NAME_START, QUALITY_END, QUALITY_START, SPAN_COLUMNS, ReadBatch
from junctura.formats.reads.names import Naming, mate_number
from junctura.formats.reads.tally import Tally
from junctura.formats.sniffing import Format, sniff
from junctura.formats.streams import HAS_ZEROS, InputStream

_FAULTS = {
    fastx_kernels.NO_TITLE: "a title line is missing; the file is damaged",
    fastx_kernels.UNFINISHED: "the record is incomplete; the file is cut short or damaged",
    fastx_kernels.UNEVEN_QUALITY: "the sequence and its qualities differ in length; the file is damaged",
}
_TYPICAL_RECORD_BYTES = 64  # sizes the table of spans; shorter records only make batches smaller
_BYTES_FOR_ENCODING = 1 << 16, 1 << 20
_TITLES_SAMPLED = 16  # of a batch's single reads, to see whether they are second mates


class Read(NamedTuple):
    title: bytes
    bases: bytes


class _Window:
    """The stretch of one file that is being parsed: `scan` finds its records, and `take` consumes some of them."""

    def __init__(self, stream: InputStream, size: int) -> None:
        self.stream, self.size = stream, size
        self.records_taken = 0
        self._is_fastq = sniff(stream) is Format.FASTQ
        self._is_phred64 = self._is_fastq and _looks_like_phred64(stream)
        self._unread = np.empty(0, np.uint8)
        self._file_ends = False

    def scan(self, text: Bytes, start: int) -> Ints:
        """Loads the window into `text` at `start`, and returns the spans of its whole records."""
        end = start + len(self._unread)
        text[start:end] = self._unread
        if not self._file_ends:
            end += self.stream.fill(text[end : start + self.size])
            self._file_ends = end < start + self.size
        if not text[start:end].min(initial=1):
            raise DataError(self.stream.path, HAS_ZEROS, f"after record {self.records_taken:,}")
        self._text, self._start, self._end = text, start, end
        spans = np.empty((self.size // _TYPICAL_RECORD_BYTES + 2, SPAN_COLUMNS), np.int64)
        self._record_ends = np.empty(len(spans), np.int64)
        scan = fastx_kernels.scan_fastq if self._is_fastq else fastx_kernels.scan_fasta
        count, outcome, self._wrapped = scan(text, start, end, self._file_ends, spans, self._record_ends)
        if outcome != fastx_kernels.FINE:
            raise DataError(self.stream.path, _FAULTS[outcome], f"record {self.records_taken + count + 1:,}")
        unfinished = 0 if count == len(spans) else end - (self._record_ends[count - 1] if count else start)
        if self._is_fastq and unfinished >= limits.LARGEST_FASTQ_RECORD:
            cause = f"it is over {limits.LARGEST_FASTQ_RECORD >> 20} MB, which is the limit for a FASTQ record"
            raise DataError(self.stream.path, cause, f"record {self.records_taken + count + 1:,}")
        self.holds_last_record = self._file_ends and count < len(spans)
        return spans[:count]

    def take(self, spans: Ints) -> None:
        """Consumes the first records of the scan, and tidies them in place."""
        self._unread = self._text[self._record_ends[len(spans) - 1] if len(spans) else self._start : self._end]
        if self._wrapped:
            fastx_kernels.join_lines(self._text, spans)
        if self._is_fastq and (count := fastx_kernels.count_sound_qualities(self._text, spans)) < len(spans):
            qualities = self._text[spans[count, QUALITY_START] : spans[count, QUALITY_END]].tolist()
            foreign = next(chr(letter) for letter in qualities if not ord("!") <= letter <= ord("~"))
            cause = f"its qualities hold {foreign!a}, which is not a quality; the file is damaged"
            raise DataError(self.stream.path, cause, f"record {self.records_taken + count + 1:,}")
        if self._is_phred64 and (count := fastx_kernels.lower_phred64(self._text, spans)) < len(spans):
            cause = "the qualities change from Phred+64 to Phred+33; give the files that were joined one by one"
            raise DataError(self.stream.path, cause, f"record {self.records_taken + count + 1:,}")
        self.records_taken += len(spans)


def peek_reads(stream: InputStream, size: int, most: int) -> list[Read]:
    """The first reads, from the next `size` bytes. There is always one, if only a title."""
    start = stream.peek(size)
    spans = _spans_in(start, size, sniff(stream) is Format.FASTQ, most).tolist()
    reads = [Read(start[span[0] : span[1]], b"".join(start[span[2] : span[3]].split())) for span in spans]
    return reads or [Read(start.lstrip()[1:].partition(b"\n")[0], b"")]


def single_file_batches(stream: InputStream, naming: Naming, tally: Tally, batch_bytes: int) -> Iterator[ReadBatch]:
    window = _Window(stream, batch_bytes)
    while True:
        text = np.empty(window.size, np.uint8)
        spans = window.scan(text, 0)
        follows_mate = _adjacent_mates(text, spans, naming)
        count = len(spans)
        if count and not follows_mate[-1] and not window.holds_last_record:
            count -= 1  # its mate may open the next window
        window.take(spans[:count])
        if count:
            batch = ReadBatch(text, spans[:count], follows_mate[:count])
            tally.parted += _lone_second_mates(batch, naming)
            yield _passing(batch, tally)
        if window.holds_last_record:
            return
        if not count:
            window.size *= 2


def mate_file_batches(
    first: InputStream, second: InputStream, naming: Naming, tally: Tally, batch_bytes: int, threads: int
) -> Iterator[ReadBatch]:
    windows = _Window(first, batch_bytes // 2), _Window(second, batch_bytes // 2)
    # One program may be writing both pipes in turn, and two files decompress faster than one: read them together.
    together = threads > 1 or not (first.can_reopen and second.can_reopen)
    with ThreadPoolExecutor(1) as second_reader:
        while True:
            text = np.empty(windows[0].size + windows[1].size, np.uint8)
            scan_second: Callable[[], Ints] = partial(windows[1].scan, text, windows[0].size)
            if together:
                scan_second = second_reader.submit(scan_second).result
            found = windows[0].scan(text, 0), scan_second()
            pairs = min(map(len, found))
            spans = np.empty((2 * pairs, SPAN_COLUMNS), np.int64)
            for side, window in enumerate(windows):
                window.take(found[side][:pairs])
                spans[side::2] = found[side][:pairs]
            if pairs:
                batch = ReadBatch(text, spans, _adjacent_mates(text, spans, naming))
                yield _passing(_checked_pairs(batch, *windows), tally)
                continue
            for side, window in enumerate(windows):
                other = windows[1 - side].stream.path
                if window.holds_last_record and len(found[1 - side]):
                    cause = f"it ends after {window.records_taken:,} reads, but its mates in {other} go on"
                    raise DataError(window.stream.path, cause + "; one file is cut short or was filtered alone")
            if all(window.holds_last_record for window in windows):
                return
            for window in windows:
                window.size *= 2


def _adjacent_mates(text: Bytes, spans: Ints, naming: Naming) -> Flags:
    follows_mate = np.zeros(len(spans), bool)
    fastx_kernels.mark_mates(text, spans, naming, follows_mate)
    return follows_mate


def _passing(batch: ReadBatch, tally: Tally) -> ReadBatch:
    has_failed = np.empty(len(batch.spans), bool)
    fastx_kernels.mark_failed(batch.text, batch.spans, has_failed)
    seconds = np.flatnonzero(batch.follows_mate)  # the flag is of the whole cluster, though one title may lack it
    has_failed[seconds] = has_failed[seconds - 1] = has_failed[seconds] | has_failed[seconds - 1]
    tally.reads += len(has_failed)
    tally.flagged += int(has_failed.sum())
    return batch.only(~has_failed)


def _lone_second_mates(batch: ReadBatch, naming: Naming) -> int:
    """About how many there are. A lone first read tells nothing, as a single-end run marks its reads so too."""
    singles = np.flatnonzero(~batch.is_paired())
    step = len(singles) // _TITLES_SAMPLED + 1
    titles = (batch.text[span[NAME_START] : span[NAME_END]].tobytes() for span in batch.spans[singles[::step]])
    return step * sum((mate_number(title, naming) or 1) > 1 for title in titles)


def _checked_pairs(batch: ReadBatch, first: _Window, second: _Window) -> ReadBatch:
    in_step = batch.follows_mate[1::2]
    if in_step.all():
        return batch
    pair = int(in_step.argmin())
    names = f"{batch.name(2 * pair + 1)!r} here, {batch.name(2 * pair)!r} in {first.stream.path}"
    place = f"record {second.records_taken - len(in_step) + pair + 1:,}"
    raise DataError(second.stream.path, f"mates are out of step: {names}; pair the files up again", place)


def _looks_like_phred64(stream: InputStream) -> bool:
    """Judged on the start of the file, so that the size of a batch cannot change the verdict.

    Phred+64 runs from ';' (Solexa's -5) to about 'j'. Phred+33 in that range would be reads with no base under Q26
    and some over Q51, which no short-read instrument writes. Old files may open with many failed reads, whose 'B'
    fits both, so an open verdict is tried again on more.
    """
    for size in _BYTES_FOR_ENCODING:
        seen = _qualities_in(stream.peek(size), size)
        if seen and (min(seen) < ord(";") or max(seen) > ord("T")):
            return min(seen) >= ord(";") and max(seen) <= ord("n")
    return False


def _spans_in(start: bytes, size: int, is_fastq: bool, most: int) -> Ints:
    """Of the sound records in what a peek of `size` bytes gave."""
    text, spans = np.frombuffer(bytearray(start), np.uint8), np.empty((most, SPAN_COLUMNS), np.int64)
    scan = fastx_kernels.scan_fastq if is_fastq else fastx_kernels.scan_fasta
    count, _, _ = scan(text, 0, len(text), len(text) < size, spans, np.empty(most, np.int64))
    return spans[:count]


def _qualities_in(start: bytes, size: int) -> set[int]:
    spans = _spans_in(start, size, True, size // _TYPICAL_RECORD_BYTES)
    qualities = b"".join(start[low:high] for low, high in spans[:, [QUALITY_START, QUALITY_END]].tolist())
    return {letter for letter in range(ord("!"), 256) if letter in qualities}
