"""trim: streams reads through the trimmer. Each thread trims, formats and compresses whole batches."""

from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path
from typing import Any, BinaryIO

from isal import igzip

from junctura.errors import DataError
from junctura.formats.documents import Document, new_document, write_document
from junctura.formats.outputs import staged_outputs
from junctura.formats.reads.batch import ReadBatch
from junctura.formats.reads.sources import SampleReads
from junctura.formats.sniffing import Format
from junctura.runtime.progress import progress
from junctura.runtime.threads import ordered_map
from junctura.trimming.settings import TrimSettings
from junctura.trimming.trimmer import COUNTS, as_fastq, trim_batch


def trim_reads(reads: SampleReads, prefix: Path, settings: TrimSettings) -> Document:
    """Writes PREFIX.trim.json, and PREFIX.trimmed_{1,2}.fastq.gz for files of mates or else PREFIX.trimmed.fastq.gz."""
    with staged_outputs(prefix, [file.path for file in reads.files]) as outputs, ExitStack() as stack:
        files: list[BinaryIO] = [
            stack.enter_context(outputs.path(suffix).open("wb")) for suffix in trimmed_suffixes(reads)
        ]
        document = _trim_into(files, reads, settings, compress=True)
        for file in files:
            if not file.tell():
                file.write(_gzip_member(b""))
        write_document(outputs.path(".trim.json"), document)
    return document


def stream_trimmed_reads(reads: SampleReads, stream: BinaryIO, settings: TrimSettings) -> Document:
    """Writes plain FASTQ, with mates interleaved."""
    return _trim_into([stream], reads, settings, compress=False)


def trimmed_suffixes(reads: SampleReads) -> list[str]:
    return [".trimmed_1.fastq.gz", ".trimmed_2.fastq.gz"] if are_mate_files(reads) else [".trimmed.fastq.gz"]


def are_mate_files(reads: SampleReads) -> bool:
    if len(reads.files) == 2 and all(file.format is Format.EMPTY for file in reads.files):
        return True
    return all(len(group) == 2 for group in reads.groups)


def require_mate_files(reads: SampleReads, first: Path, second: Path) -> None:
    if not are_mate_files(reads):
        cause = "both must be FASTQ or FASTA, and start with reads of the same name"
        raise DataError(second, f"these are not the mates of {first}: {cause}", "record 1")


def _trim_into(files: Sequence[BinaryIO], reads: SampleReads, settings: TrimSettings, compress: bool) -> Document:
    def work(batch: ReadBatch) -> tuple[list[Any], Counter[str]]:
        kept, counts = trim_batch(batch, settings)
        texts = [as_fastq(kept.text, kept.spans[side :: len(files)]).data for side in range(len(files))]
        return [_gzip_member(text) if compress and text else text for text in texts], counts

    totals = Counter(dict.fromkeys(COUNTS, 0))
    results = ordered_map(work, reads.batches(pair_alignments=True), reads.resources.threads)
    for pieces, counts in progress(results, "trimming", unit="batches"):
        totals.update(counts)
        for file, piece in zip(files, pieces, strict=True):
            file.write(piece)
    return new_document(
        "trim",
        "trim",
        parameters=asdict(settings),
        inputs=[("reads", file.path) for file in reads.files],
        counts=totals,
        warnings=[*reads.warnings, *_warnings(totals)],
        sample=reads.name,
    )


def _gzip_member(text: bytes | memoryview) -> bytes:
    """Members joined end to end are one gzip file. With no time stamp, the same reads give the same bytes."""
    return igzip.compress(text, compresslevel=1, mtime=0)


def _warnings(counts: Counter[str]) -> list[str]:
    warnings = []
    if not counts["reads"]:
        warnings.append("there are no reads")
    if 2 * counts["kept_reads"] < counts["reads"]:
        warnings.append(f"only {counts['kept_reads']:,} of {counts['reads']:,} reads were kept; check -q and -m")
    if counts["reads_without_qualities"]:
        count = counts["reads_without_qualities"]
        warnings.append(f"{count:,} reads have no qualities to trim by; they are written with 'I' for every base")
    return warnings
