"""What identifies a reference, so that files made from different ones are never mixed."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from junctura.errors import DataError
from junctura.formats.contig_names import is_optional


@dataclass(frozen=True)
class Contig:
    name: str
    length: int
    md5: str | None = None  # of the upper-case sequence, as in SAM's M5; None where the sequence was not seen
    is_circular: bool = False  # as its file says; no part of the fingerprint


def fingerprint(contigs: Sequence[Contig]) -> dict[str, Any]:
    """The `reference` member of a JSON file or of a binary file's header."""
    return {"contigs": [{"name": c.name, "length": c.length} | ({"md5": c.md5} if c.md5 else {}) for c in contigs]}


def contigs_in(stored: dict[str, Any]) -> list[Contig]:
    return [Contig(entry["name"], entry["length"], entry.get("md5")) for entry in stored["contigs"]]


def require_same_reference(path: Path, contigs: Sequence[Contig], other_path: Path, others: Sequence[Contig]) -> None:
    """Refuses `path` unless it has the contigs of `other_path`, in any order, or is another edition of that assembly.

    An edition has more or fewer ALT contigs and the like.
    """
    ours, theirs = ({contig.name for contig in some} for some in (contigs, others))
    if ours & theirs and (ours < theirs or theirs < ours):
        spare = set(filter(is_optional, ours ^ theirs))
        contigs, others = ([contig for contig in some if contig.name not in spare] for some in (contigs, others))
    require_same_contigs(path, contigs, other_path, others)


def require_same_contigs(path: Path, contigs: Sequence[Contig], other_path: Path, others: Sequence[Contig]) -> None:
    if difference := _first_difference(contigs, others):
        raise DataError(path, f"made from another reference than {other_path}: {difference}")


def _first_difference(contigs: Sequence[Contig], others: Sequence[Contig]) -> str:
    by_name = {contig.name: contig for contig in others}
    for contig in contigs:
        other = by_name.pop(contig.name, None)
        if other is None:
            example = f", which has names such as {others[0].name!r}" if others else ""
            return f"contig {contig.name!r} is missing there{example}"
        if contig.length != other.length:
            return f"contig {contig.name!r} has {contig.length:,} bases here and {other.length:,} there"
        if contig.md5 and other.md5 and contig.md5 != other.md5:
            return f"contig {contig.name!r} has another sequence"
    return f"contig {next(iter(by_name))!r} is missing here" if by_name else ""
