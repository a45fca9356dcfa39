"""Turns the mates of any library so that they face each other, as all that uses pairs expects."""

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.formats.alignments.orientation import Orientation
from junctura.formats.reads.batch import QUALITY_END, QUALITY_START, SEQUENCE_END, SEQUENCE_START, ReadBatch
from junctura.runtime.jit import kernel

_COMPLEMENT = np.frombuffer(bytes.maketrans(b"ACGTacgt", b"TGCAtgca"), np.uint8)


def turned_inward(batch: ReadBatch, orientation: Orientation | None) -> ReadBatch:
    """In place. Mates with no one orientation are parted."""
    if orientation is None:
        return batch._replace(follows_mate=np.zeros_like(batch.follows_mate))
    if Orientation.FIRST_AWAY in orientation:
        _reverse_complement(batch.text, batch.spans[np.roll(batch.follows_mate, -1)])
    if Orientation.SECOND_AWAY in orientation:
        _reverse_complement(batch.text, batch.spans[batch.follows_mate])
    return batch


@kernel
def _reverse_complement(text: Bytes, spans: Ints) -> None:
    for span in spans:
        bases, qualities = (
            text[span[SEQUENCE_START] : span[SEQUENCE_END]],
            text[span[QUALITY_START] : span[QUALITY_END]],
        )
        for at in range((len(bases) + 1) // 2):
            bases[at], bases[-1 - at] = _COMPLEMENT[bases[-1 - at]], _COMPLEMENT[bases[at]]
        for at in range(len(qualities) // 2):
            qualities[at], qualities[-1 - at] = qualities[-1 - at], qualities[at]
