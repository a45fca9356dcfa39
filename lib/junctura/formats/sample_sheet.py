"""Reads a sample sheet: one row per sample or per lane, as a text editor or a spreadsheet saves it."""

import re
from dataclasses import dataclass
from pathlib import Path

from junctura.errors import DataError, quoted
from junctura.formats.samples import Sample
from junctura.formats.sniffing import Format, describe, sniff
from junctura.formats.streams import InputStream
from junctura.formats.tables import DELIMITERS, Table

_READ_COLUMNS = ("fastq_1", "fastq_2", "reads", "bam", "cram")
_COLUMNS = (*_READ_COLUMNS, "clones")
_SPELLINGS = {name.replace("_", ""): name for name in ("sample", *_COLUMNS)}
_NO_FILE = ("", "-", "NA", "N/A", "n/a", "NULL", "None")


@dataclass(frozen=True)
class SampleSheet:
    reads: list[Sample]
    clones: list[Sample]


def read_sample_sheet(path: Path) -> SampleSheet:
    """Paths are relative to the sheet. Rows with the same name are one sample. Other columns are ignored."""
    with InputStream(path) as stream:
        if sniff(stream) is not Format.TEXT:
            raise DataError(path, f"expected a sample sheet saved as CSV, but this is {describe(stream)}")
        table = Table(stream, "a sample sheet")
    header_line, delimiter, header = _find_header(table)
    reads: dict[str, list[Path]] = {}
    clones: dict[str, list[Path]] = {}
    for number, cells in table.rows(delimiter, after=header_line):
        if _column_names(cells) == header:  # of a second sheet that was joined on
            continue
        row = dict(zip(header, cells, strict=False))
        name, columns = row.get("sample"), [column for column in _COLUMNS if row.get(column, "") not in _NO_FILE]
        if not name or not columns or any(cells[len(header) :]):
            cause = "a row needs a sample name and a file, and no more cells than the header"
            raise DataError(path, cause, f"line {number}")
        if not name.isprintable():
            cause = f"the name {quoted(name)} holds a control character or is not UTF-8; save the sheet as CSV UTF-8"
            raise DataError(path, cause, f"line {number}")
        for column in columns:
            (clones if column == "clones" else reads).setdefault(name, []).append(table.file(row[column], number))
    if not reads and not clones:
        raise DataError(path, "the sheet lists no samples")
    return SampleSheet(_samples(reads), _samples(clones))


def _samples(files: dict[str, list[Path]]) -> list[Sample]:
    return [Sample(name, tuple(paths)) for name, paths in files.items()]


def _column_names(cells: list[str]) -> list[str]:
    """Case, spaces and punctuation do not count: a `fastq2` that was passed over would lose half of the reads."""
    return [_SPELLINGS.get(re.sub(r"[\W_]", "", cell.lower()), "") for cell in cells]


def _find_header(table: Table) -> tuple[int, str, list[str]]:
    """Its line number, which may be below a title, the delimiter, and the names of the columns."""
    for number in range(1, len(table.lines) + 1):
        for delimiter in DELIMITERS:
            names = _column_names(table.cells(number, delimiter))
            if "sample" in names and set(names) & set(_COLUMNS):
                if repeated := [name for name in ("sample", *_COLUMNS) if names.count(name) > 1]:
                    raise DataError(table.path, f"the column {repeated[0]!r} occurs twice", f"line {number}")
                return number, delimiter, names
    raise DataError(table.path, f"no header with a column 'sample' and one of {', '.join(_COLUMNS)}")
