"""A variant, whoever found it.

Positions are 0-based, and every interval is half-open. A breakpoint's position is the number of bases before it.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Literal, NamedTuple, Self

from junctura.variants.effects import Effect, MobileElement

SHORTEST_STRUCTURAL = 50  # bases gained or lost; the field's convention

# TRA is a translocation, and BND a junction that is not explained.
AlleleType = Literal["INS", "INV", "DEL", "DUP:TANDEM", "DUP:DISPERSED", "DUP:INV", "TRA", "BND"]
JsonObject = dict[str, Any]
VcfInfo = Mapping[str, object]  # True is a flag; None and False are left out


class Interval(NamedTuple):
    """[low, high). That of a breakpoint known to the base holds one position."""

    low: int
    high: int

    @classmethod
    def including(cls, first: int, last: int) -> Self:
        return cls(first, last + 1)

    @property
    def last(self) -> int:
        return self.high - 1

    def moved(self, by: int) -> "Interval":
        """It may be cut at the start of a circular contig."""
        return Interval(max(self.low + by, 0), max(self.high + by, 0))

    def meets(self, other: "Interval", slack: int = 0) -> bool:
        """Some position of one is within `slack` of some position of the other."""
        return self.low - slack < other.high and other.low - slack < self.high


@dataclass(frozen=True)
class Place:
    """A breakpoint that may be on any contig."""

    contig: str
    position: int
    interval: Interval


@dataclass(frozen=True)
class TandemRepeat:
    """The repeat that an allele lengthens or shortens. Its units may differ, so the copies are lengths in motifs."""

    motif: str
    reference_copies: float
    copies: float


@dataclass(frozen=True)
class Allele:
    """What the sample has where the reference has [start, end)."""

    type: AlleleType
    length: int | None  # bases gained or lost, or else end - start; None if unknown, and for TRA and BND
    sequence: str | None = None  # replaces [start, end); None unless the allele is spelled out
    ends: tuple[str, str] | None = None  # the first and the last bases of an insertion whose middle is unknown
    target: Place | None = None  # where a copy or a moved stretch lies, or the place on another contig
    lengths: tuple[int, int] | None = None  # the least and the greatest, if the reads do not fix the length
    may_be_longer: bool = False  # the length is only a lower bound, and the true one may lie beyond `lengths`
    repeat: TandemRepeat | None = None
    inverted_repeat: int | None = None  # the length of each copy at an inversion's ends, which may differ a little


@dataclass(frozen=True)
class Genotype:
    call: str  # as VCF's GT
    quality: int
    support: tuple[int, int]  # for the reference allele, then for the variant
    # Only genotype-calls gives these.
    depth: int | None = None  # distinct fragments across the locus
    likelihoods: tuple[int, ...] = ()  # as VCF's PL
    fraction: float | None = None  # of the sample's haplotypes that carry it
    fraction_interval: tuple[float, float] | None = None  # holds it 95 times in 100; only if no ploidy is assumed

    @classmethod
    def missing(cls, ploidy: int) -> Self:
        """Also where the sample has no copy at all."""
        return cls("/".join("." * ploidy) or ".", 0, (0, 0))

    @property
    def ploidy(self) -> int:
        return self.call.count("/") + 1

    @property
    def carries_variant(self) -> bool:
        return "1" in self.call

    @property
    def is_judged(self) -> bool:
        """By genotype-calls."""
        return self.depth is not None


@dataclass(frozen=True, kw_only=True)
class Variant:
    id: str = ""  # not every method names its calls
    contig: str  # empty, and all positions 0, for an inversion with no one place in a reference
    start: int
    end: int
    start_interval: Interval  # where the breakpoint may lie, by homology or for want of reads
    end_interval: Interval
    is_exact: bool  # the breakpoints are known up to homology, and so is any inserted sequence
    allele: Allele
    quality: float
    filters: tuple[str, ...] = ()
    genotypes: Mapping[str, Genotype] = field(hash=False)  # by sample, in the file's order
    evidence: tuple["Evidence", ...] = field(default=(), hash=False)  # the first gave the place and the allele
    # Only annotate-calls gives these.
    effects: tuple[Effect, ...] = field(default=(), hash=False)  # one for each gene, the gravest first
    element: MobileElement | None = None

    @property
    def passes(self) -> bool:
        return not self.filters

    @property
    def is_structural(self) -> bool:
        """All are but short insertions, deletions and duplications. An inversion of any length is."""
        return self.allele.type == "INV" or self.allele.length is None or self.allele.length >= SHORTEST_STRUCTURAL

    @property
    def is_placed(self) -> bool:
        return bool(self.contig)

    @property
    def carriers(self) -> list[str]:
        return [sample for sample, genotype in self.genotypes.items() if genotype.carries_variant]

    @property
    def methods(self) -> list[str]:
        return list(dict.fromkeys(evidence.method for evidence in self.evidence))

    def moved(self, by: int) -> "Variant":
        """Along a circular contig; see circles.py. Its evidence stays where it is."""
        starts, ends = self.start_interval.moved(by), self.end_interval.moved(by)
        return replace(self, start=self.start + by, end=self.end + by, start_interval=starts, end_interval=ends)


@dataclass(frozen=True, kw_only=True)
class Evidence(ABC):
    """What one method saw. Its subclass adds the reads, k-mers or clones.

    `call` is the variant as this method alone called it. It stays as it is when a merged variant takes its place,
    filters or genotypes from elsewhere.
    """

    method: ClassVar[str]  # a key of METHODS
    respells: ClassVar[bool] = False  # when it leads, the next evidence is of the same variant with other bases
    call: Variant  # with no evidence of its own

    @property
    def samples(self) -> list[str]:
        return list(self.call.genotypes)

    def as_variant(self) -> Variant:
        return replace(self.call, evidence=(self,))

    def moved(self, by: int) -> Self:
        """With all positions that go with the call."""
        return replace(self, call=self.call.moved(by))

    @classmethod
    @abstractmethod
    def from_json(cls, entry: JsonObject, samples: Sequence[str]) -> Self:
        """`entry` has passed its schema, and has a genotype for each sample."""

    @abstractmethod
    def to_json(self) -> JsonObject: ...

    @abstractmethod
    def leading_info(self) -> VcfInfo:
        """What it adds to the VCF record of a variant whose first evidence it is."""

    def supporting_info(self) -> VcfInfo:
        """What it adds otherwise. A finder adds nothing, as its figures are those of other breakpoints."""
        return {}

    def inherited_info(self) -> VcfInfo:
        """What stays true of its variant when the reads spell the allele a little differently."""
        return {}
