"""build-graph beside KMC (Debian `kmc`): the same k-mers with the same counts."""

from pathlib import Path

import numpy as np

from benchmarks.genomes import load_genome
from benchmarks.harness import Bench, junctura, table, timed
from benchmarks.insertion_data import DESIGNS
from junctura import dna
from junctura.graph.abundance import BYTE_OF_COUNT, COUNT_OF_BYTE
from junctura.graph.settings import LARGEST_COUNT
from junctura.graph.storage import Graph
from junctura.simulation.sequencing import write_reads

_MIN_COUNT = 3


def run(bench: Bench) -> str:
    folder, genome = bench.folder("graph"), load_genome(bench.work, "chr20:10-20")
    reads = write_reads(np.random.default_rng(bench.seed), [genome], DESIGNS["homozygous"].library, folder / "reads")
    (folder / "reads.txt").write_text("".join(f"{path}\n" for path in reads))
    rows = []
    for k in (31, 63):
        junctura(bench, "build-graph", *reads, "-k", k, "--min-count", _MIN_COUNT, "-o", folder / "ours")
        flags = f"-k{k}", f"-ci{_MIN_COUNT}", f"-cs{LARGEST_COUNT}", f"-t{bench.threads}", "-m2"
        timed("kmc", *flags, "@reads.txt", "peer", ".", cwd=folder)
        timed("kmc_dump", "peer", "peer.txt", cwd=folder)
        graph = Graph(folder / "ours.graph")
        listed, differing = _compare(graph, folder / "peer.txt")
        size = graph.path.stat().st_size / graph.kmer_count
        rows.append([k, f"{graph.kmer_count:,}", f"{listed:,}", differing, f"{size:.2f}"])
    return table(["k", "Solid k-mers", "KMC's", "Counts that differ", "Bytes per k-mer"], rows)


def _compare(graph: Graph, dump: Path) -> tuple[int, int]:
    """How many k-mers KMC lists, and how many of them have another count here, after rounding those over 200."""
    listed = differing = 0
    with dump.open() as lines:
        while words := "".join(lines.readlines(1 << 24)).split():
            ranks = graph.trace(dna.encode("N".join(words[::2]))).ranks[:: graph.k + 1]
            expected = COUNT_OF_BYTE[BYTE_OF_COUNT[np.array(words[1::2], int)]]
            listed, differing = listed + len(ranks), differing + int((graph.counts_at(ranks)[:, 0] != expected).sum())
    return listed, differing
