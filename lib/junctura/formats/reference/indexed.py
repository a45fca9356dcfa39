"""A reference that stays in its file, and is read as its bases are asked for."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from junctura.arrays import Bytes
from junctura.formats.bed import merged_intervals
from junctura.formats.fingerprint import Contig
from junctura.formats.reference.exclusions import Exclusions
from junctura.formats.reference.fasta_index import FastaIndex, open_fasta_index
from junctura.formats.reference.genome import Reader, Reference, SetAside
from junctura.formats.reference.packing import Packer
from junctura.formats.reference.reading import read_reference, require_nucleotides, set_aside_warnings
from junctura.formats.reference.records import Record, fasta_record
from junctura.formats.sex_chromosomes import copies_of_x

_BASES_PROBED = 100  # to see whether a stretch is masked


@dataclass(frozen=True)
class IndexedReference(Reference):
    """Nothing is packed, so no method can search it: take an Excerpt, or all of it. Its contigs have no digests."""

    index: FastaIndex = field(kw_only=True)
    exclusions: Exclusions = field(kw_only=True)

    def in_memory(self) -> Reference:
        return read_reference(self.path, self.exclusions)

    def as_written(self, contig: int, start: int, end: int) -> Iterator[bytes]:
        name = self.contigs[contig].name
        letters = bytearray(stored := self.index.letters(name, start, end))
        require_nucleotides(self.path, name, stored, start)
        for masked in self._masked.get(self.rank_of(name), ()):
            if (low := max(masked.start, start)) < (high := min(masked.end, end)):
                letters[low - start : high - start] = b"N" * (high - low)
        yield bytes(letters).replace(b"U", b"T")

    def _linear(self, reader: Reader, contig: int, start: int, end: int) -> Bytes:
        packer = Packer()
        packer.add_contig(self.as_written(contig, start, end))
        return reader.read(Reference(self.path, [], *packer.finish()), 0, end - start)


def open_indexed(path: Path, exclusions: Exclusions) -> Reference:
    """As `read_reference`, which it falls back on if the file has no index that fits."""
    if not (index := open_fasta_index(path)):
        return read_reference(path, exclusions)
    listed: list[Contig] = []
    stretches: list[tuple[int, int, int]] = []
    redundant, doubled = [], []
    for entry in index.entries.values():
        record = fasta_record(entry.name, index.titles[entry.name], ())
        contig = Contig(entry.name, entry.length, None, record.is_circular and entry.length > 0)
        copies = [] if exclusions.keeps_redundant else _unmasked(index, contig, listed)
        redundant += [entry.name] * (exclusions.is_redundant(record) and not exclusions.names(entry.name))
        doubled += [entry.name] * bool(copies)
        stretches += [(len(listed), start, end) for start, end in _set_aside(record, entry.length, exclusions, copies)]
        listed.append(contig)
    exclusions.require_fit(listed)
    aside = SetAside.without_letters(path, listed, np.array(stretches)) if stretches else None
    contigs = aside.contigs_in_use() if aside else listed
    if not any(contig.length for contig in contigs) or not all(contig.name.isprintable() for contig in listed):
        return read_reference(path, exclusions)
    warnings = set_aside_warnings(redundant, doubled)
    return IndexedReference(path, contigs, *Packer().finish(), aside, warnings, index=index, exclusions=exclusions)


def _unmasked(index: FastaIndex, contig: Contig, earlier: list[Contig]) -> list[tuple[int, int]]:
    """The pseudoautosomal regions of a human Y, unless they are N already."""
    pars = copies_of_x(contig.name, contig.length, earlier)
    return [par for par in pars if index.letters(contig.name, sum(par) // 2, sum(par) // 2 + _BASES_PROBED).strip(b"N")]


def _set_aside(record: Record, length: int, exclusions: Exclusions, more: list[tuple[int, int]]) -> list[list[int]]:
    if exclusions.names(record.name) or exclusions.is_redundant(record):
        return [[0, length]]
    spans = [(start, min(end, length)) for start, end in (*exclusions.stretches_of(record.name), *more)]
    return merged_intervals(spans).tolist() if spans else []
