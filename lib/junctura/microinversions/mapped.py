"""What a mapper has already said about the reads of a BAM, CRAM or SAM file, as positions in the index's text."""

from typing import NamedTuple

import numpy as np

from junctura.arrays import Flags, Ints
from junctura.formats.reads.batch import ReadBatch
from junctura.formats.reads.mapped import NOWHERE, Mapping


class Hints(NamedTuple):
    """One entry per read."""

    position: Ints
    mate_position: Ints
    is_repeat: Flags  # mapped with quality 0

    @classmethod
    def none(cls, reads: int) -> "Hints":
        return cls(np.full(reads, NOWHERE), np.full(reads, NOWHERE), np.zeros(reads, bool))


def hints_for(batch: ReadBatch, mapping: Mapping) -> Hints:
    if batch.alignments is None:
        return Hints.none(len(batch.spans))
    position, mate_position = mapping.places(batch), mapping.places(batch, of_mates=True)
    is_repeat = (position != NOWHERE) & (batch.alignments["quality"] == 0)
    # A mapper that could not choose for this read has put the whole pair down at random.
    return Hints(position, np.where(is_repeat, NOWHERE, mate_position), is_repeat)
