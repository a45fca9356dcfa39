"""Trims a batch of reads in memory. No base is copied: only the spans change."""

from collections import Counter
from functools import cache

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.formats.reads.batch import (
    NAME_END,
    NAME_START,
    QUALITY_END,
    QUALITY_START,
    SEQUENCE_END,
    SEQUENCE_START,
    ReadBatch,
)
from junctura.trimming import kernels
from junctura.trimming.settings import IUPAC_BASES, TrimSettings

_REMOVED = {
    "clipped_bases": kernels.CLIPPED,
    "low_quality_bases": kernels.LOW_QUALITY,
    "poly_g_bases": kernels.POLY_G,
    "adapter_bases": kernels.ADAPTER,
}
COUNTS = (
    "reads", "bases", "pairs", "reads_without_qualities", "trimmed_reads", *_REMOVED,
    "short_reads", "mates_of_short_reads", "kept_reads", "kept_bases",
)  # fmt: skip


def trim_batch(batch: ReadBatch, settings: TrimSettings) -> tuple[ReadBatch, Counter[str]]:
    """The reads that are kept, and the COUNTS. A pair is dropped whole if either mate ends up too short."""
    trimmed = ReadBatch(batch.text, batch.spans.copy(), batch.follows_mate)
    removed = np.zeros(len(_REMOVED), np.int64)
    kernels.trim_spans(trimmed.text, trimmed.spans, trimmed.follows_mate, _rules(settings), removed)

    before, after = batch.lengths(), trimmed.lengths()
    is_short = after < settings.minimum_length
    is_kept, second = ~is_short, np.flatnonzero(batch.follows_mate)
    is_kept[second] = is_kept[second - 1] = is_kept[second] & is_kept[second - 1]
    counts = {
        "reads": len(before),
        "bases": before.sum(),
        "pairs": len(second),
        "reads_without_qualities": (batch.spans[:, QUALITY_END] - batch.spans[:, QUALITY_START] < before).sum(),
        "trimmed_reads": (after < before).sum(),
        **{name: removed[reason] for name, reason in _REMOVED.items()},
        "short_reads": is_short.sum(),
        "mates_of_short_reads": (~is_kept & ~is_short).sum(),
        "kept_reads": is_kept.sum(),
        "kept_bases": after[is_kept].sum(),
    }
    kept = ReadBatch(batch.text, trimmed.spans[is_kept], batch.follows_mate[is_kept])
    return kept, Counter({name: int(count) for name, count in counts.items()})


def fastq_sizes(spans: Ints) -> Ints:
    """The bytes of each read's record."""
    names, bases = spans[:, NAME_END] - spans[:, NAME_START], spans[:, SEQUENCE_END] - spans[:, SEQUENCE_START]
    return names + 2 * bases + 6


def as_fastq(text: Bytes, spans: Ints) -> Bytes:
    fastq = np.empty(fastq_sizes(spans).sum(), np.uint8)
    kernels.write_fastq(text, np.ascontiguousarray(spans), fastq)
    return fastq


@cache
def _rules(settings: TrimSettings) -> kernels.Rules:
    return kernels.Rules(
        settings.clip_start,
        settings.clip_end,
        *settings.quality_cutoff,
        settings.poly_g,
        _accepted_codes(settings.adapter),
        _accepted_codes(settings.adapter if settings.mate_adapter is None else settings.mate_adapter),
        float(settings.adapter_error_rate),
        settings.adapter_overlap,
        settings.find_adapters and bool(settings.adapter or settings.mate_adapter),
    )


def _accepted_codes(adapter: str) -> Bytes:
    return np.array([sum(1 << "ACGT".index(base) for base in IUPAC_BASES[letter]) for letter in adapter], np.uint8)
