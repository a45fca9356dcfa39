"""The header of a BAM file (SAM specification, section 4.2)."""

import re
from collections.abc import Callable
from pathlib import Path

from junctura.errors import DataError
from junctura.formats.fingerprint import Contig
from junctura.formats.streams import CUT_SHORT

_MAGIC_BYTES = 4
_LARGEST_FIELD = 1 << 31


def is_sorted_by_position(header: str) -> bool:
    return bool(re.match(r"@HD.*\tSO:coordinate", header))


class HeaderReader:
    """`read` gives the next so many bytes of the decompressed file, or fewer at its end."""

    def __init__(self, path: Path, read: Callable[[int], bytes]) -> None:
        self._path, self._read = path, read
        self._take(_MAGIC_BYTES)
        self.text = self._take(self._take_number()).rstrip(b"\0").decode(errors="replace")

    def take_contigs(self) -> list[Contig]:
        """They follow the text, and the first record follows them."""
        digests = {}
        for line in re.findall(r"^@SQ(\t.*)", self.text, re.MULTILINE):
            name, md5 = re.search(r"\tSN:([^\t\r]+)", line), re.search(r"\tM5:([0-9a-fA-F]{32})", line)
            if name and md5:
                digests[name[1]] = md5[1].lower()
        contigs = []
        for _ in range(self._take_number()):
            contig = self._take(self._take_number())[:-1].decode(errors="surrogateescape")
            contigs.append(Contig(contig, self._take_number(), digests.get(contig)))
        return contigs

    def _take(self, count: int) -> bytes:
        if count >= _LARGEST_FIELD or len(taken := self._read(count)) < count:
            raise DataError(self._path, CUT_SHORT, "header")
        return taken

    def _take_number(self) -> int:
        return int.from_bytes(self._take(4), "little")
