"""Evidence that is only an allele: one that a VCF lists, or one that the reads spell. See schemas/variants.json."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from junctura.formats.vcf import Tag
from junctura.variants.model import Allele, Evidence, Interval, JsonObject, Variant, VcfInfo

REFUTED, MIXED, UNSEEN_COPY = "Refuted", "Mixed", "UnseenCopy"
_EVEN_ODDS = 3.0  # as a QUAL
KNOWN_TAGS = (
    Tag("INFO", "KNOWN", "A given VCF has this allele, or nearly this one", "0", "Flag"),
    Tag("INFO", "KNOWN_ID", "Its IDs in that VCF", ".", "String"),
)
GENOTYPING_TAGS = (
    Tag("FILTER", REFUTED, "No sample carries it"),
    Tag("FILTER", "LowQual", "The reads leave it in doubt"),
    Tag(
        "FILTER", "Misfit", "The best genotype leaves reads unexplained or bases uncovered; the true allele may differ"
    ),
    Tag("FILTER", "NoReads", "No fragment tells whether it is there"),
    Tag("FILTER", "Unclosed", "Only its ends could be assembled, or one of them"),
    Tag("FILTER", "Unplaced", "No fragment ties it to this place"),
    Tag("FILTER", UNSEEN_COPY, "It lies in a repeat, and a run on regions may not have seen the other copies"),
    Tag("FILTER", MIXED, "In a haploid run, under half of the cells have it; --population calls such variants"),
    Tag("FILTER", "LowFraction", "It is surely rarer than --min-fraction in every sample"),
    Tag("FILTER", "Slippage", "It is rare, and changes the units of a tandem repeat, as PCR does"),
    Tag("INFO", "IRLEN", "The length of the inverted repeat at its ends; the two copies may differ a little"),
    Tag("INFO", "CILEN", "Interval around SVLEN that holds the length", "2"),
    Tag(
        "INFO", "LOWERBOUND", "Reads are left over or out of reach, so it may be longer than CILEN allows", "0", "Flag"
    ),
    Tag("INFO", "MOTIF", "The commonest unit of the tandem repeat that it lengthens or shortens", type="String"),
    Tag("INFO", "COPIES", "The length of that repeat in motifs: in the reference, and with this allele", "R", "Float"),
    Tag("INFO", "SVINSSEQ", "The bases that stand in the place of a deletion", ".", "String"),
    Tag("FORMAT", "DP", "Distinct fragments across the locus"),
    Tag("FORMAT", "PL", "Likelihood of each genotype, Phred-scaled", "G"),
    Tag("FORMAT", "AF", "Share of the sample's haplotypes that carry it, if no ploidy is assumed", "A", "Float"),
    Tag("FORMAT", "AF_CI", "The least and the greatest AF that the reads allow, with 95% confidence", "2", "Float"),
)


@dataclass(frozen=True, kw_only=True)
class KnownEvidence(Evidence):
    method = "known"
    ids: tuple[str, ...] = ()  # of the VCF's records

    @classmethod
    def from_json(cls, entry: JsonObject, samples: Sequence[str]) -> Self:
        return cls(call=_call_from_json(entry), ids=tuple(entry["ids"]))

    def to_json(self) -> JsonObject:
        return _call_to_json(self.call) | {"ids": list(self.ids)}

    def leading_info(self) -> VcfInfo:
        return _homology(self.call) | self.supporting_info()

    def supporting_info(self) -> dict[str, object]:
        return {"KNOWN": True, "KNOWN_ID": self.ids or None}


@dataclass(frozen=True, kw_only=True)
class SpelledEvidence(Evidence):
    """genotype-calls gave the allele. Any evidence after this is that of a candidate which was spelled otherwise."""

    method = "genotyping"
    respells = True

    @classmethod
    def from_json(cls, entry: JsonObject, samples: Sequence[str]) -> Self:
        return cls(call=_call_from_json(entry))

    def to_json(self) -> JsonObject:
        return _call_to_json(self.call)

    def leading_info(self) -> VcfInfo:
        return _homology(self.call)


def is_refuted(variant: Variant) -> bool:
    return REFUTED in variant.filters


def as_misfit(variant: Variant) -> Variant:
    """For a call that passed at its own locus, and that something beyond it speaks against."""
    return replace(variant, filters=("Misfit",), quality=min(variant.quality, _EVEN_ODDS))


def _homology(call: Variant) -> dict[str, object]:
    return {"HOMLEN": call.start_interval.last - call.start or None}


def _call_from_json(entry: JsonObject) -> Variant:
    ends = (entry["first_bases"], entry["last_bases"]) if "first_bases" in entry else None
    return Variant(
        contig=entry["contig"],
        start=entry["start"],
        end=entry["end"],
        start_interval=Interval(*entry["start_interval"]),
        end_interval=Interval(*entry["end_interval"]),
        is_exact=not ends,
        allele=Allele(entry["type"], entry["length"], entry.get("sequence"), ends),
        quality=0,
        genotypes={},
    )


def _call_to_json(call: Variant) -> JsonObject:
    allele = call.allele
    return {
        "type": allele.type,
        "contig": call.contig,
        "start": call.start,
        "end": call.end,
        "start_interval": list(call.start_interval),
        "end_interval": list(call.end_interval),
        "length": allele.length,
        **({} if allele.sequence is None else {"sequence": allele.sequence}),
        **({"first_bases": allele.ends[0], "last_bases": allele.ends[1]} if allele.ends else {}),
    }
