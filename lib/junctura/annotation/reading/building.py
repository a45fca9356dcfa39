"""Makes genes of their drafts."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from junctura.annotation.gene_index import GeneIndex
from junctura.annotation.genes import Gene, Span, Spans, Transcript
from junctura.annotation.reading.drafts import ContigDraft, GeneDraft, Part, Parts, TranscriptDraft
from junctura.annotation.reading.labels import Label
from junctura.formats.fingerprint import Contig
from junctura.variants.effects import PSEUDOGENE

# Bases. Annotations leave a shorter gap where the ribosome slips, or to step over an error in the assembly. The
# shortest introns known have 15.
_SHORTEST_INTRON = 10
_NO_SPANS = Spans()


def index_of(draft: ContigDraft, contig: Contig) -> GeneIndex:
    is_circular = draft.is_circular or contig.is_circular
    genes = [gene for one in draft.genes for gene in _genes(one, contig, is_circular)]
    is_circular = is_circular or any(gene.start < contig.length < gene.end for gene in genes)
    return GeneIndex(genes, draft.elements, contig.length, is_circular)


def _genes(draft: GeneDraft, contig: Contig, is_circular: bool) -> Iterator[Gene]:
    """Several, if one name has transcripts in several places or on both strands."""
    drafts = _coding_if_any(draft.transcripts) or [TranscriptDraft(draft.label, draft.extent, Parts.of())]
    label = draft.label
    for one in sorted(drafts, key=lambda one: not one.label.is_preferred):
        label = label.or_else(one.label) if "" in label[:4] or one.label.gene_type == PSEUDOGENE else label
    transcripts = [transcript for one in drafts for transcript in _transcripts(one, contig.length, is_circular)]
    for group in _overlapping_groups(transcripts):
        yield Gene(
            name=label.gene or label.gene_id or label.transcript or label.product or "unnamed",
            identifier=label.gene_id,
            type=label.gene_type or ("protein_coding" if group[0].coding else ""),
            product=label.product,
            contig=contig.name,
            start=group[0].exons.start,
            end=max(transcript.exons.end for transcript in group),
            strand=group[0].strand,
            transcripts=tuple(group),
        )


def _coding_if_any(drafts: list[TranscriptDraft]) -> list[TranscriptDraft]:
    """Of a gene with a protein, only the transcripts that make one. Others would turn many an intron into an exon."""
    coding = [draft for draft in drafts if draft.coding]
    return [draft for draft in coding if not draft.label.is_decayed] or coding or drafts


def _transcripts(draft: TranscriptDraft, length: int, is_circular: bool) -> Iterator[Transcript]:
    """One, or one for each piece of a transcript that is spliced together from separate RNAs."""
    exons, coding = draft.exons.rows(), draft.coding.rows()
    if draft.label.is_trans_spliced or len({*draft.exons[2::4], *draft.coding[2::4]}) > 1:
        yield from (_transcript(draft.label, [part], [part] if coding else []) for part in coding or exons)
    elif exons or coding:
        cut = _cut_by_origin(exons + coding, length, is_circular)
        yield _transcript(draft.label, _unrolled(exons + coding, cut, length), _unrolled(coding, cut, length))


def _transcript(label: Label, exons: list[Part], coding: list[Part]) -> Transcript:
    is_reverse, coding = exons[0][2], sorted(set(coding))
    return Transcript(
        label.transcript,
        "-" if is_reverse else "+",
        Spans(_joined(sorted(exons))),
        Spans([part[:2] for part in coding]) if coding else _NO_SPANS,
        coding[-1 if is_reverse else 0][3] if coding else 0,
        label.genetic_code or 1,
        label.is_preferred,
    )


def _cut_by_origin(parts: list[Part], length: int, is_circular: bool) -> int:
    """The parts that start before this place lie past the origin. It is 0 if the transcript does not cross that."""
    first, last = min(parts)[0], max(parts)[1]
    if last - first <= length / 2 or not (is_circular or (first, last) == (0, length)):
        return 0
    spans = _joined(sorted(parts))
    gaps = [(after[0] - before[1], after[0]) for before, after in pairwise(spans)]
    widest, cut = max(gaps, default=(0, 0))
    return cut if widest > length / 2 or ((first, last) == (0, length) and is_circular) else 0


def _unrolled(parts: list[Part], cut: int, length: int) -> list[Part]:
    if not cut:
        return parts
    return [(part[0] + length, part[1] + length, *part[2:]) if part[0] < cut else part for part in parts]


def _joined(parts: Sequence[Part]) -> list[Span]:
    """The parts are sorted."""
    spans, (first, last, _, _) = [], parts[0]
    for start, end, _, _ in parts:
        if start >= last + _SHORTEST_INTRON:
            spans.append((first, last))
            first = start
        last = max(last, end)
    return [*spans, (first, last)]


def _overlapping_groups(transcripts: list[Transcript]) -> list[list[Transcript]]:
    groups: list[list[Transcript]] = []
    reach = 0
    for transcript in sorted(transcripts, key=lambda transcript: (transcript.strand, transcript.exons.start)):
        if not groups or transcript.strand != groups[-1][0].strand or transcript.exons.start > reach:
            groups.append([])
            reach = 0
        groups[-1].append(transcript)
        reach = max(reach, transcript.exons.end)
    return groups
