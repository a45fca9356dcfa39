"""The truths and the scorer of the benchmarks on natural variants, on cases that are worked out by hand."""

import numpy as np

from benchmarks.natural.person import haplotypes_of, read_person, truth_of
from benchmarks.natural.strain_pairs import truth_between
from benchmarks.natural.tables import Scores
from benchmarks.natural.truth import Locus, Span, Truth
from junctura.simulation.haplotypes import random_bases
from support.files import revcomp

BASES, NEW = (random_bases(np.random.default_rng(seed), 40_000) for seed in (1, 2))


def write_vcf(path, *rows):
    """Each row is POS, REF, ALT, QUAL, FILTER, INFO and GT."""
    path.write_text("".join("c\t{}\t.\t{}\t{}\t{}\t{}\t{}\tGT\t{}\n".format(*row) for row in rows))
    return path


def test_a_persons_variants_in_one_repeat_are_one_locus(tmp_path):
    unit = NEW[:40]
    bases = BASES[:2_000] + 20 * unit + BASES[2_000:9_000]
    rows = [(at, bases[at - 1], bases[at - 1] + unit, ".", ".", ".", "1|0") for at in (2_000, 2_600)]
    rows.append((5_000, bases[4_999:5_300], f"{bases[4_999]},{bases[4_999:5_100]}", ".", ".", ".", "2|1"))
    rows.append((7_000, bases[6_999], revcomp(bases[6_999]), ".", ".", ".", "0|1"))
    sides = read_person(write_vcf(tmp_path / "person.vcf", *rows), {"c": bases}, 0)
    loci = truth_of(sides, {"c": bases}).loci
    assert [(one.changes, one.parts, one.is_repeat) for one in loci] == [
        ((80, 0), (40, 40), True),
        ((-200, -300), (), False),
    ]
    assert [len(one["c"]) - len(bases) for one in haplotypes_of(sides, {"c": bases}, 1)] == [-120, -300]


def test_the_truth_between_strains_is_what_was_planted():
    donor = BASES[:5_000] + NEW[:700] + BASES[5_000:15_000] + BASES[17_000:25_000] + NEW[1_000:1_500] + BASES[28_000:]
    loci = truth_between({"d": revcomp(donor)}, {"plasmid": NEW[20_000:22_000], "c": BASES}).loci
    found = [(one.span.contig, round(one.span.start + 100, -2), *one.changes, one.is_replacement) for one in loci]
    assert found == [("c", 5_000, 700, False), ("c", 15_000, -2_000, False), ("c", 25_000, -2_500, True)]


def test_calls_are_scored_by_their_length_at_the_locus(tmp_path):
    changes = {1_000: (100, 100), 3_000: (300, 0), 5_000: (200, 0), 7_000: (-500, -80)}
    truth = Truth([Locus(Span("c", at, at + 700), pair) for at, pair in changes.items()], [Span("c", 0, 20_000)])
    vcf = write_vcf(
        tmp_path / "calls.vcf",
        (1_100, "A", "A" * 81, 30, "PASS", "CILEN=0,30", "0/1"),  # found, with the wrong genotype
        (3_100, "A", "<INS>", 30, "PASS", "SVLEN=200;CILEN=-10,10", "0/1"),  # too short
        (5_100, "A", "<DUP>", 5, "LowQual", "END=5300", "0/1"),  # true, but filtered
        (7_100, "A", "<DEL>", 30, "PASS", "END=7600;CILEN=-5,5", "0/1"),
        (7_101, "A", "<DEL>", 20, "PASS", "END=7590", "0/1"),  # the same allele again
        (30_000, "A", "<DEL>", 30, "PASS", "END=31000", "0/1"),  # not judged
    )
    scores = Scores.of(truth, vcf)
    names = "others", "found_others", "calls", "true_calls", "genotypes_right", "intervals", "intervals_right"
    assert [scores.insertions.counts[name] for name in names] == [3, 1, 2, 1, 0, 2, 1]
    assert [scores.deletions.counts[name] for name in names] == [2, 1, 2, 1, 1, 1, 1]
    assert scores.insertions.qualities == [(30, True), (30, False), (5, True)]
