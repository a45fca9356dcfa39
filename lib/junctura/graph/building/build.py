"""build-graph: runs the steps in order, and writes the graph with its JSON."""

import threading
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import asdict
from pathlib import Path
from typing import BinaryIO

import numpy as np

from junctura.arrays import Ints
from junctura.formats.container import GrowingArray, write_container
from junctura.formats.documents import Document, new_document, write_document
from junctura.formats.outputs import staged_outputs
from junctura.formats.reads.batch import BATCH_BYTES, ReadBatch
from junctura.formats.reads.sources import SampleReads
from junctura.graph.building.counting import Counter
from junctura.graph.building.fragments import Shape
from junctura.graph.building.gluing import glue
from junctura.graph.building.indexing import build_index, choose_minimizer_size
from junctura.graph.building.layout import lay_out
from junctura.graph.building.linking import build_links
from junctura.graph.building.partition import partition_batch
from junctura.graph.building.summary import ReadTally, describe_sample, warnings_for
from junctura.graph.gfa import write_gfa
from junctura.graph.histogram import choose_threshold
from junctura.graph.narrow import length_of
from junctura.graph.segments import Topology
from junctura.graph.settings import GraphSettings
from junctura.graph.storage import GRAPH_FILE, Graph, GraphSample
from junctura.runtime.bins import BINS, BinStore
from junctura.runtime.progress import progress
from junctura.runtime.resources import Resources
from junctura.runtime.threads import ordered_map

_PILOT_KMERS = 200_000  # solid k-mers that the automatic threshold is chosen from, at the least
_CACHE_BYTES = 2 << 20  # super-k-mers that are best counted at once


def build_graph(
    samples: Sequence[SampleReads], prefix: Path, settings: GraphSettings, resources: Resources
) -> Document:
    """Writes P.graph and P.graph.json, and P.gfa if the settings ask for it."""
    shape, min_counts = Shape(settings.kmer_size, len(samples)), settings.min_counts(len(samples))
    inputs = [file.path for sample in samples for file in sample.files]
    with staged_outputs(prefix, inputs) as outputs, ExitStack() as scratch_files:

        def scratch() -> BinaryIO:
            return scratch_files.enter_context(resources.scratch_file())

        memory = resources.spare_memory()
        with BinStore(memory // 8, resources) as unitigs:
            with BinStore(memory // 6, resources) as fragments:
                with BinStore(memory // 2, resources) as super_kmers:
                    tallies = [_partition(reads, i, shape.k, super_kmers, resources) for i, reads in enumerate(samples)]
                    thresholds = _thresholds(super_kmers, shape, min_counts)
                    histograms = _count(super_kmers, shape, thresholds, fragments, resources)
                glue(fragments, shape, memory // 10, unitigs)
            arrays = lay_out(unitigs, shape, memory // 10, scratch)
        minimizer_size = choose_minimizer_size(shape.k, arrays["abundances"].shape[0])
        arrays |= build_index(_topology(shape.k, minimizer_size, arrays), resources, scratch)
        arrays |= build_links(_topology(shape.k, minimizer_size, arrays), resources.threads, scratch)

        described = list(map(describe_sample, samples, tallies, histograms, thresholds.tolist()))
        stored = [asdict(GraphSample(s["name"], s["min_count"], s["kmer_coverage"])) for s in described]
        meta = {"k": shape.k, "minimizer_size": minimizer_size, "samples": stored}
        document = new_document(
            "graph",
            "build-graph",
            parameters={"kmer_size": shape.k, "min_count": [count or "auto" for count in min_counts]},
            inputs=[("reads", path) for path in inputs],
            counts={
                "reads": sum(tally.reads for tally in tallies),
                "bases": sum(tally.bases for tally in tallies),
                "solid_kmers": arrays["abundances"].shape[0],
                "unitigs": length_of(arrays["starts"].mapped()) - 1,
            },
            warnings=[text for warned in map(warnings_for, samples, described, histograms) for text in warned],
            graph=write_container(outputs.path(".graph"), GRAPH_FILE, meta, arrays),
            samples=described,
        )
        write_document(outputs.path(".graph.json"), document)
        if settings.gfa:
            write_gfa(Graph(outputs.path(".graph")), outputs.path(".gfa"))
    return document


def _partition(reads: SampleReads, sample: int, k: int, store: BinStore, resources: Resources) -> ReadTally:
    def partition(batch: ReadBatch) -> ReadTally:
        partition_batch(batch, k, sample, store)
        return ReadTally.of(batch, k)

    batch_bytes = min(max(resources.spare_memory() // (32 * resources.threads), 1 << 16), BATCH_BYTES)
    tallies = ordered_map(partition, reads.batches(batch_bytes), resources.threads)
    return sum(progress(tallies, f"reading {reads.name}", unit="batches"), ReadTally())


def _thresholds(super_kmers: BinStore, shape: Shape, min_counts: Sequence[int | None]) -> Ints:
    """Compaction needs the thresholds, so the automatic ones come from a first count of a few bins.

    Bins are a random sample of the k-mers, and their number is doubled until it is a large one.
    """
    thresholds = np.array([count or 0 for count in min_counts])
    undecided = [sample for sample, count in enumerate(min_counts) if count is None]
    pilot, counted = Counter(shape, thresholds), 0
    while undecided:
        wanted = min(max(2 * counted, 8), BINS)
        for bins in super_kmers.ranges(_CACHE_BYTES, range(counted, wanted)):
            pilot.count(super_kmers, bins, None)
        counted = wanted
        for sample in list(undecided):
            thresholds[sample] = choose_threshold(pilot.histograms[sample])
            if counted == BINS or pilot.histograms[sample, thresholds[sample] :].sum() >= _PILOT_KMERS:
                undecided.remove(sample)
    return thresholds


def _count(super_kmers: BinStore, shape: Shape, thresholds: Ints, fragments: BinStore, resources: Resources) -> Ints:
    """Fills `fragments`, and returns each sample's histogram."""
    counters: dict[int, Counter] = {}

    def count(bins: range) -> None:
        if threading.get_ident() not in counters:
            counters[threading.get_ident()] = Counter(shape, thresholds)
        counters[threading.get_ident()].count(super_kmers, bins, fragments)

    # A bin in hand takes about twice its size. Where they are large, fewer threads keep within the memory.
    typical_bin = 2 * int(super_kmers.sizes.mean()) + 1
    threads = min(max(resources.spare_memory() // 3 // typical_bin, 1), resources.threads)
    parts = list(super_kmers.ranges(_CACHE_BYTES))
    for _ in progress(ordered_map(count, parts, threads), "counting", len(parts)):
        pass
    histograms = np.sum([counter.histograms for counter in counters.values()], axis=0)
    histograms[:, 0] = 0  # the k-mers of other samples
    return histograms


def _topology(k: int, minimizer_size: int, arrays: dict[str, GrowingArray]) -> Topology:
    """The graph so far. Arrays that are still to come are empty."""
    missing = np.frombuffer(b"", np.uint8).reshape(0, 1)
    return Topology(
        k, minimizer_size, *(arrays[name].mapped() if name in arrays else missing for name in Topology._fields[2:])
    )
