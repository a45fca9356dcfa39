"""The calls of cluster-clones as BEDPE."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from junctura.variants.large import CloneEvidence, CloneJunction

_COLUMNS = "chrom1 start1 end1 chrom2 start2 end2 name score strand1 strand2 type filter split_clones reads"
_STRANDS = {"left": "+", "right": "-"}


def write_bedpe(path: Path, found: Sequence[CloneEvidence], samples: Sequence[str]) -> None:
    """One line for an inversion, and one for each junction of any other call. A genotype follows for each sample."""
    with path.open("w", encoding="utf-8", errors="surrogateescape") as file:
        file.write("#" + "\t".join([*_COLUMNS.split(), *samples]) + "\n")
        file.writelines("\t".join(map(str, line)) + "\n" for evidence in found for line in _lines(evidence))


def _lines(evidence: CloneEvidence) -> Iterator[list[object]]:
    call = evidence.call

    def line(places: Sequence[object], strands: list[str], junctions: Sequence[CloneJunction]) -> list[object]:
        clones = sum(junction.split_clones for junction in junctions)
        reads = sum(junction.read_pairs + junction.split_reads for junction in junctions)
        verdict = [call.allele.type, ";".join(call.filters) or "PASS", clones, reads]
        return [*places, call.id, call.quality, *strands, *verdict, *(g.call for g in call.genotypes.values())]

    if call.allele.type == "INV":
        yield line([call.contig, *call.start_interval, call.contig, *call.end_interval], [".", "."], evidence.junctions)
        return
    for junction in evidence.junctions:
        places = [value for end in junction.breakends for value in (end.contig, *end.interval)]
        yield line(places, [_STRANDS[end.side] for end in junction.breakends], [junction])
