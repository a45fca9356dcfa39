"""The graph against a Python dictionary."""

import json
import random
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from junctura.graph.abundance import BYTE_OF_COUNT, COUNT_OF_BYTE
from junctura.graph.storage import Graph
from support.files import random_dna, revcomp, write_fasta
from support.running import refusal, run


def canonical(kmer):
    return min(kmer, revcomp(kmer))


def kmers_of(bases, k):
    return [bases[i : i + k] for i in range(len(bases) - k + 1)]


def count_slowly(reads, k):
    return Counter(canonical(kmer) for read in reads for kmer in kmers_of(read.upper(), k) if set(kmer) <= set("ACGT"))


def build(folder, samples, *flags):
    words = []
    for index, reads in enumerate(samples):
        path = write_fasta(folder / f"{index}.fa", {f"r{i}": read for i, read in enumerate(reads)})
        words += ["--sample", f"s{index}", path]
    run("build-graph", *words, "-o", folder / "g", *flags)
    return Graph(folder / "g.graph"), json.loads((folder / "g.graph.json").read_text())


@st.composite
def read_sets(draw, k):
    """Reads made of a few shared pieces, so that they hold branches, rings, hairpins and runs of one base."""
    rng = random.Random(draw(st.integers(0, 10**6)))
    pieces = [random_dna(rng.choice([1, 2, 7, k - 1, k, 2 * k]), rng.random()) for _ in range(4)]
    pieces += [*map(revcomp, pieces), "A" * 300, "AT" * k, "N", "r", pieces[0].lower(), pieces[1] * 9]
    read = st.lists(st.sampled_from(pieces), max_size=6).map("".join)
    return draw(st.lists(st.lists(read, min_size=1, max_size=8), min_size=1, max_size=3))


def check_unitigs(unitigs, solid, k):
    """Each solid k-mer occurs once; a unitig never passes a branch, and never stops where it could go on."""
    assert Counter(canonical(kmer) for unitig in unitigs for kmer in kmers_of(unitig, k)) == Counter(solid)

    def only_way_on(kmer):
        following = [kmer[1:] + base for base in "ACGT" if canonical(kmer[1:] + base) in solid]
        rivals = [base for base in "ACGT" if canonical(base + kmer[1:]) in solid]
        return following[0] if len(following) == len(rivals) == 1 else None

    for unitig in [*unitigs, *map(revcomp, unitigs)]:
        kmers = kmers_of(unitig, k)
        assert [only_way_on(kmer) for kmer in kmers[:-1]] == kmers[1:]
        assert only_way_on(kmers[-1]) in (None, kmers[0], revcomp(kmers[-1]))


def check_gfa(path, unitigs, k):
    rows = [line.split("\t") for line in path.read_text().splitlines()]
    assert [row[2] for row in rows if row[0] == "S"] == unitigs
    strands = {(str(i), sign): u if sign == "+" else revcomp(u) for i, u in enumerate(unitigs, 1) for sign in "+-"}
    written = [
        canonical(strands[row[1], row[2]][-k:] + strands[row[3], row[4]][k - 1]) for row in rows if row[0] == "L"
    ]
    overlaps = {
        canonical(a[-k:] + b[k - 1]) for a in strands.values() for b in strands.values() if a[1 - k :] == b[: k - 1]
    }
    assert sorted(written) == sorted(overlaps)


@pytest.mark.parametrize("k", [15, 31, 33, 63, 65, 127])
@given(data=st.data())
@settings(max_examples=15)
def test_counts_unitigs_and_links_equal_a_dictionary(tmp_path, k, data):
    samples = data.draw(read_sets(k))
    thresholds = [data.draw(st.integers(1, 3)) for _ in samples]
    graph, summary = build(tmp_path, samples, "-k", k, "--min-count", ",".join(map(str, thresholds)), "--gfa")

    counts = [count_slowly(reads, k) for reads in samples]
    solid = {kmer for seen, least in zip(counts, thresholds, strict=True) for kmer in seen if seen[kmer] >= least}
    unitigs = list(graph.unitigs())
    check_unitigs(unitigs, solid, k)
    check_gfa(tmp_path / "g.gfa", unitigs, k)
    for read in (read.upper() for reads in samples for read in reads):
        exact = [[seen[kmer] * (kmer in solid) for seen in counts] for kmer in map(canonical, kmers_of(read, k))]
        assert graph.counts(read).tolist() == COUNT_OF_BYTE[BYTE_OF_COUNT[np.array(exact, int)]].tolist()
    for described, seen in zip(summary["samples"], counts, strict=True):
        assert dict(described["histogram"]) == Counter(seen.values())


def test_abundances_are_exact_to_200_and_close_above():
    counts = np.arange(65536)
    stored = COUNT_OF_BYTE[BYTE_OF_COUNT]
    assert (stored[:201] == counts[:201]).all()
    assert (stored[201:] > 200).all()
    assert (abs(stored - counts) <= 0.11 * counts).all()


def test_kmers_that_share_a_minimizer_by_the_thousand_are_all_found(tmp_path):
    core = random_dna(26, "core")
    reads = [random_dna(12, f"{i}a") + core + random_dna(12, f"{i}b") for i in range(6000)]
    graph, _ = build(tmp_path, [reads], "--min-count", 1)
    assert len(graph.topology.crowded_positions) > 10_000
    counts = count_slowly(reads, 31)
    for read in reads[::20]:
        for kmer in kmers_of(read, 31):
            expected = COUNT_OF_BYTE[BYTE_OF_COUNT[counts[canonical(kmer)]]]
            assert graph.counts(kmer)[0, 0] == graph.counts(revcomp(kmer))[0, 0] == expected
    assert graph.kmer_count == len(counts)


def test_the_file_is_the_same_whatever_the_threads_memory_and_order(tmp_path):
    genome, ring = random_dna(150_000, 1), random_dna(3000, 2)
    reads = [genome, genome[5000:9000] + "A" + genome[70_000:90_000], ring + ring[:50], (ring * 2)[1000:4500]]
    graph, _ = build(tmp_path, [reads], "--min-count", 1, "-t", 1)
    expected = (tmp_path / "g.graph").read_bytes()
    assert len(expected) < 4 * graph.kmer_count
    build(tmp_path, [[revcomp(read) for read in reads[::-1]]], "--min-count", 1, "-t", 3, "--memory", "1M")
    assert (tmp_path / "g.graph").read_bytes() == expected


def test_sixty_four_samples(tmp_path):
    genome = random_dna(800, 3)
    graph, _ = build(tmp_path, [[genome[10 * i : 10 * i + 100]] * (i + 1) for i in range(64)], "--min-count", 1)
    assert graph.counts(genome[630:661])[0].tolist() == [0] * 57 + list(range(58, 65))


def test_no_reads_give_an_empty_graph_and_a_warning(tmp_path):
    graph, summary = build(tmp_path, [[]], "--gfa")
    assert graph.kmer_count == 0
    assert not graph.counts(random_dna(50, 1)).any()
    assert "s0: there are no reads" in summary["warnings"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [(["-k", 30], "odd"), (["-k", 129], "15 to 127"), (["--min-count", "2,3"], "2 values"), (["--memory", 2], "unit")],
)
def test_bad_usage(tmp_path, flags, message):
    reads = write_fasta(tmp_path / "r.fa", {"r": "ACGT"})
    assert message in refusal(tmp_path, "build-graph", reads, *flags, status=2)


def test_threads_that_share_many_short_chains_glue_the_same_unitigs(tmp_path, monkeypatch):
    monkeypatch.setattr("junctura.graph.building.gluing._FRAGMENTS_AT_ONCE", 7)
    genome, rings = random_dna(6000, 4), [random_dna(40 + 30 * i, f"ring{i}") for i in range(10)]
    reads = [genome, *(genome[i : i + 50] + "A" + genome[i + 50 : i + 99] for i in range(0, 3000, 100))]
    reads += [ring * 2 for ring in rings]
    graph, _ = build(tmp_path, [reads], "--min-count", 1, "-t", 4)
    check_unitigs(list(graph.unitigs()), set(count_slowly(reads, 31)), 31)


def test_equal_super_kmers_are_counted_exactly_when_the_tally_fills_up(tmp_path, monkeypatch):
    monkeypatch.setattr("junctura.graph.building.duplicates._MOST_KINDS", 3)
    rng, genome = random.Random(5), random_dna(300, 5)
    reads = [genome[start : start + 60] for start in rng.choices(range(240), k=2000)] + ["C" * 31] * 70_000
    _, summary = build(tmp_path, [reads], "--min-count", 1)
    expected = Counter(min(count, 65_535) for count in count_slowly(reads, 31).values())
    assert dict(summary["samples"][0]["histogram"]) == expected
