"""A sample cannot lose one stretch more often than it has haplotypes."""

import pytest

from junctura.merging.overlaps import without_double_losses
from junctura.variants import Genotype
from junctura.variants.deletions import deletion_call


def deletion(start, end, call):
    genotypes = {"s": Genotype(call, 99, (0, 20), depth=20)}
    return deletion_call("c", start, end, "", homology=0, quality=27, filters=(), genotypes=genotypes)


@pytest.mark.parametrize(
    ("wider", "other", "filters"),
    [
        ("1", (150, 380, "1"), ("Misfit",)),
        ("1/1", (150, 380, "0/1"), ("Misfit",)),
        ("0/1", (150, 380, "0/1"), ()),
        ("1", (150, 210, "1"), ()),
        ("1", (400, 650, "1"), ()),
    ],
)
def test_the_narrower_of_two_alike_deletions_fails_if_both_cannot_be_there(wider, other, filters):
    assert [one.filters for one in without_double_losses([deletion(100, 400, wider), deletion(*other)])] == [
        (),
        filters,
    ]
