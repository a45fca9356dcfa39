"""The VCF records of a microinversions JSON file."""

from typing import Any

from junctura.formats.documents import Document
from junctura.formats.reference import Reference
from junctura.formats.vcf import Tag, VcfRecord
from junctura.genotypes import vcf_sample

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


def records(document: Document, reference: Reference) -> list[VcfRecord]:
    return [_record(locus, reference) for locus in document["loci"]]


def _record(locus: dict[str, Any], reference: Reference) -> VcfRecord:
    start, end = locus["start"], locus["end"]
    before = max(start - 1, 0)
    return VcfRecord(
        locus["contig"],
        before,
        reference.bases(reference.index_of[locus["contig"]], before, before + 1),
        "<INV>",
        locus["id"],
        locus["quality"],
        locus["filters"],
        {
            "SVTYPE": "INV",
            "END": end,
            "SVLEN": end - start,
            "CIPOS": [bound - start for bound in locus["start_range"]],
            "CIEND": [bound - end for bound in locus["end_range"]],
            "HOMLEN": locus["homology"],
            "IMPRECISE": not locus["precise"],
            "INVREADS": locus["inverted_reads"],
            "JUNCREADS": locus["junction_reads"],
            "FOLDREADS": locus["folded_reads"],
        },
        [vcf_sample(genotype) for genotype in locus["genotypes"]],
    )
