"""What is to be set aside of a reference, from --exclude and from a .alt file."""

import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import cast

from junctura.errors import DataError, UsageError, quoted
from junctura.formats.bed import bed_rows, contig_indices, require_on_contig
from junctura.formats.contig_names import is_optional, is_redundant
from junctura.formats.fingerprint import Contig
from junctura.formats.reference.records import Record
from junctura.formats.sniffing import Format, describe, sniff
from junctura.formats.streams import InputStream

_NAME_ALONE = re.compile(r'\s*"?([^\s"#@,;][^\s",;]*)"?[\s,;]*')
_SAM_RECORD = re.compile(r"([^\s@]\S*)\t\d+\t\S+\t\d+\t\d+\t(\*|(\d+[MIDNSHP=X])+)\t")


@dataclass
class _Listing:
    """Whole contigs and stretches, as one file lists them."""

    path: Path
    names: set[str] = field(default_factory=set)
    stretches: dict[str, list[tuple[int, int]]] = field(default_factory=dict)


class Exclusions:
    """Each of `given` is a file, or names of contigs joined by commas."""

    def __init__(self, reference: Path, given: Sequence[str] = (), keeps_redundant: bool = False) -> None:
        files = [Path(text) for text in given if _is_file(text)]
        self._reference, self.keeps_redundant = reference, keeps_redundant
        self._typed = [name for text in given if not _is_file(text) for name in text.split(",") if name]
        self._listings = list(map(_read_listing, files))
        self._alternates = set().union(*(_read_listing(path).names for path in _alt_files(reference)))

    def is_redundant(self, record: Record) -> bool:
        is_known = record.name in self._alternates or is_redundant(record.name, record.title)
        return is_known and not self.keeps_redundant

    def names(self, contig: str) -> bool:
        return contig in self._typed or any(contig in listing.names for listing in self._listings)

    def stretches_of(self, contig: str) -> list[tuple[int, int]]:
        return [row for listing in self._listings for row in listing.stretches.get(contig, ())]

    def require_fit(self, contigs: Sequence[Contig]) -> None:
        """A slip in a name must not leave a contig in. A list may be for a fuller edition of the assembly."""
        known = {contig.name: contig for contig in contigs}
        for name in self._typed:
            if name not in known and not is_optional(name):
                names = f"{self._reference}, which has names such as {quoted(contigs[0].name)}"
                raise UsageError(f"--exclude {name} is neither a file nor a contig of {names}")
        for listing in self._listings:
            listed = listing.names | listing.stretches.keys()
            # Some lists give each contig both with `chr` and without.
            twins = {twin for name in listed & known.keys() for twin in (f"chr{name}", name.removeprefix("chr"))}
            telling = [name for name in listed if name in known or not (name in twins or is_optional(name))]
            contig_indices(listing.path, sorted(telling), contigs)
            for name in listing.stretches.keys() & known.keys():
                require_on_contig(listing.path, known[name], max(listing.stretches[name])[0])


def _is_file(text: str) -> bool:
    try:
        return text == "-" or (Path(text).exists() and not Path(text).is_dir())
    except OSError:  # many names may be too long for a path
        return False


def _alt_files(reference: Path) -> list[Path]:
    """As bwa finds them, also beside a copy that has since been compressed."""
    stems = dict.fromkeys([str(reference), str(reference).removesuffix(".gz")])
    return [Path(name) for stem in stems for name in (f"{stem}.alt", f"{stem}.64.alt") if _is_file(name)]


def _read_listing(path: Path) -> _Listing:
    """A line is a name alone, a SAM record whose read is a contig, as in a .alt file, or else BED."""
    listing, bed = _Listing(path), io.BytesIO()
    with InputStream(path) as stream:
        if sniff(stream) not in (Format.TEXT, Format.SAM, Format.EMPTY):
            raise DataError(path, f"expected BED or names of contigs, but this is {describe(stream)}")
        for _, line in stream.lines():
            if name := _contig_named_by(line):
                listing.names.add(name)
            elif not line.startswith("@"):
                bed.write(line.encode(errors="surrogateescape"))
            bed.write(b"\n")  # so that an error has the right line number
    bed.seek(0)
    for name, start, end in bed_rows(InputStream(path, cast(io.RawIOBase, bed))):
        listing.stretches.setdefault(name, []).append((start, end))
    return listing


def _contig_named_by(line: str) -> str:
    named = _NAME_ALONE.fullmatch(line) or _SAM_RECORD.match(line)
    return named[1] if named else ""
