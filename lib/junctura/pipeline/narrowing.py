"""Cuts a reference and indexed reads down to what a run on a few regions needs.

    reference   ....[margin=region=margin]......[far place]....      an Excerpt: the rest reads as N
    reads            all that lie here,          and here, with their mates, and the unplaced pairs if they are few

The methods then run as they do on a whole genome, and what they call outside the regions is dropped.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from junctura.formats.alignments.header import is_sorted_by_position
from junctura.formats.reads.files import ReadFile
from junctura.formats.reads.indexed import IndexedFile, Span, Spans, index_beside, opened
from junctura.formats.reads.leads import FAR_MARGIN, leads_in, places_to_follow
from junctura.formats.reads.sources import SampleReads
from junctura.formats.reads.tally import NO_UNMAPPED_PAIRS, NO_UNMAPPED_READS
from junctura.formats.reference import Reference
from junctura.formats.reference.excerpt import Excerpt
from junctura.formats.reference.genome import Piece
from junctura.formats.reference.indexed import IndexedReference
from junctura.formats.scope import Scope
from junctura.formats.sniffing import Format
from junctura.runtime.cleanup import temporary_folder
from junctura.runtime.progress import announce
from junctura.runtime.resources import Resources

# These are judgements.
_MARGIN = 10_000  # bases on each side of a region: the longest tandem repeat or insertion that is judged whole
_LEAST_SIZE = 100_000  # bases with the margins, which grow to reach it; the depth and the library are measured in them
_MOST_SHARE = 0.5  # of the genome. For more, to read it all costs little more, and knows every repeat.

_NO_UNPLACED = (
    "its unmapped pairs outnumber the reads of the regions, and were left out; "
    "a new insertion that is longer than two fragments will have only its ends spelled, and no length"
)


@dataclass
class _FetchedReads(SampleReads):
    def warn(self, *warnings: str) -> None:
        """That a few regions have no unmapped reads says nothing of their file."""
        super().warn(*(one for one in warnings if NO_UNMAPPED_READS not in one and NO_UNMAPPED_PAIRS not in one))


@contextmanager
def narrowed(
    reference: Reference,
    samples: Sequence[SampleReads],
    scope: Scope | None,
    alleles: Iterable[Piece],
    resources: Resources,
) -> Iterator[tuple[Reference, list[SampleReads]]]:
    """Gives both whole unless every file can be read by its index. The ends of the `alleles` are taken in."""
    files = {file.path: file for reads in samples for file in reads.files}
    genome = sum(contig.length for contig in reference.contigs)
    window = scope and _with_margins(scope)
    if not (window and window.size <= _MOST_SHARE * genome and _can_fetch(samples, window, reference)):
        whole = reference.in_memory()
        yield whole, [replace(reads, reference=whole) for reads in samples]
        return
    announce("fetching the regions")
    with temporary_folder(resources.scratch_folder()) as folder:
        fasta = _for_cram(reference, folder) if any(one.format is Format.CRAM for one in files.values()) else None
        ends = (Piece(contig, at - FAR_MARGIN, at + FAR_MARGIN) for contig, *both in alleles for at in both)
        far, repeats, warnings = _survey(files.values(), fasta, window, reference)
        held, spans = _joined(window.including(ends), far, reference)
        copies = {path: folder / f"reads{number}.bam" for number, path in enumerate(files, 1)}
        for path, file in files.items():
            with opened(file, fasta) as indexed:
                warnings[path] += _copy(indexed, spans, copies[path])
        excerpt = Excerpt.of(reference, held.pieces, repeats)
        yield excerpt, [_fetched(reads, excerpt, copies, warnings) for reads in samples]


def _with_margins(scope: Scope) -> Scope:
    window = scope.widened(_MARGIN)
    return window.widened(max(_LEAST_SIZE - window.size, 0) // (2 * len(window.pieces)))


def _can_fetch(samples: Sequence[SampleReads], window: Scope, reference: Reference) -> bool:
    """Warns of a mapped file that stands in the way."""
    contigs = [reference.contigs[index] for index in sorted({piece.contig for piece in window.pieces})]
    for reads, file in ((one, file) for one in samples for file in one.files):
        if not (index := index_beside(file)):
            if is_sorted_by_position(file.sam_header) and file.format is not Format.SAM:
                reads.warn(f"{file.path} has no index beside it, so all of it was read; samtools index makes one")
            return False
        with opened(file, None) as indexed:
            if other := next((one for one in contigs if indexed.lengths.get(one.name) != one.length), None):
                cause = f"was not mapped to a contig {other.name} of {other.length:,} bases"
                reads.warn(f"{file.path} {cause}, so its index was of no use, and all of it was read")
                return False
        # Copying a folder also does this, so the index is still used.
        if int(index.stat().st_mtime) < int(file.path.stat().st_mtime):
            reads.warn(f"{index} is older than its file; if that has changed since, run samtools index and call again")
    return bool(samples)


def _for_cram(reference: Reference, folder: Path) -> Path:
    """A FASTA file that htslib can read, and will not index beside the user's."""
    if isinstance(reference, IndexedReference):
        return reference.path
    reference.write_fasta(folder / "reference.fa")
    return folder / "reference.fa"


def _spans_of(scope: Scope, reference: Reference) -> list[Span]:
    return [Span(reference.contigs[contig].name, start, end) for contig, start, end in scope.pieces]


def _survey(
    files: Iterable[ReadFile], fasta: Path | None, window: Scope, reference: Reference
) -> tuple[list[Span], list[Piece], dict[Path, list[str]]]:
    """The places elsewhere that the reads point to, the repeats that they show, and the warnings about each file."""
    spans, far, repeats, warnings = Spans(_spans_of(window, reference)), [], list[Span](), {}
    for file in files:
        with opened(file, fasta) as indexed:
            leads = leads_in(indexed, spans)
            far += places_to_follow(indexed, leads, window.size)
        repeats += leads.repeats()
        warnings[file.path] = [_about_bare(leads.bare)] if leads.bare else []
    return far, [Piece(reference.index_of[name], start, end) for name, start, end in Spans(repeats)], warnings


def _about_bare(spans: Sequence[Span]) -> str:
    (contig, start, end), more = spans[0], len(spans) - 1
    where = f"{contig}:{start + 1:,}-{end:,}" + f" and {more:,} more stretches" * bool(more)
    return f"no read lies in {where}; if a deletion is the cause, widen the regions to take in one of its ends"


def _joined(window: Scope, far: Sequence[Span], reference: Reference) -> tuple[Scope, Spans]:
    """What is held of the reference, and where reads are fetched. Short gaps are filled, to keep variants whole."""
    index_of = reference.index_of
    held = window.including(Piece(index_of[name], start, end) for name, start, end in far if name in index_of)
    filled = Spans(_spans_of(held, reference), _MARGIN)
    held = held.including(Piece(index_of[name], start, end) for name, start, end in filled)
    return held, Spans([*filled, *(span for span in far if span.contig not in index_of)])


def _copy(indexed: IndexedFile, spans: Spans, path: Path) -> list[str]:
    """The unplaced reads may double the work at most. Returns a warning if they are left out."""
    with indexed.writing(path) as write:
        unplaced = indexed.unplaced(most=write(indexed.pairs(spans)))
        write(unplaced or ())
    return [_NO_UNPLACED] if unplaced is None else []


def _fetched(
    reads: SampleReads, excerpt: Excerpt, copies: Mapping[Path, Path], warnings: Mapping[Path, list[str]]
) -> SampleReads:
    def copy_of(file: ReadFile) -> ReadFile:
        header = re.sub(r"^(@HD.*\n)?", "@HD\tVN:1.6\tGO:query\n", file.sam_header)
        return replace(file, format=Format.BAM, sam_header=header, stand_in=copies[file.path])

    said = [f"{file.path}: {warning}" for file in reads.files for warning in warnings[file.path]]
    lanes = [tuple(map(copy_of, lane)) for lane in reads.groups]
    return _FetchedReads(reads.name, lanes, excerpt, reads.resources, [*reads.warnings, *said])
