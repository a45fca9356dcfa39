"""The named sequences of a FASTA, GenBank or GFF3 file."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from junctura.errors import DataError, quoted
from junctura.formats import limits
from junctura.formats.fasta import fasta_pieces
from junctura.formats.genbank import genbank_entries
from junctura.formats.sniffing import Format, describe, sniff
from junctura.formats.streams import InputStream

# As Unicycler and other assemblers write it, and as NCBI asks for it.
_CIRCULAR_TITLE = re.compile(r"\b(circular=(true|yes|y)|topology\s*=\s*circular)\b", re.IGNORECASE)
_CIRCULAR_FEATURE = re.compile(r"(^|;)\s*Is_circular=true\b", re.IGNORECASE)
_FEATURE_NAME = re.compile(r"(?:^|;)(?:ID|Target)=([^;\s]+)")


class Record(NamedTuple):
    name: str
    title: str  # all that the file says of it
    is_circular: bool
    pieces: Iterable[bytes]  # its letters in upper case, to be used up before the next record is drawn


def records_in(stream: InputStream) -> Iterator[Record]:
    match sniff(stream):
        case Format.FASTA:
            return _fasta_records(stream.path, stream.text_chunks())
        case Format.GENBANK:
            return _genbank_records(stream)
        case Format.GFF:
            return _gff_records(stream)
    raise DataError(stream.path, f"a reference must be FASTA, GenBank or GFF3, but this is {describe(stream)}")


def _fasta_records(path: Path, chunks: Iterator[bytes]) -> Iterator[Record]:
    for line, pieces in fasta_pieces(path, chunks):
        name = b"".join(line.split(maxsplit=1)[:1]).decode(errors="surrogateescape")
        yield fasta_record(name, line.decode(errors="surrogateescape"), pieces)


def fasta_record(name: str, title: str, pieces: Iterable[bytes]) -> Record:
    return Record(name, title, bool(_CIRCULAR_TITLE.search(title)), pieces)


def _genbank_records(stream: InputStream) -> Iterator[Record]:
    for entry in genbank_entries(stream, with_features=False):
        if entry.letters is None:
            advice = "at NCBI, download it as 'GenBank (full)' or as FASTA"
            raise DataError(stream.path, f"the record holds no sequence; {advice}", f"contig {entry.name}")
        yield Record(entry.name, entry.record.description, entry.is_circular, [entry.letters])


@dataclass
class _Features:
    """The names that the features of a GFF3 file use."""

    contigs: set[str] = field(default_factory=set)
    circular: set[str] = field(default_factory=set)
    own_names: set[str] = field(default_factory=set)  # the file may hold their transcripts or proteins too

    def add(self, line: str) -> None:
        columns = line.split("\t")
        if len(columns) >= 9 and not line.startswith("#"):
            self.contigs.add(contig := unquote(columns[0]))
            self.own_names.update(map(unquote, _FEATURE_NAME.findall(columns[8])))
            if _CIRCULAR_FEATURE.search(columns[8]):
                self.circular.add(contig)


def _gff_records(stream: InputStream) -> Iterator[Record]:
    features, chunks = _Features(), stream.text_chunks()
    fasta_start = _read_features(stream.path, chunks, features)
    missing = set(features.contigs)
    for record in _fasta_records(stream.path, chain([fasta_start], chunks)):
        name = unquote(record.name)
        missing.discard(name)
        if name in features.contigs or name not in features.own_names:
            yield record._replace(is_circular=record.is_circular or name in features.circular)
        else:
            for _ in record.pieces:
                pass
    if missing:
        raise DataError(stream.path, f"contig {quoted(min(missing))} has features but no sequence; is the file whole?")


def _read_features(path: Path, chunks: Iterator[bytes], features: _Features) -> bytes:
    """Reads up to the first FASTA title, and returns the rest of that chunk."""
    unfinished = b""
    for chunk in chunks:
        lines, mark, rest = (unfinished + chunk).partition(b"\n>")
        if not mark:
            lines, line_feed, last = lines.rpartition(b"\n")
            unfinished = line_feed + last
        for line in lines.decode(errors="surrogateescape").split("\n"):
            features.add(line)
        if mark:
            return mark + rest
        if len(unfinished) > limits.LONGEST_LINE:
            raise DataError(path, f"a line is over {limits.LONGEST_LINE >> 20} MB long, which is the limit")
    raise DataError(path, "this GFF file holds no sequence (no ##FASTA part); give the genome's FASTA or GenBank file")
