"""Reads sexes and ploidies as users write them: in words, and in the files of bcftools and PLINK."""

import re
from collections.abc import Iterator
from pathlib import Path

from junctura.errors import DataError, quoted
from junctura.formats.sniffing import Format, describe, sniff
from junctura.formats.streams import InputStream

MALE, FEMALE, ANY = "M", "F", "*"

_SPELLINGS = {
    **dict.fromkeys(("m", "male", "xy", "1"), MALE),
    **dict.fromkeys(("f", "female", "xx", "2"), FEMALE),
    **dict.fromkeys(("", "-", ".", "?", "0", "-9", "na", "n/a", "nan", "null", "none", "u", "unknown"), ""),
}
_PED_COLUMNS = 5  # family, individual, father, mother and sex; more may follow


def sex_named(text: str) -> str:
    """M, F, or nothing if it is unknown. Any other word stays, since a ploidy file may define it."""
    return _SPELLINGS.get(text.strip().lower().removesuffix(".0"), text.strip())


def read_sexes(path: Path) -> list[tuple[str, str]]:
    """A line is a sample and its sex, or that of a PED file."""
    sexes = []
    for number, words in _rows(path, "samples with their sexes"):
        if 2 < len(words) < _PED_COLUMNS:
            raise DataError(path, "expected a sample and its sex, or the columns of a PED file", f"line {number}")
        name, sex = (words[1], words[4]) if len(words) >= _PED_COLUMNS else (*words, "")[:2]
        sexes.append((name, sex_named(sex)))
    return sexes


def read_ploidy_file(path: Path) -> list[tuple[str, int, int, str, int]]:
    """Rows of a contig, a 0-based start, an end, a sex and a ploidy. The contig `*` is all that no other row covers."""
    regions = []
    for number, words in _rows(path, "a ploidy file"):
        if [word.upper() for word in words[1:3]] == ["FROM", "TO"]:
            continue
        if fault := _fault_in(words):
            raise DataError(path, fault, f"line {number}")
        contig, first, last, sex, ploidy = words
        start, end = (0, 0) if contig == ANY else (max(int(first) - 1, 0), int(last))
        regions.append((contig, start, end, sex_named(sex) or sex, int(ploidy)))
    if not regions:
        raise DataError(path, "the ploidy file has no rows")
    return regions


def _fault_in(words: list[str]) -> str:
    if len(words) != 5:
        return f"expected CHROM, FROM, TO, SEX and PLOIDY, but found {quoted(' '.join(words))}"
    if words[4] not in ("0", "1", "2"):
        return f"the ploidy is {quoted(words[4])}; it must be 0, 1 or 2"
    if words[0] == ANY:
        return ""
    if not all(re.fullmatch("[0-9]{1,15}", word) for word in words[1:3]):
        return "FROM and TO must be positions in plain digits"
    return "TO is smaller than FROM" if int(words[2]) < int(words[1]) else ""


def _rows(path: Path, what: str) -> Iterator[tuple[int, list[str]]]:
    """Parted by tabs, or else by commas or semicolons, or else by spaces."""
    with InputStream(path) as stream:
        if sniff(stream) not in (Format.TEXT, Format.EMPTY):
            raise DataError(path, f"expected {what}, but this is {describe(stream)}")
        for number, line in stream.lines():
            mark = next((mark for mark in "\t,;" if mark in line.strip()), None)
            words = [bare for word in line.split(mark) if (bare := word.strip().strip('"'))]
            if words and not words[0].startswith("#"):
                yield number, words
