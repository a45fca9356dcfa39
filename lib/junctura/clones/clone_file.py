"""The .clones file: all that clustering needs from the alignments.

The header holds `reference`, `settings`, `shard`, and for each of `samples` its `name`, `library` and `source`.
Sample I has:

    I/clones       rows of pool key, start, end, well-placed fragments; sorted by start, end and key
    I/read_ends    rows as in rows.py; sorted
    I/tiles        rows of tile, fragments that start in it, the ambiguous ones; for the tiles that have any
    I/pool_keys    sorted
    I/pool_names   bytes, for each key

Places and tiles are on the Axis of the header's reference.
"""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from junctura.arrays import Ints
from junctura.clones.library import Library
from junctura.formats.container import FileKind, open_container, write_container
from junctura.formats.fingerprint import Contig, contigs_in, fingerprint
from junctura.runtime.shards import Shard

CLONES_FILE = FileKind("clones", 1, "reconstruct-clones")
POOL, START, END, FRAGMENTS = range(4)
_ARRAYS = ("clones", "read_ends", "tiles", "pool_keys", "pool_names")


@dataclass(frozen=True)
class SampleClones:
    name: str
    library: Library
    source: str  # a digest of the survey, which the shards of one job share
    clones: Ints
    read_ends: Ints
    tiles: Ints
    pool_keys: Ints
    pool_names: NDArray[Any]


@dataclass(frozen=True)
class CloneFile:
    checksum: str
    contigs: list[Contig]
    shard: Shard
    samples: list[SampleClones]


def write_clone_file(
    path: Path, contigs: Sequence[Contig], settings: dict[str, Any], shard: Shard, samples: Sequence[SampleClones]
) -> str:
    """Returns the file's checksum."""
    arrays: dict[str, NDArray[Any]] = {}
    for index, sample in enumerate(samples):
        for name in _ARRAYS:
            arrays[f"{index}/{name}"] = getattr(sample, name)
    meta = {
        "reference": fingerprint(contigs),
        "settings": settings,
        "shard": asdict(shard),
        "samples": [{"name": s.name, "library": asdict(s.library), "source": s.source} for s in samples],
    }
    return write_container(path, CLONES_FILE, meta, arrays)


def open_clone_file(path: Path) -> CloneFile:
    container = open_container(path, CLONES_FILE)
    samples = [
        SampleClones(
            sample["name"],
            Library(**sample["library"]),
            sample["source"],
            *(container.arrays[f"{index}/{name}"] for name in _ARRAYS),
        )
        for index, sample in enumerate(container.meta["samples"])
    ]
    contigs, shard = contigs_in(container.meta["reference"]), Shard(**container.meta["shard"])
    return CloneFile(container.checksum, contigs, shard, samples)


def in_genome_order(clones: Ints) -> Ints:
    return clones.take(np.lexsort((clones[:, POOL], clones[:, END], clones[:, START])), axis=0)
