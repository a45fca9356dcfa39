"""find-insertions and fill against planted insertions."""

import random
import subprocess

import pytest

from junctura.simulation.haplotypes import Variant, haplotype
from support.files import random_dna, read_vcf, revcomp, write_fasta
from support.running import refusal, run
from support.samples import BOTH, ONE, applied, genotype, insertion, load, passing, reads_of, sequence, snp


def mutated(bases, seed, rate=0.03):
    rng = random.Random(seed)
    return "".join(revcomp(base) if rng.random() < rate else base for base in bases)


ELEMENT = random_dna(300, "element")
BASES = random_dna(60_000, "genome") + "".join(mutated(ELEMENT, i) + random_dna(200, f"spacer{i}") for i in range(40))
GENOME = {"c": BASES, "short": "ACGTACGT", "gapped": random_dna(2000, 1) + "N" * 100 + random_dna(2000, 2)}

SIMPLE = {
    "homozygous": insertion(3000, random_dna(700, 3)),
    "heterozygous": insertion(6000, random_dna(400, 4), ONE),
    "target-site duplication": insertion(9000, random_dna(200, 5) + BASES[8985:9000], ONE),
    "short": insertion(12_000, "GATTACA"),
    "after a SNP": insertion(15_000, random_dna(300, 6)),
    "before a SNP on its own haplotype": insertion(18_000, random_dna(300, 7), ONE),
    "tandem duplication": insertion(21_000, BASES[20_400:21_000], ONE),
}
NEED_READS = {
    "long homology": insertion(24_000, random_dna(200, 8) + BASES[23_940:24_000], ONE),
    "dispersed copy": insertion(27_000, revcomp(BASES[50_000:52_500])),
    "two copies of a repeat": insertion(30_000, mutated(ELEMENT, "a") + random_dna(200, 9) + mutated(ELEMENT, "b")),
    "mobile element": insertion(33_000, mutated(ELEMENT, "c") + "A" * 15 + BASES[32_990:33_000], ONE),
}
ISLAND = insertion(36_000, random_dna(12_000, 10))
SMALL = [
    snp(BASES, 14_988),
    snp(BASES, 18_014, ONE),
    snp(BASES, 40_000),
    snp(BASES, 41_000, ONE),
    Variant("c", 42_000, 42_040, ""),
    insertion(43_000, "TG", ONE),
]


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    folder = tmp_path_factory.mktemp("insertions")
    sequenced = sequence(folder, GENOME, [*SIMPLE.values(), *NEED_READS.values(), ISLAND, *SMALL])
    run("find-insertions", sequenced.graph, "-r", sequenced.reference, "-o", folder / "s")
    return sequenced


def fill(sample, prefix, *flags, sites=None):
    sites = sites or sample.graph.with_name("s.sites.json")
    run("fill", sample.graph, "--sites", sites, "-r", sample.reference, "-o", prefix, *flags)
    return read_vcf(f"{prefix}.insertions.vcf")


@pytest.fixture(scope="module")
def from_reads(sample):
    library = write_fasta(sample.graph.with_name("elements.fa"), {"decoy": random_dna(500, 1), "SINE": ELEMENT})
    return fill(sample, sample.graph.with_name("reads"), "--reads", *sample.reads, "--elements", library)


@pytest.fixture(scope="module")
def from_graph(sample):
    return fill(sample, sample.graph.with_name("graph"))


def as_sequences(variants):
    return {haplotype(GENOME, [variant], 1)["c"]: variant.genotype for variant in variants}


def called(records):
    return {applied(BASES, record): genotype(record) for record in passing(records)}


def test_reads_give_exactly_the_planted_haplotypes_and_genotypes(from_reads):
    assert called(from_reads) == as_sequences([*SIMPLE.values(), *NEED_READS.values(), ISLAND])


def test_the_graph_alone_gives_the_simple_ones_and_nothing_false(from_graph):
    assert as_sequences(SIMPLE.values()).items() <= called(from_graph).items()
    assert called(from_graph).items() <= as_sequences([*SIMPLE.values(), *NEED_READS.values(), ISLAND]).items()


def test_classes_sources_and_target_site_duplications(from_reads):
    def info(name):
        at = (SIMPLE | NEED_READS)[name].start
        return next(record.info for record in from_reads if at - 700 < record.pos <= at)

    assert info("homozygous")["CLASS"] == "novel"
    assert info("tandem duplication")["CLASS"] == "tandem_duplication"
    assert BASES[8985:9000] in info("target-site duplication")["TSD"]
    assert len(info("target-site duplication")["TSD"]) < 20
    assert (info("mobile element")["CLASS"], info("mobile element")["ELEMENT"]) == ("mobile_element", "SINE")
    contig, first, last, strand = info("dispersed copy")["SOURCE"]
    assert (contig, int(first), int(last), strand) == (
        "c",
        pytest.approx(50_001, abs=5),
        pytest.approx(52_500, abs=5),
        "-",
    )


def test_an_insertion_that_cannot_be_closed_is_reported_with_its_ends(sample, tmp_path):
    records = fill(sample, tmp_path / "reads", "--reads", *sample.reads, "--max-island", 10_000)
    fill(sample, tmp_path / "graph", "--max-island", 10_000)
    (record,) = (record for record in records if record.alts == ("<INS>",))
    planted = haplotype(GENOME, [ISLAND])["c"]
    assert list(record.filter) == ["Unclosed"]
    assert BASES[: record.pos] + record.info["LEFT_SVINSSEQ"][0] in planted
    assert record.info["RIGHT_SVINSSEQ"][0] + BASES[record.pos :] in planted
    unfilled = load(tmp_path / "graph", "insertions")["unfilled"]
    assert [site["reason"] for site in unfilled if abs(site["leaves"] - 36_000) < 10] == ["too_long"]


def test_small_variants(sample):
    records = [record for record in read_vcf(sample.graph.with_name("s.othervariants.vcf")) if record.pos < 50_000]
    assert called(records) == as_sequences(SMALL)


@pytest.mark.parametrize("name", ["reads.insertions.vcf", "s.othervariants.vcf"])
def test_bcftools_finds_nothing_to_normalise(sample, from_reads, name):
    command = ["bcftools", "norm", "-c", "e", "-f", sample.reference, sample.graph.with_name(name)]
    assert "/0/0" in subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()[-1]


def find(sample, prefix, *flags):
    run("find-insertions", sample.graph, "-r", sample.reference, "-o", prefix, *flags)
    return load(prefix, "sites")["sites"], [str(record) for record in read_vcf(f"{prefix}.othervariants.vcf")]


def test_shards_add_up_to_the_whole(sample, tmp_path):
    parts = [find(sample, tmp_path / "p", "--shard", f"{i}/7") for i in range(1, 8)]
    whole = find(sample, tmp_path / "p", "-t", 1)
    assert tuple([entry for part in parts for entry in part[kind]] for kind in (0, 1)) == whole


def test_regions_and_published_limits(sample, tmp_path):
    (tmp_path / "r.bed").write_text("track name=x\nc 5900 6100\n#\nc\t39990\t40010\n")
    sites, small = find(sample, tmp_path / "p", "--regions", tmp_path / "r.bed")
    assert [round(site["leaves"], -2) for site in sites] == [6000]
    assert [line.split()[1] for line in small] == ["40001"]
    sites, _ = find(sample, tmp_path / "p", "--homozygous-only")
    assert (
        {3000, 12_000}
        <= {round(site["leaves"], -3) for site in sites}
        <= {3000, 12_000, 15_000, 27_000, 30_000, 36_000}
    )
    sites, _ = find(sample, tmp_path / "p", "--max-homology", 5)
    assert max(site["leaves"] - site["rejoins"] for site in sites) <= 5


def test_results_do_not_depend_on_threads_memory_or_the_order_of_mates(sample, from_reads, tmp_path):
    again = fill(sample, tmp_path / "p", "--reads", *sample.reads[::-1], "-t", 1, "--memory", "1M")
    assert [(r.pos, r.alts, r.qual, genotype(r)) for r in again] == [
        (r.pos, r.alts, r.qual, genotype(r)) for r in from_reads
    ]


def test_sites_from_another_k(sample, tmp_path):
    run("build-graph", *sample.reads, "-k", 51, "-o", tmp_path / "g")
    records = fill(
        sample._replace(graph=tmp_path / "g.graph"), tmp_path / "p", sites=sample.graph.with_name("s.sites.json")
    )
    assert as_sequences(SIMPLE.values()).items() <= called(records).items()


@pytest.mark.parametrize(
    "text",
    [
        "c\t2990\t2991\nc\t6020\t6020\nc\t55000\t55001\n",
        "##fileformat=VCFv4.2\n" + "".join(f"c\t{at}\t.\tN\t<INS>\t.\t.\t.\n" for at in (3005, 5990, 55_000)),
        "".join(
            f">bkpt1_c_pos_{at}_fuzzy_0_HOM  {side}_kmer\nACGT\n"
            for at in (3000, 6000, 55_000)
            for side in ("left", "right")
        ),
    ],
    ids=["bed", "vcf", "breakpoints"],
)
def test_sites_from_other_callers(sample, tmp_path, text):
    (tmp_path / "sites.dat").write_text(text)
    records = fill(sample, tmp_path / "p", sites=tmp_path / "sites.dat")
    assert called(records) == as_sequences([SIMPLE["homozygous"], SIMPLE["heterozygous"]])
    assert [site["reason"] for site in load(tmp_path / "p", "insertions")["unfilled"]] == ["no_junction"]


def test_each_sample_has_its_genotype_and_can_be_used_alone(tmp_path):
    genome = {"c": BASES[:8000]}
    first, second = random_dna(300, "x"), random_dna(300, "y")
    a = reads_of(tmp_path / "a", genome, [insertion(2000, first), insertion(5000, second, ONE)])
    b = reads_of(tmp_path / "b", genome, [insertion(5000, second, BOTH)], seed=2)
    reference = write_fasta(tmp_path / "reference.fa", genome)
    run("build-graph", "--sample", "a", *a, "--sample", "b 2", *b, "-o", tmp_path / "s")

    def genotypes(*flags):
        run("find-insertions", tmp_path / "s.graph", "-r", reference, "-o", tmp_path / "s", *flags)
        run("fill", tmp_path / "s.graph", "--sites", tmp_path / "s.sites.json", "-r", reference, "-o", tmp_path / "s")
        return [{name: genotype(r, name) for name in r.samples} for r in read_vcf(tmp_path / "s.insertions.vcf")]

    assert genotypes() == [{"a": "1/1", "b 2": "0/0"}, {"a": "0/1", "b 2": "1/1"}]
    assert genotypes("--use-sample", "b 2") == [{"b 2": "1/1"}]


def test_two_ways_through_are_kept_as_ambiguous(tmp_path):
    start, end = random_dna(100, "s"), random_dna(100, "e")
    alleles = [start + random_dna(300, which) + end for which in BOTH]
    planted = [insertion(2000, bases, (which,)) for which, bases in enumerate(alleles)]
    sample = sequence(tmp_path, {"c": BASES[:4000]}, planted)
    run("find-insertions", sample.graph, "-r", sample.reference, "-o", tmp_path / "s")
    (record,) = fill(sample, tmp_path / "p")
    assert "Ambiguous" in record.filter
    written = (tmp_path / "p.insertions.fasta").read_text().split("\n")[1::2]
    assert sorted(next(allele for allele in alleles if bases in allele * 2) for bases in written) == sorted(alleles)


def test_counts_choose_the_way_round_a_loop(tmp_path):
    repeat = random_dna(45, "repeat")
    planted = insertion(2000, random_dna(100, "s") + repeat + random_dna(300, "loop") + repeat + random_dna(100, "e"))
    sample = sequence(tmp_path, {"c": BASES[:4000]}, [planted])
    run("find-insertions", sample.graph, "-r", sample.reference, "-o", tmp_path / "s")
    assert called(fill(sample, tmp_path / "p")) == as_sequences([planted])


def test_wrong_inputs_are_refused(sample, tmp_path):
    sites, other = sample.graph.with_name("s.sites.json"), write_fasta(tmp_path / "o.fa", GENOME | {"c": BASES[::-1]})
    (tmp_path / "cut.json").write_text(sites.read_text()[:900])
    for graph, given, reference, message in [
        (sample.graph, sites, other, "another reference"),
        (sample.graph, tmp_path / "cut.json", sample.reference, "cut short"),
        (sample.graph, sample.graph.with_name("s.graph.json"), sample.reference, "this is a graph file"),
        (sites, sites, sample.reference, "not a graph file"),
        (sample.graph, sites, sample.reads[0], "must be FASTA"),
        (tmp_path / "missing", sites, sample.reference, "no such file"),
    ]:
        assert message in refusal(tmp_path, "fill", graph, "--sites", given, "-r", reference)
    assert "no sample 'z'" in refusal(
        tmp_path, "find-insertions", sample.graph, "-r", other, "--use-sample", "z", status=2
    )
