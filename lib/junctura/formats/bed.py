"""Reads BED files as sets of intervals."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from junctura.arrays import Ints
from junctura.errors import DataError, quoted
from junctura.formats.fingerprint import Contig
from junctura.formats.sniffing import Format, describe, has_mistaken_format, sniff
from junctura.formats.streams import InputStream

HIGHEST_SCORE = 1000  # that the fifth column may hold

_PLAIN_ROW = re.compile(r"(\w\S*)\t([0-9]{1,15})\t([0-9]{1,15})(\t|$)")
# Whole numbers, also as pandas and R write them. A spreadsheet's 1.23457E+08 has lost digits, so it is not one.
_POSITION = re.compile(r"[0-9]{1,15}(\.0+)?|[1-9](\.[0-9]{1,2})?e\+(0[2-9]|1[0-4])")
_HEADER = re.compile(r"\W*(chr|contig|seq|scaffold).*(start|begin).*(end|stop)", re.IGNORECASE)
_MOST_TITLE_LINES = 10


class Regions:
    """Sorted, disjoint intervals on the contigs of one reference."""

    def __init__(self, intervals: dict[int, list[tuple[int, int]]]) -> None:
        self._intervals = {contig: merged_intervals(rows) for contig, rows in intervals.items()}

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
            require_on_contig(path, contigs[indices[name]], start)
            intervals.setdefault(indices[name], []).append((start, min(end, contigs[indices[name]].length)))
    return Regions(intervals)


def require_on_contig(path: Path, contig: Contig, position: int) -> None:
    if position > contig.length:
        cause = f"position {position:,} lies beyond the end of {contig.name}, which has {contig.length:,} bases"
        raise DataError(path, f"{cause}; the file may have been made from another reference")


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
    """Before the first interval there may be a header that names the columns, with a title above it."""
    if sniff(stream) not in (Format.TEXT, Format.EMPTY) or has_mistaken_format(stream):
        raise DataError(stream.path, f"expected BED, but this is {describe(stream)}")
    rows: list[tuple[str, int, int]] = []
    above_header: list[DataError] = []
    for number, line in stream.lines():
        if (plain := _PLAIN_ROW.match(line)) and not above_header and int(plain[2]) <= int(plain[3]):
            rows.append((plain[1], int(plain[2]), int(plain[3])))
            continue
        fields = _fields(line)
        if not fields or fields[0].startswith("#"):
            continue
        fault = _fault_in(fields)
        if not fault and not above_header:
            rows.append((fields[0], int(float(fields[1])), int(float(fields[2]))))
        elif fault and fields[0] in ("track", "browser"):
            continue
        elif fault and not rows and _HEADER.match(" ".join(fields)[:100]):
            above_header.clear()
        else:
            above_header.append(DataError(stream.path, f"expected BED, but {fault}", f"line {number}"))
            if rows or not fault or len(above_header) > _MOST_TITLE_LINES:
                break
    if above_header:
        raise above_header[0]
    return rows


def _fields(line: str) -> list[str]:
    """The first three, parted by white space or else as a spreadsheet would."""
    line = line.lstrip("\ufeff")  # files that were joined each had a byte-order mark
    readings = [[field.strip(' \t\xa0"') for field in line.split(mark, 3)[:3]] for mark in (None, ";", ",")]
    usable = next((fields for fields in readings if not _fault_in(fields)), None)
    return usable or (max(readings, key=len) if line.strip(' \t\xa0",;') else [])


def _fault_in(fields: list[str]) -> str:
    if len(fields) < 3 or not fields[0]:
        return f"{quoted(' '.join(fields))} is not a contig, a start and an end"
    for field in fields[1:]:
        if not _POSITION.fullmatch(field):
            return f"{quoted(field)} is not a position in plain digits"
    return "the end is smaller than the start" if float(fields[2]) < float(fields[1]) else ""


def merged_intervals(rows: list[tuple[int, int]]) -> Ints:
    merged: list[list[int]] = []
    for start, end in sorted(rows):
        if merged and start <= merged[-1][1]:
            merged[-1][1] = max(merged[-1][1], end)
        elif start < end:
            merged.append([start, end])
    return np.array(merged, np.int64).reshape(-1, 2)
