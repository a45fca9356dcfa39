"""How well mapped reads fit where a mapper put them, against a plain comparison of strings."""

import random

import pysam
import pytest

from junctura.formats.reads.mapped import MANY_MISMATCHES, Mapping, Stretches
from junctura.formats.reference import read_reference
from junctura.simulation.haplotypes import Variant
from support.calling import Called, alleles_of, haplotypes_of
from support.files import random_dna, revcomp, write_fasta
from support.libraries import shotgun, with_errors
from support.reading import open_sample, write_sam
from support.running import run

GENOME = {"first": random_dna(1003, "first"), "c": random_dna(9000, "mapped")}
HEADER = "".join(f"@SQ\tSN:{name}\tLN:{len(bases)}\n" for name, bases in GENOME.items())
BASES = GENOME["c"]


def fits_of(tmp_path, records):
    reference = read_reference(write_fasta(tmp_path / "r.fa", GENOME))
    [batch], seen = open_sample(write_sam(tmp_path / "x.sam", records, HEADER)).batches(), []
    Mapping(reference).without(batch, lambda fits: seen.append(fits) or fits.is_plain(0))
    return reference, seen[0]


def record(name, flag, start, bases):
    return name, flag, "c", start + 1, 60, f"{len(bases)}M", "*", 0, 0, bases, "*"


def test_mismatches_are_counted_on_either_strand_at_any_length(tmp_path):
    rng, records, expected = random.Random(1), [], []
    for number in range(300):
        start, length = rng.randrange(8000), rng.randrange(20, 160)
        bases = with_errors(rng, BASES[start : start + length], 0.02)
        records.append(record(number, rng.choice([0, 16]), start, bases))
        expected.append(min(sum(a != b for a, b in zip(bases, BASES[start:], strict=False)), MANY_MISMATCHES))
    _, fits = fits_of(tmp_path, records)
    assert fits.mismatches.tolist() == expected
    assert all(fits.is_reversed[n] == bool(records[n][1]) for n in range(300) if expected[n] < MANY_MISMATCHES)


@pytest.mark.parametrize(
    ("flag", "start", "is_plain"), [(145, 1300, True), (129, 1300, False), (145, 500, False), (145, 6000, False)]
)
def test_a_plain_pair_faces_inward_nearby(tmp_path, flag, start, is_plain):
    pair = [record("r", 65, 1000, BASES[1000:1100]), record("r", flag, start, BASES[start : start + 100])]
    reference, fits = fits_of(tmp_path, pair)
    assert fits.is_plain(0).tolist() == [is_plain] * 2
    for stretch, touches in (((1, 900, 1000), False), ((1, 1099, 1101), True), ((0, 0, 1003), False)):
        assert Stretches(reference, [stretch]).touch(fits)[0] == touches


def test_a_mapper_that_is_wrong_about_every_read_loses_no_variant(tmp_path):
    """Each pair is said to match from end to end, as a proper pair, at one place."""
    variants = [Variant("c", 3000, 3000, random_dna(400, "new")), Variant("c", 6000, 6050, revcomp(BASES[6000:6050]))]
    records = [
        (number, flag, "c", start, 60, "150M", "=", 401 - start, 0, bases, "*", "NM:i:0")
        for number, (first, second) in enumerate(shotgun(haplotypes_of(GENOME, variants)))
        for flag, start, bases in ((99, 50, first), (147, 351, revcomp(second)))
    ]
    pysam.sort("-o", str(tmp_path / "x.bam"), str(write_sam(tmp_path / "x.sam", records, HEADER)))
    run("call", "-r", write_fasta(tmp_path / "r.fa", GENOME), "--reads", tmp_path / "x.bam", "-o", tmp_path)
    assert Called(tmp_path, GENOME, []).alleles() == alleles_of(GENOME, variants)
