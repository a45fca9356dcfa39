"""build-graph: runs the steps in order, and writes the graph with its JSON."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import asdict, dataclass
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import BinaryIO

import numpy as np

from junctura.arrays import Ints
from junctura.formats.container import GrowingArray, write_container
from junctura.formats.documents import Document, new_document, write_document
from junctura.formats.outputs import Outputs, staged_outputs
from junctura.formats.reads.batch import ReadBatch
from junctura.formats.reads.sources import SampleReads
from junctura.graph.building.binning import batch_bytes, choose_thresholds, count_bins, partition_reads
from junctura.graph.building.fragments import Shape
from junctura.graph.building.gluing import glue
from junctura.graph.building.indexing import build_index, choose_minimizer_size
from junctura.graph.building.layout import lay_out
from junctura.graph.building.linking import build_links
from junctura.graph.building.summary import ReadTally, describe_sample, warnings_for
from junctura.graph.gfa import write_gfa
from junctura.graph.narrow import length_of
from junctura.graph.segments import Topology
from junctura.graph.settings import GraphSettings
from junctura.graph.storage import GRAPH_FILE, Graph, GraphSample
from junctura.runtime.bins import BINS, BinStore
from junctura.runtime.resources import Resources


@dataclass(frozen=True)
class Census:
    """What reading and counting found out, with one entry for each sample."""

    samples: Sequence[SampleReads]
    tallies: Sequence[ReadTally]
    histograms: Ints
    thresholds: Sequence[int]
    flagged_reads: int  # of all samples


def build_graph(
    samples: Sequence[SampleReads], prefix: Path, settings: GraphSettings, resources: Resources
) -> Document:
    """Writes P.graph and P.graph.json, and P.gfa if the settings ask for it."""
    min_counts, batches = (
        settings.min_counts(len(samples)),
        [one.batches(batch_bytes(resources), with_qualities=False) for one in samples],
    )
    inputs = [file.path for sample in samples for file in sample.files]
    with staged_outputs(prefix, inputs) as outputs, fragment_store(resources) as fragments:
        if settings.k_follows_reads and samples:
            longest, batches[0] = _longest_at_start(batches[0])
            settings = settings.for_reads(longest)
        shape = Shape(settings.kmer_size, len(samples))
        with BinStore(resources.spare_memory() // 2, resources) as super_kmers:
            tallies = [
                partition_reads(reads, sample, shape.k, super_kmers, resources.threads)
                for sample, reads in enumerate(batches)
            ]
            thresholds = choose_thresholds(super_kmers, shape, min_counts, settings.rarest_share, resources)
            histograms = count_bins(super_kmers, range(BINS), shape, thresholds, fragments, resources)
        flagged = sum(sum(reads.flagged.values()) for reads in samples)
        census = Census(samples, tallies, histograms, thresholds.tolist(), flagged)
        return write_graph(outputs, fragments, census, settings, inputs, resources)


def _longest_at_start(batches: Iterator[ReadBatch]) -> tuple[int, Iterator[ReadBatch]]:
    """The longest read of the first batch, and all batches again, since a pipe cannot be read twice."""
    first = list(islice(batches, 1))
    return max((int(batch.lengths().max(initial=0)) for batch in first), default=0), chain(first, batches)


def fragment_store(resources: Resources) -> BinStore:
    return BinStore(resources.spare_memory() // 6, resources)


def write_graph(
    outputs: Outputs,
    fragments: BinStore,
    census: Census,
    settings: GraphSettings,
    inputs: Sequence[Path],
    resources: Resources,
) -> Document:
    """The steps that need all the fragments. They close the store."""
    shape, memory = Shape(settings.kmer_size, len(census.samples)), resources.spare_memory()
    with ExitStack() as scratch_files:

        def scratch() -> BinaryIO:
            return scratch_files.enter_context(resources.scratch_file())

        with BinStore(memory // 8, resources) as unitigs:
            glue(fragments, shape, memory // 10, unitigs, resources.threads)
            fragments.close()
            arrays = lay_out(unitigs, shape, memory // 10, scratch)
        kmers = arrays["abundances"].shape[0]
        minimizer_size = choose_minimizer_size(shape.k, kmers)
        topology = partial(_topology, shape.k, minimizer_size)
        arrays |= build_index(topology(arrays), resources, scratch)
        arrays |= build_links(topology(arrays), resources, scratch)

        describe, warn = partial(describe_sample, k=shape.k), partial(warnings_for, k=shape.k)
        described = list(map(describe, census.samples, census.tallies, census.histograms, census.thresholds))
        warnings = map(warn, census.samples, described, census.histograms)
        stored = [asdict(GraphSample(s["name"], s["min_count"], s["kmer_coverage"])) for s in described]
        meta = {"k": shape.k, "minimizer_size": minimizer_size, "samples": stored}
        document = new_document(
            "graph",
            "build-graph",
            parameters={"kmer_size": shape.k, "min_count": [n or "auto" for n in settings.min_counts(shape.samples)]}
            | ({"min_fraction": settings.min_fraction} if settings.population else {}),
            inputs=[("reads", path) for path in inputs],
            counts={
                "reads": sum(tally.reads for tally in census.tallies),
                "bases": sum(tally.bases for tally in census.tallies),
                "flagged_reads": census.flagged_reads,
                "solid_kmers": kmers,
                "unitigs": length_of(arrays["starts"].mapped()) - 1,
            },
            warnings=[text for texts in warnings for text in texts],
            graph=write_container(outputs.path(".graph"), GRAPH_FILE, meta, arrays),
            samples=described,
        )
    write_document(outputs.path(".graph.json"), document)
    if settings.gfa:
        write_gfa(Graph(outputs.path(".graph")), outputs.path(".gfa"))
    return document


def _topology(k: int, minimizer_size: int, arrays: dict[str, GrowingArray]) -> Topology:
    """The graph so far. Arrays that are still to come are empty."""
    missing = np.frombuffer(b"", np.uint8).reshape(0, 1)
    return Topology(
        k, minimizer_size, *(arrays[name].mapped() if name in arrays else missing for name in Topology._fields[2:])
    )
