"""The evidence of anchor-match: reads that are split at an inversion, as in schemas/microinversions.json."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from junctura.formats.vcf import Tag
from junctura.variants.genotype_json import genotypes_from_json, genotypes_to_json
from junctura.variants.model import Allele, Evidence, Interval, JsonObject, Variant, VcfInfo

TAGS = (
    Tag("FILTER", "OneJunction", "Reads show one of the two junctions, and hardly or never the other"),
    Tag("FILTER", "FewReads", "Fewer reads show the inversion than --min-reads"),
    Tag(
        "FILTER", "Hairpin", "Reads fold back over the same bases rather than rejoin the flank, as in library hairpins"
    ),
    Tag("FILTER", "Palindrome", "The sequence is nearly its own reverse complement, so small variants explain it"),
    Tag("FILTER", "Short", "Shorter than --min-size"),
    Tag("FILTER", "Complex", "More a deletion, an insertion or an inverted copy than an inversion"),
    Tag("FILTER", "NoCarrier", "In every sample, too small a share of the reads shows the inversion"),
    Tag("INFO", "INVREADS", "Reads that show the inversion, in all samples"),
    Tag("INFO", "JUNCREADS", "Reads across the left and across the right junction, in all samples", "2"),
    Tag("INFO", "FOLDREADS", "Reads that cross a junction but fold back over the same bases, in all samples"),
)


@dataclass(frozen=True)
class SplitRead:
    """It spells `left`, the reverse complement of `inverted`, then `right`: intervals of the contig."""

    name: str
    sample: int  # an index into the evidence's samples
    left: Interval | None
    inverted: Interval
    right: Interval | None

    def moved(self, by: int) -> "SplitRead":
        left, right = (flank and flank.moved(by) for flank in (self.left, self.right))
        return replace(self, left=left, inverted=self.inverted.moved(by), right=right)


@dataclass(frozen=True, kw_only=True)
class SplitReadEvidence(Evidence):
    method = "microinversions"
    homology: int  # how far both ends can move inwards
    inverted_reads: int
    two_anchor_reads: int  # of those, the ones with both flanks
    junction_reads: tuple[int, int]  # across the left junction, and across the right
    folded_reads: int
    reads: tuple[SplitRead, ...]  # a few of the inverted ones

    def moved(self, by: int) -> Self:
        return replace(self, call=self.call.moved(by), reads=tuple(read.moved(by) for read in self.reads))

    @classmethod
    def from_json(cls, entry: JsonObject, samples: Sequence[str]) -> Self:
        return cls(
            call=Variant(
                id=entry["id"],
                contig=entry["contig"],
                start=entry["start"],
                end=entry["end"],
                start_interval=Interval.including(*entry["start_range"]),
                end_interval=Interval.including(*entry["end_range"]),
                is_exact=entry["precise"],
                allele=Allele("INV", entry["end"] - entry["start"]),
                quality=entry["quality"],
                filters=tuple(entry["filters"]),
                genotypes=genotypes_from_json(entry["genotypes"], samples),
            ),
            homology=entry["homology"],
            inverted_reads=entry["inverted_reads"],
            two_anchor_reads=entry["two_anchor_reads"],
            junction_reads=tuple(entry["junction_reads"]),
            folded_reads=entry["folded_reads"],
            reads=tuple(map(_read_from_json, entry["reads"])),
        )

    def to_json(self) -> JsonObject:
        call = self.call
        return {
            "id": call.id,
            "contig": call.contig,
            "start": call.start,
            "end": call.end,
            "homology": self.homology,
            "start_range": [call.start_interval.low, call.start_interval.last],
            "end_range": [call.end_interval.low, call.end_interval.last],
            "precise": call.is_exact,
            "filters": list(call.filters),
            "quality": call.quality,
            "inverted_reads": self.inverted_reads,
            "two_anchor_reads": self.two_anchor_reads,
            "junction_reads": list(self.junction_reads),
            "folded_reads": self.folded_reads,
            "genotypes": genotypes_to_json(call.genotypes),
            "reads": list(map(_read_to_json, self.reads)),
        }

    def leading_info(self) -> VcfInfo:
        return {
            "HOMLEN": self.homology,
            "IMPRECISE": not self.call.is_exact,  # named here only for its place in the line
            "INVREADS": self.inverted_reads,
            "JUNCREADS": self.junction_reads,
            "FOLDREADS": self.folded_reads,
        }


def _read_from_json(entry: JsonObject) -> SplitRead:
    left, right = (Interval(*entry[flank]) if flank in entry else None for flank in ("left", "right"))
    return SplitRead(entry["name"], entry["sample"], left, Interval(*entry["inverted"]), right)


def _read_to_json(read: SplitRead) -> JsonObject:
    parts = {"left": read.left, "inverted": read.inverted, "right": read.right}
    return {"name": read.name, "sample": read.sample, **{name: list(part) for name, part in parts.items() if part}}
