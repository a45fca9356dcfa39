"""Reads the sites of anyone's VCF or BCF. It needs no index, no order and no declared tags, and ignores genotypes."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from junctura.errors import DataError, quoted
from junctura.formats.quiet_htslib import quiet_htslib
from junctura.formats.streams import InputStream

_BCF = b"BCF\x02"
_CONTIG_LINE = re.compile(r"##contig=<(?=(?:.*,)?ID=([^,>]+))(?=(?:.*,)?length=(\d{1,18})\b)")
_MOST_DIGITS = 18


class Site(NamedTuple):
    line: int
    contig: str
    position: int  # POS, which counts from 1
    id: str
    ref: str
    alts: list[str]
    info: str

    def value(self, key: str, allele: int) -> str:
        """Of an INFO key, for the ALT of this index. It is empty if there is none."""
        match = re.search(rf"(?:^|;){key}=([^;]*)", self.info)
        values = match[1].split(",") if match else [""]
        return values[allele if len(values) == len(self.alts) else 0].removeprefix(".")


def is_vcf(stream: InputStream) -> bool:
    return stream.peek(16).startswith((b"##fileformat=VCF", b"#CHROM\t", _BCF))


def read_sites(stream: InputStream, lengths: dict[str, int]) -> Iterator[Site]:
    """Puts into `lengths` those of the contigs that the header declares."""
    for number, line in _bcf_lines(stream) if stream.peek(4) == _BCF else stream.lines():
        if line.startswith("#"):
            if match := _CONTIG_LINE.match(line):
                lengths[match[1]] = int(match[2])
        elif line.strip():
            cells = line.split("\t" if "\t" in line else None, 8)
            if len(cells) < 8:
                raise DataError(stream.path, f"it has {len(cells)} of the 8 columns of a VCF record", f"line {number}")
            if not cells[1].isdecimal() or len(cells[1]) > _MOST_DIGITS:
                raise DataError(stream.path, f"POS is {quoted(cells[1])}, which is no position", f"line {number}")
            yield Site(number, cells[0], int(cells[1]), cells[2], cells[3], cells[4].split(","), cells[7])


def _bcf_lines(stream: InputStream) -> Iterator[tuple[int, str]]:
    import pysam

    if not stream.can_reopen:
        raise DataError(stream.path, "BCF cannot be read from a pipe; give the file, or pipe it as VCF")
    try:
        with quiet_htslib(), pysam.VariantFile(str(stream.path.resolve()), drop_samples=True) as file:
            header = str(file.header).splitlines()
            yield from enumerate(header, 1)
            yield from enumerate((str(record).rstrip("\n") for record in file), len(header) + 1)
    except (OSError, ValueError) as error:
        for _ in stream.chunks():  # the stream says so if the file is cut short
            pass
        raise DataError(stream.path, f"the BCF is damaged ({error})") from error
