"""Which calls are one event, which of them leads, and what genotypes the merged variant gets."""

from itertools import permutations

import pytest

from junctura.formats.reference import read_reference
from junctura.merging.events import group_events
from junctura.merging.merge import merge_variants
from junctura.variants import Genotype, Interval, Place
from support.files import random_dna, write_fasta
from support.variants import assembled, in_clones, in_graph, in_reads

BASES = random_dna(200, "inserted")
INVERSION = in_graph(10_000, 50_000)


def copy_at(position, contig="c"):
    return in_clones("DUP:INV", 10_000, 50_000, target=Place(contig, position, Interval(position, position + 1)))


ONE_EVENT = {
    "30 bases apart": (INVERSION, in_reads(10_030, 49_970)),
    "30 bases from an exact call from clones": (in_clones("INV", 9_970, 50_000), INVERSION),
    "30 bases beyond the homology": (in_graph(10_000, 50_000, homology=100), in_reads(10_130, 49_870)),
    "2 kb beyond the interval of clones": (INVERSION, in_clones("INV", 12_500, 47_500, doubt=500)),
    "on both sides of a tile's edge": (in_graph(9_990, 50_000), in_reads(10_010, 50_000)),
    "twice as long, plus 30": (in_reads(1000, 1020), in_graph(980, 1050)),
    "one target": (copy_at(90_000), copy_at(90_030)),
    "85% alike": (assembled(500, BASES), assembled(520, BASES[:170])),
    "one of them not closed": (assembled(500, BASES), assembled(500, ("TTTT", "GGGG"))),
    "a copy at a breakpoint": (INVERSION, assembled(50_020, BASES, "dispersed_copy")),
    "a filtered insertion at a breakpoint": (INVERSION, assembled(10_000, BASES, filters=("Depth",))),
    "a replacement at a breakpoint": (INVERSION, assembled(10_000, BASES, lost=5)),
    "30 new bases at a breakpoint": (INVERSION, assembled(10_000, BASES[:30])),
    "a duplication seen twice": (in_clones("DUP:TANDEM", 500, 700), assembled(500, BASES, "tandem_duplication")),
}
TWO_EVENTS = {
    "starts 31 bases apart": (INVERSION, in_reads(10_031, 50_000)),
    "ends 31 bases apart": (INVERSION, in_reads(10_000, 49_969)),
    "31 bases from an exact call from clones": (in_clones("INV", 9_969, 50_000), INVERSION),
    "an inexact call from reads gets no more slack": (INVERSION, in_reads(10_031, 50_000, is_exact=False)),
    "over 2 kb beyond the interval of clones": (INVERSION, in_clones("INV", 12_501, 50_000, doubt=500)),
    "two contigs": (INVERSION, in_graph(10_000, 50_000, contig="d")),
    "two types": (INVERSION, in_clones("DEL", 10_000, 50_000)),
    "over twice as long": (in_reads(1000, 1020), in_graph(979, 1050)),
    "a short one within the slack of clones": (in_reads(10_000, 10_100), in_clones("INV", 9_000, 11_000, doubt=500)),
    "two targets": (copy_at(90_000), copy_at(90_031)),
    "targets on two contigs": (copy_at(90_000), copy_at(90_000, "d")),
    "75% alike": (assembled(500, BASES), assembled(500, BASES[:150])),
    "31 new bases at a breakpoint": (INVERSION, assembled(10_000, BASES[:31])),
    "a copy inside an inversion": (INVERSION, assembled(30_000, BASES, "dispersed_copy")),
    "a filtered inversion": (in_graph(500, 900, filters=("Repeat",)), assembled(500, BASES, "dispersed_copy")),
    "a copy at a deletion": (in_clones("DEL", 500, 900), assembled(500, BASES, "dispersed_copy")),
    "new bases at a duplication": (in_clones("DUP:TANDEM", 500, 700), assembled(500, BASES)),
}


@pytest.mark.parametrize("case", ONE_EVENT)
def test_calls_of_one_event_are_grouped(case):
    assert [len(event) for event in group_events(ONE_EVENT[case])] == [2]


@pytest.mark.parametrize("case", TWO_EVENTS)
def test_calls_of_two_events_stay_apart(case):
    assert [len(event) for event in group_events(TWO_EVENTS[case])] == [1, 1]


def test_the_best_call_leads_whatever_the_order():
    best_first = [
        in_reads(500, 900, quality=20),
        in_graph(500, 900, quality=60),
        in_graph(501, 900, quality=30),
        in_clones("INV", 500, 900),
        in_reads(500, 900, is_exact=False),
        in_reads(500, 900, filters=("Hairpin",)),
    ]
    assert all(group_events(calls) == [best_first] for calls in permutations(best_first))


def test_each_sample_gets_the_surest_genotype_of_a_passing_call_of_the_same_type(tmp_path):
    def genotypes(**qualities):
        return {sample: Genotype("1", quality, (0, 9)) for sample, quality in qualities.items()}

    calls = [
        in_reads(500, 900, genotypes=genotypes(a=10, b=50)),
        in_graph(500, 900, genotypes=genotypes(b=20, a=40)),
        in_clones("INV", 500, 900, filters=("Gap",), genotypes=genotypes(a=99, c=5)),
        assembled(500, BASES, "dispersed_copy", genotypes=genotypes(a=99, d=99)),
        assembled(100, BASES, genotypes=genotypes(a=1)),
    ]
    reference = read_reference(write_fasta(tmp_path / "r.fa", {"c": random_dna(1000, 1)}))
    insertion, inversion = merge_variants(calls, ["d", "c", "b", "a"], reference)
    assert (insertion.id, inversion.id) == ("sv1", "sv2")
    expected = {"d": Genotype(".", 0, (0, 0))} | genotypes(c=5, b=50, a=40)
    assert list(inversion.genotypes.items()) == list(expected.items())
    assert inversion.evidence == tuple(call.evidence[0] for call in calls[:4])
