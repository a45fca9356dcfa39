"""trim: streams reads through the trimmer. Each thread trims, formats and compresses whole batches."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import asdict, replace
from itertools import chain, islice
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from isal import igzip

from junctura.errors import DataError
from junctura.formats import limits
from junctura.formats.documents import Document, new_document, write_document
from junctura.formats.outputs import staged_outputs
from junctura.formats.reads.batch import ReadBatch
from junctura.formats.reads.sources import SampleReads
from junctura.runtime.progress import progress
from junctura.runtime.threads import ordered_map
from junctura.trimming.adapters import find_adapters
from junctura.trimming.settings import TrimSettings
from junctura.trimming.trimmer import COUNTS, as_fastq, fastq_sizes, trim_batch

_BATCHES_SURVEYED = 8  # for adapters; about 100,000 reads
_CAUSES = {
    "low_quality_bases": "their qualities are poor; lower -q",
    "adapter_bases": "they are mostly adapter, as the fragments are very short",
    "poly_g_bases": "they are mostly G, as where the sequencer saw no signal",
    "clipped_bases": "clipping leaves too little of them",
}


class _Job(NamedTuple):
    source: Path
    batch: ReadBatch
    settings: TrimSettings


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
    return all(len(group) == 2 for group in reads.groups)


def _batches(reads: SampleReads, settings: TrimSettings, found: list[Document]) -> Iterator[_Job]:
    """Each lane has its own adapters. Those that are found are added to `found`."""
    for group in reads.groups:
        batches, own = replace(reads, groups=[group]).batches(pair_alignments=True), settings
        if settings.find_adapters:
            start = list(islice(batches, _BATCHES_SURVEYED))
            adapter, mate_adapter = find_adapters(start)
            found.append({"adapter": adapter, "mate_adapter": mate_adapter})
            batches, own = chain(start, batches), replace(settings, adapter=adapter, mate_adapter=mate_adapter)
        yield from (_Job(group[0].path, batch, own) for batch in batches)


def _require_readable(source: Path, kept: ReadBatch) -> None:
    """FASTA and BAM may hold records that no tool would take as FASTQ."""
    if fastq_sizes(kept.spans).max(initial=0) >= limits.LARGEST_FASTQ_RECORD:
        limit = f"{limits.LARGEST_FASTQ_RECORD >> 20} MB, which is the limit for a FASTQ record"
        cause = f"a sequence of {kept.lengths().max():,} bases would be over {limit}; an assembly needs no trimming"
        raise DataError(source, cause)


def _trim_into(files: Sequence[BinaryIO], reads: SampleReads, settings: TrimSettings, compress: bool) -> Document:
    def work(job: _Job) -> tuple[list[Any], Counter[str]]:
        kept, counts = trim_batch(job.batch, job.settings)
        _require_readable(job.source, kept)
        texts = [as_fastq(kept.text, kept.spans[side :: len(files)]).data for side in range(len(files))]
        return [_gzip_member(text) if compress and text else text for text in texts], counts

    found: list[Document] = []
    totals = Counter(dict.fromkeys(COUNTS, 0))
    results = ordered_map(work, _batches(reads, settings, found), reads.resources.threads)
    for pieces, counts in progress(results, "trimming", unit="batches"):
        totals.update(counts)
        for file, piece in zip(files, pieces, strict=True):
            file.write(piece)
    totals["flagged_reads"] = sum(reads.flagged.values())
    return new_document(
        "trim",
        "trim",
        parameters=asdict(settings),
        inputs=[("reads", file.path) for file in reads.files],
        counts=totals,
        warnings=[*reads.warnings, *_warnings(totals, settings)],
        sample=reads.name,
        found_adapters=found,
    )


def _gzip_member(text: bytes | memoryview) -> bytes:
    """Members joined end to end are one gzip file. With no time stamp, the same reads give the same bytes."""
    return igzip.compress(text, compresslevel=1, mtime=0)


def _warnings(counts: Counter[str], settings: TrimSettings) -> list[str]:
    warnings = []
    if not counts["reads"]:
        warnings.append("there are no reads")
    if 2 * counts["kept_reads"] < counts["reads"]:
        kept = f"only {counts['kept_reads']:,} of {counts['reads']:,} reads were kept"
        warnings.append(f"{kept}: {_why_dropped(counts, settings)}")
    if counts["reads_without_qualities"]:
        count = counts["reads_without_qualities"]
        warnings.append(f"{count:,} reads have no qualities to trim by; they are written with 'I' for every base")
    return warnings


def _why_dropped(counts: Counter[str], settings: TrimSettings) -> str:
    """The step that cut the most, if that was enough to matter: a base from each read that ended up short."""
    step = max(_CAUSES, key=counts.__getitem__)
    if counts["bases"] < settings.minimum_length * counts["reads"] or counts[step] < counts["short_reads"]:
        return f"they were under {settings.minimum_length} bases from the start; lower -m"
    return _CAUSES[step]
