"""BEDPE from the JSON of cluster-clones."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from junctura.formats.documents import Document

_COLUMNS = "chrom1 start1 end1 chrom2 start2 end2 name score strand1 strand2 type filter split_clones reads"
_STRANDS = {"left": "+", "right": "-"}


def write_bedpe(path: Path, document: Document) -> None:
    """One line for an inversion, and one for each junction of any other call. A genotype follows for each sample."""
    with path.open("w", encoding="utf-8", errors="surrogateescape") as file:
        file.write("#" + "\t".join([*_COLUMNS.split(), *document["samples"]]) + "\n")
        file.writelines("\t".join(map(str, line)) + "\n" for call in document["calls"] for line in _lines(call))


def _lines(call: dict[str, Any]) -> Iterator[list[Any]]:
    def line(places: list[Any], strands: list[str], junctions: list[dict[str, Any]]) -> list[Any]:
        clones = sum(junction["split_clones"] for junction in junctions)
        reads = sum(junction["read_pairs"] + junction["split_reads"] for junction in junctions)
        verdict = [call["type"], ";".join(call["filters"]) or "PASS", clones, reads]
        return [*places, call["id"], call["quality"], *strands, *verdict, *(g["call"] for g in call["genotypes"])]

    if call["type"] == "INV":
        places = [call["contig"], *call["start_interval"], call["contig"], *call["end_interval"]]
        yield line(places, [".", "."], call["junctions"])
        return
    for junction in call["junctions"]:
        places = [value for end in junction["breakends"] for value in (end["contig"], *end["interval"])]
        yield line(places, [_STRANDS[end["side"]] for end in junction["breakends"]], [junction])
