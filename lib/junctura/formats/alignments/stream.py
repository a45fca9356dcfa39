"""A BAM, CRAM or SAM file as a header and a stream of raw BAM records."""

import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Protocol, TypeVar

import numpy as np

from junctura.arrays import Bytes
from junctura.errors import DataError
from junctura.formats.alignments import bgzf
from junctura.formats.alignments.header import HeaderReader, is_sorted_by_position
from junctura.formats.alignments.records import likely_start
from junctura.formats.quiet_htslib import quiet_htslib
from junctura.formats.reads.htslib import as_bam
from junctura.formats.reference import Reference
from junctura.formats.sniffing import Format, describe, sniff
from junctura.formats.streams import InputStream
from junctura.runtime.resources import Resources
from junctura.runtime.threads import ordered_map

_LAST_STRETCH = 1 << 20  # bases at the end of a contig, where one of its last records is looked for first


class Scanned(Protocol):
    @property
    def used(self) -> int:
        """The bytes of the whole records that were scanned."""


Result = TypeVar("Result", bound=Scanned)
_Chunk = Callable[[], bytes]  # inflating is left to the thread that needs the bytes


class AlignmentStream:
    """A record may straddle two chunks."""

    def __init__(self, path: Path, chunks: Iterator[_Chunk], can_seek: bool, threads: int) -> None:
        self.path = path
        self.can_seek = can_seek  # if not, another process may be writing the stream, and it must be read to its end
        self._chunks, self._threads = chunks, threads
        self._buffer, self._used = b"", 0
        header = HeaderReader(path, self._read)
        self.header, self.contigs = header.text, header.take_contigs()

    @property
    def is_sorted(self) -> bool:
        return is_sorted_by_position(self.header)

    def again(self) -> "AlignmentStream":
        """A second stream from the start of a file that `can_seek`."""
        return AlignmentStream(self.path, _blocks_of(self.path), self.can_seek, self._threads)

    def pending(self, at_least: int = 0) -> Bytes:
        """What has been read and not scanned: `at_least` bytes, unless the file ends first."""
        while len(self._buffer) - self._used < at_least and (chunk := next(self._chunks, None)):
            self._buffer, self._used = self._buffer[self._used :] + chunk(), 0
        return np.frombuffer(self._buffer, np.uint8)[self._used :]

    def scanned(self, scan: Callable[[Bytes], Result]) -> Generator[Result, None, None]:
        """Gives `scan` all further records, a run at a time, and yields its results in order.

        A chunk is scanned by the thread that inflates it, from a guess at where its first record starts. The guess is
        right if the records before end just there. If not, the result is dropped, so `scan` must change nothing.
        """

        def scan_ahead(chunk: _Chunk) -> tuple[bytes, int, Result]:
            data = np.frombuffer(content := chunk(), np.uint8)
            start = likely_start(data, len(self.contigs))
            return content, start, scan(data[start:])

        def catch_up(more: bytes) -> Iterator[Result]:
            self._buffer, self._used = self._buffer[self._used :] + more, 0
            if self._buffer:
                result = scan(self.pending())
                self._used = result.used
                yield result

        chunks = chain([self.pending().tobytes], self._chunks)
        self._buffer, self._used = b"", 0
        for content, start, ahead in ordered_map(scan_ahead, chunks, self._threads):
            yield from catch_up(content[:start])
            if self._used < len(self._buffer):
                yield from catch_up(content[start:])
            else:
                self._buffer, self._used = content, start + ahead.used
                yield ahead

    def skip_to(self, contig: int) -> bool:
        """Moves to a record shortly before this contig's first, if an index tells where. Then call `scanned` anew."""
        offset = _offset_before(self.path, contig) if self.can_seek else None
        if offset is not None:
            self._chunks = _blocks_of(self.path, offset)
            self._buffer, self._used = b"", 0
        return offset is not None

    def close(self) -> None:
        """Lets go of the file."""
        self._chunks = iter(())

    def _read(self, count: int) -> bytes:
        taken = self.pending(count)[:count].tobytes()
        self._used += len(taken)
        return taken


class CramReference:
    """A reference, and the copy of it that htslib needs, written once however many files are CRAM."""

    def __init__(self, reference: Reference, folder: Path) -> None:
        self.reference, self._fasta, self._lock = reference, folder / "reference.fa", threading.Lock()

    def fasta(self) -> Path:
        import pysam

        with self._lock:
            if not self._fasta.exists():
                self.reference.write_fasta(self._fasta)
                pysam.FastaFile(str(self._fasta)).close()  # writes the index, which decoders would race to write
        return self._fasta


@contextmanager
def open_alignments(path: Path, cram: CramReference | None, resources: Resources) -> Iterator[AlignmentStream]:
    """A BAM file on disk is inflated on `resources.threads` threads. htslib decodes CRAM and SAM."""
    with ExitStack() as stack:
        stream = stack.enter_context(InputStream(path))
        format_ = sniff(stream)
        if format_ not in (Format.BAM, Format.CRAM, Format.SAM):
            raise DataError(path, f"expected alignments in BAM, CRAM or SAM, but this is {describe(stream)}")
        if format_ is not Format.BAM:
            reference, fasta = (cram.reference, cram.fasta()) if cram and format_ is Format.CRAM else (None, None)
            stream = stack.enter_context(as_bam(stream, reference, resources, fasta=fasta))
        can_seek = format_ is Format.BAM and stream.can_reopen and bgzf.is_bgzf(path)
        chunks = _blocks_of(path) if can_seek else (partial(bytes, chunk) for chunk in stream.chunks())
        alignments = AlignmentStream(path, chunks, can_seek, resources.threads)
        del chunks
        stack.callback(alignments.close)
        yield alignments


def _blocks_of(path: Path, virtual_offset: int = 0) -> Iterator[_Chunk]:
    return (run.inflated for run in bgzf.runs_of_blocks(path, virtual_offset))


def _offset_before(path: Path, contig: int) -> int | None:
    """The virtual offset of a record shortly before a contig's first. None without an index as new as the file."""
    import pysam

    names = path, path.resolve()  # a workflow engine links to the file, and not to its index
    indexes = [
        index for name in names for index in (Path(f"{name}.bai"), Path(f"{name}.csi"), name.with_suffix(".bai"))
    ]
    fresh = [index for index in indexes if index.is_file() and index.stat().st_mtime >= path.stat().st_mtime]
    if not fresh:
        return None
    try:
        with quiet_htslib(), pysam.AlignmentFile(str(path), index_filename=str(fresh[0])) as bam:
            for earlier in reversed(range(contig)):
                for start in (max(bam.get_reference_length(bam.get_reference_name(earlier)) - _LAST_STRETCH, 0), 0):
                    if next(bam.fetch(tid=earlier, start=start), None):
                        return int(bam.tell())
    except (OSError, ValueError):
        pass  # the index only saves time
    return None
