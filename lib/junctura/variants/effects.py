"""What annotate-calls adds to a variant: its effect on each gene, and the name of a mobile element."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal, NamedTuple, Self, get_args

from junctura.formats.vcf import Tag

# The gravest comes first. docs/genes.md says what each means.
EffectKind = Literal[
    "lost",
    "start_lost",
    "interrupted",
    "broken",
    "frameshift",
    "stop_gained",
    "splice_site",
    "end_lost",
    "coding",
    "in_frame",
    "duplicated",
    "promoter_inverted",
    "inverted",
    "partly_duplicated",
    "noncoding",
    "utr5",
    "utr3",
    "pseudogene",
    "intron",
    "upstream",
    "downstream",
]
EFFECT_KINDS: tuple[EffectKind, ...] = get_args(EffectKind)
WHOLE_GENE_KINDS = ("lost", "inverted", "duplicated")  # these name no exon and no coding base
PSEUDOGENE = "pseudogene"  # the type of every gene that the annotation calls one, of whatever sort

TAGS = (
    Tag("INFO", "GENE", "The genes that it touches or lies between, the worst hit first", ".", "String"),
    Tag("INFO", "GENE_ID", "For each GENE, its locus tag or other identifier", ".", "String"),
    Tag("INFO", "PRODUCT", "For each GENE, its product", ".", "String"),
    Tag("INFO", "EFFECT", f"For each GENE, the effect on it: {', '.join(EFFECT_KINDS)}", ".", "String"),
    Tag("INFO", "DISTANCE", "For each GENE, how far off it is: 1 if it is the next base, 0 if it is touched", "."),
    Tag(
        "INFO",
        "EFFECT_UNSURE",
        "An effect may be milder: a breakpoint is inexact, or like bases replace those lost",
        "0",
        "Flag",
    ),
    Tag("INFO", "ELEMENT_STRAND", "The strand of the reference on which ELEMENT lies", type="String"),
)


class Extent(NamedTuple):
    """Such as exons 3 to 5 of 12. They count from 1, in the direction in which the gene is read."""

    first: int
    last: int
    total: int


@dataclass(frozen=True, kw_only=True)
class Effect:
    """Of one variant on one gene."""

    kind: EffectKind
    gene: str  # its name, or else its identifier
    gene_id: str
    gene_type: str  # protein_coding, pseudogene, tRNA and so on; empty if the annotation does not say
    product: str
    contig: str
    start: int
    end: int  # past the contig's end, for a gene that runs across the origin
    strand: str
    distance: int = 0  # of a gene that is not touched; 1 if no base lies between
    is_sure: bool = True  # False if a breakpoint is inexact, or like bases replace those that are lost
    # These are of the transcript that is worst hit.
    transcript: str = ""
    transcripts: tuple[int, int] | None = None  # those with this effect, and all; None for a gene that has one
    exons: Extent | None = None
    introns: Extent | None = None
    coding_bases: Extent | None = None

    @property
    def rank(self) -> tuple[int, bool, int]:
        """The gravest effect has the lowest. The loss of a pseudogene weighs no more than any hit in it."""
        least = EFFECT_KINDS.index("pseudogene") if self.gene_type == PSEUDOGENE else 0
        return max(EFFECT_KINDS.index(self.kind), least), not self.is_sure, self.distance

    @classmethod
    def from_json(cls, entry: dict[str, Any]) -> Self:
        fields = dict(entry)
        fields.update((name, Extent(*entry[name])) for name in ("exons", "introns", "coding_bases") if name in entry)
        if "transcripts" in entry:
            fields["transcripts"] = tuple(entry["transcripts"])
        return cls(**fields)

    def to_json(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}


@dataclass(frozen=True)
class MobileElement:
    """The one that an insertion adds, or that a deletion takes away."""

    name: str
    strand: str | None  # of the reference; None if unknown

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


def effects_info(effects: Sequence[Effect]) -> dict[str, object]:
    if not effects:
        return {}
    return {
        "GENE": [effect.gene for effect in effects],
        "EFFECT": [effect.kind for effect in effects],
        "DISTANCE": [effect.distance for effect in effects],
        "GENE_ID": [effect.gene_id or None for effect in effects],
        "PRODUCT": [effect.product or None for effect in effects],
        "EFFECT_UNSURE": not all(effect.is_sure for effect in effects),
    }
