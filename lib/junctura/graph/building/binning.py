"""The two passes that threads and shards can divide: reads to super-k-mers, and those to fragments."""

from collections.abc import Iterable, Sequence

import numpy as np

from junctura.arrays import Ints
from junctura.formats.reads.batch import BATCH_BYTES, ReadBatch
from junctura.graph.building.counting import Counter
from junctura.graph.building.fragments import Shape
from junctura.graph.building.partition import Partitioner
from junctura.graph.building.summary import ReadTally
from junctura.graph.histogram import choose_threshold
from junctura.graph.settings import LARGEST_COUNT
from junctura.runtime.bins import BINS, CACHE_BYTES, Bins, BinStore, Run
from junctura.runtime.progress import progress
from junctura.runtime.resources import Resources
from junctura.runtime.threads import PerThread, ordered_map

_PILOT_KMERS = 200_000  # solid k-mers that the automatic threshold is chosen from, at the least


def batch_bytes(resources: Resources) -> int:
    return min(max(resources.spare_memory() // (32 * resources.threads), 1 << 16), BATCH_BYTES)


def partition_reads(batches: Iterable[ReadBatch], sample: int, k: int, store: BinStore, threads: int) -> ReadTally:
    partitioners = PerThread(lambda: Partitioner(k, sample))

    def partition(batch: ReadBatch) -> tuple[list[Run], ReadTally]:
        return list(partitioners.get().runs_of(batch)), ReadTally.of(batch, k)

    total = ReadTally()
    for runs, tally in progress(ordered_map(partition, batches, threads), f"sample {sample + 1}", unit="batches"):
        for run in runs:
            store.add_run(run)
        total += tally
    return total


def choose_thresholds(
    super_kmers: Bins, shape: Shape, min_counts: Sequence[int | None], rarest_share: float | None, resources: Resources
) -> Ints:
    """Compaction needs the thresholds, so the automatic ones come from a first count of a few bins.

    Bins are a random sample of the k-mers, and their number is doubled until it is a large one.
    """
    thresholds = np.array([count or 0 for count in min_counts])
    undecided = [sample for sample, count in enumerate(min_counts) if count is None]
    nothing_solid = np.full_like(thresholds, LARGEST_COUNT + 1)
    histograms, counted = np.zeros((shape.samples, LARGEST_COUNT + 1), np.int64), 0
    while undecided:
        wanted = min(max(2 * counted, 8), BINS)
        histograms += count_bins(super_kmers, range(counted, wanted), shape, nothing_solid, None, resources)
        counted = wanted
        for sample in [sample for sample in undecided if counted == BINS or histograms[sample].sum() >= _PILOT_KMERS]:
            thresholds[sample] = choose_threshold(histograms[sample], shape.k, rarest_share)
            if counted == BINS or histograms[sample, thresholds[sample] :].sum() >= _PILOT_KMERS:
                undecided.remove(sample)
    return thresholds


def count_bins(
    super_kmers: Bins, bins: range, shape: Shape, thresholds: Ints, fragments: BinStore | None, resources: Resources
) -> Ints:
    """Fills `fragments`, and returns each sample's histogram."""
    counters = PerThread(lambda: Counter(shape, thresholds))

    def count(part: range) -> list[Run]:
        return counters.get().count(super_kmers, part)

    # A bin in hand takes about twice its size. Where they are large, fewer threads keep within the memory.
    typical_bin = 2 * int(super_kmers.sizes.mean()) + 1
    threads = min(max(resources.spare_memory() // 3 // typical_bin, 1), resources.threads)
    parts = list(super_kmers.ranges(CACHE_BYTES, bins))
    for runs in progress(ordered_map(count, parts, threads), "counting", len(parts)):
        if fragments:
            for run in runs:
                fragments.add_run(run)
    histograms = np.zeros((shape.samples, LARGEST_COUNT + 1), np.int64)
    for counter in counters.made.values():
        histograms[:, 1:] += counter.histograms[:, 1:]  # a count of 0 is a k-mer of other samples
    return histograms
