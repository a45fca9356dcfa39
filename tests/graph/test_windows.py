"""Many short contigs that are walked together give what each gives alone."""

import numpy as np

from junctura.graph import windows
from junctura.simulation.haplotypes import Variant, haplotype
from junctura.simulation.sequencing import Library, write_reads
from support.files import random_dna, read_vcf, revcomp, write_fasta
from support.running import run


def test_batches_of_contigs_give_the_calls_of_single_ones(tmp_path, monkeypatch):
    genome = {f"c{number}": random_dna(length, number) for number, length in enumerate([1_500, 20, 60, 1_501] * 4)}
    planted = [
        Variant("c0", 700, 700, random_dna(90, "new"), (0,)),
        Variant("c3", 600, 800, ""),
        Variant("c4", 500, 900, revcomp(genome["c4"][500:900])),
        Variant("c7", 40, 41, revcomp(genome["c7"][40])),
    ]
    joined = [{"all": "".join(list(haplotype(genome, planted, which).values())[:-2])} for which in (0, 1)]
    reads = write_reads(np.random.default_rng(1), joined, Library(), tmp_path / "r")
    run("build-graph", *reads, "-o", tmp_path / "r")
    given = tmp_path / "r.graph", "-r", write_fasta(tmp_path / "r.fa", genome), "-o", tmp_path / "p"
    found = []
    for most in (1, 100):
        monkeypatch.setattr(windows, "_MOST_WINDOWS", most)
        run("find-insertions", *given)
        run("find-inversions", *given)
        found.append({path.name: path.read_bytes() for path in tmp_path.glob("p.*")})
    assert found[0] == found[1]
    assert b'"c0"' in found[1]["p.sites.json"].partition(b'"sites": [')[2]
    assert [record.contig for record in read_vcf(tmp_path / "p.inversions.vcf")] == ["c4"]
    assert "c7" in [record.contig for record in read_vcf(tmp_path / "p.othervariants.vcf")]
