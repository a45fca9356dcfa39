"""Reads in bulk, in the form that kernels take."""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Bytes, Flags, Ints, Records

# The columns of ReadBatch.spans. A name is the whole title line, less its '@' or '>'.
NAME_START, NAME_END, SEQUENCE_START, SEQUENCE_END, QUALITY_START, QUALITY_END = range(6)
SPAN_COLUMNS = 6

BATCH_BYTES = 4 << 20

# Where a mapper put a read. Contigs are numbered as in the header. Read groups count only where a file is divided.
ALIGNMENT = np.dtype(
    {
        "names": ["contig", "position", "quality", "flag", "mate_contig", "mate_position", "lacks_group"],
        "formats": ["i4", "i4", "u1", "u2", "i4", "i4", "?"],
    }
)


class ReadBatch(NamedTuple):
    """Reads as they left the sequencer, whatever the file format.

    Sequences are letters in either case, with no line breaks. Qualities are Phred+33, or an empty span where the file
    has none. Mates are adjacent, and a batch never parts them.
    """

    text: Bytes
    spans: Ints  # (reads, SPAN_COLUMNS): offsets into `text`
    follows_mate: Flags  # (reads,): this read and the one before it are mates
    alignments: Records | None = None  # (reads,) of ALIGNMENT, for reads from BAM, CRAM or SAM
    sam_header: str = ""  # of their file

    def name(self, read: int) -> str:
        return self._string(read, NAME_START)

    def sequence(self, read: int) -> str:
        return self._string(read, SEQUENCE_START)

    def quality(self, read: int) -> str:
        return self._string(read, QUALITY_START)

    def lengths(self) -> Ints:
        return self.spans[:, SEQUENCE_END] - self.spans[:, SEQUENCE_START]

    def only(self, is_kept: Flags) -> "ReadBatch":
        """A read whose mate goes is left single."""
        kept = np.flatnonzero(is_kept)
        if len(kept) == len(is_kept):
            return self
        alignments = None if self.alignments is None else self.alignments.take(kept)
        follows_mate = self.follows_mate[kept] & is_kept[kept - 1]
        return self._replace(spans=self.spans.take(kept, axis=0), follows_mate=follows_mate, alignments=alignments)

    def is_paired(self) -> Flags:
        return self.follows_mate | np.roll(self.follows_mate, -1)

    def _string(self, read: int, column: int) -> str:
        return self.text[self.spans[read, column] : self.spans[read, column + 1]].tobytes().decode(errors="replace")
