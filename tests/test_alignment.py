import edlib
from hypothesis import given
from hypothesis import strategies as st

from junctura import dna
from junctura.alignment import agreeing_length, prefix_distance
from support.files import random_dna, revcomp


@given(st.text("ACGT", min_size=1, max_size=64), st.text("ACGT", min_size=1, max_size=100))
def test_prefix_distance_equals_edlib(pattern, text):
    assert prefix_distance(dna.encode(pattern), dna.encode(text)) == edlib.align(pattern, text, "SHW")["editDistance"]


def test_agreement_passes_small_variants_and_ends_where_the_sequences_part():
    for seed in range(50):
        shared = random_dna(70, seed)
        changed = shared[:20] + revcomp(shared[20]) + shared[21:40] + shared[42:]
        assert 70 <= agreeing_length(shared + random_dna(40, f"a{seed}"), changed + random_dna(40, f"b{seed}")) <= 75
