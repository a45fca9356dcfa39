"""Breakpoints, genotypes and filters, on error-free reads from haplotypes built to order."""

import pytest

from support.files import random_dna, revcomp
from support.inverting import inverted, match, tiled, without_homology

GENOME = without_homology(random_dna(1500, 2), (700, 760))
LEFT, MIDDLE, RIGHT = GENOME[:700], GENOME[700:760], GENOME[760:]
INVERTED = inverted(GENOME, 700, 760)


def test_homology_widens_the_call_and_is_reported(tmp_path):
    arm = "CGTCAGGCTAAGCTTCGGATCACG"
    genome = LEFT + arm + MIDDLE + revcomp(arm) + RIGHT
    [locus] = match(tmp_path, genome, tiled(inverted(genome, 710, 798))).document["loci"]
    assert (locus["start"], locus["end"], locus["homology"], locus["precise"]) == (700, 808, 24, True)
    assert (locus["start_range"], locus["end_range"], locus["filters"]) == ([700, 724], [784, 808], [])
    assert locus["genotypes"][0]["support"][0] == 0


@pytest.mark.parametrize(
    ("ploidy", "steps", "call"), [(2, (10, 10), "0/1"), (2, (2000, 5), "1/1"), (1, (2000, 5), "1")]
)
def test_both_alleles_are_counted_on_equal_terms(tmp_path, ploidy, steps, call):
    reads = tiled(GENOME, steps[0]) + tiled(INVERTED, steps[1])
    [locus] = match(tmp_path, GENOME, reads, "--ploidy", ploidy).passing
    assert locus["genotypes"][0]["call"] == call
    assert locus["genotypes"][0]["support"] == pytest.approx([72 // step for step in steps], rel=0.15, abs=1)


def test_the_reads_shown_spell_the_haplotype(tmp_path):
    reads = tiled(INVERTED)
    [locus] = match(tmp_path, {"before": "ACGTA", "c": GENOME}, reads).passing
    assert len(locus["reads"]) == 6
    for shown in locus["reads"]:
        left, inner, right = (GENOME[slice(*shown.get(part, (0, 0)))] for part in ("left", "inverted", "right"))
        spelled, read = left + revcomp(inner) + right, reads[int(shown["name"][1:])]
        assert len(spelled) > 90 and (spelled in read or revcomp(spelled) in read)


def test_ragged_junctions_give_one_imprecise_call(tmp_path):
    sample = LEFT[:-20] + revcomp(MIDDLE) + "CTCTCGCG" + RIGHT
    [locus] = match(tmp_path, GENOME, tiled(sample)).document["loci"]
    assert (locus["filters"], locus["precise"]) == ([], False)
    assert [locus["start"], locus["end"], locus["start_range"][0]] == pytest.approx([700, 760, 680], abs=3)


def test_reads_of_an_inverted_paralog_lend_no_support_to_the_reference(tmp_path):
    paralog = revcomp("".join(revcomp(base) if at % 40 == 0 else base for at, base in enumerate(GENOME)))
    [locus] = match(tmp_path, {"c": GENOME, "paralog": paralog}, tiled(INVERTED) + tiled(paralog)).passing
    assert (locus["contig"], locus["genotypes"][0]["support"][0]) == ("c", 0)


ARM = random_dna(25, 5)
PALINDROMIC = LEFT + ARM + "AAAA" + revcomp(ARM) + RIGHT
LEFT_JUNCTION = tiled(INVERTED[630:755], 1)
HAIRPINS = [(LEFT + revcomp(LEFT + MIDDLE))[at : at + 100] for at in range(605, 690, 5)]
HAIRPINS += [(revcomp(MIDDLE + RIGHT) + RIGHT)[at : at + 100] for at in range(705, 790, 5)]


@pytest.mark.parametrize(
    ("genome", "reads", "expected"),
    [
        pytest.param(GENOME, HAIRPINS + tiled(GENOME, 20), "Hairpin", id="hairpins from both strands"),
        pytest.param(GENOME, tiled(LEFT + MIDDLE + revcomp(MIDDLE) + RIGHT), "OneJunction", id="inverted tandem copy"),
        pytest.param(GENOME, [*LEFT_JUNCTION, INVERTED[730:830]], "OneJunction", id="one junction and a chimera"),
        pytest.param(GENOME, tiled(GENOME[:650] + revcomp(MIDDLE) + GENOME[650:]), "Complex", id="inverted copy"),
        pytest.param(GENOME, tiled(GENOME[:640] + revcomp(MIDDLE) + GENOME[820:]), "Complex", id="mostly deletion"),
        pytest.param(GENOME, [*tiled(GENOME, 1), *[INVERTED[680:780]] * 3], "NoCarrier", id="a copied chimera"),
        pytest.param(GENOME, [INVERTED[680:780]] * 2, "FewReads", id="two reads"),
        pytest.param(PALINDROMIC, tiled(inverted(PALINDROMIC, 700, 754)), "Palindrome", id="palindrome"),
    ],
)
def test_what_is_not_an_inversion_does_not_pass(tmp_path, genome, reads, expected):
    calls = match(tmp_path, genome, reads, "--max-differences", 2, "--min-gain", 2)
    assert not calls.passing
    assert expected in {name for locus in calls.document["loci"] for name in locus["filters"]}


def test_min_size_is_inclusive(tmp_path):
    assert match(tmp_path, GENOME, tiled(INVERTED), "--min-size", 60).passing
    assert match(tmp_path, GENOME, tiled(INVERTED), "--min-size", 61).document["loci"][0]["filters"] == ["Short"]


@pytest.mark.parametrize(("step", "warns"), [(4, False), (25, True)])
def test_depth_is_that_of_the_covered_region_and_low_depth_is_warned_of(tmp_path, step, warns):
    document = match(tmp_path, GENOME + random_dna(20_000, 3), tiled(GENOME, step)).document
    assert document["sample_counts"][0]["depth"] == pytest.approx(100 / step, abs=2)
    assert any("the depth is about" in warning for warning in document["warnings"]) == warns
