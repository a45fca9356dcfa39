"""The filters of fill, on error-free reads from haplotypes built to order. test_calling has Ambiguous and Unclosed."""

import pytest

from junctura import read_variants
from support.files import random_dna, write_fasta
from support.inverting import tiled
from support.running import run

BASES = random_dna(4000, "filters")
LEFT, RIGHT, NEW = BASES[:2000], BASES[2000:], random_dna(200, "new")
CHANGED = LEFT + NEW + RIGHT
OTHER = random_dna(4000, "elsewhere")
DUPLICON = OTHER[:1000] + BASES[1700:2300] + OTHER[1000:2000]
ALONE = {"c": BASES}


def filters(folder, genome, haplotypes, with_reads=False):
    """Of each call. Each haplotype gives its k-mers a count of 14."""
    reads = [read for bases in haplotypes for read in tiled(bases)]
    reference, fasta = write_fasta(folder / "r.fa", genome), write_fasta(folder / "s.fa", dict(enumerate(reads)))
    graph, common = folder / "p.graph", ["-t", 1, "-o", folder / "p"]
    run("build-graph", fasta, "--min-count", 1, *common)
    run("find-insertions", graph, "-r", reference, *common)
    run("fill", graph, "--sites", folder / "p.sites.json", "-r", reference, *["--reads", fasta] * with_reads, *common)
    return [variant.filters for variant in read_variants(folder / "p.insertions.json")]


@pytest.mark.parametrize("with_reads", [False, True])
def test_a_plain_heterozygote_passes(tmp_path, with_reads):
    assert filters(tmp_path, ALONE, [BASES, CHANGED], with_reads) == [()]


@pytest.mark.parametrize(("plain", "expected"), [(1, ()), (4, ("LowSupport",))])
def test_a_duplication_in_a_fifth_of_the_cells_has_low_support(tmp_path, plain, expected):
    assert filters(tmp_path, ALONE, [*[BASES] * plain, LEFT + LEFT[-300:] + RIGHT]) == [expected]


@pytest.mark.parametrize(("lost", "expected"), [(80, [()]), (150, [()]), (190, [])])
def test_a_replacement_passes_unless_it_keeps_about_its_length(tmp_path, lost, expected):
    assert filters(tmp_path, ALONE, [LEFT + NEW + RIGHT[lost:]] * 2, with_reads=True) == expected


def test_inserted_bases_with_many_copies_elsewhere_have_the_wrong_depth(tmp_path):
    elsewhere = OTHER[:200] + NEW[110:] + OTHER[200:400]
    assert filters(tmp_path, ALONE, [BASES, CHANGED, *[elsewhere] * 6]) == [("Depth",)]


def test_an_extra_copy_of_the_locus_is_a_paralog(tmp_path):
    assert filters(tmp_path, ALONE, [BASES, CHANGED[1700:2500]] * 2) == [("Paralog",)]


@pytest.mark.parametrize(("with_reads", "expected"), [(False, ("Paralog",)), (True, ())])
def test_only_reads_tell_long_homology_from_a_paralog(tmp_path, with_reads, expected):
    assert filters(tmp_path, ALONE, [BASES, LEFT + NEW + LEFT[-60:] + RIGHT], with_reads) == [expected]


def test_an_insertion_in_one_of_two_exact_copies_is_unplaced_in_both(tmp_path):
    found = filters(tmp_path, ALONE | {"d": DUPLICON}, [BASES, CHANGED, DUPLICON, DUPLICON], with_reads=True)
    assert found == [("Unplaced",)] * 2


def test_a_contig_that_only_touches_the_right_flank_has_one_junction(tmp_path):
    foreign = LEFT + NEW + RIGHT[:60] + OTHER[:1000]
    assert filters(tmp_path, ALONE, [BASES, foreign], with_reads=True) == [("OneJunction",)]


def test_a_walk_through_reference_sequence_of_two_places_is_a_repeat(tmp_path):
    patchwork = LEFT + OTHER[1000:3500] + BASES[100:1700] + RIGHT
    (found,) = filters(tmp_path, ALONE | {"d": OTHER}, [patchwork, OTHER] * 2)
    assert "Repeat" in found
