"""Variants in part of a population, and their shares."""

import pytest

import junctura
from junctura.simulation.cultures import culture
from junctura.simulation.haplotypes import Variant, haplotype
from support.calling import call
from support.files import random_dna, read_vcf, revcomp, write_fasta
from support.libraries import shotgun, write_fragments
from support.running import run
from support.samples import passing

BASES = random_dna(14_000, "culture")
GENOME = {"c": BASES}
SHARES = {
    Variant("c", 2000, 2000, random_dna(900, "rare")): 0.1,
    Variant("c", 4500, 5200, ""): 0.1,
    Variant("c", 7000, 9500, revcomp(BASES[7000:9500])): 0.3,
    Variant("c", 12_000, 12_000, random_dna(200, "fixed")): 1,
}


def reads_of(shares, depth=200, genome=GENOME, cells=10):
    return shotgun([cell["c"] for cell in culture(genome, shares, cells)], depth=depth)


def judged(folder, records, samples, *flags, genome=GENOME):
    """The variants of genotype-calls. `records` are (POS, REF, ALT), and `samples` fragments by name."""
    lines = [f"c\t{position}\t.\t{ref}\t{alt}\t.\t.\t.\n" for position, ref, alt in records]
    (known := folder / "known.vcf").write_text(
        "##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n" + "".join(lines)
    )
    given = [
        word
        for name, fragments in samples.items()
        for word in ("--sample", name, write_fragments(folder / f"{name}.fa", enumerate(fragments)))
    ]
    run("genotype-calls", known, "-r", write_fasta(folder / "r.fa", genome), *given, "-o", folder / "p", *flags)
    return junctura.read_variants(folder / "p.genotyped.json")


def record_of(insertion, genome=GENOME):
    before = genome["c"][insertion.start - 1]
    return insertion.start, before, before + insertion.bases


def test_each_kind_of_variant_is_found_with_its_share(tmp_path):
    called = call(tmp_path, GENOME, reads_of(SHARES), "--population")
    assert called.alleles() == sorted(
        (haplotype(GENOME, [variant])["c"], "1/1" if share == 1 else "0/1") for variant, share in SHARES.items()
    )
    for record, share in zip(passing(read_vcf(called.folder / "variants.vcf.gz")), SHARES.values(), strict=True):
        [fraction], (low, high) = record.samples[0]["AF"], record.samples[0]["AF_CI"]
        assert low - 0.02 <= share <= high + 0.02
        assert low <= fraction <= high < low + 0.15


@pytest.mark.parametrize(("share", "filter_"), [(0.3, "Mixed"), (0.7, "PASS"), (1, "PASS")])
def test_a_haploid_run_names_the_flag_only_for_a_mixed_culture(tmp_path, share, filter_):
    genome, inversion = {"c": BASES[:5000]}, Variant("c", 2000, 2300, revcomp(BASES[2000:2300]))
    called = call(tmp_path, genome, reads_of({inversion: share}, 80, genome), "--ploidy", 1)
    assert [list(record.filter) for record in read_vcf(called.folder / "variants.vcf.gz")] == [[filter_]]
    assert ["--population" in warning for warning in called.warnings] == [True] * (share < 1)


def test_several_alleles_share_one_locus(tmp_path):
    alleles = [
        Variant("c", 2000 + 20 * number, 2000 + 20 * number, random_dna(400, str(number))) for number in range(4)
    ]
    cells = [haplotype(GENOME, [alleles[n]])["c"][:4000] for n in (0, 1, 1, 2, 2, 2, 2)] + [BASES[:4000]] * 3
    variants = judged(tmp_path, map(record_of, alleles), {"s": shotgun(cells, depth=400)}, "--population")
    assert [variant.filters for variant in variants] == [(), (), (), ("Refuted",)]
    assert [variant.genotypes["s"].fraction for variant in variants] == pytest.approx([0.1, 0.2, 0.4, 0], abs=0.05)


def test_a_series_has_a_share_in_every_sample_despite_fixed_snps(tmp_path):
    insertion = next(iter(SHARES))
    snps = {Variant("c", at, at + 1, revcomp(BASES[at])): 1 for at in (1850, 2100)}
    shares = {"early": 0, "later": 0.1, "last": 0.9}
    short = {"c": BASES[:4000]}
    samples = {name: reads_of({insertion: share, **snps}, 300, short) for name, share in shares.items()}
    [variant] = judged(tmp_path, [record_of(insertion)], samples, "--population", genome=short)
    assert [one.call for one in variant.genotypes.values()] == ["0/0", "0/1", "0/1"]
    for name, share in shares.items():
        low, high = variant.genotypes[name].fraction_interval
        assert low - 0.01 <= share <= high + 0.01


@pytest.mark.parametrize(("least", "filters"), [(0.05, ()), (0.3, ("LowFraction",))])
def test_a_variant_under_the_least_fraction_is_filtered(tmp_path, least, filters):
    insertion, short = next(iter(SHARES)), {"c": BASES[:4000]}
    samples = {"s": reads_of({insertion: 0.1}, 200, short)}
    [variant] = judged(tmp_path, [record_of(insertion)], samples, "--min-fraction", least, genome=short)
    assert variant.filters == filters


@pytest.mark.parametrize(("share", "filters"), [(0.1, ("Slippage",)), (0.6, ())])
def test_rare_extra_units_of_a_run_are_taken_for_slippage(tmp_path, share, filters):
    genome, longer = {"c": BASES[:2000] + "CA" * 12 + BASES[2000:4000]}, Variant("c", 2000, 2000, "CACA")
    samples = {"s": reads_of({longer: share}, 300, genome)}
    [variant] = judged(tmp_path, [record_of(longer, genome)], samples, "--population", genome=genome)
    assert variant.filters == filters
