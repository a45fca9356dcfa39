"""Reads a reference from its file, checks its names and letters, and sets aside what is not wanted."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from junctura.errors import DataError, UsageError, quoted
from junctura.formats.bed import merged_intervals
from junctura.formats.fingerprint import Contig
from junctura.formats.reference.exclusions import Exclusions
from junctura.formats.reference.genome import Reference, SetAside
from junctura.formats.reference.packing import Packer
from junctura.formats.reference.records import Record, records_in
from junctura.formats.sex_chromosomes import chromosome_of, copies_of_x
from junctura.formats.streams import InputStream

_NUCLEOTIDES = b"ACGTUNRYSWKMBDHVX-."


def read_reference(path: Path, exclusions: Exclusions | None = None) -> Reference:
    """With no `exclusions`, the whole file, as for a library of elements or to decode CRAM."""
    sorter = _Sorter(path, exclusions)
    with InputStream(path) as stream:
        for record in records_in(stream):
            sorter.add(record)
    return sorter.finish()


class _Sorter:
    """Sends each base to one of two packers: that of the reference, or that of what is set aside."""

    def __init__(self, path: Path, exclusions: Exclusions | None) -> None:
        self._path, self._exclusions = path, exclusions
        self._used, self._unused = Packer(), Packer()
        self._listed: dict[str, Contig] = {}
        self._stretches: list[tuple[int, int, int]] = []
        self._redundant: list[str] = []
        self._doubled: list[str] = []  # a Y whose pseudoautosomal regions were not masked

    def add(self, record: Record) -> None:
        name, exclusions = record.name, self._exclusions
        _require_usable_name(self._path, name, len(self._listed) + 1)
        if name in self._listed:
            cause = f"the contig name {quoted(name)} occurs twice; names end at the first space"
            raise DataError(self._path, cause)
        letters = _CheckedLetters(self._path, record)
        if exclusions and (exclusions.names(name) or exclusions.is_redundant(record)):
            self._redundant += [] if exclusions.names(name) else [name]
            self._set_aside(letters)
        elif exclusions and (exclusions.stretches_of(name) or chromosome_of(name) == "Y"):
            whole = bytearray().join(letters)
            pars = [] if exclusions.keeps_redundant else self._copies_of_x(name, whole)
            self._doubled += [name] * bool(pars)
            self._mask(whole, merged_intervals([*exclusions.stretches_of(name), *pars]).tolist())
        else:
            self._used.add_contig(letters)
        self._listed[name] = letters.contig()

    def finish(self) -> Reference:
        path, listed = self._path, list(self._listed.values())
        if not any(contig.length for contig in listed):
            raise DataError(path, "the reference holds no sequence")
        if self._exclusions:
            self._exclusions.require_fit(listed)
        if not self._stretches:
            return Reference(path, listed, *self._used.finish())
        if len(self._redundant) == len(listed):  # then they repeat nothing
            return Reference(path, listed, *self._unused.finish())
        set_aside = SetAside.of(path, listed, np.array(self._stretches), *self._unused.finish())
        if not any(contig.length for contig in set_aside.contigs_in_use()):
            raise UsageError(f"--exclude leaves nothing of {path}")
        warnings = set_aside_warnings(self._redundant, self._doubled)
        return Reference(path, set_aside.contigs_in_use(), *self._used.finish(), set_aside, warnings)

    def _copies_of_x(self, name: str, letters: bytearray) -> list[tuple[int, int]]:
        """The pseudoautosomal regions of a human Y, unless they are N already, as in the analysis sets."""
        pars = copies_of_x(name, len(letters), self._listed.values())
        return [(start, end) for start, end in pars if letters.count(b"N", start, end) < end - start]

    def _set_aside(self, pieces: Iterable[bytes], start: int = 0) -> None:
        self._stretches.append((len(self._listed), start, start + self._unused.add_contig(pieces)))

    def _mask(self, letters: bytearray, stretches: list[list[int]]) -> None:
        if stretches and stretches[0][0] == 0 and stretches[0][1] >= len(letters):
            return self._set_aside([bytes(letters)])
        for start, end in stretches:
            if stretch := bytes(letters[start:end]):
                self._set_aside([stretch], start)
                letters[start:end] = b"N" * len(stretch)
        self._used.add_contig([bytes(letters)])


def set_aside_warnings(redundant: Sequence[str], doubled: Sequence[str]) -> tuple[str, ...]:
    """Of the contigs that were found to repeat others, and of a Y whose pseudoautosomal regions were not masked."""
    parts = [f"the pseudoautosomal regions of {name}: they repeat those of X" for name in doubled]
    if redundant:
        first, *others = redundant
        which = f"{first} and {len(others):,} more" if others else first
        parts.append(f"{which}: ALT, patch, decoy and HLA contigs hide the variants in what they repeat")
    return tuple(f"set aside {part} (--keep-all-contigs keeps them)" for part in parts)


class _CheckedLetters:
    """A record's pieces, which are measured as they pass."""

    def __init__(self, path: Path, record: Record) -> None:
        self._path, self._record = path, record
        self._length, self._digest = 0, hashlib.md5(usedforsecurity=False)

    def __iter__(self) -> Iterator[bytes]:
        for piece in self._record.pieces:
            require_nucleotides(self._path, self._record.name, piece, self._length)
            self._digest.update(piece)
            self._length += len(piece)
            yield piece.replace(b"U", b"T")

    def contig(self) -> Contig:
        is_circular = self._record.is_circular and self._length > 0
        return Contig(self._record.name, self._length, self._digest.hexdigest(), is_circular)


def _require_usable_name(path: Path, name: str, number: int) -> None:
    if not name:
        raise DataError(path, "it has no name", f"contig {number:,}")
    if not name.isprintable():
        cause = f"the name {quoted(name)} holds a control character or is not UTF-8, so no VCF could name it"
        raise DataError(path, cause, f"contig {number:,}")


def require_nucleotides(path: Path, name: str, piece: bytes, start: int) -> None:
    if foreign := piece.translate(None, _NUCLEOTIDES):
        place = f"contig {name}, base {start + piece.index(foreign[0]) + 1:,}"
        advice = "a reference must be DNA, not protein" if foreign[:1].isalpha() else "remove all but titles and bases"
        raise DataError(path, f"{chr(foreign[0])!a} is not a nucleotide; {advice}", place)
