"""The evidence of find-inversions: four paths of the graph, as in schemas/inversions.json."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

from junctura.formats.vcf import Tag
from junctura.variants.genotype_json import genotypes_from_json, genotypes_to_json
from junctura.variants.model import Allele, Evidence, Genotype, Interval, JsonObject, Variant, VcfInfo

TAGS = (
    Tag("FILTER", "LowSupport", "No sample has enough support to carry it"),
    Tag("FILTER", "Repeat", "Repeated sequence could explain it"),
    Tag("FILTER", "Similar", "The sequences at its two breakpoints are alike, as in an inexact repeat"),
)


class Region(NamedTuple):
    contig: str
    start: int
    end: int


@dataclass(frozen=True, kw_only=True)
class GraphEvidence(Evidence):
    method = "inversions"
    kind: str  # inversion, translocation or undetermined
    places: int  # where in the reference it fits
    homology: int  # how far both ends can move inwards
    inside: str | None  # the bases between the junctions, if they were assembled
    paths: tuple[str, ...]  # across the first allele's two junctions, then across the other's
    words: tuple[str, ...]  # the four records of the FASTA file
    similarity: float  # of the sequences at the two breakpoints, in percent
    path_support: tuple[tuple[int, ...], ...]  # for each sample, the count of each path where it is thinnest

    @classmethod
    def from_json(cls, entry: JsonObject, samples: Sequence[str]) -> Self:
        return cls(
            call=inversion_call(
                Region(entry["contig"], entry["start"] or 0, entry["end"] or 0) if entry["contig"] else None,
                entry["kind"],
                length=entry["length"],
                homology=entry["homology"],
                quality=entry["quality"],
                filters=entry["filters"],
                genotypes=genotypes_from_json(entry["genotypes"], samples),
            ),
            kind=entry["kind"],
            places=entry["places"],
            homology=entry["homology"],
            inside=entry["sequence"],
            paths=tuple(entry["paths"]),
            words=tuple(entry["words"]),
            similarity=entry["similarity"],
            path_support=tuple(map(tuple, entry["path_support"])),
        )

    def to_json(self) -> JsonObject:
        call = self.call
        return {
            "kind": self.kind,
            "filters": list(call.filters),
            "quality": call.quality,
            "contig": call.contig if call.is_placed else None,
            "start": call.start if call.is_placed else None,
            "end": call.end if call.is_placed else None,
            "places": self.places,
            "homology": self.homology,
            "length": call.allele.length,
            "sequence": self.inside,
            "paths": list(self.paths),
            "words": list(self.words),
            "similarity": self.similarity,
            "path_support": list(map(list, self.path_support)),
            "genotypes": genotypes_to_json(call.genotypes),
        }

    def leading_info(self) -> VcfInfo:
        return {"HOMLEN": self.homology}


def inversion_call(
    region: Region | None,
    kind: str,
    *,
    length: int | None,
    homology: int,
    quality: float,
    filters: Sequence[str],
    genotypes: Mapping[str, Genotype],
) -> Variant:
    """`region` is the widest way to write it, so both breakpoints can move `homology` bases inwards."""
    (contig, start, end), room = (region, homology) if region else (Region("", 0, 0), 0)
    return Variant(
        contig=contig,
        start=start,
        end=end,
        start_interval=Interval.including(start, start + room),
        end_interval=Interval.including(end - room, end),
        is_exact=region is not None,
        allele=Allele("TRA" if kind == "translocation" else "INV", length),
        quality=quality,
        filters=tuple(filters),
        genotypes=genotypes,
    )
