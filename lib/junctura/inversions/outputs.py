"""The files of find-inversions."""

from collections.abc import Iterable

from junctura.formats.documents import Document, write_document
from junctura.formats.outputs import Outputs
from junctura.formats.reference import Reference
from junctura.formats.vcf import write_vcf
from junctura.inversions import vcf

_WORD_NAMES = "a-u", "v-b", "a-vbar", "ubar-b"


def in_order(calls: Iterable[Document], reference: Reference | None) -> list[Document]:
    """By place, and those that have none last."""

    def order(call: Document) -> tuple[bool, int, int, list[str]]:
        contig = reference.index_of[call["contig"]] if reference and call["contig"] else 0
        return call["contig"] is None, contig, call["start"] or 0, call["words"]

    return sorted(calls, key=order)


def write_inversions(outputs: Outputs, document: Document, reference: Reference | None) -> None:
    write_document(outputs.path(".inversions.json"), document)
    passing = [call for call in document["inversions"] if not call["filters"]]
    outputs.path(".inversions.fasta").write_text("".join(map(_fasta_records, range(len(passing)), passing)))
    if reference:
        write_vcf(
            outputs.path(".inversions.vcf"),
            vcf.records(document, reference),
            tool="find-inversions",
            contigs=reference.contigs,
            samples=document["samples"],
            tags=vcf.TAGS,
        )


def _fasta_records(number: int, call: Document) -> str:
    """TakeABreak's layout."""
    return "".join(
        f">INV_{name}_{number}|rep_{call['homology']}\n{word}\n"
        for name, word in zip(_WORD_NAMES, call["words"], strict=True)
    )
