"""The effects of a variant: on each gene that it touches, and on its neighbours."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from junctura.annotation.alterations import Alteration, Site, sites_of
from junctura.annotation.gene_index import GeneIndex, Sighting
from junctura.annotation.genes import Gene, Spans, Transcript
from junctura.annotation.proteins import Sequences
from junctura.annotation.transcript_effects import effect_on, may_be_restored, place_in
from junctura.formats.reference import Reference
from junctura.variants import Variant
from junctura.variants.effects import EFFECT_KINDS, PSEUDOGENE, WHOLE_GENE_KINDS, Effect, EffectKind

# Bases before a gene in which its promoter is likely to lie. A judgement: bacterial promoters and their switches lie
# within a few hundred bases of the start codon, and so does the core promoter of a eukaryote's transcript.
PROMOTER_REACH = 500

_GRAVITY: dict[EffectKind | None, int] = {
    None: 0,
    **{kind: len(EFFECT_KINDS) - n for n, kind in enumerate(EFFECT_KINDS)},
}


class _Hit(NamedTuple):
    kind: EffectKind | None
    is_sure: bool
    transcript: Transcript
    way: Alteration


def effects_of(variant: Variant, indexes: Mapping[str, GeneIndex], reference: Reference) -> tuple[Effect, ...]:
    """One for each gene, the gravest first."""
    found = []
    for site in sites_of(variant, reference):
        if index := indexes.get(site.contig):
            found += _effects_at(site, index, partial(_bases_of, reference, reference.index_of[site.contig]))
    gravest: dict[Gene, Effect] = {}
    for gene, effect in sorted(found, key=lambda pair: (pair[1].rank, pair[1].start, pair[1].gene)):
        gravest.setdefault(gene, effect)
    return tuple(gravest.values())


def _effects_at(site: Site, index: GeneIndex, sequence: Sequences) -> list[tuple[Gene, Effect]]:
    """Between genes, both neighbours count. Otherwise only one whose promoter is in reach does."""
    judged = {one: _on_gene(site, one, sequence) for one in index.overlapping(site.start, site.end)}
    touched = [(one.gene, effect) for one, effect in judged.items() if effect]
    beside = _neighbours(site, index, [one for one, effect in judged.items() if not effect])
    return touched + [
        (gene, effect)
        for gene, effect in beside
        if not touched or (effect.kind != "downstream" and effect.distance <= PROMOTER_REACH)
    ]


def _on_gene(site: Site, sighting: Sighting, sequence: Sequences) -> Effect | None:
    """That on the transcript which is worst hit. Among equals, the preferred one speaks, and then the longest."""
    gene, ways = sighting.gene, [way.shifted(-sighting.shift) for way in site.ways]
    hits = [_hit(transcript, ways, site.is_exact, sequence) for transcript in gene.transcripts]
    if not (kind := max((hit.kind for hit in hits), key=_GRAVITY.__getitem__)):
        return None
    alike = [hit for hit in hits if hit.kind == kind]
    worst = max(alike, key=lambda hit: (hit.is_sure, hit.transcript.is_preferred, hit.transcript.coding.total))
    if kind == "lost" and len(alike) < len(hits):
        kind = "start_lost"
    if gene.type == PSEUDOGENE and kind not in (*WHOLE_GENE_KINDS, "intron"):
        kind = "pseudogene"
    counts = (len(alike), len(hits)) if len(hits) > 1 else None
    effect = replace(_effect(kind, gene), is_sure=worst.is_sure, transcript=worst.transcript.name, transcripts=counts)
    if kind in WHOLE_GENE_KINDS:
        return effect
    is_insertion = worst.way.start == worst.way.end  # its place is its target site
    start, end = (ways[0].start, ways[-1].end) if is_insertion else (worst.way.start, worst.way.end)
    exons, introns, coding_bases = place_in(worst.transcript, start, end)
    return replace(effect, exons=exons, introns=introns, coding_bases=coding_bases)


def _hit(transcript: Transcript, ways: list[Alteration], is_exact: bool, sequence: Sequences) -> _Hit:
    """The mildest way to write an exact variant, and the gravest for an inexact one. See alterations.py."""
    hits = [_Hit(effect_on(transcript, way, sequence), True, transcript, way) for way in ways]
    if not is_exact:
        return _inexact_hit(hits, ways)
    if hits[0].kind and may_be_restored(transcript, ways[0], sequence):
        return hits[0]._replace(is_sure=False)
    if hits[0].kind == "lost" and transcript.exons.end <= ways[-1].start:
        return hits[0]  # it lies within the homology, so of two like copies one is gone
    return min(hits, key=lambda hit: _GRAVITY[hit.kind])


def _inexact_hit(hits: list[_Hit], ways: list[Alteration]) -> _Hit:
    """A breakpoint may also lie between the outermost ways, and so in a gene that both of them miss."""
    gravest = max(hits, key=lambda hit: _GRAVITY[hit.kind])
    exons, (first, last) = gravest.transcript.exons, (ways[0], ways[-1])
    if gravest.kind is None and first.start == first.end and first.start < exons.end and exons.start < last.end:
        return gravest._replace(kind="broken", is_sure=False)
    return gravest._replace(is_sure=hits[0].kind == hits[-1].kind)


def _neighbours(site: Site, index: GeneIndex, spared: list[Sighting]) -> Iterator[tuple[Gene, Effect]]:
    """The nearest gene on each side. `spared` are those that reach into the site, and yet stay whole."""
    before = [*index.last_before(site.start), *(one for one in spared if one.start < site.start)]
    after = [*index.first_after(site.end), *(one for one in spared if one.end > site.end)]
    if left := max(before, key=lambda one: one.end, default=None):
        yield left.gene, _beside(site, left.gene, site.start - left.end, is_upstream=left.gene.strand == "-")
    if right := min(after, key=lambda one: one.start, default=None):
        yield right.gene, _beside(site, right.gene, right.start - site.end, is_upstream=right.gene.strand == "+")


def _beside(site: Site, gene: Gene, gap: int, is_upstream: bool) -> Effect:
    kind: EffectKind = "upstream" if is_upstream else "downstream"
    if is_upstream and gap < PROMOTER_REACH and site.ways[0].action == "invert" and gene.type != PSEUDOGENE:
        return replace(_effect("promoter_inverted", gene), distance=max(gap, 0) + 1, is_sure=site.is_exact)
    return replace(_effect(kind, gene), distance=max(gap, 0) + 1)


def _effect(kind: EffectKind, gene: Gene) -> Effect:
    return Effect(
        kind=kind,
        gene=gene.name,
        gene_id=gene.identifier,
        gene_type=gene.type,
        product=gene.product,
        contig=gene.contig,
        start=gene.start,
        end=gene.end,
        strand=gene.strand,
    )


def _bases_of(reference: Reference, contig: int, spans: Spans) -> str:
    """Past the contig's end they go on from its start."""
    own = reference.contigs[contig]
    turns = (0,) if own.is_circular else (0, own.length)  # only the genes' file may say that it is a circle
    return "".join(reference.bases(contig, start - turn, end - turn) for start, end in spans for turn in turns)
