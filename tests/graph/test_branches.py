"""The branches that leave the reference, against planted variants."""

import numpy as np
import pytest

from junctura import dna
from junctura.formats.reference import read_reference
from junctura.graph.branch_kernels import KMER, REJOINS, STEPS
from junctura.graph.branches import branch_search, branches_from, other_strand, trace_strand
from junctura.graph.overlay import lay_over
from junctura.graph.storage import Graph
from junctura.runtime.resources import Resources
from support.files import random_dna, revcomp, write_fasta
from support.running import run

K = 31
_PLAIN = random_dna(3000, "branches")
# [1000, 1100) comes again at 2000, and the sample has a SNP at 500 and in the second copy.
BASES = _PLAIN[:2000] + _PLAIN[1000:1100] + _PLAIN[2100:2800] + "N" + _PLAIN[2801:]
SNPS = 500, 2050
SAMPLE = "".join(revcomp(base) if at in SNPS else base for at, base in enumerate(BASES))


@pytest.fixture(scope="module")
def searched(tmp_path_factory):
    folder = tmp_path_factory.mktemp("branches")
    run("build-graph", write_fasta(folder / "sample.fa", {"c": SAMPLE}), "--min-count", 1, "-o", folder / "g")
    graph, reference = Graph(folder / "g.graph"), read_reference(write_fasta(folder / "r.fa", {"c": BASES}))
    return graph, branch_search(graph, lay_over(graph, reference, Resources(1)), [0], 1, 10, 100)


def test_the_other_strand_is_the_trace_of_the_reverse_complement(searched):
    turned = other_strand(trace_strand(*searched, dna.encode(BASES)))
    traced = trace_strand(*searched, dna.encode(dna.reverse_complement(BASES)))
    assert np.array_equal(turned.codes, traced.codes) and np.array_equal(turned.ranks, traced.ranks)
    assert np.array_equal(turned.segments[traced.ranks >= 0], traced.segments[traced.ranks >= 0])


def test_a_snp_rejoins_after_k_steps_unless_it_may_belong_to_another_copy(searched):
    table, bases, _ = branches_from(*searched, trace_strand(*searched, dna.encode(BASES)))
    assert table[:, [KMER, STEPS, REJOINS]].tolist() == [[500 - K, K + 1, 501]]
    assert dna.decode(bases[0, : K + 1]) == SAMPLE[500 : 501 + K]
