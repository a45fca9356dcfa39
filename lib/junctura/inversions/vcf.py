"""Placed inversions as VCF records."""

from typing import Any

from junctura.formats.documents import Document
from junctura.formats.reference import Reference
from junctura.formats.vcf import Tag, VcfRecord
from junctura.genotypes import vcf_sample

TAGS = (
    Tag("FILTER", "LowSupport", "No sample has enough support to carry it"),
    Tag("FILTER", "Repeat", "Repeated sequence could explain it"),
    Tag("FILTER", "Similar", "The sequences at its two breakpoints are alike, as in an inexact repeat"),
)


def records(document: Document, reference: Reference) -> list[VcfRecord]:
    return [_record(call, reference) for call in document["inversions"] if call["contig"] is not None]


def _record(call: dict[str, Any], reference: Reference) -> VcfRecord:
    before, homology = max(call["start"] - 1, 0), call["homology"]
    return VcfRecord(
        call["contig"],
        before,
        reference.bases(reference.index_of[call["contig"]], before, before + 1),
        "<INV>",
        quality=call["quality"],
        filters=call["filters"],
        info={
            "SVTYPE": "INV",
            "END": call["end"],
            "SVLEN": call["end"] - call["start"],
            "CIPOS": [0, homology],
            "CIEND": [-homology, 0],
            "HOMLEN": homology,
        },
        samples=[vcf_sample(genotype) for genotype in call["genotypes"]],
    )
