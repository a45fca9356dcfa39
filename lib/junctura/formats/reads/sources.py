"""Works out what the files of each sample hold and which are mates, then reads them in order."""

import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from junctura.errors import DataError, UsageError
from junctura.formats import limits
from junctura.formats.pipes import Pipe, open_pipes
from junctura.formats.reads import bam, fastx, htslib
from junctura.formats.reads.batch import BATCH_BYTES, ReadBatch
from junctura.formats.reads.lists import EXPECTED, listed_paths
from junctura.formats.reference import Reference
from junctura.formats.samples import Sample, check_names, name_from_tags, names_in_header
from junctura.formats.sniffing import Format, describe, sniff
from junctura.formats.streams import InputStream
from junctura.runtime.resources import Resources

_PEEK_BYTES = 1 << 16
_MATE_SUFFIX = re.compile(rb"/[12]$|^([SED]R.*\.[0-9]+)\.[12]$")  # as fastx_kernels has it


@dataclass
class ReadFile:
    """A file whose start has been looked at. A pipe cannot be opened twice, so its stream is kept."""

    path: Path
    format: Format
    first_name: bytes | None = None  # FASTQ and FASTA: less any comment and any /1 or /2
    sam_header: str = ""
    pipe: InputStream | None = None

    def open(self) -> InputStream:
        return self.pipe or InputStream(self.path)


@dataclass
class SampleReads:
    """One sample's reads. They can be read once if any file is a pipe, and otherwise any number of times."""

    name: str
    groups: list[tuple[ReadFile, ...]]  # single files, and pairs of files that are mates
    reference: Reference | None
    resources: Resources
    warnings: list[str] = field(default_factory=list)

    @property
    def files(self) -> list[ReadFile]:
        return [file for group in self.groups for file in group]

    def batches(self, batch_bytes: int = BATCH_BYTES, pair_alignments: bool = False) -> Iterator[ReadBatch]:
        """All reads. `pair_alignments` also brings together the mates of a sorted BAM, by way of scratch files."""
        for group in self.groups:
            with ExitStack() as stack:
                streams = [stack.enter_context(file.open()) for file in group]
                file = group[0]
                if len(group) == 2:
                    yield from fastx.mate_file_batches(streams[0], streams[1], batch_bytes, self.resources.threads)
                elif file.format in (Format.FASTQ, Format.FASTA):
                    yield from fastx.single_file_batches(streams[0], batch_bytes)
                elif file.format is not Format.EMPTY:
                    collate = pair_alignments and not re.match(r"@HD.*\t(SO:queryname|GO:query)", file.sam_header)
                    if collate or file.format is not Format.BAM:
                        streams[0] = stack.enter_context(
                            htslib.as_bam(streams[0], self.reference, self.resources, collate)
                        )
                    yield from bam.bam_batches(streams[0], batch_bytes)


def open_samples(samples: Sequence[Sample], reference: Reference | None, resources: Resources) -> list[SampleReads]:
    """Looks into every file, so that a missing or wrong one fails before any work. `reference` decodes CRAM."""
    opened = []
    for sample in samples:
        files = _probe_all(sample.files, resources, may_be_list=True)
        _require_distinct(files)
        tags = {tag for file in files for tag in names_in_header(file.sam_header)}
        reads = SampleReads(
            name_from_tags(tags) if sample.name is None else sample.name, _group_mates(files), reference, resources
        )
        if sample.name is None and len(tags) > 1:
            reads.warnings.append(f"reads of {len(tags)} samples ({', '.join(sorted(tags))}) are treated as one")
        reads.warnings += [f"{file.path} is empty" for file in files if file.format is Format.EMPTY]
        reads.warnings += _parted_mates(reads.groups)
        opened.append(reads)
    check_names([reads.name for reads in opened])
    return opened


def _probe_all(paths: Sequence[Path], resources: Resources, may_be_list: bool) -> list[ReadFile]:
    pipes = open_pipes(paths)
    return [file for path in paths for file in _probe(path, pipes.get(path), resources, may_be_list)]


def _probe(path: Path, pipe: Pipe | None, resources: Resources, may_be_list: bool) -> list[ReadFile]:
    with ExitStack() as stack:
        stream = stack.enter_context(InputStream(path, pipe))
        file = ReadFile(path, sniff(stream))
        match file.format:
            case Format.FASTQ | Format.FASTA:
                file.first_name = _first_name(stream, file.format)
            case Format.BAM:
                file.sam_header = bam.peek_header(stream)
            case Format.CRAM:
                file.sam_header = htslib.peek_cram_header(stream, resources)
            case Format.SAM:
                file.sam_header = _sam_header(stream)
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


def _first_name(stream: InputStream, format_: Format) -> bytes:
    title, _, rest = stream.peek(4096).lstrip().partition(b"\n")
    if re.match(rb"[ACGT]?[0-3.]{10,}\s", rest) and not re.match(rb"\.+\s", rest):
        raise DataError(stream.path, "the reads are in colour space, which is not supported", "record 1")
    if format_ is Format.FASTA and re.search(rb"[EFILPQ]", rest.partition(b">")[0].upper()):
        raise DataError(stream.path, "the sequence is not DNA; it may be protein", "record 1")
    return _MATE_SUFFIX.sub(rb"\1", re.split(rb"\s", title[1:])[0])


def _sam_header(stream: InputStream) -> str:
    """With many contigs, the read groups come after megabytes."""
    size = _PEEK_BYTES
    while not (end := re.search(rb"\n[^@]", start := stream.peek(size))) and len(start) == size < limits.LONGEST_LINE:
        size *= 2
    return start[: end.start() if end else size].decode(errors="replace")


def _require_distinct(files: Sequence[ReadFile]) -> None:
    """A file that was read twice would make every sequencing error look like real sequence."""
    seen = set()
    for file in files:
        if file.format is not Format.EMPTY and file.path.resolve() in seen:
            raise UsageError(f"{file.path} is given twice for one sample")
        seen.add(file.path.resolve())


def _parted_mates(groups: Sequence[tuple[ReadFile, ...]]) -> Iterator[str]:
    """As from `*_1.fq *_2.fq` with several lanes."""
    singles: dict[bytes, Path] = {}
    for file, *mate in groups:
        if file.first_name and not mate and (other := singles.setdefault(file.first_name, file.path)) != file.path:
            yield f"{other} and {file.path} look like mates, but are read singly; give one right after the other"


def _group_mates(files: list[ReadFile]) -> list[tuple[ReadFile, ...]]:
    groups: list[tuple[ReadFile, ...]] = []
    for file in files:
        if file.first_name and groups and len(groups[-1]) == 1 and groups[-1][0].first_name == file.first_name:
            groups[-1] += (file,)
        else:
            groups.append((file,))
    return groups
