"""Reads GenBank files with Biopython, and names each record as its owner's FASTA and GFF files do.

The LOCUS line is read here. Biopython refuses it when a long name runs into the length, as in Prokka's files, and
loses the topology of one whose columns have shifted.
"""

import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from junctura.errors import DataError, quoted
from junctura.formats.streams import CUT_SHORT, InputStream

if TYPE_CHECKING:
    from Bio.SeqRecord import SeqRecord

_LOCUS = re.compile(r"LOCUS\s+(?P<name>.*?)(?P<gap>\s*)(?P<length>\d+) (?P<unit>bp|aa|rc)\b(?P<rest>.*)")
_PUBLIC_ACCESSION = re.compile(r"([A-Z]{2}_)?[A-Z]*\d{5,}\.\d+")
_LOCUS_NAME_COLUMNS = 16  # some programs cut a longer name there


@dataclass(frozen=True)
class Entry:
    name: str
    is_circular: bool
    letters: bytes | None  # in upper case; None if the record only describes its sequence
    record: "SeqRecord"


def genbank_entries(stream: InputStream, with_features: bool) -> Iterator[Entry]:
    for number, lines in _records_as_lines(stream):
        locus = _LOCUS.match(lines[0])
        if locus and locus["unit"] == "aa":
            raise DataError(stream.path, "the record is of a protein, not of DNA", f"line {number}")
        if not locus or locus["unit"] != "rc":  # that is the table of contents of a draft genome
            yield _entry(stream.path, number, lines, with_features)


def _records_as_lines(stream: InputStream) -> Iterator[tuple[int, list[str]]]:
    """The number of each LOCUS line, and the lines from there to the closing //."""
    first = 0
    lines: list[str] = []
    for number, line in stream.lines():
        if line.lstrip("\ufeff").startswith("LOCUS "):
            if lines:
                raise DataError(stream.path, "the record lacks its closing //; it may be cut short", f"line {first}")
            first, lines = number, [line.lstrip("\ufeff")]
        elif lines and line.rstrip() == "//":
            yield first, lines
            lines = []
        elif lines:
            lines.append(line)
        elif line.strip(" \t\x1a"):
            raise DataError(stream.path, f"expected a LOCUS line, but found {quoted(line)}", f"line {number}")
    if lines:
        raise DataError(stream.path, CUT_SHORT, f"the record at line {first}")


def _entry(path: Path, number: int, lines: list[str], with_features: bool) -> Entry:
    place, locus = f"the record at line {number}", _LOCUS.match(lines[0])
    try:
        record = _parsed(lines, with_features)
        letters = bytes(record.seq).upper() if record.seq else None
    except (ValueError, AssertionError, IndexError) as error:
        raise DataError(path, f"it is not valid GenBank: {quoted(str(error))}", place) from error
    name = _locus_name(locus, letters) if locus else "".join(lines[0].split()[1:2])
    if locus and letters and not _states_length(locus, len(letters)):
        raise DataError(path, f"it holds {len(letters):,} bases, but its LOCUS line says {locus['length']}", place)
    is_circular = "circular" in (locus["rest"] if locus else lines[0]).lower().split()
    return Entry(_best_name(name, record.id or ""), is_circular, letters, record)


def _parsed(lines: list[str], with_features: bool) -> "SeqRecord":
    from Bio import BiopythonWarning
    from Bio.GenBank.Scanner import GenBankScanner

    ending = [] if any(line.startswith("ORIGIN") for line in lines) else ["ORIGIN"]
    text = "\n".join(["LOCUS       unnamed", *lines[1:], *ending, "//\n"])
    with warnings.catch_warnings(action="ignore", category=BiopythonWarning):
        return GenBankScanner().parse(io.StringIO(text), do_features=with_features)


def _states_length(locus: re.Match[str], length: int) -> bool:
    return int(locus["length"]) == length if locus["gap"] else locus["length"].endswith(str(length))


def _locus_name(locus: re.Match[str], letters: bytes | None) -> str:
    """Where no space parts the name from the length, the sequence tells which digits are the length's."""
    name = locus["name"] if locus["gap"] else locus["name"] + locus["length"].removesuffix(str(len(letters or b"")))
    return "_".join(name.split())


def _best_name(locus_name: str, version: str) -> str:
    """NCBI's files go by VERSION. Other programs leave it empty, or put something else there."""
    was_cut = len(locus_name) >= _LOCUS_NAME_COLUMNS and version.startswith(locus_name)
    return version if was_cut or _PUBLIC_ACCESSION.fullmatch(version) else locus_name
