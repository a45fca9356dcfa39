"""Tells a file's format from its first bytes. Names are never consulted: Galaxy calls every file `.dat`."""

import re
from enum import Enum

from junctura.errors import quoted, with_article
from junctura.formats.container import kind_in
from junctura.formats.streams import InputStream


class Format(Enum):
    FASTQ = "FASTQ"
    FASTA = "FASTA"
    BAM = "BAM"
    CRAM = "CRAM"
    SAM = "SAM"
    VCF = "VCF"
    GENBANK = "GenBank"
    GFF = "GFF"
    JSON = "JSON"
    JUNCTURA = "a binary file of Junctura"
    EMPTY = "an empty file"
    TEXT = "some other text"
    BINARY = "some other binary format"


_SIGNATURES = {
    Format.BAM: rb"BAM\x01",
    Format.CRAM: rb"CRAM[\x01-\x04]",
    Format.SAM: rb"@((HD|SQ|RG|PG)\t[A-Z][A-Z0-9]:|CO\t)",
    Format.FASTQ: rb"\s*@",
    Format.FASTA: rb"\s*>",
    Format.VCF: rb"##fileformat=VCF",
    Format.GENBANK: rb"\s*LOCUS +\S.*(\d (bp|aa|rc)\b|\n[A-Z]+ )",
    Format.GFF: rb"\s*##gff-version|(#.*\n)*([^\t\n]+\t){3}\d+\t\d+\t\S+\t[-+.?]\t[012.]\t",
    Format.JSON: rb"\s*\{",
    Format.EMPTY: rb"\s*\Z",
    Format.TEXT: rb"[^\x00-\x08]*\Z",
}
# What is often given by mistake, and what to do about it.
_MISTAKES = {
    rb"PK\x03\x04": "a zip archive or a workbook; unpack it, or save it as text",
    rb"\xd0\xcf\x11\xe0": "a workbook; save it as text",
    rb"(?s).{257}ustar": "a tar archive; unpack it",
    rb"NCBI\.sra": "an SRA archive; convert it with fasterq-dump",
    rb"BCF\x02": "BCF; convert it with bcftools view",
    rb"\x43\x27\x41\x1a": "a 2bit genome; convert it with twoBitToFa",
    rb"\x89HDF": "an HDF5 file, such as a graph of MindTheGap",
    rb"(?i)\s*<(!doctype html|html|\?xml)": "a web page; a download may have failed",
    rb"\S+\t\d+\t\S+\t\d+\t\d+\t(\*|(\d+[MIDNSHP=X])+)\t": "SAM without a header; use samtools view -h",
}


def sniff(stream: InputStream) -> Format:
    start = stream.peek(4096)
    if kind_in(start) and b"\0" in start:
        return Format.JUNCTURA
    return next((format_ for format_, pattern in _SIGNATURES.items() if re.match(pattern, start)), Format.BINARY)


def describe(stream: InputStream) -> str:
    """Completes "this is ..." in an error message."""
    format_, start = sniff(stream), stream.peek(4096)
    if format_ is Format.JUNCTURA:
        return f"{with_article(str(kind_in(start)))} file of Junctura"
    if format_ in (Format.TEXT, Format.BINARY):
        for pattern, mistake in _MISTAKES.items():
            if re.match(pattern, start):
                return mistake
    if format_ is Format.TEXT:
        return f"{format_.value}, which starts with {quoted(start.strip().splitlines()[0].decode(errors='replace'))}"
    return format_.value


def has_mistaken_format(stream: InputStream) -> bool:
    """Whether some text is of a known kind that no tool takes."""
    return any(re.match(pattern, stream.peek(4096)) for pattern in _MISTAKES)
