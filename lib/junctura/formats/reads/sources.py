"""Works out what the files of each sample hold and which are mates, then reads them in order."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from junctura.errors import DataError
from junctura.formats.reads import bam, fastx, htslib
from junctura.formats.reads.batch import BATCH_BYTES, ReadBatch
from junctura.formats.reference import Reference
from junctura.formats.samples import Sample, check_names, name_from_tags, names_in_header
from junctura.formats.sniffing import Format, describe, sniff
from junctura.formats.streams import InputStream
from junctura.runtime.resources import Resources

_EXPECTED = "expected reads as FASTQ, FASTA, BAM or CRAM, or a list of such files"
_PEEK_BYTES = 1 << 16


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
                    yield from fastx.mate_file_batches(streams[0], streams[1], batch_bytes)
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
        files = [file for path in sample.files for file in _probe(path, resources, may_be_list=True)]
        tags = {tag for file in files for tag in names_in_header(file.sam_header)}
        reads = SampleReads(
            name_from_tags(tags) if sample.name is None else sample.name, _group_mates(files), reference, resources
        )
        if sample.name is None and len(tags) > 1:
            reads.warnings.append(f"reads of {len(tags)} samples ({', '.join(sorted(tags))}) are treated as one")
        reads.warnings += [f"{file.path} is empty" for file in files if file.format is Format.EMPTY]
        opened.append(reads)
    check_names([reads.name for reads in opened])
    return opened


def _probe(path: Path, resources: Resources, may_be_list: bool) -> list[ReadFile]:
    with ExitStack() as stack:
        stream = stack.enter_context(InputStream(path))
        file = ReadFile(path, sniff(stream))
        match file.format:
            case Format.FASTQ | Format.FASTA:
                file.first_name = _first_name(stream, file.format)
            case Format.BAM:
                file.sam_header = bam.peek_header(stream)
            case Format.CRAM:
                file.sam_header = htslib.peek_cram_header(stream, resources)
            case Format.SAM:
                file.sam_header = stream.peek(16 * _PEEK_BYTES).decode(errors="replace")
            case Format.TEXT if may_be_list:
                return [file for listed in _listed_paths(stream) for file in _probe(listed, resources, False)]
            case Format.EMPTY:
                stream.text()  # a compressed file may look empty because it is cut short
            case _:
                raise DataError(path, f"{_EXPECTED}, but this is {describe(stream)}")
        if not stream.can_reopen:
            file.pipe = stream
            stack.pop_all()
    return [file]


def _first_name(stream: InputStream, format_: Format) -> bytes:
    title, _, rest = stream.peek(4096).lstrip().partition(b"\n")
    if format_ is Format.FASTA and re.search(rb"[EFILPQ]", rest.partition(b">")[0].upper()):
        raise DataError(stream.path, "the sequence is not DNA; it may be protein", "record 1")
    return re.sub(rb"/[12]$", b"", re.split(rb"\s", title[1:])[0])


def _listed_paths(stream: InputStream) -> list[Path]:
    """One path per line, relative to the list. The first must exist for the text to count as a list at all."""
    folder = stream.path.parent if stream.can_reopen else Path()

    def paths_in(text: str) -> list[Path]:
        return [folder / line for line in map(str.strip, text.split("\n")) if line and not line.startswith("#")]

    first = paths_in(stream.peek(_PEEK_BYTES).decode(errors="surrogateescape"))[:1]
    if not first or not os.path.exists(first[0]):
        hint = f" (there is no file {str(first[0])[:200]!r})" if first else ""
        raise DataError(stream.path, f"{_EXPECTED}, but this is some other text{hint}")
    return paths_in(stream.text())


def _group_mates(files: list[ReadFile]) -> list[tuple[ReadFile, ...]]:
    groups: list[tuple[ReadFile, ...]] = []
    for file in files:
        if file.first_name and groups and len(groups[-1]) == 1 and groups[-1][0].first_name == file.first_name:
            groups[-1] += (file,)
        else:
            groups.append((file,))
    return groups
