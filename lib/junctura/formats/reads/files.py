"""Looks at the start of each file of reads, so that a missing or wrong one fails before any work."""

import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from junctura.errors import DataError
from junctura.formats import limits
from junctura.formats.alignments.header import is_sorted_by_position
from junctura.formats.alignments.orientation import Orientation
from junctura.formats.alignments.read_groups import ReadGroup, read_groups_in
from junctura.formats.pipes import Pipe, open_pipes
from junctura.formats.reads import bam, fastx, htslib
from junctura.formats.reads.fastx import Read
from junctura.formats.reads.lists import EXPECTED, companion_in, listed_paths
from junctura.formats.reads.names import USUAL, Naming
from junctura.formats.reads.slices import Slice, can_be_sliced, open_slice
from junctura.formats.sniffing import Format, describe, sniff
from junctura.formats.streams import InputStream
from junctura.runtime.resources import Resources

_PEEK_BYTES = 1 << 16
_FIRST_READS = 50


@dataclass
class ReadFile:
    """A pipe cannot be opened twice, so its stream is kept."""

    path: Path
    format: Format
    first_reads: list[Read] = field(default_factory=list)  # of FASTQ and FASTA
    naming: Naming = USUAL
    sam_header: str = ""
    read_groups: frozenset[str] | None = None  # the IDs of those that are wanted; None for all reads
    pipe: InputStream | None = None
    companion: str = ""  # what it is, if it holds no reads
    # Of a lane's first file, once libraries.py has measured them. Mates with no orientation are read singly.
    orientation: Orientation | None = Orientation.INWARD
    fragment_length: int = 0  # that most are within
    odd_share: float = 0  # of the pairs, that lie in another orientation
    stand_in: Path | None = None  # a copy of the reads of some regions, which is read in its place
    slice: Slice | None = None  # the part that is read, if not all

    @property
    def source(self) -> Path:
        """What to open. Messages and results name `path`."""
        return self.stand_in or self.path

    @property
    def holds_reads(self) -> bool:
        return self.format is not Format.EMPTY and not self.companion

    @property
    def titles(self) -> list[bytes]:
        return [read.title for read in self.first_reads]

    @property
    def can_be_sliced(self) -> bool:
        """Mates are not adjacent in a sorted file, so whoever reads it as it is loses nothing by a cut."""
        return is_sorted_by_position(self.sam_header) and not self.pipe and can_be_sliced(self.source, self.format)

    def open(self, threads: int = 1) -> InputStream:
        if self.slice:
            return open_slice(self.source, self.format, self.slice, threads)
        return self.pipe or InputStream(self.source, threads=threads)

    @contextmanager
    def peeking(self) -> Iterator[InputStream]:
        """Its stream, to look into and not to consume."""
        with ExitStack() as stack:
            yield self.pipe or stack.enter_context(InputStream(self.source))


def probe_files(paths: Sequence[Path], resources: Resources) -> list[ReadFile]:
    """A list gives way to the files that it names."""
    files = _probe_all(paths, resources, may_be_list=True)
    if files and all(file.companion for file in files):
        raise DataError(files[0].path, f"{EXPECTED}, but this is {files[0].companion}")
    return files


def read_groups_of(path: Path, resources: Resources) -> list[ReadGroup]:
    with InputStream(path) as stream:
        return read_groups_in(_peek_sam_header(stream, resources))


def _peek_sam_header(stream: InputStream, resources: Resources) -> str:
    """Empty for a file of another format."""
    match sniff(stream):
        case Format.BAM:
            return bam.peek_header(stream)
        case Format.CRAM:
            return htslib.peek_cram_header(stream, resources)
        case Format.SAM:
            return _header_of_text(stream)
    return ""


def _probe_all(paths: Sequence[Path], resources: Resources, may_be_list: bool) -> list[ReadFile]:
    pipes = open_pipes(paths)
    return [file for path in paths for file in _probe(path, pipes.get(path), resources, may_be_list)]


def _probe(path: Path, pipe: Pipe | None, resources: Resources, may_be_list: bool) -> list[ReadFile]:
    with ExitStack() as stack:
        stream = stack.enter_context(InputStream(path, pipe))
        file = ReadFile(path, sniff(stream))
        match file.format:
            case Format.FASTQ | Format.FASTA:
                _require_dna(stream, file.format)
                file.first_reads = fastx.peek_reads(stream, _PEEK_BYTES, _FIRST_READS)
            case Format.BAM | Format.CRAM | Format.SAM:
                file.sam_header = _peek_sam_header(stream, resources)
            case Format.TEXT | Format.BINARY if companion := companion_in(stream):
                return [ReadFile(path, file.format, companion=companion)]
            case Format.TEXT if may_be_list:
                return _probe_all(listed_paths(stream), resources, may_be_list=False)
            case Format.EMPTY:
                # A compressed file may look empty because it is cut short.
                if any(chunk.strip() for chunk in stream.chunks()):
                    raise DataError(path, f"{EXPECTED}, but it starts with thousands of blank lines or spaces")
            case _:
                raise DataError(path, f"{EXPECTED}, but this is {describe(stream)}")
        if not stream.can_reopen:
            file.pipe = stream
            stack.pop_all()
    return [file]


def _require_dna(stream: InputStream, format_: Format) -> None:
    rest = stream.peek(4096).lstrip().partition(b"\n")[2]
    if re.match(rb"[ACGT]?[0-3.]{10,}\s", rest) and not re.match(rb"\.+\s", rest):
        raise DataError(stream.path, "the reads are in colour space, which is not supported", "record 1")
    if format_ is Format.FASTA and re.search(rb"[EFILPQ]", rest.partition(b">")[0].upper()):
        raise DataError(stream.path, "the sequence is not DNA; it may be protein", "record 1")


def _header_of_text(stream: InputStream) -> str:
    """With many contigs, the read groups come after megabytes."""
    size = _PEEK_BYTES
    while not (end := re.search(rb"\n[^@]", start := stream.peek(size))) and len(start) == size < limits.LONGEST_LINE:
        size *= 2
    return start[: end.start() if end else size].decode(errors="replace")
