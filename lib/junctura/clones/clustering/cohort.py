"""Joins .clones files, from shards, pools or samples, into one set of samples on one axis."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from statistics import median_low

import numpy as np

from junctura.arrays import Ints
from junctura.clones import rows
from junctura.clones.axis import Axis
from junctura.clones.clone_file import END, START, SampleClones, in_genome_order, open_clone_file
from junctura.clones.library import Library
from junctura.formats.fingerprint import require_same_reference
from junctura.formats.reference import Reference
from junctura.runtime.shards import Shard, require_each_once


@dataclass(frozen=True)
class Cohort:
    axis: Axis
    samples: list[SampleClones]
    checksums: list[str]


def read_cohort(paths: Sequence[Path], reference: Reference | None) -> Cohort:
    """Samples of one name are one sample. The contigs are in the reference's order, or else the first file's."""
    axis = Axis(reference.contigs) if reference else None
    parts: dict[str, list[SampleClones]] = {}
    jobs: dict[tuple[str, str], list[tuple[Path, Shard]]] = {}  # the files of each sample and survey
    checksums = []
    for path in paths:
        file = open_clone_file(path)
        axis = axis or Axis(file.contigs)
        expected = (reference.path, reference.listed) if reference else (paths[0], axis.contigs)
        require_same_reference(path, file.contigs, *expected)
        checksums.append(file.checksum)
        for sample in file.samples:
            parts.setdefault(sample.name, []).append(_moved(sample, Axis(file.contigs), axis))
            if file.shard.count > 1 or len(sample.tiles):  # empty pools are all alike
                jobs.setdefault((sample.name, sample.source), []).append((path, file.shard))
    for shards in jobs.values():
        require_each_once(shards)
    assert axis
    return Cohort(axis, [_joined(samples) for samples in parts.values()], checksums)


def _moved(sample: SampleClones, source: Axis, target: Axis) -> SampleClones:
    """A copy, so that the file need not stay open: there may be more pools than a process may open files."""
    clones, read_ends, tiles = sample.clones.copy(), sample.read_ends.copy(), sample.tiles.copy()
    if list(source.index_of) != list(target.index_of):
        is_shared = np.array([name in target.index_of for name in source.index_of])
        clones = clones[is_shared[source.contig_at(clones[:, START])]]
        read_ends = read_ends[is_shared[source.contig_at(read_ends[:, 1] >> rows.PLACE_SHIFT)]]
        tiles = tiles[is_shared[source.contig_at(source.tile_starts(tiles[:, 0]))]]
        clones[:, [START, END]] = target.moved_from(source, clones[:, [START, END]])
        clones = in_genome_order(clones)
        places = read_ends[:, 1] >> rows.PLACE_SHIFT
        read_ends[:, 1] += target.moved_from(source, places) - places << rows.PLACE_SHIFT
        tiles[:, 0] = target.tiles_at(target.moved_from(source, source.tile_starts(tiles[:, 0])))
    keys, names = sample.pool_keys.copy(), sample.pool_names.copy()
    return replace(sample, clones=clones, read_ends=read_ends, tiles=tiles, pool_keys=keys, pool_names=names)


def _joined(parts: Sequence[SampleClones]) -> SampleClones:
    if len(parts) == 1:
        return parts[0]
    keys, firsts = np.unique(np.concatenate([part.pool_keys for part in parts]), return_index=True)
    return replace(
        parts[0],
        library=_typical([part.library for part in parts if len(part.clones)] or [parts[0].library]),
        clones=in_genome_order(np.concatenate([part.clones for part in parts])),
        read_ends=np.concatenate([part.read_ends for part in parts]),
        tiles=summed_tiles([part.tiles for part in parts]),
        pool_keys=keys,
        pool_names=np.concatenate([part.pool_names for part in parts])[firsts],
    )


def summed_tiles(parts: Sequence[Ints]) -> Ints:
    stacked = np.concatenate(parts)
    tiles, rank = np.unique(stacked[:, 0], return_inverse=True)
    sums = [np.bincount(rank, stacked[:, column], len(tiles)).astype(np.int64) for column in (1, 2)]
    return np.column_stack([tiles, *sums])


def _typical(libraries: Sequence[Library]) -> Library:
    """Pools that were reconstructed apart each have estimates of their own."""
    numbers = [field.name for field in fields(Library) if field.name != "preset"]
    preset = Counter(sorted(library.preset for library in libraries)).most_common(1)[0][0]
    return Library(preset, **{name: median_low(getattr(library, name) for library in libraries) for name in numbers})
