"""Planted repeats are found from end to end, and other repeated sequence is not taken for one."""

import random

import pytest

from junctura import dna
from junctura.tandem_repeats import find_tandem_repeats, motif_of
from support.files import random_dna
from support.libraries import with_errors

LEFT, RIGHT = random_dna(3000, "left"), random_dna(3000, "right")


@pytest.mark.parametrize(("period", "copies", "divergence"), [(2, 30, 0), (5, 40, 0.02), (37, 9, 0.03), (700, 2, 0)])
def test_a_planted_repeat_is_found_with_its_motif(period, copies, divergence):
    unit = random_dna(period, period) if period > 2 else "CA"
    repeat = with_errors(random.Random(1), unit * copies, divergence)
    [(start, end)] = find_tandem_repeats(dna.encode(LEFT + repeat + RIGHT))
    assert (start, end) == pytest.approx((len(LEFT), len(LEFT + repeat)), abs=20)
    assert len(motif := motif_of(repeat)) == period
    assert motif in 2 * unit


def test_two_copies_of_an_element_and_runs_of_n_are_no_repeat():
    element = random_dna(300, "element")
    bases = LEFT + element + random_dna(600, 1) + element + "N" * 200 + RIGHT
    assert find_tandem_repeats(dna.encode(bases)).tolist() == []
    assert motif_of(LEFT[:200]) == ""
