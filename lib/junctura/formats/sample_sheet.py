"""Reads a sample sheet: one row per sample or per lane, as a text editor or a spreadsheet saves it."""

import csv
from dataclasses import dataclass
from pathlib import Path

from junctura.errors import DataError
from junctura.formats.samples import Sample
from junctura.formats.sniffing import Format, describe, sniff
from junctura.formats.streams import InputStream

_READ_COLUMNS = ("fastq_1", "fastq_2", "reads", "bam", "cram")
_COLUMNS = (*_READ_COLUMNS, "clones")


@dataclass(frozen=True)
class SampleSheet:
    reads: list[Sample]
    clones: list[Sample]


def read_sample_sheet(path: Path) -> SampleSheet:
    """Paths are relative to the sheet. Rows with the same name are one sample. Other columns are ignored."""
    with InputStream(path) as stream:
        if sniff(stream) is not Format.TEXT:
            raise DataError(path, f"expected a sample sheet saved as CSV, but this is {describe(stream)}")
        folder, lines = path.parent if stream.can_reopen else Path(), stream.text().splitlines()
    header_line, delimiter, header = _find_header(path, lines)
    reads: dict[str, list[Path]] = {}
    clones: dict[str, list[Path]] = {}
    for number, cells in enumerate(csv.reader(lines[header_line:], delimiter=delimiter), header_line + 1):
        row = dict(zip(header, map(str.strip, cells), strict=False))
        if not any(row.values()) or cells[0].startswith("#"):
            continue
        if not row.get("sample") or not any(row.get(column) for column in _COLUMNS) or any(cells[len(header) :]):
            raise DataError(
                path, "a row needs a sample name and a file, and no more cells than the header", f"line {number}"
            )
        for column in filter(row.get, _COLUMNS):
            (clones if column == "clones" else reads).setdefault(row["sample"], []).append(folder / row[column])
    if not reads and not clones:
        raise DataError(path, "the sheet lists no samples")
    return SampleSheet(_samples(reads), _samples(clones))


def _samples(files: dict[str, list[Path]]) -> list[Sample]:
    return [Sample(name, tuple(paths)) for name, paths in files.items()]


def _find_header(path: Path, lines: list[str]) -> tuple[int, str, list[str]]:
    """Its line number, which may be below a title, the delimiter, and the names of the columns."""
    for number, line in enumerate(lines, 1):
        for delimiter in ",;\t":
            cells = next(csv.reader([line], delimiter=delimiter), [])
            names = [cell.strip().lower().replace(" ", "_") for cell in cells]
            if "sample" in names and set(names) & set(_COLUMNS):
                if repeated := [name for name in ("sample", *_COLUMNS) if names.count(name) > 1]:
                    raise DataError(path, f"the column {repeated[0]!r} occurs twice", f"line {number}")
                return number, delimiter, names
    raise DataError(path, f"no header with a column 'sample' and one of {', '.join(_COLUMNS)}")
