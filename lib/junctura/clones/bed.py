"""The clones as BED: contig, start, end, pool, score, no strand, sample, well-placed fragments."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from junctura.clones.axis import Axis
from junctura.clones.clone_file import END, FRAGMENTS, POOL, START, SampleClones
from junctura.formats.bed import HIGHEST_SCORE
from junctura.runtime.processes import forked_map

_LINES_AT_ONCE = 1 << 13


def write_bed(path: Path, axis: Axis, samples: Sequence[SampleClones], processes: int) -> None:
    parts = [(sample, first) for sample in samples for first in range(0, len(sample.clones), _LINES_AT_ONCE)]
    with path.open("wb") as file:
        file.writelines(forked_map(lambda part: _lines(axis, *part), parts, processes))


def _lines(axis: Axis, sample: SampleClones, first: int) -> bytes:
    """The score is the fragments, up to a limit."""
    clones = sample.clones[first : first + _LINES_AT_ONCE]
    contigs = axis.contig_at(clones[:, START])
    starts, ends = np.minimum(clones[:, [START, END]].T - axis.starts[contigs], axis.lengths[contigs])
    pools = sample.pool_names[sample.pool_keys.searchsorted(clones[:, POOL])]
    columns = (column.tolist() for column in (contigs, starts, ends, pools, clones[:, FRAGMENTS]))
    return "".join(
        f"{axis.contigs[contig].name}\t{start}\t{end}\t{pool.decode(errors='replace')}\t"
        f"{min(count, HIGHEST_SCORE)}\t.\t{sample.name}\t{count}\n"
        for contig, start, end, pool, count in zip(*columns, strict=True)
    ).encode(errors="surrogateescape")
