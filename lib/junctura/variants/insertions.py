"""The evidence of fill: an assembled insertion, as in schemas/insertions.json."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from junctura.formats.vcf import Tag
from junctura.variants.genotype_json import genotypes_from_json, genotypes_to_json
from junctura.variants.model import Allele, Evidence, Genotype, Interval, JsonObject, Variant, VcfInfo

TAGS = (
    Tag("ALT", "INS", "Insertion whose two ends were assembled, but not its middle"),
    Tag("ALT", "DEL", "Deletion"),
    Tag("FILTER", "Ambiguous", "Clearly different sequences fit about as well; the others are in the JSON and FASTA"),
    Tag("FILTER", "Depth", "The depth of the inserted sequence does not fit its length, as in a collapsed repeat"),
    Tag("FILTER", "LowSupport", "No sample has enough support to carry it"),
    Tag("FILTER", "OneJunction", "One junction has no reads, or reads that come from another place"),
    Tag(
        "FILTER",
        "Paralog",
        "It may be another copy of its flanks: the two alleles together are deeper than one locus, "
        "or no k-mer tells the reference allele from it",
    ),
    Tag("FILTER", "Repeat", "Assembled through too much repeated sequence to be sure"),
    Tag("FILTER", "Replacement", "More reference sequence is lost than is gained; only in files of earlier versions"),
    Tag("FILTER", "Unclosed", "Only its ends could be assembled, or one of them"),
    Tag("FILTER", "Unplaced", "Its flanks are repeated, and no read ties it to this copy"),
    Tag("INFO", "CILEN", "Interval around SVLEN that holds the length", "2"),
    Tag("INFO", "SVINSSEQ", "The bases that stand in the place of a deletion", ".", "String"),
    Tag("INFO", "COVERAGE", "Count of the inserted k-mers, over all samples", type="Float"),
    Tag("INFO", "CLASS", "novel, tandem_duplication, dispersed_copy or mobile_element", type="String"),
    Tag("INFO", "SOURCE", "Copied from: contig, first base, last base, strand", "4", "String"),
    Tag("INFO", "ELEMENT", "The mobile element that it matches best", type="String"),
    Tag("INFO", "MEINFO", "Mobile element: name, its first and last base that are present, strand", "4", "String"),
    Tag("INFO", "MELEN", "Length of the whole mobile element; the copy is truncated if MEINFO spans less"),
    Tag("INFO", "CONFIRMED", "Bases at the start and the end of the insertion that reads of this place confirm", "2"),
    Tag("INFO", "MIDDLE", "What gave the bases between those: reads, graph, reference or elements", type="String"),
    Tag("INFO", "TSD", "Target-site duplication: the reference bases that stand on both sides of it", type="String"),
    Tag("INFO", "LEFT_SVINSSEQ", "The first inserted bases", ".", "String"),
    Tag("INFO", "RIGHT_SVINSSEQ", "The last inserted bases", ".", "String"),
)


class Source(NamedTuple):
    """The stretch of the reference that was copied."""

    contig: str
    start: int
    end: int
    strand: str


class Family(NamedTuple):
    """The element of a library, or else the reference's copy, of which [start, end) was inserted."""

    name: str
    start: int
    end: int
    length: int
    strand: str


class Middle(NamedTuple):
    """The inserted bases that may be another copy's: all but so many at each end."""

    source: str  # reads, graph, reference or elements
    confirmed_first: int
    confirmed_last: int


class Alternative(NamedTuple):
    """Other bases that fit about as well, in place of [start, end)."""

    start: int
    end: int
    bases: str


@dataclass(frozen=True)
class Origin:
    kind: str  # novel, tandem_duplication, dispersed_copy or mobile_element
    target_site_duplication: str = ""
    source: Source | None = None
    element: str | None = None


@dataclass(frozen=True, kw_only=True)
class AssemblyEvidence(Evidence):
    method = "insertions"
    assembled_from: str  # graph or reads
    coverage: float  # the count of the inserted k-mers, over all samples
    junction_reads: int  # that tie it to this place
    reference_profile: tuple[int, ...]  # mean k-mer counts in equal steps along each allele, with its flanks
    variant_profile: tuple[int, ...]
    origin: Origin | None = None  # None if only the two ends are known
    family: Family | None = None
    middle: Middle | None = None
    alternatives: tuple[Alternative, ...] = ()

    @property
    def homology(self) -> int:
        """How far the insertion can slide to the right."""
        return self.call.start_interval.last - self.call.start

    def moved(self, by: int) -> Self:
        """An alternative that would start before the origin is left out."""
        others = (Alternative(start + by, end + by, bases) for start, end, bases in self.alternatives)
        return replace(self, call=self.call.moved(by), alternatives=tuple(one for one in others if one.start >= 0))

    @classmethod
    def from_json(cls, entry: JsonObject, samples: Sequence[str]) -> Self:
        if "first_bases" in entry and "last_bases" in entry:
            allele, origin = Allele("INS", None, ends=(entry["first_bases"], entry["last_bases"])), None
        else:
            allele = spelled_allele(entry["length"], entry["sequence"], tuple(entry.get("lengths", ())) or None)
            source = entry["source"] and Source(**entry["source"])
            origin = Origin(entry["class"], entry["target_site_duplication"], source, entry["element"])
        return cls(
            call=insertion_call(
                entry["contig"],
                entry["start"],
                entry["end"],
                allele,
                homology=entry["homology"],
                quality=entry["quality"],
                filters=entry["filters"],
                genotypes=genotypes_from_json(entry["genotypes"], samples),
            ),
            assembled_from=entry["method"],
            coverage=entry["coverage"],
            junction_reads=entry["junction_reads"],
            reference_profile=tuple(entry["profiles"]["reference"]),
            variant_profile=tuple(entry["profiles"]["variant"]),
            origin=origin,
            family=Family(**entry["family"]) if "family" in entry else None,
            middle=Middle(**entry["middle"]) if "middle" in entry else None,
            alternatives=tuple(Alternative(**other) for other in entry.get("alternatives", ())),
        )

    def to_json(self) -> JsonObject:
        call = self.call
        entry: JsonObject = {
            "contig": call.contig,
            "start": call.start,
            "end": call.end,
            "method": self.assembled_from,
            "quality": call.quality,
            "filters": list(call.filters),
            "coverage": self.coverage,
            "junction_reads": self.junction_reads,
            "genotypes": genotypes_to_json(call.genotypes),
            "profiles": {"reference": list(self.reference_profile), "variant": list(self.variant_profile)},
        }
        if ends := call.allele.ends:
            entry |= {"homology": self.homology, "first_bases": ends[0], "last_bases": ends[1]}
        if origin := self.origin:
            entry |= {
                "length": len(call.allele.sequence or "") - (call.end - call.start),
                "sequence": call.allele.sequence,
                "alternatives": [other._asdict() for other in self.alternatives],
                "class": origin.kind,
                "homology": self.homology,
                "target_site_duplication": origin.target_site_duplication,
                "source": origin.source and origin.source._asdict(),
                "element": origin.element,
            }
        extras = {
            "lengths": call.allele.lengths and list(call.allele.lengths),
            "family": self.family and self.family._asdict(),
            "middle": self.middle and self.middle._asdict(),
        }
        return entry | {name: value for name, value in extras.items() if value}

    def leading_info(self) -> VcfInfo:
        info: dict[str, object] = {"HOMLEN": self.homology or None, "COVERAGE": float(self.coverage)}
        if middle := self.middle:
            info |= {"CONFIRMED": [middle.confirmed_first, middle.confirmed_last], "MIDDLE": middle.source}
        if not (origin := self.origin):
            duplicated = self.call.allele.ends[0][: self.homology] if self.call.allele.ends else ""
            return {**info, "TSD": duplicated or None, **self._family_info()}
        source = origin.source
        return {
            **info,
            "CLASS": origin.kind,
            "TSD": origin.target_site_duplication or None,
            "SOURCE": source and [source.contig, source.start + 1, source.end, source.strand],
            "ELEMENT": origin.element,
            **self._family_info(),
        }

    def inherited_info(self) -> VcfInfo:
        info = self.leading_info()
        names = "CLASS", "ELEMENT", *(("MEINFO", "MELEN", "TSD", "CONFIRMED", "MIDDLE") if self.family else ())
        return {name: info[name] for name in names if name in info}

    def _family_info(self) -> VcfInfo:
        if not (family := self.family):
            return {}
        return {"MEINFO": [family.name, family.start + 1, family.end, family.strand], "MELEN": family.length}


def spelled_allele(growth: int, bases: str, lengths: tuple[int, int] | None = None) -> Allele:
    """A replacement that loses more than it gains is a deletion, with its new bases."""
    return Allele("INS" if growth > 0 else "DEL", abs(growth), bases, lengths=lengths)


def insertion_call(
    contig: str,
    start: int,
    end: int,
    allele: Allele,
    *,
    homology: int,
    quality: float,
    filters: Sequence[str],
    genotypes: Mapping[str, Genotype],
) -> Variant:
    """Left-aligned, so both breakpoints can slide `homology` bases to the right."""
    return Variant(
        contig=contig,
        start=start,
        end=end,
        start_interval=Interval.including(start, start + homology),
        end_interval=Interval.including(end, end + homology),
        is_exact=allele.sequence is not None and not allele.lengths,
        allele=allele,
        quality=quality,
        filters=tuple(filters),
        genotypes=genotypes,
    )
