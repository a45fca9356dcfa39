"""The methods whose results can be merged, and each one's calls in a common form."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from junctura.clones import vcf as large_vcf
from junctura.formats.documents import Document, kind_of
from junctura.formats.reference import Reference
from junctura.formats.vcf import Tag, VcfRecord
from junctura.insertions import vcf as insertions_vcf
from junctura.inversions import vcf as inversions_vcf
from junctura.microinversions import vcf as microinversions_vcf


@dataclass(frozen=True)
class Method:
    member: str  # of its JSON file, that lists the calls
    tags: Sequence[Tag]
    records: Callable[[Document, Reference], list[VcfRecord]]


# In the order in which their breakpoints and genotypes are preferred.
METHODS = {
    "microinversions": Method("loci", microinversions_vcf.TAGS, microinversions_vcf.records),
    "inversions": Method("inversions", inversions_vcf.TAGS, inversions_vcf.records),
    "insertions": Method("insertions", insertions_vcf.TAGS, insertions_vcf.records),
    "large": Method("calls", large_vcf.TAGS, large_vcf.records),
}


@dataclass(frozen=True)
class Call:
    kind: str  # a key of METHODS
    samples: list[str]
    entry: dict[str, Any]  # as the method wrote it
    type: str
    contig: str
    starts: tuple[int, int]  # the least and greatest position of each breakpoint
    ends: tuple[int, int]
    is_exact: bool

    @property
    def passes(self) -> bool:
        return not self.entry["filters"]

    @property
    def length(self) -> int | None:
        if self.type in ("TRA", "BND"):
            return None
        return self.entry.get("length") if self.type == "INS" else self.entry["end"] - self.entry["start"]

    def merit(self) -> tuple[bool, bool, int, float]:
        return self.passes, self.is_exact, -list(METHODS).index(self.kind), self.entry["quality"]


def calls_in(document: Document) -> Iterator[Call]:
    """Inversions that were not placed are left out."""
    kind = kind_of(document)
    for entry in document[METHODS[kind].member]:
        if entry["contig"] is not None:
            yield Call(kind, document["samples"], entry, *_shape(kind, entry))


def _shape(kind: str, entry: dict[str, Any]) -> tuple[str, str, tuple[int, int], tuple[int, int], bool]:
    contig, start, end, homology = entry["contig"], entry["start"], entry["end"], entry.get("homology", 0)
    match kind:
        case "microinversions":
            return "INV", contig, tuple(entry["start_range"]), tuple(entry["end_range"]), entry["precise"]
        case "inversions":
            return "INV", contig, (start, start + homology), (end - homology, end), True
        case "insertions":
            return "INS", contig, (start, start + homology), (end, end + homology), "sequence" in entry
        case _:
            return entry["type"], contig, tuple(entry["start_interval"]), tuple(entry["end_interval"]), entry["exact"]
