"""A build that is split between machines: partition by reads, count by bins, then join. The graph is the same."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from junctura.formats.documents import Document
from junctura.formats.outputs import staged_outputs
from junctura.formats.reads.batch import ReadBatch
from junctura.formats.reads.files import ReadFile
from junctura.formats.reads.names import stem
from junctura.formats.reads.slices import Slice
from junctura.formats.reads.sources import SampleReads
from junctura.graph.building.bin_files import BINS_FILE, FRAGMENTS_FILE, BinFiles, write_bins
from junctura.graph.building.binning import batch_bytes, choose_thresholds, count_bins, partition_reads
from junctura.graph.building.build import Census, fragment_store, write_graph
from junctura.graph.building.fragments import Shape
from junctura.graph.building.summary import ReadTally
from junctura.graph.settings import LARGEST_COUNT, GraphSettings
from junctura.runtime.bins import BINS, BinStore
from junctura.runtime.resources import Resources
from junctura.runtime.shards import Shard


def partition_shard(
    samples: Sequence[SampleReads], prefix: Path, settings: GraphSettings, resources: Resources, shard: Shard
) -> int:
    """Writes P.bins, and returns the number of its reads. Every shard is given all the reads."""
    k, files = settings.kmer_size, [[_identity(file) for file in reads.files] for reads in samples]
    run = {"k": k, "min_counts": settings.min_counts(len(samples)), "names": [s.name for s in samples], "files": files}
    run |= {"min_fraction": settings.min_fraction} if settings.population else {}
    run |= {"sliced": True} if any(file.can_be_sliced for reads in samples for file in reads.files) else {}
    inputs = [file.path for reads in samples for file in reads.files]
    with staged_outputs(prefix, inputs) as outputs, BinStore(resources.spare_memory() // 2, resources) as store:
        tallies = [
            partition_reads(_share_of_reads(samples, sample, shard), sample, k, store, resources.threads)
            for sample in range(len(samples))
        ]
        meta = {"run": run, "samples": list(map(_sample_entry, samples, tallies))}
        write_bins(outputs.path(".bins"), BINS_FILE, store, shard, meta)
    return sum(tally.reads for tally in tallies)


def count_shard(paths: Sequence[Path], prefix: Path, resources: Resources, shard: Shard) -> int:
    """Writes P.fragments, and returns the number of distinct k-mers, summed over the samples."""
    with staged_outputs(prefix, paths) as outputs, fragment_store(resources) as fragments:
        super_kmers = BinFiles(paths, BINS_FILE)
        run = super_kmers.run
        shape = Shape(run["k"], len(run["names"]))
        thresholds = choose_thresholds(super_kmers, shape, run["min_counts"], run.get("min_fraction"), resources)
        histograms = count_bins(super_kmers, shard.share(BINS), shape, thresholds, fragments, resources)
        meta = {
            "run": run | {"bins": [file.checksum for file in super_kmers.files]},
            "samples": list(map(_summed, zip(*(file.meta["samples"] for file in super_kmers.files), strict=True))),
            "thresholds": thresholds.tolist(),
        }
        rows = np.c_[np.argwhere(histograms), histograms[histograms > 0]]
        write_bins(outputs.path(".fragments"), FRAGMENTS_FILE, fragments, shard, meta, histograms=rows)
    return int(histograms.sum())


def join_shards(paths: Sequence[Path], prefix: Path, gfa: bool, resources: Resources) -> Document:
    """Writes what `build_graph` would have."""
    with staged_outputs(prefix, paths) as outputs, fragment_store(resources) as fragments:
        shards = BinFiles(paths, FRAGMENTS_FILE)
        for run in shards.runs(resources.spare_memory() // 16):
            fragments.add_run(run)
        meta = shards.files[0].meta
        histograms = np.zeros((len(meta["samples"]), LARGEST_COUNT + 1), np.int64)
        for file in shards.files:
            samples, counts, kmers = file.read("histograms").T
            histograms[samples, counts] += kmers
        census = Census(
            [SampleReads(entry["name"], [], None, resources, entry["warnings"]) for entry in meta["samples"]],
            [ReadTally(**entry["tally"]) for entry in meta["samples"]],
            histograms,
            meta["thresholds"],
            sum(sum(entry.get("flagged", ())) for entry in meta["samples"]),
        )
        settings = GraphSettings(shards.run["k"], tuple(shards.run["min_counts"]), gfa)
        if "min_fraction" in shards.run:
            settings = replace(settings, population=True, min_fraction=shards.run["min_fraction"])
        reads = [Path(path) for entry in meta["samples"] for path in entry["paths"]]
        return write_graph(outputs, fragments, census, settings, reads, resources)


def _identity(file: ReadFile) -> tuple[int, str]:
    """Paths may differ between machines, and a shard does not read every file."""
    first_name = stem(file.titles[0]) if file.titles else b""
    return 0 if file.pipe else file.path.stat().st_size, first_name.decode(errors="replace")


def _share_of_reads(samples: Sequence[SampleReads], sample: int, shard: Shard) -> Iterator[ReadBatch]:
    """The reads of each file, or pair of files, are dealt into as many hands as there are shards.

    A shard takes a run of all the hands, so it reads as few of the files as it can. The hands of a sorted BAM or CRAM
    are slices of it.
    """
    reads = samples[sample]
    hands = shard.share(shard.count * sum(len(other.groups) for other in samples))
    for number, group in enumerate(reads.groups, sum(len(other.groups) for other in samples[:sample])):
        is_taken = np.isin(number * shard.count + np.arange(shard.count), hands)
        if not is_taken.any():
            continue
        if group[0].can_be_sliced:
            first, last = np.flatnonzero(is_taken)[[0, -1]].tolist()
            sliced = replace(reads, groups=[(replace(group[0], slice=Slice(first, last + 1, shard.count)),)])
            yield from sliced.batches(batch_bytes(reads.resources), with_qualities=False)
            continue
        dealt = 0
        for batch in replace(reads, groups=[group]).batches(batch_bytes(reads.resources), with_qualities=False):
            spans = batch.spans[is_taken[(dealt + np.arange(len(batch.spans))) % shard.count]]
            dealt += len(batch.spans)
            yield ReadBatch(batch.text, spans, np.zeros(len(spans), bool))


def _sample_entry(reads: SampleReads, tally: ReadTally) -> dict[str, Any]:
    paths = [str(file.path) for file in reads.files]
    flagged = [reads.flagged.get(lane[0].path, 0) for lane in reads.groups]
    entry = {"name": reads.name, "paths": paths, "warnings": reads.warnings, "tally": asdict(tally), "flagged": flagged}
    return entry | {"sliced": [number for number, lane in enumerate(reads.groups) if lane[0].can_be_sliced]}


def _summed(parts: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """One sample's entries from all the shards."""
    tally = sum((ReadTally(**part["tally"]) for part in parts), ReadTally())
    warnings = list(dict.fromkeys(text for part in parts for text in part["warnings"]))
    by_lane = zip(*(part.get("flagged", ()) for part in parts), strict=False)
    # Slices hold different reads, but each shard that opens any other lane reads all of it.
    flagged = [(sum if lane in parts[0].get("sliced", ()) else max)(counts) for lane, counts in enumerate(by_lane)]
    return parts[0] | {"tally": asdict(tally), "warnings": warnings, "flagged": flagged}
