"""What the reads show, before any call is made: in memory, in a .evidence file, and gathered from shards."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from junctura.arrays import Records
from junctura.errors import DataError
from junctura.fmindex.index import IndexFile
from junctura.formats.container import FileKind, open_container, write_container
from junctura.microinversions.depth import Depth, Tally
from junctura.microinversions.outcomes import HIT, HIT_FIELDS, NOWHERE
from junctura.microinversions.settings import MatchSettings
from junctura.runtime.shards import Shard, require_each_once

EVIDENCE = FileKind("read-evidence", 1, "anchor-match --shard")


@dataclass(frozen=True)
class SampleEvidence:
    name: str
    # The same in all shards of one input: its pairs and single reads, but the bytes of a file that is read in slices.
    fragments: int
    counts: Counter[str]
    hits: Records  # of HIT, as `in_order` sorts them
    read_names: NDArray[np.bytes_]  # one per hit
    depth: Depth


@dataclass(frozen=True)
class ReadEvidence:
    index: str  # the checksum of the index, whose text all positions refer to
    settings: MatchSettings
    shard: Shard
    samples: list[SampleEvidence]


def in_order(hits: Sequence[Records], names: Sequence[NDArray[np.bytes_]]) -> tuple[Records, NDArray[np.bytes_]]:
    """Joins parts, and sorts them so that neither the order of the reads nor the shards leave a trace."""
    all_hits, all_names = np.concatenate([np.empty(0, HIT), *hits]), np.concatenate([np.empty(0, "S1"), *names])
    order = np.lexsort([all_names, *(all_hits[name] for name in HIT_FIELDS), all_hits["inner_start"]])
    return all_hits[order], all_names[order]


def moved_hits(hits: Records, by: int) -> Records:
    moved = hits.copy()
    for name in HIT_FIELDS:
        if name.endswith(("_start", "_end")):
            moved[name][hits[name] != NOWHERE] += by
    return moved


def write_evidence(path: Path, evidence: ReadEvidence) -> None:
    meta = {
        "index": evidence.index,
        "settings": asdict(evidence.settings),
        "shard": asdict(evidence.shard),
        "samples": [{"name": s.name, "fragments": s.fragments, "counts": s.counts} for s in evidence.samples],
    }
    arrays: dict[str, NDArray[Any]] = {}
    for number, sample in enumerate(evidence.samples):
        arrays[f"{number}/hits"] = sample.hits.view(np.int64).reshape(-1, len(HIT_FIELDS))
        arrays[f"{number}/read_names"] = sample.read_names
        for name, tally in (("starts", sample.depth.starts), ("ends", sample.depth.ends)):
            arrays[f"{number}/{name}"], arrays[f"{number}/{name}_carries"] = tally.low_bytes, tally.carry_table()
    write_container(path, EVIDENCE, meta, arrays)


def read_evidence(path: Path) -> ReadEvidence:
    file = open_container(path, EVIDENCE)
    meta, arrays, samples = file.meta, file.arrays, []
    for number, sample in enumerate(meta["samples"]):
        starts, ends = (
            Tally.from_arrays(arrays[f"{number}/{name}"], arrays[f"{number}/{name}_carries"])
            for name in ("starts", "ends")
        )
        hits, names = arrays[f"{number}/hits"].ravel().view(HIT), arrays[f"{number}/read_names"]
        counts = Counter(sample["counts"])
        samples.append(SampleEvidence(sample["name"], sample["fragments"], counts, hits, names, Depth(starts, ends)))
    return ReadEvidence(meta["index"], MatchSettings(**meta["settings"]), Shard(**meta["shard"]), samples)


def gather_evidence(index: IndexFile, paths: Sequence[Path]) -> ReadEvidence:
    """Joins the shards of one run, each given once, into what a single run would have found."""
    first, shards = read_evidence(paths[0]), list[tuple[Path, Shard]]()
    depths = [sample.depth.emptied() for sample in first.samples]
    shares: list[list[SampleEvidence]] = [[] for _ in first.samples]
    for path in paths:  # one at a time, as there may be more shards than a process may open files
        part = read_evidence(path) if shards else first
        _require_one_run(index, path, part, paths[0], first)
        shards.append((path, part.shard))
        for share, depth, kept in zip(part.samples, depths, shares, strict=True):
            depth.absorb(share.depth)
            kept.append(replace(share, hits=share.hits.copy(), read_names=share.read_names.copy(), depth=depth))
    require_each_once(shards)
    return ReadEvidence(index.checksum, first.settings, Shard(), list(map(_joined, shares)))


def _joined(shares: Sequence[SampleEvidence]) -> SampleEvidence:
    counts = Counter[str]()
    for share in shares:
        counts.update(share.counts)
    hits, names = in_order([share.hits for share in shares], [share.read_names for share in shares])
    return replace(shares[0], counts=counts, hits=hits, read_names=names)


def _require_one_run(index: IndexFile, path: Path, part: ReadEvidence, first_path: Path, first: ReadEvidence) -> None:
    if part.index != index.checksum:
        raise DataError(path, f"made with another index than {index.path}")
    if differing := [name for name, value in vars(part.settings).items() if value != getattr(first.settings, name)]:
        flag = f"--{differing[0].replace('_', '-')}"
        raise DataError(path, f"made with another {flag} than {first_path}; give every shard the same flags")
    if [sample.name for sample in part.samples] != [sample.name for sample in first.samples]:
        raise DataError(path, f"made with other names of samples than {first_path}; give every shard the same")
    if [sample.fragments for sample in part.samples] != [sample.fragments for sample in first.samples]:
        raise DataError(path, f"made from other reads than {first_path}; give every shard all the reads")
