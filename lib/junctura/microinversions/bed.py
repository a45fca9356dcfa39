"""The per-read output: one BED line for each read that shows an inversion."""

from pathlib import Path
from typing import Any

import numpy as np

from junctura.formats.reference import Reference
from junctura.microinversions.evidence import ReadEvidence
from junctura.microinversions.outcomes import INVERTED, NOWHERE

_HIGHEST_SCORE = 1000  # of the BED format


def write_read_bed(path: Path, evidence: ReadEvidence, reference: Reference, max_copies: int) -> None:
    """Columns: contig, start, end, read, score, strand (none), differences, anchors, copies, sample.

    A read with one anchor does not reach the inversion's other end, but its junction tells where that is.
    """
    rows: list[tuple[Any, ...]] = []
    for sample in evidence.samples:
        is_listed = (sample.hits["state"] == INVERTED) & (sample.hits["copies"] <= max_copies)
        hits, names = sample.hits[is_listed], sample.read_names[is_listed]
        has_left, has_right = hits["left_start"] != NOWHERE, hits["right_start"] != NOWHERE
        starts = np.where(has_right, hits["inner_start"], np.minimum(hits["left_end"], hits["inner_start"]))
        ends = np.where(has_left, hits["inner_end"], np.maximum(hits["right_start"], hits["inner_end"]))
        contigs, offsets = reference.locate(starts)
        scores = hits["score"].clip(0, _HIGHEST_SCORE)
        anchors = 1 + (has_left & has_right)
        columns = contigs, starts - offsets, ends - offsets, names, scores, hits["differences"], anchors, hits["copies"]
        rows += [(*row, sample.name) for row in zip(*(column.tolist() for column in columns), strict=True)]
    with path.open("w", encoding="utf-8", errors="surrogateescape") as file:
        for contig, start, end, name, score, *rest in sorted(rows):
            fields = (
                reference.contigs[contig].name,
                start,
                end,
                name.decode(errors="surrogateescape"),
                score,
                ".",
                *rest,
            )
            file.write("\t".join(map(str, fields)) + "\n")
