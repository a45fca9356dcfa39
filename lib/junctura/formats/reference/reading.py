"""Reads a reference from its file, and checks its names and letters."""

import hashlib
from pathlib import Path

from junctura.errors import DataError, quoted
from junctura.formats.fingerprint import Contig
from junctura.formats.reference.genome import Reference
from junctura.formats.reference.packing import Packer
from junctura.formats.reference.records import Record, records_in
from junctura.formats.streams import InputStream

_NUCLEOTIDES = b"ACGTUNRYSWKMBDHVX-."


def read_reference(path: Path) -> Reference:
    contigs: dict[str, Contig] = {}
    packer = Packer()
    with InputStream(path) as stream:
        for number, record in enumerate(records_in(stream), 1):
            _require_usable_name(path, record.name, number)
            if record.name in contigs:
                cause = f"the contig name {quoted(record.name)} occurs twice; names end at the first space"
                raise DataError(path, cause)
            contigs[record.name] = _packed(path, record, packer)
    reference = Reference(path, list(contigs.values()), *packer.finish())
    if not len(reference.packed):
        raise DataError(path, "the reference holds no sequence")
    return reference


def _packed(path: Path, record: Record, packer: Packer) -> Contig:
    packer.start_contig()
    length, digest = 0, hashlib.md5(usedforsecurity=False)
    for piece in record.pieces:
        _require_nucleotides(path, record.name, piece, length)
        digest.update(piece)
        packer.add(piece.replace(b"U", b"T"))
        length += len(piece)
    return Contig(record.name, length, digest.hexdigest(), record.is_circular)


def _require_usable_name(path: Path, name: str, number: int) -> None:
    if not name:
        raise DataError(path, "it has no name", f"contig {number:,}")
    if not name.isprintable():
        cause = f"the name {quoted(name)} holds a control character or is not UTF-8, so no VCF could name it"
        raise DataError(path, cause, f"contig {number:,}")


def _require_nucleotides(path: Path, name: str, piece: bytes, start: int) -> None:
    if foreign := piece.translate(None, _NUCLEOTIDES):
        place = f"contig {name}, base {start + piece.index(foreign[0]) + 1:,}"
        advice = "a reference must be DNA, not protein" if foreign[:1].isalpha() else "remove all but titles and bases"
        raise DataError(path, f"{chr(foreign[0])!a} is not a nucleotide; {advice}", place)
