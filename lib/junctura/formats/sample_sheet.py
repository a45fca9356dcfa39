"""Reads a sample sheet: one row per sample or per lane, as a text editor or a spreadsheet saves it."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from junctura.errors import DataError, quoted
from junctura.formats.ploidy_files import sex_named
from junctura.formats.samples import Sample, lookalike_warnings
from junctura.formats.sniffing import Format, describe, sniff
from junctura.formats.streams import InputStream
from junctura.formats.tables import DELIMITERS, Table, file_in

_MATE_COLUMNS = ("fastq_1", "fastq_2")
_READ_COLUMNS = (*_MATE_COLUMNS, "reads", "bam", "cram")
_FILE_COLUMNS = (*_READ_COLUMNS, "clones")
_COLUMNS = ("sample", "patient", "sex", *_FILE_COLUMNS)
_SPELLINGS = (
    {name.replace("_", ""): name for name in _COLUMNS}
    | {"gender": "sex"}
    | {f"{who}{suffix}": "patient" for who in ("patient", "subject", "individual", "donor") for suffix in ("", "id")}
)
_NO_FILE = ("", "-", "NA", "N/A", "n/a", "NULL", "None")
_READS_FILE_NAME = re.compile(r"(?i)\.(f(ast)?q(\.\w+)?|bam|cram|sam)$")


@dataclass(frozen=True)
class SampleSheet:
    reads: list[Sample]
    clones: list[Sample]
    warnings: list[str]
    sexes: dict[str, str]  # by sample, where it is known


@dataclass(frozen=True)
class _Header:
    line: int  # it may be below a title
    delimiter: str
    names: list[str]  # empty for a column that means nothing here


@dataclass(frozen=True)
class _Row:
    line: int
    sample: str
    patient: str
    sex: str
    files: dict[str, Path]  # by column


def read_sample_sheet(path: Path) -> SampleSheet:
    """Paths are relative to the sheet. Rows with the same name and the same patient are one sample."""
    with InputStream(path) as stream:
        if sniff(stream) is not Format.TEXT:
            raise DataError(path, f"expected a sample sheet saved as CSV, but this is {describe(stream)}")
        table = Table(stream, "a sample sheet")
    header = _find_header(table)
    # The header comes again where a second sheet was joined on.
    lines = [one for one in table.rows(header.delimiter, after=header.line) if _column_names(one[1]) != header.names]
    rows = _named_by_patient(path, [_row(table, header, number, cells) for number, cells in lines])
    if not rows:
        raise DataError(path, "the sheet lists no samples")
    _require_distinct(path, rows)
    unused = [*_unused_rows(table, header), *_unused_columns(table, header, lines), *_doubled_reads(rows)]
    warnings = [f"{path}, line {number}: {text}" for number, text in unused]
    warnings += lookalike_warnings(row.sample for row in rows)
    return SampleSheet(_samples(rows, _READ_COLUMNS), _samples(rows, ["clones"]), warnings, _sexes(path, rows))


def _column_names(cells: list[str]) -> list[str]:
    """Case, spaces and punctuation do not count: a `fastq2` that was passed over would lose half of the reads."""
    return [_SPELLINGS.get(re.sub(r"[\W_]", "", cell.lower()), "") for cell in cells]


def _find_header(table: Table) -> _Header:
    for number in range(1, len(table.lines) + 1):
        for delimiter in DELIMITERS:
            names = _column_names(table.cells(number, delimiter))
            if "sample" in names and set(names) & set(_FILE_COLUMNS):
                if repeated := [name for name in _COLUMNS if name not in ("patient", "sex") and names.count(name) > 1]:
                    raise DataError(table.path, f"the column {repeated[0]!r} occurs twice", f"line {number}")
                return _Header(number, delimiter, names)
    raise DataError(table.path, f"no header with a column 'sample' and one of {', '.join(_FILE_COLUMNS)}")


def _row(table: Table, header: _Header, number: int, cells: list[str]) -> _Row:
    row = dict(zip(header.names, cells, strict=False))
    name, patient = row.get("sample", ""), row.get("patient", "")
    columns = [column for column in _FILE_COLUMNS if row.get(column, "") not in _NO_FILE]
    faults = [
        (any(cells[len(header.names) :]), "the row has more cells than the header"),
        (not name, "the row has no sample name"),
        (not columns, "the row names no file"),
        ("fastq_2" in columns and "fastq_1" not in columns, "there is a fastq_2 but no fastq_1"),
        (not name.isprintable(), _unprintable(name)),
    ]
    if cause := next((cause for applies, cause in faults if applies), ""):
        raise DataError(table.path, cause, f"line {number}")
    files = {column: table.file(row[column], number) for column in columns}
    return _Row(number, name, "" if patient in _NO_FILE else patient, sex_named(row.get("sex", "")), files)


def _unprintable(name: str) -> str:
    if re.search("[\udc80-\udcff]", name):  # the bytes that could not be decoded
        return f"the name {quoted(name)} is not UTF-8; save the sheet as CSV UTF-8"
    return f"the name {quoted(name)} holds a tab, a line break or another character that does not print"


def _named_by_patient(path: Path, rows: Sequence[_Row]) -> list[_Row]:
    """A name that several patients use, such as `normal`, gets each one's in front."""
    patients: dict[str, set[str]] = {}
    for row in rows:
        patients.setdefault(row.sample, set()).update([row.patient] * bool(row.patient))
    named, owners = [], dict[str, str]()
    for row in rows:
        is_shared = len(patients[row.sample]) > 1
        name = f"{row.patient}_{row.sample}" if is_shared else row.sample
        faults = [
            (is_shared and not row.patient, f"several patients have a sample {row.sample!r}, and this row names none"),
            (owners.setdefault(name, row.sample) != row.sample, f"two samples would be named {name!r}; rename one"),
            (not name.isprintable(), _unprintable(name)),
        ]
        if cause := next((cause for applies, cause in faults if applies), ""):
            raise DataError(path, cause, f"line {row.line}")
        named.append(replace(row, sample=name))
    return named


def _require_distinct(path: Path, rows: Sequence[_Row]) -> None:
    """Only alignments may hold several samples, and whether they do is seen when they are opened."""
    lines: dict[object, int] = {}
    for row in rows:
        for column, file in row.files.items():
            key = file.resolve(), column == "clones", column in _MATE_COLUMNS or row.sample
            if key in lines and file.resolve() != Path(os.devnull):
                raise DataError(path, f"{file} is listed twice; the other is in line {lines[key]}", f"line {row.line}")
            lines[key] = row.line


def _sexes(path: Path, rows: Sequence[_Row]) -> dict[str, str]:
    sexes: dict[str, str] = {}
    for row in rows:
        if row.sex and sexes.setdefault(row.sample, row.sex) != row.sex:
            raise DataError(path, f"an earlier row gives {row.sample!r} another sex", f"line {row.line}")
    return sexes


def _unused_rows(table: Table, header: _Header) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(table.lines, 1):
        if number < header.line or (number > header.line and line.startswith("#")):
            cells = zip(header.names, table.cells(number, header.delimiter), strict=False)
            if any(
                name in _FILE_COLUMNS and os.path.isfile(file_in(table.folder, cell.lstrip("# ")))
                for name, cell in cells
            ):
                why = "is above the header" if number < header.line else "starts with #"
                yield number, f"the row names a file, but is left out because it {why}"


def _unused_columns(table: Table, header: _Header, lines: Sequence[tuple[int, list[str]]]) -> Iterator[tuple[int, str]]:
    for column, (name, title) in enumerate(zip(header.names, table.cells(header.line, header.delimiter), strict=True)):
        holding = (number for number, cells in lines if _READS_FILE_NAME.search("".join(cells[column : column + 1])))
        if not name and (number := next(holding, None)):
            yield number, f"the files in the column {quoted(title)} are left out; use one of {', '.join(_FILE_COLUMNS)}"


def _doubled_reads(rows: Sequence[_Row]) -> Iterator[tuple[int, str]]:
    for row in rows:
        if len(columns := [column for column in ("fastq_1", "bam", "cram") if column in row.files]) > 1:
            yield row.line, f"both {columns[0]} and {columns[1]} are used; if they hold the same reads, give only one"


def _samples(rows: Sequence[_Row], columns: Sequence[str]) -> list[Sample]:
    samples: dict[str, Sample] = {}
    for row in rows:
        if files := tuple(row.files[column] for column in columns if column in row.files):
            mates = ((files[0], files[1]),) if "fastq_2" in columns and "fastq_2" in row.files else ()
            so_far = samples.get(row.sample, Sample(row.sample, ()))
            samples[row.sample] = replace(so_far, files=so_far.files + files, mates=so_far.mates + mates)
    return list(samples.values())
