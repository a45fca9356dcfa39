"""A small table that names files, as a text editor or a spreadsheet saves it."""

import csv
import os
import re
from collections.abc import Iterator
from pathlib import Path

from junctura.errors import DataError
from junctura.formats import limits
from junctura.formats.streams import InputStream

DELIMITERS = ",;\t"
_PADDING = " \t\xa0\u200b\ufeff"


class Table:
    """Lines are numbered from 1. Paths are relative to the table or, if it is a pipe, to the working folder."""

    def __init__(self, stream: InputStream, what: str) -> None:
        self.path, self.folder = stream.path, folder_of(stream)
        self.lines = re.split(r"\r*\n|\r", stream.text(limits.LARGEST_TABLE, what))

    def cells(self, number: int, delimiter: str) -> list[str]:
        """Of one line on its own."""
        return cells_in(self.lines[number - 1], delimiter)

    def rows(self, delimiter: str, after: int) -> Iterator[tuple[int, list[str]]]:
        """Without empty rows and comments. A quoted cell may span lines."""
        lines = ("\n" if line.startswith("#") else f"{line}\n" for line in self.lines[after:])
        reader, number = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True), after + 1
        try:
            for cells in reader:
                if any(cells := [cell.strip(_PADDING) for cell in cells]):
                    yield number, cells
                number = after + reader.line_num + 1
        except csv.Error as error:
            raise DataError(self.path, f"its quotation marks do not pair up ({error})", f"line {number}") from error

    def file(self, name: str, number: int) -> Path:
        path = file_in(self.folder, name)
        if not os.path.exists(path):
            advice = "" if name.isprintable() else "; save the table as UTF-8"
            raise DataError(self.path, f"there is no file {str(path)[:300]!r}{advice}", f"line {number}")
        return path


def folder_of(stream: InputStream) -> Path:
    is_named = stream.can_reopen and not str(stream.path).startswith(("/dev/stdin", "/dev/fd/"))
    return stream.path.parent if is_named else Path()


def file_in(folder: Path, name: str) -> Path:
    return folder / (os.path.expanduser(name) if name.startswith("~/") else name)


def cells_in(line: str, delimiter: str) -> list[str]:
    try:
        return [cell.strip(_PADDING) for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error:
        return [line]
