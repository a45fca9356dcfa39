"""Each filter of find-inversions, on a graph whose counts are set by the copies of each junction."""

import numpy as np
import pytest

from junctura.graph.coverage import with_coverages
from junctura.graph.storage import Graph
from junctura.inversions.evidence import Genotyper
from junctura.inversions.patterns import Pattern
from junctura.inversions.settings import InversionSettings
from support.files import random_dna, revcomp, write_fasta
from support.running import run

K, COVERAGE = 31, 20
A, U, V, B = (random_dna(K, name) for name in "auvb")
TIDY = Pattern(A + U, V + B, A + revcomp(V), revcomp(U) + B)
UNTIDY = Pattern(A + U, V + B, A + "GATTACA" + revcomp(V), revcomp(U) + B)
NEARLY_A = revcomp(A[:10] + revcomp(A[10]) + A[11:-1] + revcomp(A[-1]))
ALIKE = Pattern(A + U, V + NEARLY_A, A + revcomp(V), revcomp(U) + NEARLY_A)
FIRST, SECOND = (20, 20, 0, 0), (0, 0, 20, 20)


@pytest.mark.parametrize(
    ("pattern", "samples", "is_placed", "expected"),
    [
        pytest.param(TIDY, [FIRST, SECOND], False, [], id="two homozygotes"),
        pytest.param(UNTIDY, [FIRST, SECOND], False, [], id="bases gained at a junction"),
        pytest.param(TIDY, [(10, 10, 10, 10)], False, [], id="a heterozygote"),
        pytest.param(TIDY, [SECOND], True, [], id="the reference is the other allele"),
        pytest.param(TIDY, [SECOND], False, ["LowSupport"], id="no other allele"),
        pytest.param(TIDY, [(18, 18, 2, 2)], True, ["LowSupport"], id="a few stray reads"),
        pytest.param(TIDY, [(20, 20, 20, 20)], True, ["Repeat"], id="a whole copy of each allele"),
        pytest.param(ALIKE, [FIRST, SECOND], False, ["Similar"], id="flanks that are an inverted repeat"),
        pytest.param(UNTIDY, [(20, 20, 0, 20), SECOND], False, ["Unresolved"], id="one junction in both samples"),
        pytest.param(UNTIDY, [(20, 20, 0, 20), SECOND], True, [], id="the same, placed"),
    ],
)
def test_the_counts_of_the_four_paths_decide_the_filters(tmp_path, pattern, samples, is_placed, expected):
    words = []
    for number, copies in enumerate(samples):
        reads = [path for path, count in zip(pattern.paths, copies, strict=True) for _ in range(count)]
        words += ["--sample", f"s{number}", write_fasta(tmp_path / f"{number}.fa", dict(enumerate(reads)))]
    run("build-graph", *words, "--min-count", 1, "-t", 1, "-o", tmp_path / "g")
    graph = with_coverages(Graph(tmp_path / "g.graph"), np.full(len(samples), COVERAGE))
    support = Genotyper(graph, range(len(samples)), InversionSettings()).support(pattern, is_placed)
    assert support.by_path == list(map(list, samples))
    assert support.filters == expected
