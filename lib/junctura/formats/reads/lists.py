"""A text file that lists read files: one on a line, or the mates of a pair side by side."""

import os
import re
from pathlib import Path

from junctura.errors import DataError
from junctura.formats.sniffing import describe, has_mistaken_format
from junctura.formats.streams import InputStream
from junctura.formats.tables import DELIMITERS, Table, cells_in, file_in, folder_of

EXPECTED = "expected reads as FASTQ, FASTA, BAM or CRAM, or a list of such files"
_PEEK_BYTES = 1 << 16
# What else lies in a run's folder, and is no list. Any other file may be a failed download, and is refused.
_COMPANIONS = {
    rb"BAI\x01|CSI\x01|(-?\d+\t){5}\d+\n": "an index of alignments",
    rb"(MD5 ?\(.+\) ?= )?[0-9a-f]{32}([0-9a-f]{8}|[0-9a-f]{32})?(\s|\Z)": "a list of checksums",
    rb"(?s)PK\x03\x04.{26}[^/]*_fastqc/|\s*<.{,200}<title>[^<]*FastQC Report": "a report of FastQC",
    rb"\[Header\]": "a sequencer's sample sheet",
}


def companion_in(stream: InputStream) -> str:
    """What the file is, if it is of a kind that lies beside reads."""
    start = stream.peek(4096)
    return next((what for pattern, what in _COMPANIONS.items() if re.match(pattern, start)), "")


def listed_paths(stream: InputStream, folder: Path | None = None) -> list[Path]:
    """The first file must exist for the text to count as a list at all. A header could not be told from a typo."""
    if os.environ.get("JUNCTURA_NO_READ_LISTS"):  # on a shared server, an uploaded list could name others' files
        raise DataError(stream.path, "expected reads as FASTQ, FASTA, BAM or CRAM; lists of files are turned off here")
    folder = folder or folder_of(stream)
    start = stream.peek(_PEEK_BYTES).decode(errors="surrogateescape")
    first = next((names for line in start.splitlines() if (names := _names_in(line, folder))), None)
    if has_mistaken_format(stream) or not first:
        raise DataError(stream.path, f"{EXPECTED}, but this is {describe(stream)}")
    if not os.path.exists(path := file_in(folder, first[0])):
        hint = f"there is no file {str(path)[:200]!r}, and a title or header needs a # before it"
        raise DataError(stream.path, f"{EXPECTED}, but this is some other text ({hint})")
    table = Table(stream, "a list of files")
    table.folder = folder
    return [table.file(name, number) for number, line in enumerate(table.lines, 1) for name in _names_in(line, folder)]


def _names_in(line: str, folder: Path) -> list[str]:
    """A name may itself hold a comma or a space, so the first reading that names a file counts."""
    line = line.strip().lstrip("\ufeff")
    if line.startswith("#") or not line.strip('" ' + DELIMITERS):
        return []
    readings = ([cell for cell in cells_in(line, delimiter) if cell] for delimiter in DELIMITERS + " ")
    usable = (names for names in [[line], *readings] if names and os.path.exists(file_in(folder, names[0])))
    return next(usable, [line])
