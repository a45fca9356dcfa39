"""The sex chromosomes of the human assemblies: their names, and the pseudoautosomal regions (PARs) that they share."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from junctura.formats.fingerprint import Contig


class Assembly(NamedTuple):
    """Intervals are 0-based and half-open. They are those that the assembly's makers give."""

    x_length: int
    y_length: int
    x_pars: tuple[tuple[int, int], ...]
    y_pars: tuple[tuple[int, int], ...]


ASSEMBLIES = {
    "GRCh37": Assembly(
        155_270_560,
        59_373_566,
        ((60_000, 2_699_520), (154_931_043, 155_260_560)),
        ((10_000, 2_649_520), (59_034_049, 59_363_566)),
    ),
    "GRCh38": Assembly(
        156_040_895,
        57_227_415,
        ((10_000, 2_781_479), (155_701_382, 156_030_895)),
        ((10_000, 2_781_479), (56_887_902, 57_217_415)),
    ),
    "CHM13": Assembly(
        154_259_566,
        62_460_029,
        ((0, 2_394_410), (153_925_834, 154_259_566)),
        ((0, 2_458_320), (62_122_809, 62_460_029)),
    ),
}
# As UCSC and Ensembl name them, then RefSeq and GenBank.
_NAMES = {
    "X": re.compile(r"(chr)?X|(NC_000023|NC_060947|CM000685|CP068255)\.\d+"),
    "Y": re.compile(r"(chr)?Y|chrY_\w+_random|(NC_000024|NC_060948|CM000686|CP086569)\.\d+"),
    "MT": re.compile(r"(chr)?MT?|(NC_012920|J01415|CP068254)\.\d+"),
}


def chromosome_of(name: str) -> str:
    """X, Y or MT, and nothing for any other contig."""
    return next((chromosome for chromosome, pattern in _NAMES.items() if pattern.fullmatch(name)), "")


def assembly_of(contigs: Iterable[Contig]) -> str:
    """By the length of X. Nothing if it is no known one."""
    lengths = {contig.length for contig in contigs if chromosome_of(contig.name) == "X"}
    return next((name for name, assembly in ASSEMBLIES.items() if assembly.x_length in lengths), "")


def copies_of_x(name: str, length: int, earlier: Iterable[Contig]) -> Sequence[tuple[int, int]]:
    """The pseudoautosomal regions of this contig, if it is the Y of a human assembly whose X came earlier."""
    assembly = ASSEMBLIES.get(assembly_of(earlier)) if chromosome_of(name) == "Y" else None
    return assembly.y_pars if assembly and assembly.y_length == length else ()
