"""Large variants from pooled clones and linked reads, beside Delly. Needs minimap2, samtools, bcftools and delly."""

import subprocess
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from benchmarks.clone_data import INVERSIONS, CloneData, clone_data
from benchmarks.harness import Bench, junctura, percent, table, timed
from junctura.formats.documents import read_document
from junctura.simulation.rearrangements import Rearrangement

GENOMES = ("chr20:2-22", "fly2R")
BREAKPOINT_SLACK = {"BACs": 20_000, "linked reads": 10_000}
CLONE_SLACK = 2_000
SMALLEST_CALL = 50_000  # Delly's smaller calls are not held against it


class Call(NamedTuple):
    type: str
    contig: str
    start: int
    end: int
    genotype: str


def run(bench: Bench) -> str:
    accuracy, clones = [], []
    for genome in GENOMES:
        for name, slack in BREAKPOINT_SLACK.items():
            data, label = clone_data(bench, genome, name), f"{name}, {genome}"
            prefix = data.bam.with_name("calls")
            junctura(bench, "reconstruct-clones", data.bam, "-o", prefix)
            junctura(bench, "cluster-clones", f"{prefix}.clones", "-r", data.reference, "-o", prefix)
            timed("delly", "call", "-g", data.reference, "-o", f"{prefix}.bcf", data.bam)

            accuracy.append([label, "Junctura", *score(data, our_calls(Path(f"{prefix}.large.json")), slack)])
            accuracy.append(["", "Delly", *score(data, delly_calls(Path(f"{prefix}.bcf")), slack)])
            clones.append([label, *recovered(data, Path(f"{prefix}.clones.bed"))])
    found = [
        "Unique inversions",
        "In duplicons",
        "False inversions",
        "Genotypes right",
        "Other variants",
        "Other false",
    ]
    return (
        table(["Data", "Caller", *found], accuracy)
        + "\n"
        + table(["Data", "Whole clones, %", "Pieces of split clones, %"], clones)
    )


def our_calls(path: Path) -> list[Call]:
    calls = (call for call in read_document(path, "large")["calls"] if not call["filters"])
    return [Call(c["type"], c["contig"], c["start"], c["end"], c["genotypes"][0]["call"]) for c in calls]


def delly_calls(path: Path) -> list[Call]:
    """Delly reports each junction of an inversion; records that agree within 1 kb count as one call."""
    query = ["bcftools", "query", "-i", 'FILTER="PASS"', "-f", r"%SVTYPE %CHROM %POS %END [%GT]\n", str(path)]
    calls: list[Call] = []
    for line in subprocess.run(query, check=True, capture_output=True, text=True).stdout.splitlines():
        kind, contig, start, end, genotype = line.split()
        call = Call("DUP:TANDEM" if kind == "DUP" else kind, contig, int(start), int(end), genotype)
        if call.end - call.start >= SMALLEST_CALL and not any(_matches(call, other, 1_000) for other in calls):
            calls.append(call)
    return calls


def _matches(call: Call, other: Call | Rearrangement, slack: int) -> bool:
    same_place = call.contig == other.contig and max(abs(call.start - other.start), abs(call.end - other.end)) <= slack
    return same_place and call.type == other.type.replace("MOVE", "TRA")


def _spellings(planted: Rearrangement) -> Iterator[Rearrangement]:
    """Moving a stretch past its neighbour is the same as moving the neighbour."""
    yield planted
    if planted.type == "MOVE" and planted.target:
        yield replace(planted, start=planted.end, end=planted.target[1])


def score(data: CloneData, calls: Sequence[Call], slack: int) -> list[object]:
    """A planted variant is found once, under its own type. Any other call is false."""
    found: dict[Rearrangement, Call] = {}
    false = []
    for call in calls:
        hits = (p for p in data.planted if p not in found and any(_matches(call, s, slack) for s in _spellings(p)))
        if planted := next(hits, None):
            found[planted] = call
        else:
            false.append(call.type)

    def share(group: Sequence[Rearrangement]) -> str:
        return f"{sum(planted in found for planted in group)} of {len(group)}"

    inversions = data.planted[:INVERSIONS]
    typed = [found[planted].genotype == planted.genotype for planted in inversions if planted in found]
    return [
        share([planted for planted in inversions if planted not in data.in_duplicons]),
        share(data.in_duplicons),
        false.count("INV"),
        f"{sum(typed)} of {len(typed)}",
        share(data.planted[INVERSIONS:]),
        len(false) - false.count("INV"),
    ]


def recovered(data: CloneData, bed: Path) -> list[str]:
    """The shares with both ends found: of whole clones, and of the pieces of the others, however short."""
    found = defaultdict(list)
    for line in bed.read_text().splitlines():
        contig, start, end, pool = line.split("\t")[:4]
        found[contig, pool].append((int(start), int(end)))

    def is_found(contig: str, start: int, end: int, pool: str) -> bool:
        return any(abs(a - start) <= CLONE_SLACK and abs(b - end) <= CLONE_SLACK for a, b in found[contig, pool])

    groups = data.whole_clones, data.split_pieces
    return [percent(sum(is_found(*piece) for piece in group), len(group)) for group in groups]
