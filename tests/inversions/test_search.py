"""find-inversions against planted inversions."""

import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from junctura.graph.storage import Graph
from junctura.inversions.inside import assemble_inside
from junctura.inversions.patterns import Pattern
from junctura.inversions.settings import InversionSettings
from junctura.inversions.similarity import common_subsequence_length
from junctura.inversions.words import sure_words
from junctura.simulation.haplotypes import Variant, haplotype
from support.files import random_dna, read_vcf, revcomp, write_fasta
from support.running import run
from support.samples import ONE, genotype, inversion, load, passing, reads_of, sequence, snp

K = 31
_PLAIN = random_dna(60_000, "inversions")
# An inverted repeat of 8 bases around [9000, 9500).
BASES = _PLAIN[:9500] + revcomp(_PLAIN[8992:9000]) + _PLAIN[9508:]
GENOME = {"c": BASES}
CLEAN = [inversion(BASES, 3000, 3031), inversion(BASES, 6000, 6700), inversion(BASES, 9000, 9500)]
RAGGED = Variant("c", 12_000, 12_400, "GAT" + revcomp(BASES[12_004:12_398]) + "CC")
BESIDE_SNPS = inversion(BASES, 15_000, 15_300)
LONG = inversion(BASES, 20_000, 45_000)
PLANTED = [*CLEAN, RAGGED, BESIDE_SNPS, LONG]


def search(graph, prefix, *flags):
    run("find-inversions", graph, "-o", prefix, *flags)
    return load(prefix, "inversions")["inversions"]


def graph_of(folder, *genomes):
    words = [w for i, genome in enumerate(genomes) for w in ("--sample", i, write_fasta(folder / f"{i}.fa", genome))]
    run("build-graph", *words, "--min-count", 1, "-o", folder / "g")
    return folder / "g.graph"


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inversions")
    a = reads_of(folder / "a", GENOME)
    b = reads_of(folder / "b", GENOME, [*PLANTED, snp(BASES, 14_990), snp(BASES, 15_320)], seed=2)
    run("build-graph", "--sample", "a", *a, "--sample", "b", *b, "-o", folder / "g")
    write_fasta(folder / "reference.fa", GENOME)
    return folder / "g.graph"


def published_words(variant):
    """The four words, straight from the definition."""
    start, end = variant.start, variant.end
    while BASES[start - 1] == revcomp(BASES[end]):
        start, end = start - 1, end + 1
    x = next(i for i in range(K) if BASES[start + i] != revcomp(BASES[end - 1 - i]))
    a, u, v, b = BASES[start + x - K : start], BASES[start : start + K], BASES[end - K : end], BASES[end : end + K - x]
    words = a + u, v + b, a + revcomp(v), revcomp(u) + b
    return {min(word[1:-1], revcomp(word[1:-1])) for word in words}, x


def test_the_fasta_holds_each_inversion_once_with_the_published_words(pair, tmp_path):
    search(pair, tmp_path / "p")
    lines = (tmp_path / "p.inversions.fasta").read_text().split()
    assert len(lines) == 8 * len(PLANTED)
    assert [title.split("_")[1] for title in lines[:8:2]] == ["a-u", "v-b", "a-vbar", "ubar-b"]
    records = [
        ({min(word, revcomp(word)) for word in lines[i + 1 : i + 8 : 2]}, int(lines[i].rpartition("_")[2]))
        for i in range(0, len(lines), 8)
    ]
    for variant in [*CLEAN, LONG]:
        assert published_words(variant) in records


def test_genotypes_and_inverted_sequences(pair, tmp_path):
    calls = search(pair, tmp_path / "p")
    assert [[g["call"] for g in call["genotypes"]] for call in calls] == [["0/0", "1/1"]] * len(PLANTED)
    assert sorted(call["length"] or 0 for call in calls) == pytest.approx([0, 31, 300, 394, 516, 700], abs=6)
    assert all(call["sequence"] in BASES + revcomp(BASES) for call in calls if call["length"])
    assert [call["kind"] for call in calls if not call["length"]] == ["undetermined"]


@pytest.mark.parametrize(
    "flags", [[], ["--use-sample", "b"]], ids=["both samples", "the reference as the other allele"]
)
def test_the_vcf_has_exact_breakpoints(pair, tmp_path, flags):
    search(pair, tmp_path / "p", "-r", pair.with_name("reference.fa"), *flags)
    records = passing(read_vcf(tmp_path / "p.inversions.vcf"))
    assert [genotype(record, "b") for record in records] == ["1/1"] * len(PLANTED)
    for record, variant in zip(records, PLANTED, strict=True):
        if variant is RAGGED:
            assert (record.pos, record.stop) == pytest.approx((12_004, 12_398), abs=2)
            continue
        for shift in record.info["CIPOS"]:
            called = inversion(BASES, record.pos + shift, record.stop - shift)
            assert haplotype(GENOME, [called]) == haplotype(GENOME, [variant])
    assert records[2].info["CIEND"][0] <= -8


@pytest.mark.parametrize("with_reference", [False, True])
def test_shards_add_up_to_the_whole(pair, tmp_path, with_reference):
    flags = ["-r", pair.with_name("reference.fa")] * with_reference
    parts = [call for i in range(1, 5) for call in search(pair, tmp_path / "p", "--shard", f"{i}/4", *flags)]
    assert sorted(map(str, parts)) == sorted(map(str, search(pair, tmp_path / "p", "-t", 1, *flags)))


def test_a_heterozygous_inversion_in_one_sample(tmp_path):
    sample = sequence(tmp_path, {"c": BASES[:30_000]}, [inversion(BASES, 15_000, 15_700, ONE), snp(BASES, 2000, ONE)])
    (call,) = search(sample.graph, tmp_path / "p")
    assert (call["genotypes"][0]["call"], call["length"]) == ("0/1", pytest.approx(700, abs=6))
    assert search(sample.graph, tmp_path / "p", "--ploidy", 1) == []


def test_both_orientations_in_every_haplotype_are_a_repeat(tmp_path):
    copy = BASES[5800:6000] + revcomp(BASES[6000:6700]) + BASES[6700:6900]
    sample = sequence(tmp_path, {"c": BASES[:12_000] + copy + BASES[12_000:15_000]})
    assert search(sample.graph, tmp_path / "p") == []


def test_assemblies_and_a_reciprocal_translocation(tmp_path):
    one, two, three = BASES[:4000], BASES[10_000:14_000], BASES[20_000:50_000]
    exchanged = {"1": one[:2000] + two[2000:], "2": two[:2000] + one[2000:]}
    inverted = haplotype({"3": three}, [inversion(three, 15_000, 15_500, contig="3")])
    graph = graph_of(tmp_path, {"1": one, "2": two, "3": three}, exchanged | inverted)
    calls = search(graph, tmp_path / "p")
    assert sorted((call["kind"], call["filters"]) for call in calls) == [
        ("inversion", []),
        ("translocation", ["Translocation"]),
    ]
    assert (tmp_path / "p.inversions.fasta").read_text().count(">") == 4


def test_both_haplotypes_of_an_assembly_as_one_sample(tmp_path):
    bases = BASES[:30_000]
    graph = graph_of(
        tmp_path, {"first": bases, "second": haplotype({"c": bases}, [inversion(bases, 15_000, 15_500)])["c"]}
    )
    assert [call["genotypes"][0]["call"] for call in search(graph, tmp_path / "p")] == ["0/1"]


def test_the_similarity_filter(tmp_path):
    near_copy = list(revcomp(BASES[960:1000]))
    for at in (0, 12, 24):
        near_copy[at] = revcomp(near_copy[at])
    bases = BASES[:1500] + "".join(near_copy) + BASES[1540:3000]
    graph = graph_of(tmp_path, {"c": bases}, haplotype({"c": bases}, [inversion(bases, 1000, 1500)]))
    assert search(graph, tmp_path / "p") == []
    assert len(search(graph, tmp_path / "p", "--max-similarity", 100)) == 1


def test_a_satellite_is_searched_within_bounds_and_what_is_skipped_is_counted(tmp_path):
    unit = random_dna(60, "unit")
    copies = [
        haplotype({"c": unit}, [snp(unit, at) for at in random.Random(i).sample(range(60), 4)])["c"]
        for i in range(3000)
    ]
    graph = graph_of(tmp_path, {"c": "".join(copies[:2000])}, {"c": "".join(copies[1000:])})
    assert search(graph, tmp_path / "p") == []
    search(graph, tmp_path / "p", "--max-similarity", 100, "--max-complexity", 1)
    assert load(tmp_path / "p", "inversions")["counts"]["seeds_too_complex"] > 0


@given(st.text("ACGT", max_size=70), st.text("ACGT", max_size=70))
def test_common_subsequence_equals_the_textbook_table(first, second):
    row = [0] * (len(second) + 1)
    for base in first:
        above, row = row, [0]
        for j, other in enumerate(second):
            row.append(above[j] + 1 if base == other else max(above[j + 1], row[j]))
    assert common_subsequence_length(first, second) == row[-1]


def test_a_placed_pattern_with_a_path_under_k_bases_has_no_inside(pair):
    graph = Graph(pair)
    pattern = Pattern(BASES[100:120], BASES[300:362], BASES[400:462], BASES[500:562])
    no_copies = np.zeros(graph.kmer_count, np.uint8)
    assert assemble_inside(graph, no_copies, [0], pattern, InversionSettings(), is_placed=True).bases is None


def test_words_lose_the_bases_before_another_copy_of_a_repeat_comes_in(tmp_path):
    bases = BASES[:3000]
    inverted = haplotype({"c": bases}, [inversion(bases, 1000, 1500)])["c"]
    # Both samples hold the start of both paths from a, and other copies of them that differ 26 bases before the break.
    stretches = [flank + one[975:1020] for one in (bases, inverted) for flank in (one[900:975], revcomp(one[974]))]
    copies = {f"copy{number}": stretch for number, stretch in enumerate(stretches)}
    graph = Graph(graph_of(tmp_path, {"c": bases} | copies, {"c": inverted} | copies))
    pattern = Pattern(*(allele[at - K : at + K] for allele in (bases, inverted) for at in (1000, 1500)))
    words = sure_words(graph, [0, 1], pattern)
    assert words == [bases[975:1030], pattern.words[1], inverted[975:1030], pattern.words[3]]
