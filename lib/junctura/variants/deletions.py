"""The evidence for a deletion or a long duplication: the depth inside and beside it. See schemas/deletions.json."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from junctura.formats.vcf import Tag
from junctura.variants.genotype_json import genotypes_from_json, genotypes_to_json
from junctura.variants.model import Allele, Evidence, Genotype, Interval, JsonObject, Variant, VcfInfo

TAGS = (
    Tag("FILTER", "LowSupport", "No sample has enough support to carry it"),
    Tag(
        "INFO",
        "DEPTH_RATIO",
        "Depth inside over that of the flanks, in the sample where they differ most",
        type="Float",
    ),
    Tag("INFO", "ELEMENT", "The mobile element that it matches best", type="String"),
)


class SampleDepth(NamedTuple):
    """Mean counts of the k-mers that the reference holds once."""

    inside: float
    flanks: float


@dataclass(frozen=True, kw_only=True)
class DepthEvidence(Evidence):
    method = "deletions"
    has_junction: bool  # a branch of the graph shows it; if not, it joins two copies of a repeat where the depth drops
    depths: tuple[SampleDepth, ...]  # for each sample
    element: str | None  # that is lost

    @property
    def homology(self) -> int:
        return self.call.start_interval.last - self.call.start

    @property
    def depth_ratio(self) -> float | None:
        ratios = [round(depth.inside / depth.flanks, 2) for depth in self.depths if depth.flanks]
        return (min if self.call.allele.type == "DEL" else max)(ratios, default=None)

    @classmethod
    def from_json(cls, entry: JsonObject, samples: Sequence[str]) -> Self:
        call = deletion_call(
            entry["contig"],
            entry["start"],
            entry["end"],
            entry["sequence"],
            homology=entry["homology"],
            quality=entry["quality"],
            filters=entry["filters"],
            genotypes=genotypes_from_json(entry["genotypes"], samples),
        )
        depths = tuple(SampleDepth(*pair) for pair in entry["depths"])
        return cls(call=call, has_junction=entry["has_junction"], depths=depths, element=entry["element"])

    def to_json(self) -> JsonObject:
        call = self.call
        return {
            "contig": call.contig,
            "start": call.start,
            "end": call.end,
            "sequence": call.allele.sequence,
            "homology": self.homology,
            "has_junction": self.has_junction,
            "element": self.element,
            "depths": list(map(list, self.depths)),
            "filters": list(call.filters),
            "quality": call.quality,
            "genotypes": genotypes_to_json(call.genotypes),
        }

    def leading_info(self) -> VcfInfo:
        return {"HOMLEN": self.homology or None, **self.inherited_info()}

    def inherited_info(self) -> VcfInfo:
        return {"DEPTH_RATIO": self.depth_ratio, "ELEMENT": self.element}


def deletion_call(
    contig: str,
    start: int,
    end: int,
    sequence: str | None,
    *,
    homology: int,
    quality: float,
    filters: Sequence[str],
    genotypes: Mapping[str, Genotype],
) -> Variant:
    """`sequence` replaces [start, end), or is None if that is duplicated. It can slide right by `homology`."""
    length = max(end - start - len(sequence or ""), 0)
    return Variant(
        contig=contig,
        start=start,
        end=end,
        start_interval=Interval.including(start, start + homology),
        end_interval=Interval.including(end, end + homology),
        is_exact=True,
        allele=Allele("DUP:TANDEM" if sequence is None else "DEL", length, sequence),
        quality=quality,
        filters=tuple(filters),
        genotypes=genotypes,
    )
