"""Libraries and genomes that are hard but ordinary: the planted variants are found, nothing else is, or it warns."""

import random

import pytest

from support.calling import alleles_of, call, haplotypes_of
from support.files import random_dna
from support.libraries import amplicons, long_reads, shotgun, unpaired, with_errors, with_poly_g
from support.running import run
from support.samples import BOTH, ONE, insertion, inversion, load, snp

BASES = random_dna(8000, "hard")
GENOME = {"c": BASES}
INSERTIONS = [insertion(1500, random_dna(300, 1)), insertion(3000, random_dna(70, 2), ONE)]
INVERSIONS = [inversion(BASES, 4500, 4560), inversion(BASES, 6000, 6400, ONE)]
PLANTED = INSERTIONS + INVERSIONS
HAPLOTYPES = haplotypes_of(GENOME, PLANTED)


def assert_warns(called, *phrases):
    """Once for each phrase and no more, and in the report too, whose own checks must agree."""
    assert len(called.warnings) == len(phrases), called.warnings
    page = (called.folder / "report.html").read_text()
    assert ("Take care" in page) == bool(phrases)
    for phrase, warning in zip(phrases, called.warnings, strict=True):
        assert phrase in warning
        assert phrase in page


LIBRARIES = {
    "1,000x": lambda: shotgun(HAPLOTYPES, 1000),
    "poly-G tails": lambda: with_poly_g(shotgun(HAPLOTYPES, 60), 0.2),
    "adapter read-through": lambda: shotgun(HAPLOTYPES, 80, mean=120, spread=30),
    "36 bp": lambda: shotgun(HAPLOTYPES, 200, 36, mean=200, spread=25),
    "300 bp": lambda: shotgun(HAPLOTYPES, 60, 300, error_rate=0.01, mean=550),
}


@pytest.mark.parametrize("library", LIBRARIES)
def test_every_variant_is_found_with_no_warning(tmp_path, library):
    called = call(tmp_path, GENOME, LIBRARIES[library]())
    assert called.alleles() == alleles_of(GENOME, PLANTED)
    assert_warns(called)


@pytest.mark.parametrize(
    ("fragments", "phrases"),
    [
        (lambda: shotgun(HAPLOTYPES, 3), ["coverage is too low", "the depth is about"]),
        (
            lambda: long_reads(HAPLOTYPES, 12, 2000, 0.1),
            ["made for short reads", "were skipped", "too few good k-mers", "cannot judge"],
        ),
    ],
    ids=["3x", "noisy long reads"],
)
def test_too_little_data_gives_a_warning_and_nothing_false(tmp_path, fragments, phrases):
    called = call(tmp_path, GENOME, fragments())
    assert dict(called.alleles()).keys() <= dict(alleles_of(GENOME, PLANTED)).keys()
    assert_warns(called, *phrases)


@pytest.mark.parametrize(("flags", "phrases"), [([], []), (["-k", 31], ["36 bases hold few k-mers, so lower -k"])])
def test_reads_of_36_bases_at_40x_are_enough_unless_k_is_fixed(tmp_path, flags, phrases):
    called = call(tmp_path, GENOME, shotgun(HAPLOTYPES, 40, 36, mean=200), *flags)
    assert dict(called.alleles()).keys() <= dict(alleles_of(GENOME, PLANTED)).keys()
    assert_warns(called, *phrases)


@pytest.mark.parametrize(
    ("fragments", "phrases"),
    [
        (lambda: unpaired(shotgun(HAPLOTYPES, 80, 50)), []),
        (lambda: long_reads(HAPLOTYPES, 200, 5000, 0.002), ["made for short reads", "were skipped"]),
    ],
    ids=["50 bp with no mates", "accurate long reads"],
)
def test_reads_that_cannot_be_laid_across_a_junction_still_serve_through_the_graph(tmp_path, fragments, phrases):
    called = call(tmp_path, GENOME, fragments())
    assert dict(called.alleles("insertions")).keys() == dict(alleles_of(GENOME, INSERTIONS)).keys()
    assert_warns(called, *phrases, "from the graph alone", "cannot judge")


def test_amplicons_of_very_different_depths(tmp_path):
    starts = range(500, 8000, 1500)
    planted = [
        *(insertion(at + 100, random_dna(20, at), both) for at, both in zip(starts, [BOTH, ONE, ONE], strict=False)),
        inversion(BASES, starts[3] + 90, starts[3] + 130, ONE),
    ]
    primers = [(BASES[at : at + 20], BASES[at + 200 : at + 220]) for at in starts]
    called = call(tmp_path, GENOME, amplicons(haplotypes_of(GENOME, planted), primers, [60, 200, 1500, 400, 400]))
    assert called.alleles() == alleles_of(GENOME, planted)
    assert_warns(called, "as amplicons or one region do", "the depth is very uneven")


def test_reads_of_another_species(tmp_path):
    called = call(tmp_path, GENOME, shotgun([random_dna(4000, "stranger")], 30))
    assert called.alleles() == []
    assert_warns(called, "most reads match nowhere", "it may be the wrong reference")


def test_a_contaminant_with_most_of_the_reads_does_not_set_the_coverage(tmp_path):
    called = call(tmp_path, GENOME, shotgun(HAPLOTYPES) + shotgun([random_dna(12_000, "stranger")], 150))
    assert called.alleles() == alleles_of(GENOME, PLANTED)
    assert_warns(called, "most reads match nowhere", "the sample may be contaminated")


def test_circles_give_no_call_at_their_origins_and_a_deep_plasmid_hides_nothing(tmp_path):
    plasmid = random_dna(1000, "plasmid")
    genome = GENOME | {"plasmid": plasmid + plasmid[:77]}  # assemblers leave the two ends of a circle overlapping
    fragments = shotgun(HAPLOTYPES, is_circular=True) + shotgun([plasmid], 1200, is_circular=True)
    called = call(tmp_path, genome, fragments)
    assert called.alleles() == alleles_of(genome, PLANTED)
    assert called.document("graph")["samples"][0]["kmer_coverage"] == pytest.approx(28, rel=0.15)
    assert_warns(called)


def test_an_at_rich_genome_with_snps_in_its_microsatellites(tmp_path):
    rng = random.Random(1)

    def at_rich(length):
        return "".join(rng.choices("ACGT", [4, 1, 1, 4], k=length))

    bases = "".join(at_rich(940) + unit * (60 // len(unit)) for unit in ["TAT", "TATT", "AT", "AAT"] * 2) + at_rich(900)
    genome = {"c": bases}
    planted = [insertion(1400, at_rich(300)), insertion(3400, at_rich(60), ONE), inversion(bases, 5400, 5500, ONE)]
    snps = [snp(bases, at + 950 + at // 700, [BOTH, ONE][at // 4000]) for at in range(0, 8000, 1000)]
    called = call(tmp_path, genome, shotgun(haplotypes_of(genome, planted + snps), 60))
    assert called.alleles() == alleles_of(genome, planted)
    assert_warns(called)


@pytest.mark.parametrize(("unit", "divergence"), [(random_dna(171, "monomer"), 0.02), ("ATTCC", 0)], ids=["171", "5"])
def test_a_satellite_with_most_of_the_reads(tmp_path, unit, divergence):
    genome = {"c": BASES + with_errors(random.Random(1), unit * (12_000 // len(unit)), divergence) + BASES[:500][::-1]}
    called = call(tmp_path, genome, shotgun(haplotypes_of(genome, PLANTED)))
    counts = called.document("microinversions")["counts"]
    assert counts["searched_reads"] < counts["reads"] / 6  # two in five have an error, and the full search is slow
    assert called.alleles() == alleles_of(genome, PLANTED)
    assert_warns(called)


@pytest.mark.parametrize("seed", [0, 5])
def test_a_walk_that_guesses_its_way_through_a_satellite_is_filtered(tmp_path, seed):
    """In these two samples, a gap in the coverage starts such a walk."""
    genome = {"c": BASES[:500] + with_errors(random.Random(seed), "ATTCC" * 1600, 0.03) + BASES[500:1000]}
    called = call(tmp_path, genome, shotgun([genome["c"]], 15, seed=seed), "--only", "insertions")
    assert called.alleles() == []
    # junctura call leaves the repeat to genotype-calls, so fill meets it only on its own.
    graph, reference = called.folder / "steps" / "junctura.graph", ["-r", tmp_path / "reference.fa"]
    run("find-insertions", graph, *reference, "-o", tmp_path / "p")
    sites, reads = tmp_path / "p.sites.json", tmp_path / "reads.fa"
    run("fill", graph, *reference, "--sites", sites, "--reads", reads, "-o", tmp_path / "p")
    filters = [entry["filters"] for entry in load(tmp_path / "p", "insertions")["insertions"]]
    assert ["Repeat"] in filters and all(filters)
