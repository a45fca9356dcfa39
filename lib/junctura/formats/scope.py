"""The regions to which a run is confined."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import xxhash

from junctura.errors import DataError, quoted
from junctura.formats.bed import Regions, bed_rows, contig_indices, require_on_contig
from junctura.formats.reference import Reference
from junctura.formats.reference.genome import Piece
from junctura.formats.streams import InputStream

# Bases. A candidate so near may compete with one in a region. A judgement: few tandem repeats are longer.
_NEIGHBOURHOOD = 5_000


class Scope(Regions):
    """The stretches that it is given may overhang a contig. They are cut short, or go on across a circle's origin."""

    def __init__(self, path: Path, reference: Reference, stretches: Iterable[Piece]) -> None:
        self.path, self._reference = path, reference
        self.warnings: list[str] = []
        intervals: dict[int, list[tuple[int, int]]] = {}
        for contig, start, end in stretches:
            intervals.setdefault(contig, []).extend(self._on_contig(contig, start, end))
        super().__init__(intervals)
        self.pieces = [Piece(contig, *row) for contig in sorted(intervals) for row in self.on(contig).tolist()]

    @property
    def size(self) -> int:
        return sum(end - start for _, start, end in self.pieces)

    @property
    def digest(self) -> str:
        return xxhash.xxh3_64_hexdigest(repr(self.pieces).encode())

    def touches(self, contig: int, start: int, end: int) -> bool:
        """Whether a region holds any base of a variant, or one of the two beside it."""
        return any(self.covered(contig, *span) for span in self._on_contig(contig, start - 1, end + 1))

    def is_near(self, contig: int, start: int, end: int) -> bool:
        return self.touches(contig, start - _NEIGHBOURHOOD, end + _NEIGHBOURHOOD)

    def widened(self, margin: int = _NEIGHBOURHOOD) -> "Scope":
        stretches = (Piece(contig, start - margin, end + margin) for contig, start, end in self.pieces)
        return Scope(self.path, self._reference, stretches)

    def including(self, stretches: Iterable[Piece]) -> "Scope":
        return Scope(self.path, self._reference, [*self.pieces, *stretches])

    def _on_contig(self, contig: int, start: int, end: int) -> Iterator[tuple[int, int]]:
        own = self._reference.contigs[contig]
        for turn in range(start - start % own.length, end, own.length) if own.is_circular else [0]:
            yield max(start - turn, 0), min(end - turn, own.length)


def read_scope(path: Path, reference: Reference) -> Scope:
    """An interval of no length is the place between two bases, as of an insertion, and stands for the second."""
    with InputStream(path) as stream:
        rows = bed_rows(stream)
    listed = contig_indices(path, [name for name, _, _ in rows], reference.listed)
    stretches = []
    for name, start, end in rows:
        if name in listed:
            require_on_contig(path, reference.listed[listed[name]], start)
        if name in reference.index_of:
            length = reference.listed[listed[name]].length
            stretches.append(Piece(reference.index_of[name], min(start, length - 1), min(max(end, start + 1), length)))
    scope = Scope(path, reference, stretches)
    if not scope.pieces:
        raise DataError(path, "all its regions lie on contigs that are set aside" if rows else "it holds no region")
    if lost := [name for name, _, _ in rows if name not in reference.index_of]:
        where = f"contigs that the reference lacks or sets aside, such as {quoted(lost[0])}"
        scope.warnings.append(f"{path.name}: left out {len(lost):,} of {len(rows):,} regions, which lie on {where}")
    return scope
