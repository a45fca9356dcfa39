"""P.bins and P.fragments, which carry records from one step of a split build to the next.

Each bin that is not empty is an array of bytes, named by its number, so that a shard reads only its own bins. The
records are laid out as in partition.py and fragments.py. The header holds:

    shard       which part this is
    run         the same in all parts of one build: k, the minimum counts, and what identifies the input
    samples     name, paths, warnings and tally; in P.bins, those of this shard's reads

P.fragments also has `thresholds`, and the array `histograms`, with rows of (sample, count, k-mers).
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from junctura.arrays import Bytes, Ints
from junctura.errors import DataError
from junctura.formats.container import ContainerReader, FileKind, write_container
from junctura.runtime.bins import BINS, SPARE_BYTES, Bins, Run
from junctura.runtime.shards import Shard, require_each_once

BINS_FILE = FileKind("bins", 1, "junctura graph-partition")
FRAGMENTS_FILE = FileKind("fragments", 1, "junctura graph-count")

_DIFFERENCES = {  # for each member of `run`
    "k": "with another -k",
    "names": "with other names of samples",
    "min_counts": "with another --min-count",
    "min_fraction": "with another --population or --min-fraction",
    "files": "from other reads",
    "sliced": "from reads that were shared out in another way",
    "bins": "from other .bins files",
}


@dataclass(frozen=True)
class _BinArray:
    store: Bins
    number: int
    dtype: np.dtype[np.uint8] = np.dtype(np.uint8)  # noqa: RUF009

    @property
    def shape(self) -> tuple[int]:
        return (int(self.store.sizes[self.number]),)

    def chunks(self) -> Iterator[Bytes]:
        yield self.store.read(range(self.number, self.number + 1))


def write_bins(path: Path, kind: FileKind, store: Bins, shard: Shard, meta: Mapping[str, Any], **others: Ints) -> None:
    bins = {str(number): _BinArray(store, number) for number in np.flatnonzero(store.sizes).tolist()}
    write_container(path, kind, {"shard": asdict(shard), **meta}, {**others, **bins})


class BinFiles(Bins):
    """All the shards of one step, read as one store."""

    def __init__(self, paths: Sequence[Path], kind: FileKind) -> None:
        self.files = sorted((ContainerReader(path, kind) for path in paths), key=lambda f: f.meta["shard"]["index"])
        self.run: dict[str, Any] = self.files[0].meta["run"]
        for file in self.files:
            if differing := [
                how for key, how in _DIFFERENCES.items() if file.meta["run"].get(key) != self.run.get(key)
            ]:
                raise DataError(file.path, f"it was made {differing[0]} than {self.files[0].path}")
        require_each_once([(file.path, Shard(**file.meta["shard"])) for file in self.files])
        self.sizes = np.zeros(BINS, np.int64)
        for file in self.files:
            for name in filter(str.isdecimal, file.entries):
                self.sizes[int(name)] += file.entries[name].size

    def read(self, bins: range) -> Bytes:
        data, filled = np.empty(self.sizes[bins.start : bins.stop].sum() + SPARE_BYTES, np.uint8), 0
        for name in map(str, bins):
            for piece in (file.read(name) for file in self.files if name in file.entries):
                data[filled : filled + len(piece)] = piece
                filled += len(piece)
        return data[:filled]

    def runs(self, most_bytes: int) -> Iterator[Run]:
        for bins in self.ranges(most_bytes):
            yield Run(self.read(bins), np.r_[0, (self.sizes * np.isin(range(BINS), bins)).cumsum()])
