"""The evidence of cluster-clones: clones that are split at each junction, as in schemas/large.json."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

from junctura.formats.vcf import Tag
from junctura.variants.genotype_json import genotypes_from_json, genotypes_to_json
from junctura.variants.model import Allele, AlleleType, Evidence, Interval, JsonObject, Place, Variant, VcfInfo

TAGS = (
    Tag("ALT", "DEL", "Deletion"),
    Tag("ALT", "DUP:TANDEM", "Tandem duplication"),
    Tag("ALT", "DUP:DISPERSED", "Duplication whose copy lies at TARGETPOS"),
    Tag("ALT", "DUP:INV", "Duplication whose inverted copy lies at TARGETPOS"),
    Tag("FILTER", "LowQual", "Clones that share pools by chance could give these split clones"),
    Tag("FILTER", "NoCarrier", "Too few of any sample's clones are split for it to carry the variant"),
    Tag("FILTER", "NoReads", "One junction with no read across it"),
    Tag("FILTER", "Gap", "Too much of the variant lies in assembly gaps"),
    Tag("FILTER", "SegDup", "All breakpoints lie in duplicons, and --filter-segdups was given"),
    Tag("INFO", "SPLITCLONES", "Split clones at each junction", "."),
    Tag("INFO", "PE", "Discordant read pairs across the junctions"),
    Tag("INFO", "SR", "Split reads across the junctions"),
    Tag("INFO", "DUPLICONS", "All breakpoints lie in duplicons", "0", "Flag"),
    Tag("INFO", "TARGETCHROM", "Contig of the copy", type="String"),
    Tag("INFO", "TARGETPOS", "The base before the copy"),
    Tag("INFO", "CITARGET", "Interval around TARGETPOS that holds the breakpoint", "2"),
    Tag("INFO", "MATEID", "The other breakend of the junction", ".", "String"),
    Tag("INFO", "EVENT", "The call that the breakend belongs to", type="String"),
    Tag("INFO", "EVENTTYPE", "TRA for a translocation; BND for a junction that is not explained", "A", "String"),
)


@dataclass(frozen=True)
class Breakend(Place):
    side: Literal["left", "right"]  # on which the joined sequence lies


class SplitClone(NamedTuple):
    sample: int  # an index into the evidence's samples
    pool: str
    first: Interval  # its piece at each of the junction's breakends
    second: Interval


@dataclass(frozen=True)
class CloneJunction:
    """Two places of the reference that are side by side in the sample."""

    breakends: tuple[Breakend, Breakend]
    is_exact: bool
    split_clones: int
    read_pairs: int
    split_reads: int
    clones: tuple[SplitClone, ...]  # an even choice of the split clones


@dataclass(frozen=True, kw_only=True)
class CloneEvidence(Evidence):
    method = "large"
    in_duplicons: bool
    junctions: tuple[CloneJunction, ...]

    @classmethod
    def from_json(cls, entry: JsonObject, samples: Sequence[str]) -> Self:
        target = _place_from_json(entry["target"]) if "target" in entry else None
        return cls(
            call=Variant(
                id=entry["id"],
                contig=entry["contig"],
                start=entry["start"],
                end=entry["end"],
                start_interval=Interval(*entry["start_interval"]),
                end_interval=Interval(*entry["end_interval"]),
                is_exact=entry["exact"],
                allele=large_allele(entry["type"], entry["start"], entry["end"], target),
                quality=entry["quality"],
                filters=tuple(entry["filters"]),
                genotypes=genotypes_from_json(entry["genotypes"], samples),
            ),
            in_duplicons=entry["in_duplicons"],
            junctions=tuple(map(_junction_from_json, entry["junctions"])),
        )

    def to_json(self) -> JsonObject:
        call = self.call
        return {
            "id": call.id,
            "type": call.allele.type,
            "contig": call.contig,
            "start": call.start,
            "end": call.end,
            "start_interval": list(call.start_interval),
            "end_interval": list(call.end_interval),
            **({"target": _place_to_json(call.allele.target)} if call.allele.target else {}),
            "exact": call.is_exact,
            "quality": call.quality,
            "filters": list(call.filters),
            "in_duplicons": self.in_duplicons,
            "genotypes": genotypes_to_json(call.genotypes),
            "junctions": list(map(_junction_to_json, self.junctions)),
        }

    def leading_info(self) -> VcfInfo:
        return {
            "SPLITCLONES": [junction.split_clones for junction in self.junctions],
            "PE": sum(junction.read_pairs for junction in self.junctions),
            "SR": sum(junction.split_reads for junction in self.junctions),
            "DUPLICONS": self.in_duplicons,
        }


def large_allele(kind: AlleleType, start: int, end: int, target: Place | None) -> Allele:
    return Allele(kind, None if kind in ("TRA", "BND") else end - start, target=target)


def _place_from_json(entry: JsonObject) -> Place:
    return Place(entry["contig"], entry["position"], Interval(*entry["interval"]))


def _place_to_json(place: Place) -> JsonObject:
    return {"contig": place.contig, "position": place.position, "interval": list(place.interval)}


def _junction_from_json(entry: JsonObject) -> CloneJunction:
    first, second = (
        Breakend(end["contig"], end["position"], Interval(*end["interval"]), end["side"]) for end in entry["breakends"]
    )
    clones = (SplitClone(sample, pool, Interval(*at[:2]), Interval(*at[2:])) for sample, pool, *at in entry["clones"])
    return CloneJunction(
        (first, second), entry["exact"], entry["split_clones"], entry["read_pairs"], entry["split_reads"], tuple(clones)
    )


def _junction_to_json(junction: CloneJunction) -> JsonObject:
    return {
        "breakends": [_place_to_json(end) | {"side": end.side} for end in junction.breakends],
        "exact": junction.is_exact,
        "split_clones": junction.split_clones,
        "read_pairs": junction.read_pairs,
        "split_reads": junction.split_reads,
        "clones": [[clone.sample, clone.pool, *clone.first, *clone.second] for clone in junction.clones],
    }
