"""Reads the genes of a GFF3, GTF or GenBank file.

`gff` and `genbank` each fill in the `drafts` of every contig, with the words that `labels` picks out of a feature's
attributes. `building` makes genes of those, and `checking` makes sure that they are the reference's.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from junctura.annotation.gene_index import GeneIndex
from junctura.annotation.reading.building import index_of
from junctura.annotation.reading.checking import check_lengths, check_names
from junctura.annotation.reading.genbank import drafts_in_genbank
from junctura.errors import DataError
from junctura.formats.reference import Reference
from junctura.formats.sniffing import Format, describe, sniff
from junctura.formats.streams import InputStream

_MOST_WARNINGS = 3


class Annotation(NamedTuple):
    indexes: Mapping[str, GeneIndex]  # by contig
    warnings: Sequence[str] = ()


def read_annotation(genes: Path | None, reference: Reference) -> Annotation:
    """Without `genes`, that of the reference's own file, which may have none."""
    with InputStream(path := genes or reference.path) as stream:
        match sniff(stream):
            case Format.GENBANK:
                drafts = drafts_in_genbank(stream)
            case found if found is Format.GFF or (found is Format.TEXT and _has_heading(stream)):
                from junctura.annotation.reading.gff import drafts_in_gff  # a run with no genes need not wait for this

                drafts = drafts_in_gff(stream, reference.index_of)
            case _ if genes:
                raise DataError(path, f"genes must be GFF3, GTF or GenBank, but this is {describe(stream)}")
            case _:
                return Annotation({})
    warnings = check_names(path, drafts, reference)
    indexes = {}
    for contig in reference.contigs:
        if draft := drafts.pop(contig.name, None):
            indexes[contig.name] = index_of(draft, contig)
            warnings += check_lengths(path, draft, indexes[contig.name].genes, contig)
    if genes and not any(index.genes or index.elements for index in indexes.values()):
        raise DataError(path, "it holds no gene, transcript or CDS on the reference's contigs")
    return Annotation(indexes, warnings[:_MOST_WARNINGS])


def _has_heading(stream: InputStream) -> bool:
    """A long one, or a genome browser's, hides the first feature."""
    return stream.peek(4096).lstrip().startswith((b"#", b"track", b"browser"))
