"""The lines of GFF3 and GTF. gffutils parses their attributes.

That takes ten times as long as the rest of a line, and nine lines in ten only add an exon to a transcript that is
known already. So a line's links are picked out first, and its attributes are parsed only on demand.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from gffutils import constants
from gffutils.feature import feature_from_line

from junctura.annotation.reading.drafts import Part
from junctura.annotation.reading.labels import Attributes
from junctura.errors import DataError, quoted
from junctura.formats.streams import InputStream

# Left to guess, gffutils takes a product with "; " in it for the sign of another dialect. With repeated keys, it cuts
# no value at its commas.
_GFF3 = constants.dialect | {"trailing semicolon": True, "repeated keys": True}
_GTF = _GFF3 | {"fmt": "gtf", "field separator": "; ", "keyval separator": " ", "quoted GFF2 values": True}
_GTF_WITH_SEMICOLONS = _GTF | {"semicolon in quotes": True}
_GTF_ATTRIBUTE = re.compile(r"\s*\w+ +[^\s=]")
_QUOTED_SEMICOLON = re.compile(r'(?:[^"]*+"[^";]*+")*+[^"]*+"[^"]*;')
_GTF_SEPARATOR = re.compile(r'";(?! \S)\s*')
_ID, _PARENT = (re.compile(rf"(?:^|;) *{key}=([^;]+)") for key in ("ID", "Parent"))
_GENE_ID, _TRANSCRIPT_ID = (re.compile(rf'{key} +"?([^";]*)') for key in ("gene_id", "transcript_id"))
_PHASES = {"1": 1, "2": 2}


class Line(NamedTuple):
    contig: str
    type: str
    part: Part
    has_strand: bool
    text: str  # of the attributes

    @property
    def is_gtf(self) -> bool:
        return bool(_GTF_ATTRIBUTE.match(self.text))

    def gff3_links(self) -> tuple[str, list[str]]:
        """Its ID and its parents."""
        own, parents = _ID.search(self.text), _PARENT.search(self.text)
        return own[1].strip() if own else "", list(filter(None, parents[1].strip().split(","))) if parents else []

    def gtf_links(self) -> tuple[str, str]:
        """Its gene and its transcript."""
        gene, transcript = _GENE_ID.search(self.text), _TRANSCRIPT_ID.search(self.text)
        return gene[1] if gene else "", transcript[1] if transcript else ""

    def attributes(self) -> Attributes:
        text = self.text.strip()
        if not self.is_gtf:
            return _parsed(text, _GFF3)
        dialect = _GTF_WITH_SEMICOLONS if _QUOTED_SEMICOLON.match(text) else _GTF
        return _parsed(_GTF_SEPARATOR.sub('"; ', text).strip(), dialect)


class StatedLength(NamedTuple):
    contig: str
    length: int


def lines_in(stream: InputStream) -> Iterator[Line | StatedLength]:
    """Up to the sequences, if there are any."""
    for number, text in stream.lines():
        columns = text.split("\t", 8)
        if text.startswith((">", "##FASTA")):
            return
        if text.startswith(("#", "\ufeff#")):
            if region := re.match(r"##sequence-region\s+(\S+)\s+1\s+(\d+)", text):
                yield StatedLength(region[1], int(region[2]))
        elif len(columns) == 9 and columns[3].isdecimal() and columns[4].isdecimal() and len(columns[4]) < 16:
            contig, _, kind, first, last, _, strand, phase, attributes = columns
            start, end = max(int(first) - 1, 0), int(last)
            if end < start:
                raise DataError(stream.path, "the feature ends before it starts", f"line {number}")
            yield Line(contig, kind, (start, end, strand == "-", _PHASES.get(phase, 0)), strand in "+-", attributes)
        elif text.strip() and not text.startswith(("track ", "browser ")):
            cause = f"expected the nine columns of GFF3 or GTF, with tabs between them, but found {quoted(text)}"
            raise DataError(stream.path, cause, f"line {number}")


def _parsed(text: str, dialect: dict[str, object]) -> Attributes:
    """As a plain dictionary, in which a missing key costs less."""
    return dict(feature_from_line(".\t" * 8 + text.replace("\t", " "), dialect).attributes.items())
