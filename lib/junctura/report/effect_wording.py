"""An effect on a gene in plain words, for the report and the table."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from junctura.report.numbers import counted
from junctura.variants import Variant
from junctura.variants.effects import EFFECT_KINDS, WHOLE_GENE_KINDS, Effect, EffectKind, Extent

_KINDS: dict[EffectKind, str] = {
    "lost": "deleted",
    "start_lost": "start lost",
    "interrupted": "interrupted",
    "broken": "broken",
    "frameshift": "frameshift",
    "stop_gained": "early stop codon",
    "splice_site": "splice site changed",
    "end_lost": "end lost",
    "coding": "coding, frame unknown",
    "in_frame": "in frame",
    "duplicated": "duplicated",
    "promoter_inverted": "promoter may be turned round",
    "inverted": "inverted",
    "partly_duplicated": "partly duplicated",
    "noncoding": "in an RNA gene",
    "utr5": "in the 5' UTR",
    "utr3": "in the 3' UTR",
    "pseudogene": "in a pseudogene",
    "intron": "in an intron",
    "upstream": "upstream",
    "downstream": "downstream",
}


def changes_a_gene(call: Variant) -> bool:
    """Its protein or RNA, its number of copies, or its direction."""
    return bool(call.effects) and call.effects[0].rank[0] <= EFFECT_KINDS.index("noncoding")


def headline(effects: Sequence[Effect]) -> str:
    """The gravest effect, in a few words."""
    if not effects:
        return ""
    first, alike = effects[0], len(worst_hit(effects))
    is_of_many = first.kind in WHOLE_GENE_KINDS and alike > 1
    return f"{counted(alike, 'gene')} {_briefly(first)}" if is_of_many else _briefly(first)


def worst_hit(effects: Sequence[Effect]) -> list[str]:
    """The genes that share the gravest effect."""
    return [effect.gene for effect in effects if effect.rank == effects[0].rank and effect.kind == effects[0].kind]


def effect_in_words(effect: Effect) -> str:
    """Such as "frameshift, exon 3 of 7, coding bases 412-415 of 1,020, in 2 of 5 transcripts"."""
    is_at_promoter = effect.kind == "promoter_inverted" and effect.distance
    intron = _extent("intron", effect.introns)
    phrases = [
        f"in {intron}" if effect.kind == "intron" and intron and effect.is_sure else _briefly(effect),
        f"{effect.distance:,} bp upstream" if is_at_promoter else "",
        _extent("exon", effect.exons) or ("" if effect.kind == "intron" else intron),
        _extent("coding base", effect.coding_bases),
        _transcripts(*effect.transcripts) if effect.transcripts else "",
    ]
    return ", ".join(filter(None, phrases))


def effects_in_words(effects: Sequence[Effect]) -> Iterator[str]:
    """Genes with the very same effect are named together."""
    for words, alike in groupby(effects, effect_in_words):
        yield f"{', '.join(effect.gene for effect in alike)}: {words}"


def _briefly(effect: Effect) -> str:
    words = _KINDS[effect.kind]
    if effect.kind in ("upstream", "downstream"):
        return f"{effect.distance:,} bp {words}"
    if effect.kind == "noncoding" and not effect.gene_type:
        words = "in the gene"
    return words if effect.is_sure or effect.kind == "promoter_inverted" else f"perhaps {words}"


def _transcripts(hit: int, total: int) -> str:
    return f"in {hit} of {total} transcripts" if hit < total else "in every transcript"


def _extent(noun: str, extent: Extent | None) -> str:
    if not extent:
        return ""
    numbers = f" {extent.first:,}" if extent.first == extent.last else f"s {extent.first:,}-{extent.last:,}"
    return f"{noun}{numbers} of {extent.total:,}"
