"""Traces, against a dictionary of the graph's k-mers."""

import random

import numpy as np
import pytest

from junctura import dna
from junctura.graph.narrow import length_of
from junctura.graph.storage import Graph
from support.files import random_dna, revcomp, write_fasta
from support.running import run

K = 31


def mutated(bases, rate, rng, letters="ACGT"):
    return "".join(rng.choice(letters) if rng.random() < rate else base for base in bases)


@pytest.fixture(scope="module")
def family(tmp_path_factory):
    """A genome of many copies of one element, its graph, and where that has each k-mer."""
    folder, rng, element = tmp_path_factory.mktemp("tracing"), random.Random(1), random_dna(200, "element")
    genome = "".join(mutated(element, 0.05, rng) + random_dna(40, f"spacer{copy}") for copy in range(150))
    run("build-graph", write_fasta(folder / "g.fa", {"c": genome}), "--min-count", 1, "-o", folder / "g")
    graph = Graph(folder / "g.graph")
    assert length_of(graph.topology.crowded_positions) > 1000
    places = {
        bases[offset : offset + K]: (2 * unitig + strand, offset)
        for unitig, forward in enumerate(graph.unitigs())
        for strand, bases in enumerate((forward, revcomp(forward)))
        for offset in range(len(bases) - K + 1)
    }
    return genome, graph, places


@pytest.mark.parametrize("length", [0, K - 1, K, K + 1, 100, 1500, 30_000])
def test_every_kmer_is_located_or_absent(family, length):
    genome, graph, places = family
    for bases in (genome[:length], mutated(revcomp(genome[:length]), 0.02, random.Random(length), "ACGTN")):
        segments, offsets, ranks = graph.trace(dna.encode(bases))
        expected = [places.get(bases[start : start + K], (-1, 0)) for start in range(length - K + 1)]
        assert list(zip(segments.tolist(), offsets.tolist(), strict=True)) == expected
        assert np.array_equal(ranks < 0, segments < 0)


def test_a_stride_overlooks_few_kmers_and_the_same_ones_in_any_company(family):
    genome, graph, _ = family
    rng = random.Random(2)
    reads = [mutated(genome[start : start + 150], 0.01, rng) + "N" for start in range(0, 20_000, 100)]
    exact, hasty = (graph.trace(dna.encode("".join(reads)), stride).ranks for stride in (1, 4))
    assert ((hasty == exact) | (hasty < 0)).all() and 0.95 < (hasty == exact).mean() < 1
    for number, read in enumerate(reads):
        assert np.array_equal(graph.trace(dna.encode(read[:-1]), 4).ranks, hasty[151 * number :][: 151 - K])
