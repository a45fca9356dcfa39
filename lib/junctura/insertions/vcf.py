"""Insertions as VCF records."""

from typing import Any

from junctura.formats.alleles import Edit, vcf_alleles
from junctura.formats.documents import Document
from junctura.formats.reference import Reference
from junctura.formats.vcf import Tag, VcfRecord
from junctura.genotypes import vcf_sample

TAGS = (
    Tag("ALT", "INS", "Insertion whose two ends were assembled, but not its middle"),
    Tag("FILTER", "Ambiguous", "Clearly different sequences fit about as well; the others are in the JSON and FASTA"),
    Tag("FILTER", "Depth", "The depth of the inserted sequence does not fit its length, as in a collapsed repeat"),
    Tag("FILTER", "LowSupport", "No sample has enough support to carry it"),
    Tag("FILTER", "OneJunction", "The reads across one junction come from another place"),
    Tag("FILTER", "Paralog", "The two alleles together are deeper than one locus"),
    Tag("FILTER", "Repeat", "Assembled through too much repeated sequence to be sure"),
    Tag("FILTER", "Replacement", "More reference sequence is lost than is gained"),
    Tag("FILTER", "Unclosed", "Only the two ends could be assembled"),
    Tag("FILTER", "Unplaced", "Its flanks are repeated, and no read ties it to this copy"),
    Tag("INFO", "COVERAGE", "Count of the inserted k-mers, over all samples", type="Float"),
    Tag("INFO", "CLASS", "novel, tandem_duplication, dispersed_copy or mobile_element", type="String"),
    Tag("INFO", "SOURCE", "Copied from: contig, first base, last base, strand", "4", "String"),
    Tag("INFO", "ELEMENT", "The mobile element that it matches best", type="String"),
    Tag("INFO", "TSD", "Target-site duplication: the reference bases that stand on both sides of it", type="String"),
    Tag("INFO", "LEFT_SVINSSEQ", "The first inserted bases", ".", "String"),
    Tag("INFO", "RIGHT_SVINSSEQ", "The last inserted bases", ".", "String"),
)


def records(document: Document, reference: Reference) -> list[VcfRecord]:
    return [_record(call, reference) for call in document["insertions"]]


def _record(call: dict[str, Any], reference: Reference) -> VcfRecord:
    contig = reference.index_of[call["contig"]]
    start, ref, alt = vcf_alleles(reference, contig, Edit(call["start"], call["end"], call.get("sequence", "N")))
    source = call.get("source")
    return VcfRecord(
        call["contig"],
        start,
        ref,
        alt if "sequence" in call else "<INS>",
        quality=call["quality"],
        filters=call["filters"],
        info={
            "SVTYPE": "INS",
            "END": start + len(ref),
            "SVLEN": call.get("length"),
            "HOMLEN": call["homology"] or None,
            "COVERAGE": float(call["coverage"]),
            "CLASS": call.get("class"),
            "TSD": call.get("target_site_duplication") or None,
            "SOURCE": source and [source["contig"], source["start"] + 1, source["end"], source["strand"]],
            "ELEMENT": call.get("element"),
            "LEFT_SVINSSEQ": call.get("first_bases"),
            "RIGHT_SVINSSEQ": call.get("last_bases"),
        },
        samples=[vcf_sample(genotype) for genotype in call["genotypes"]],
    )
