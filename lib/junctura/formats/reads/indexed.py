"""Takes the reads of some stretches out of a BAM or CRAM file by its index, with their mates."""

import os
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from junctura.errors import DataError, JuncturaError
from junctura.formats.alignments import flags
from junctura.formats.quiet_htslib import quiet_htslib
from junctura.formats.reads.files import ReadFile
from junctura.formats.sniffing import Format

Record = Any  # pysam.AlignedSegment, whose stubs have None for what a placed read always has

_INDEX_STEP = 1 << 14  # bases. A BAM's index leads no nearer to a read, so to read on costs less than to seek.
_RECORDS_AT_ONCE = 1 << 10
_QUICKEST: list[Any] = [b"level=1"]  # compression


class Span(NamedTuple):
    """By name, as the file may have contigs that the reference lacks, such as decoys."""

    contig: str
    start: int
    end: int


class Spans:
    """Sorted and disjoint. Those with no more than `gap` bases between them are made one."""

    def __init__(self, spans: Iterable[Span], gap: int = 0) -> None:
        self._spans: list[Span] = []
        for span in sorted(spans):
            if self._spans and (last := self._spans[-1]).contig == span.contig and span.start <= last.end + gap:
                self._spans[-1] = last._replace(end=max(last.end, span.end))
            else:
                self._spans.append(span)

    def __iter__(self) -> Iterator[Span]:
        return iter(self._spans)

    def holds(self, contig: str, position: int) -> bool:
        before = bisect_right(self._spans, (contig, position + 1))
        return before > 0 and self._spans[before - 1].contig == contig and position < self._spans[before - 1].end


def index_beside(file: ReadFile) -> Path | None:
    """Under the names that samtools and Picard give it."""
    suffixes = {Format.BAM: (".csi", ".bai"), Format.CRAM: (".crai",)}.get(file.format, ())
    paths = (path for suffix in suffixes for path in (Path(f"{file.path}{suffix}"), file.path.with_suffix(suffix)))
    return None if file.pipe else next(filter(os.path.isfile, paths), None)


class IndexedFile:
    """`opened` makes one. It gives only primary records."""

    def __init__(self, alignments: Any) -> None:
        self._alignments = alignments
        self.lengths = dict(zip(alignments.references, alignments.lengths, strict=True))

    def records(self, span: Span) -> Iterator[Record]:
        start, end = max(span.start, 0), min(span.end, self.lengths.get(span.contig, 0))
        found = self._alignments.fetch(span.contig, start, end) if start < end else ()
        return (record for record in found if not record.flag & flags.NOT_PRIMARY)

    def unplaced(self, most: int) -> list[Record] | None:
        """The reads of which neither mate is mapped, or None if they are more than `most`."""
        if self._alignments.is_bam and self._alignments.nocoordinate > most:
            return None
        records = list(islice(self._alignments.fetch("*"), most + 1))
        waiting: dict[str, Record] = {}
        return [*_paired(records, waiting), *waiting.values()] if len(records) <= most else None

    def pairs(self, spans: Spans) -> Iterator[Record]:
        """Each read of the spans once, next to its mate, wherever that lies."""
        waiting: dict[str, Record] = {}
        yield from _paired(self._once_each(spans), waiting)
        places = {(one.next_reference_name, one.next_reference_start) for one in waiting.values()}
        for span in Spans((Span(contig, at, at + 1) for contig, at in places if contig), _INDEX_STEP):
            for record in self.records(span):
                if (mate := waiting.get(record.query_name)) and _are_mates(mate, record):
                    yield from (waiting.pop(record.query_name), record)
        yield from waiting.values()

    @contextmanager
    def writing(self, path: Path) -> Iterator[Callable[[Iterable[Record]], int]]:
        """Gives a function that adds records to a BAM file with this one's header, and returns their number."""

        import pysam

        def write(records: Iterable[Record]) -> int:
            count, rest = 0, iter(records)
            while some := list(islice(rest, _RECORDS_AT_ONCE)):
                with _blaming_disk(path):
                    count += len(list(map(copy.write, some)))
            return count

        with _blaming_disk(path):
            copy = pysam.AlignmentFile(str(path), "wb", template=self._alignments, format_options=_QUICKEST)
        try:
            yield write
        finally:
            with _blaming_disk(path):
                copy.close()

    def _once_each(self, spans: Spans) -> Iterator[Record]:
        """A read may reach from one span into the next."""
        last = Span("", 0, 0)
        for span in spans:
            done = last.end if last.contig == span.contig else 0
            yield from (record for record in self.records(span) if record.reference_start >= done)
            last = span


def _paired(records: Iterable[Record], waiting: dict[str, Record]) -> Iterator[Record]:
    """Puts mates next to each other. Those that miss theirs are left in `waiting`, by name."""
    for record in records:
        if not record.flag & flags.PAIRED:
            yield record
        elif mate := waiting.pop(record.query_name, None):
            yield from (mate, record)
        else:
            waiting[record.query_name] = record


def _are_mates(one: Record, other: Record) -> bool:
    return bool((one.flag ^ other.flag) & flags.WHICH_MATE)


@contextmanager
def opened(file: ReadFile, fasta: Path | None) -> Iterator[IndexedFile]:
    """`fasta` decodes CRAM. htslib writes an index beside it if it has none."""
    import pysam

    index = index_beside(file)
    # With REF_PATH unset, htslib would look for a missing contig on the internet.
    os.environ.setdefault("REF_PATH", os.path.join(os.devnull, "%s"))
    assert index
    try:
        with quiet_htslib():
            alignments = pysam.AlignmentFile(
                str(file.path.absolute()),
                index_filename=str(index.absolute()),
                reference_filename=str(fasta.absolute()) if fasta and file.format is Format.CRAM else None,
            )
            try:
                yield IndexedFile(alignments)
            finally:
                with suppress(OSError):  # it repeats a fault in reading
                    alignments.close()
    except (OSError, ValueError) as error:
        causes = f"it may be cut short, or {index.name} may be that of an earlier file"
        causes += ", or it may need another reference" * (file.format is Format.CRAM)
        raise DataError(file.path, f"it cannot be read by its index ({error}); {causes}") from error


@contextmanager
def _blaming_disk(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = "has no room for the reads of the regions; choose another --tmp-dir"
        raise JuncturaError(f"{path.parent.parent} {cause}") from error
