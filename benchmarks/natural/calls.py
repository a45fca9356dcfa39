"""The gains and losses in any caller's VCF. Plain text is parsed here, as some peers' headers are incomplete."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from xopen import xopen

from benchmarks.natural.truth import Span

SMALLEST = 50


@dataclass(frozen=True, eq=False)
class Call:
    span: Span
    change: int  # bases gained, less those lost; 0 for an insertion of unknown length
    bounds: tuple[int, int] | None  # of the change, from CILEN
    is_homozygous: bool
    passes: bool  # and the sample carries it
    quality: float | None


def rows_of(path: Path) -> Iterator[list[str]]:
    with xopen(path, threads=0) as file:
        yield from (line.rstrip("\n").split("\t") for line in file if not line.startswith("#"))


def read_calls(path: Path) -> Iterator[Call]:
    """Of the last sample. A tandem duplication is a gain at its start."""
    for contig, position, _, ref, alts, quality, status, info, *columns in rows_of(path):
        tags = {name: value for name, _, value in (tag.partition("=") for tag in info.split(";"))}
        genotype = re.split("[|/]", columns[-1].partition(":")[0]) if columns else ["."]
        for number, alt in enumerate(alts.split(","), 1):
            extent = None if tags.get("SVTYPE") == "INV" else _extent(int(position), ref, alt, tags)
            if extent is None or (abs(extent[2]) < SMALLEST and not (alt == "<INS>" and extent[2] == 0)):
                continue
            (start, end, change), copies = extent, genotype.count(str(number))
            low, _, high = tags.get("CILEN", "").partition(",")
            yield Call(
                Span(contig, start, end),
                change,
                (change + int(low), change + int(high)) if high else None,
                copies == len(genotype),
                status in ("PASS", ".") and (copies > 0 or "." in genotype),
                None if quality == "." else float(quality),
            )


def _extent(position: int, ref: str, alt: str, tags: dict[str, str]) -> tuple[int, int, int] | None:
    """The start, the end and the change of length."""
    end = int(tags.get("END", position))
    if alt.isalpha():
        return position, position - 1 + len(ref), len(alt) - len(ref)
    if alt.startswith("<DEL"):
        return position, end, len(tags.get("SVINSSEQ", "")) - (end - position)
    if alt in ("<DUP>", "<DUP:TANDEM>"):
        return position, position, end - position
    if alt.startswith("<INS"):
        length = tags.get("SVLEN") or tags.get("INSLEN") or ""
        return position, position, int(length) if length.isdigit() else 0
    return None
