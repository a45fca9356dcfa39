"""Tells the contigs that only repeat a genome's chromosomes, by the names that its distributors give them.

These are alternate haplotypes (ALT), patches, decoys and HLA alleles. Unplaced and unlocalised scaffolds are not among
them: they are sequence of their own, and part of the primary assembly.
"""

import re

_REDUNDANT_NAME = re.compile(
    r"""
      .+_(alt|decoy) | (chr.+|.+v\d+)_fix                    # UCSC, and the analysis sets
    | (chr)?\d+_(apd|cox|dbb|mann|mcf|qbl|ssto|ctg\d+)_hap\d # hg19
    | hs37d5 | hs38d1 | JTFH01\d{6}\.\d | HLA-\w+\*[\w:]+ | HLA:HLA\d+
    | (CHR_)?(                                               # the GRC's own, as Ensembl has them
          [A-Z]{2}\d\w*_PATCH | ALT_CTG\w+ | (\w+_)?(HS|MM)CHR(?!UN|\w*(RANDOM|UNLOCALIZED))\w+
      )
    """,
    re.VERBOSE,
)
# NCBI names every contig by its accession, and gives its role in the title.
_REDUNDANT_TITLE = re.compile(
    r"alternate locus group|patch of type (FIX|NOVEL)|\bdecoy\d{5}\b|\brl:(alt-scaffold|fix-patch|novel-patch|decoy)"
)
# Where no title tells more: the accessions of scaffolds, and the virus that the human analysis sets add.
_MAYBE_REDUNDANT = re.compile(r"(N[TW]_|GL|JH|K[BEINQVZ]|M[LU])\d{6,9}\.\d+|chrEBV|NC_007605")


def is_redundant(name: str, title: str = "") -> bool:
    """GENCODE's titles are an accession and then the GRC's name."""
    words = title.split()
    names = words if len(words) == 2 and _MAYBE_REDUNDANT.fullmatch(name) else [name]
    return any(map(_REDUNDANT_NAME.fullmatch, names)) or bool(_REDUNDANT_TITLE.search(title))


def is_optional(name: str) -> bool:
    """Whether one edition of an assembly may have this contig, and another lack it."""
    return is_redundant(name) or bool(_MAYBE_REDUNDANT.fullmatch(name))
