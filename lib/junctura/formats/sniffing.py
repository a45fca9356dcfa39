"""Tells a file's format from its first bytes. Names are never consulted: Galaxy calls every file `.dat`."""

import re
from enum import Enum

from junctura.formats.container import kind_in
from junctura.formats.streams import InputStream


class Format(Enum):
    FASTQ = "FASTQ"
    FASTA = "FASTA"
    BAM = "BAM"
    CRAM = "CRAM"
    SAM = "SAM"
    VCF = "VCF"
    JSON = "JSON"
    JUNCTURA = "a binary file of Junctura"
    EMPTY = "an empty file"
    TEXT = "some other text"
    BINARY = "some other binary format"


_SIGNATURES = {
    Format.BAM: rb"BAM\x01",
    Format.CRAM: rb"CRAM[\x01-\x04]",
    Format.SAM: rb"@(HD|SQ|RG|PG)\t[A-Z][A-Z]:",
    Format.FASTQ: rb"\s*@",
    Format.FASTA: rb"\s*>",
    Format.VCF: rb"##fileformat=VCF",
    Format.JSON: rb"\s*\{",
    Format.EMPTY: rb"\s*\Z",
    Format.TEXT: rb"[^\x00-\x08]*\Z",
}


def sniff(stream: InputStream) -> Format:
    start = stream.peek(4096)
    if kind_in(start) and b"\0" in start:
        return Format.JUNCTURA
    return next((format_ for format_, pattern in _SIGNATURES.items() if re.match(pattern, start)), Format.BINARY)


def describe(stream: InputStream) -> str:
    """Completes "this is ..." in an error message."""
    format_ = sniff(stream)
    return f"a {kind_in(stream.peek(24))} file of Junctura" if format_ is Format.JUNCTURA else format_.value
