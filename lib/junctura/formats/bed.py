"""Reads BED files as sets of intervals."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from junctura.arrays import Ints
from junctura.errors import DataError
from junctura.formats.fingerprint import Contig
from junctura.formats.sniffing import Format, describe, sniff
from junctura.formats.streams import InputStream


class Regions:
    """Sorted, disjoint intervals on the contigs of one reference."""

    def __init__(self, intervals: dict[int, list[tuple[int, int]]]) -> None:
        self._intervals = {contig: _merged(rows) for contig, rows in intervals.items()}

    def on(self, contig: int) -> Ints:
        """Rows of (start, end)."""
        return self._intervals.get(contig, np.empty((0, 2), np.int64))

    def covered(self, contig: int, start: int, end: int) -> int:
        """How many bases of [start, end) lie in the regions."""
        rows = self.on(contig)
        near = rows[rows[:, 1].searchsorted(start, "right") : rows[:, 0].searchsorted(end)].clip(start, end)
        return int((near[:, 1] - near[:, 0]).sum())


def read_bed(path: Path, contigs: Sequence[Contig]) -> Regions:
    with InputStream(path) as stream:
        rows = bed_rows(stream)
    indices = contig_indices(path, [name for name, _, _ in rows], contigs)
    intervals: dict[int, list[tuple[int, int]]] = {}
    for name, start, end in rows:
        if name in indices:
            intervals.setdefault(indices[name], []).append((start, min(end, contigs[indices[name]].length)))
    return Regions(intervals)


def contig_indices(path: Path, names: Sequence[str], contigs: Sequence[Contig]) -> dict[str, int]:
    """The reference's index for each name. Some of a file's names may be missing, unless it uses another naming."""
    indices = {contig.name: index for index, contig in enumerate(contigs)}
    strangers = [name for name in names if name not in indices]
    renamed = [name for name in strangers if f"chr{name}" in indices or name.removeprefix("chr") in indices]
    if renamed or (strangers and len(strangers) == len(names)):
        examples = f"{(renamed or strangers)[0]!r} here, {contigs[0].name!r} there"
        raise DataError(path, f"its contig names are not the reference's: {examples}")
    return indices


def bed_rows(stream: InputStream) -> list[tuple[str, int, int]]:
    path = stream.path
    if sniff(stream) not in (Format.TEXT, Format.EMPTY):
        raise DataError(path, f"expected BED, but this is {describe(stream)}")
    lines = stream.text().split("\n")
    rows = []
    for number, line in enumerate(lines, 1):
        fields = line.split()
        if not fields or fields[0].startswith("#") or fields[0] in ("track", "browser"):
            continue
        if len(fields) < 3 or not (fields[1].isdecimal() and fields[2].isdecimal()) or int(fields[1]) > int(fields[2]):
            raise DataError(path, "expected BED: a contig, a start and an end that is no smaller", f"line {number}")
        rows.append((fields[0], int(fields[1]), int(fields[2])))
    return rows


def _merged(rows: list[tuple[int, int]]) -> Ints:
    merged: list[list[int]] = []
    for start, end in sorted(rows):
        if merged and start <= merged[-1][1]:
            merged[-1][1] = max(merged[-1][1], end)
        elif start < end:
            merged.append([start, end])
    return np.array(merged, np.int64).reshape(-1, 2)
