"""The words that describe a feature. GFF3, GTF and GenBank share most keys, but each source prefers its own."""

import re
import sys
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from junctura.variants.effects import PSEUDOGENE

Attributes = Mapping[str, Sequence[str]]

_ELEMENT_FEATURES = ("mobile_element", "mobile_genetic_element", "insertion_sequence", "transposable_element")
_PREFERRED_TAGS = {"MANE_Select", "MANE Select", "Ensembl_canonical", "RefSeq Select"}
_SOURCE_OF_DESCRIPTION = re.compile(r"\s*\[Source:.*")  # Ensembl's
_COPY_LETTER = re.compile(r"^(IS\d+)[A-Z]$")  # the copies of IS5 in E. coli are IS5A, IS5B and so on


class Label(NamedTuple):
    """Whatever the file does not say is empty."""

    gene: str = ""
    gene_id: str = ""
    gene_type: str = ""
    product: str = ""
    transcript: str = ""
    genetic_code: int = 0
    is_preferred: bool = False
    is_decayed: bool = False  # by nonsense-mediated decay, so that it makes no protein
    is_trans_spliced: bool = False

    def or_else(self, other: "Label") -> "Label":
        """Any word that it is a pseudogene holds."""
        merged = Label._make([mine or theirs for mine, theirs in zip(self, other, strict=True)])
        return merged._replace(gene_type=PSEUDOGENE) if other.gene_type == PSEUDOGENE else merged


def is_gene(feature_type: str) -> bool:
    return feature_type.endswith("gene")


def is_transcript(feature_type: str) -> bool:
    return feature_type.endswith(("RNA", "transcript", "gene_segment"))


def may_be_element(feature_type: str) -> bool:
    return feature_type in _ELEMENT_FEATURES or feature_type == "repeat_region"


def label_of(feature_type: str, attributes: Attributes) -> Label:
    """Only on a gene's own line are Name and biotype the gene's. On a CDS of Bakta, Name is the product."""
    of_gene = is_gene(feature_type)
    gene_type = _first(attributes, "gene_biotype", "gene_type", "biotype" if of_gene else "ncRNA_class")
    if "pseudo" in feature_type + gene_type or _is_set(attributes, "pseudo") or _is_set(attributes, "pseudogene"):
        gene_type = PSEUDOGENE
    elif not gene_type and feature_type.endswith("RNA") and feature_type != "mRNA":
        gene_type = feature_type
    code = _first(attributes, "transl_table")
    return Label(
        _first(attributes, "gene_name", "gene", "Name" if of_gene else ""),
        _first(attributes, "locus_tag", "gene_id"),
        gene_type,
        _SOURCE_OF_DESCRIPTION.sub("", _first(attributes, "product", "description")),
        "" if of_gene else _first(attributes, "transcript_id"),
        int(code) if code.isdecimal() else 0,
        not _PREFERRED_TAGS.isdisjoint(",".join(attributes.get("tag", ())).split(",")),
        _first(attributes, "transcript_biotype", "transcript_type", "biotype") == "nonsense_mediated_decay",
        "trans_splicing" in attributes or "trans-splicing" in _first(attributes, "exception"),
    )


def element_name(feature_type: str, attributes: Attributes) -> str:
    """Such as IS5, of "insertion sequence:IS5A". Empty for a repeat that is not said to be mobile."""
    older_keys = ("mobile_element", "insertion_seq", "transposon")  # on a repeat_region
    own_names = ("Name",) if feature_type in _ELEMENT_FEATURES else ()
    values = next(
        (attributes[key] for key in ("mobile_element_type", *older_keys, *own_names) if key in attributes), ()
    )
    return _COPY_LETTER.sub(r"\1", "".join(values[-1:]).rpartition(":")[2].strip())


def _first(attributes: Attributes, *keys: str) -> str:
    """Most words recur, so they are shared."""
    for key in keys:
        if values := attributes.get(key):
            return sys.intern(values[0])
    return ""


def _is_set(attributes: Attributes, key: str) -> bool:
    return key in attributes and _first(attributes, key).lower() != "false"
