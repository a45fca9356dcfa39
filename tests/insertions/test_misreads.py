"""Errors in a common repeat must not make sites at its copies, and insertions in those copies must."""

import numpy as np

from junctura import dna
from junctura.simulation.haplotypes import haplotype
from junctura.simulation.sequencing import Library, with_errors, write_reads
from support.files import random_dna, write_fasta
from support.running import run
from support.samples import BOTH, ONE, insertion, load


def test_error_branches_go_and_insertions_inside_the_repeat_stay(tmp_path, monkeypatch):
    rng, element = np.random.default_rng(1), dna.encode(random_dna(150, "element"))
    copies = [dna.decode(with_errors(rng, element.copy(), 0.03)) + random_dna(50, i) for i in range(300)]
    genome = {"c": random_dna(100_000, "unique") + "".join(copies)}
    planted = [insertion(100_075 + 6000 * i, random_dna(100, f"new{i}"), ONE) for i in range(10)]
    haplotypes = [haplotype(genome, planted, which) for which in BOTH]
    reads = write_reads(rng, haplotypes, Library(40, 100, 300, 50, 0.01), tmp_path / "reads")
    reference = write_fasta(tmp_path / "reference.fa", genome)
    run("build-graph", *reads, "-o", tmp_path / "s")

    def found_and_false():
        run("find-insertions", tmp_path / "s.graph", "-r", reference, "-o", tmp_path / "s")
        places = [site["leaves"] for site in load(tmp_path / "s", "sites")["sites"]]
        near = abs(np.subtract.outer(places, [variant.start for variant in planted])) <= 10
        return near.any(axis=0).sum(), (~near.any(axis=1)).sum()

    found, false = found_and_false()
    monkeypatch.setattr("junctura.graph.misreads._count_entries", lambda *_: 0)
    found_unfiltered, false_unfiltered = found_and_false()
    assert found == found_unfiltered >= 5
    assert false < false_unfiltered / 3
