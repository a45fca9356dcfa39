"""What a pass over one lane has seen, and what the user should know of it."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from junctura.arrays import Ints
from junctura.formats.alignments import flags

FLAG_VALUES = 1 << 12
NO_UNMAPPED_READS = "it has no unmapped reads"
NO_UNMAPPED_PAIRS = "it has no pairs with both reads unmapped, as when regions were cut from a file"

_MANY_FLAGGED = 0.3  # of the reads. Whole genomes have up to a fifth; amplicons are nearly all marked as duplicates.
_MANY_PARTED = 0.1  # of the paired reads. A slice of a BAM loses a few hundredths at its edges and to chimeras.
_ENOUGH_READS = 1_000  # for some to be unmapped in any real run, where about one in a hundred is


@dataclass
class Tally:
    reads: int = 0  # with those that are flagged
    flagged: int = 0  # as duplicates or as failing quality checks, and so left out
    parted: int = 0  # reads that are marked as one of a pair, but come without their mate
    without_bases: int = 0  # mapped reads
    without_group: int = 0  # in a file that is divided by read group, and so left out
    by_flag: Ints = field(default_factory=lambda: np.zeros(FLAG_VALUES, np.int64))  # of alignments

    def warnings(self, path: Path) -> list[str]:
        of_all = f"of {self.reads:,} reads"
        checks = [
            (
                self.flagged > _MANY_FLAGGED * self.reads,
                f"{self.flagged:,} {of_all} are flagged as duplicates or as failing quality checks, and are left out",
            ),
            (
                self.parted > _MANY_PARTED * self.reads,
                "it holds paired reads without their mates; they are read singly",
            ),
            (self.without_bases, f"{self.without_bases:,} {of_all} are stored without their bases"),
            (self.without_group, f"{self.without_group:,} reads are in no read group of the header, and are left out"),
            (loss := self._loss(), f"{loss}, so the middles of insertions may be missing; give all reads if you can"),
        ]
        return [f"{path}: {text}" for applies, text in checks if applies]

    def _loss(self) -> str:
        """How the flags show that unmapped reads were taken out."""
        half_mapped = flags.PAIRED | flags.MATE_UNMAPPED
        unmapped, waiting = self._count(flags.UNMAPPED), self._count(half_mapped, without=flags.UNMAPPED)
        if waiting > 2 * unmapped:
            return "its unmapped reads were removed"
        if not unmapped and self.by_flag.sum() >= _ENOUGH_READS:
            return NO_UNMAPPED_READS
        if waiting >= _ENOUGH_READS and not self._count(half_mapped | flags.UNMAPPED):
            return NO_UNMAPPED_PAIRS
        return ""

    def _count(self, bits: int, without: int = 0) -> int:
        return int(self.by_flag[np.arange(FLAG_VALUES) & (bits | without) == bits].sum())
