import random

import edlib
import pytest
from hypothesis import given
from hypothesis import strategies as st

from junctura import dna
from junctura.alignment import agreeing_length, prefix_distance
from junctura.edit_distance import edit_distance, edits_within
from junctura.matching import best_match, edit_runs, edits_to_fit
from support.files import random_dna, revcomp


@given(st.text("ACGT", min_size=1, max_size=64), st.text("ACGT", min_size=1, max_size=100))
def test_prefix_distance_equals_edlib(pattern, text):
    assert prefix_distance(dna.encode(pattern), dna.encode(text)) == edlib.align(pattern, text, "SHW")["editDistance"]


def test_agreement_passes_small_variants_and_ends_where_the_sequences_part():
    for seed in range(50):
        shared = random_dna(70, seed)
        changed = shared[:20] + revcomp(shared[20]) + shared[21:40] + shared[42:]
        assert 70 <= agreeing_length(shared + random_dna(40, f"a{seed}"), changed + random_dna(40, f"b{seed}")) <= 75


def related_sequences(length):
    """A query, a changed copy, and a text with up to two copies. Few letters make many alignments equally good."""
    rng = random.Random(length)
    for _ in range(150):
        letters, rate = rng.choice(["ACGT", "AC", "AAAAAC"]), rng.choice([0, 0.02, 0.1, 0.4])
        query, before, after = ("".join(rng.choices(letters, k=n)) for n in (length, *rng.sample(range(1, 200), 2)))
        copy = "".join(rng.choice(["", base + "T", "G", "N"]) if rng.random() < rate else base for base in query)
        yield query, copy or "A", before + copy * rng.randint(0, 2) + after, rng.choice([0, length // 8, length - 1])


@pytest.mark.parametrize("length", [1, 20, 63, 64, 65, 128, 450])
def test_distances_matches_and_paths_equal_edlibs(length):
    for query, copy, text, most in related_sequences(length):
        distance = edlib.align(query, copy)["editDistance"]
        assert edit_distance(query, copy) == distance
        assert edits_within(query, copy, most) == (distance if distance <= most else None)
        assert edits_to_fit(query, text) == edlib.align(query, text, "HW")["editDistance"]

        theirs, ours = edlib.align(query, text, "HW", "locations", most), best_match(query, text, most)
        spans = [(start, last + 1) for start, last in theirs["locations"]]
        assert ((ours.edits, list(ours.spans())) if ours else (-1, [])) == (theirs["editDistance"], spans)
        cigar = "".join(f"{count}{step}" for step, count in edit_runs(query, copy))
        assert cigar == edlib.align(query, copy, task="path")["cigar"]


def test_empty_sequences():
    assert (edits_to_fit("", "ACG"), edits_to_fit("ACG", ""), best_match("ACG", "", 2)) == (0, 3, None)
    assert (edit_runs("", "ACG"), edit_runs("ACG", "")) == ([("D", 3)], [("I", 3)])
