"""What is made of single reads, as the BED file and the counts show it."""

import pytest

from support.files import random_dna, revcomp
from support.inverting import inverted, match, without_homology

GENOME = without_homology(random_dna(4000, 1), (1020, 1080), (2000, 2400))
SHORT, LONG = inverted(GENOME, 1020, 1080), inverted(GENOME, 2000, 2400)


def misread(bases, *places):
    return "".join(revcomp(base) if at in places else base for at, base in enumerate(bases))


def test_two_anchors_give_the_middle_with_its_score_on_either_strand(tmp_path):
    read = SHORT[1000:1100]
    reads = {"forward": read, "reverse": revcomp(read), "mismatch": misread(read, 50), "gap": read[:50] + read[52:]}
    rows = {row[3]: row[:3] + row[4:] for row in match(tmp_path, GENOME, reads).bed}
    scores = {"forward": (60, 0), "reverse": (60, 0), "mismatch": (59 - 4, 1), "gap": (58 - 6 - 2, 1)}
    assert rows == {
        name: ["c", "1020", "1080", str(score), ".", str(differences), "2", "1", "sample"]
        for name, (score, differences) in scores.items()
    }


def test_the_scoring_flags_set_the_score(tmp_path):
    read = misread(SHORT[1000:1050] + SHORT[1052:1100], 35)
    flags = ["--match-bonus", 2, "--mismatch-penalty", 5, "--gap-open", 7, "--gap-extend", 3]
    assert match(tmp_path, GENOME, [read], *flags).bed[0][4] == str(57 * 2 - 5 - 7 - 2 * 3)


def test_one_anchor_finds_an_inversion_longer_than_the_read(tmp_path):
    reads = {f"r{start}": LONG[start : start + 100] for start in (1916, 1950, 1985, 2316, 2350, 2385)}
    calls = match(tmp_path, GENOME, reads)
    assert calls.segments == dict.fromkeys(reads, (2000, 2400))
    assert {row[7] for row in calls.bed} == {"1"}
    assert not match(tmp_path, GENOME, reads, "--max-size", 399).bed


def test_anchors_with_mismatches_place_a_read_that_has_no_exact_seed(tmp_path):
    read = misread(SHORT[1000:1100], 9, 35, 50, 65, 90)
    assert match(tmp_path, GENOME, [read]).segments == {"r0": (1020, 1080)}
    assert not match(tmp_path, GENOME, [read], "--anchor-mismatches", 0).bed
    assert not match(tmp_path, GENOME, [read], "--inverted-differences", 2).bed


def test_small_variants_adapters_and_strangers_are_not_inversions(tmp_path):
    read = GENOME[500:600]
    plain = [read, misread(read, 3, 40, 41, 99), read[:40] + read[52:], read[:40] + "ACCTGA" + read[40:]]
    plain += [read[:70] + random_dna(30, 2), read[:50] + "N" + read[51:].lower()]
    calls = match(tmp_path, GENOME, [*plain, random_dna(100, 3), "G" * 100, "N" * 100, "ACGT", "", GENOME[:1001]])
    counts = calls.document["counts"]
    assert not calls.bed
    assert [counts[f"{kind}_reads"] for kind in ("plain", "searched", "unplaced", "short", "long")] == [6, 4, 3, 2, 1]


def test_a_read_that_matches_elsewhere_with_a_gap_is_not_an_inversion(tmp_path):
    """With one hit allowed, the anchors do not lead to the other place; the search of the whole read does."""
    read = LONG[1950:2050]
    elsewhere = "N".join([read[:50] + "T" + read[50:]] * 2)
    assert match(tmp_path, GENOME, [read], "--max-hits", 1).bed
    assert not match(tmp_path, {"c": GENOME, "d": elsewhere}, [read], "--max-hits", 1).bed


@pytest.mark.parametrize("copy", [0, 1])
def test_a_mate_chooses_between_copies_of_a_repeat(tmp_path, copy):
    repeat = GENOME[900:1200]
    genome = {f"c{number}": random_dna(500, 10 + number) + repeat for number in (0, 1)}
    reads = {"pair/1": genome[f"c{copy}"][300:400], "pair/2": revcomp(SHORT[1000:1100]), "alone": SHORT[1000:1100]}
    rows = {row[3]: row for row in match(tmp_path, genome, reads).bed}
    assert (rows["pair/2"][:3], rows["pair/2"][8]) == ([f"c{copy}", "620", "680"], "1")
    assert rows["alone"][8] == "2"
    assert list(match(tmp_path, genome, reads, "--max-copies", 1).segments) == ["pair/2"]


def test_a_flank_with_a_copy_nearby_is_taken_from_beside_the_middle(tmp_path):
    genome = GENOME[:1110] + GENOME[1000:1020] + GENOME[1110:]
    assert match(tmp_path, genome, [SHORT[1000:1100]]).segments == {"r0": (1020, 1080)}


def test_no_inversion_spans_an_unknown_base_or_two_contigs(tmp_path):
    read = LONG[1950:2050]
    assert not match(tmp_path, GENOME[:2200] + "N" + GENOME[2201:], [read]).bed
    assert not match(tmp_path, {"a": GENOME[:2200], "b": GENOME[2200:]}, [read]).bed
