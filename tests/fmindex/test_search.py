"""The index against sorting and scanning the text in plain Python."""

import random
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from junctura import dna
from junctura.fmindex.build import build_index
from junctura.fmindex.index import open_index
from junctura.fmindex.inexact import Limits, Scoring, find_matches, new_search_space
from junctura.fmindex.mismatches import find_with_mismatches, new_variants
from junctura.fmindex.search import SEED, grow_seeds, locate
from junctura.fmindex.settings import IndexSettings
from junctura.fmindex.shortcuts import shortcuts_for
from junctura.fmindex.sorting.comparing import PERIOD
from junctura.formats.reference import read_reference
from junctura.runtime.jit import kernel
from junctura.runtime.resources import Resources
from support.files import random_dna, write_fasta

ANY_COST = 1 << 30
contig_lists = st.lists(
    st.text("ACGT", min_size=1, max_size=90) | st.text("AC", min_size=1, max_size=60) | st.text("ACGTN", min_size=1),
    min_size=1,
    max_size=3,
)


@kernel
def locate_rows(index, rows):
    locate(index, rows)


@kernel
def grow(bwt, shortcuts, pattern, seeds, growing):
    grow_seeds(bwt, shortcuts, pattern, seeds, len(pattern), growing)


@kernel
def search_without_gaps(index, shortcuts, pattern, most, variants, starts):
    return find_with_mismatches(index, shortcuts, pattern, most, variants, starts)


@kernel
def search(index, pattern, scoring, limits, space):
    return find_matches(index, pattern, scoring, limits, space)


@pytest.fixture(scope="module")
def indexed(tmp_path_factory):
    def build(contigs, settings=None, threads=1, **options):
        folder = tmp_path_factory.mktemp("index")
        fasta = write_fasta(folder / "ref.fa", {f"c{number}": bases for number, bases in enumerate(contigs)})
        build_index(read_reference(fasta), folder / "ref", settings or IndexSettings(), Resources(threads), **options)
        return open_index(folder / "ref.fmi")

    return build


def suffix_array(file):
    positions = np.arange(1, file.index.bwt.rows)
    locate_rows(file.index, positions)
    return positions.tolist()


def whole_text(file):
    return dna.decode(dna.unpack(file.index.text.packed, 0, file.index.bwt.rows - 1))


def assert_sorted(file):
    """Suffixes are in order if their first bases are, and then the suffixes that follow those."""
    text, order = whole_text(file), suffix_array(file)
    assert sorted(order) == list(range(len(text)))
    rank = {start: row for row, start in enumerate(order)} | {len(text): -1}
    keys = [(text[start], rank[start + 1]) for start in order]
    assert keys == sorted(keys)


def matches(file, pattern, scoring, limits, most=1000):
    space = new_search_space(len(pattern), most, most_nodes=1 << 18)
    return space.matches[: search(file.index, dna.encode(pattern), scoring, limits, space)].tolist()


def best_alignment(pattern, text, scoring, limits):
    """The best score of the whole pattern against any prefix of `text`, or None. Tries every alignment."""
    seed_start = len(pattern) - limits.exact_seed

    @cache
    def best(i, j, spare, last):
        if spare < 0:
            return -np.inf
        if i == len(pattern):
            return 0
        options = [-np.inf]
        if j < len(text) and pattern[i] == text[j]:
            options.append(scoring.match + best(i + 1, j + 1, spare, "M"))
        elif j < len(text) and i < seed_start:
            options.append(-scoring.mismatch + best(i + 1, j + 1, spare - 1, "M"))
        if i > 0 and j < len(text):
            if i < min(seed_start, len(pattern) - 1):
                options.append(-scoring.gap_extend - scoring.gap_open * (last != "I") + best(i + 1, j, spare - 1, "I"))
            if i <= seed_start:
                options.append(-scoring.gap_extend - scoring.gap_open * (last != "D") + best(i, j + 1, spare - 1, "D"))
        return max(options)

    score = best(0, 0, limits.differences, "M")
    return score if score >= len(pattern) * scoring.match - limits.cost else None


@given(contig_lists, st.sampled_from([64, 128]), st.integers(1, 9), st.integers(1, 300))
def test_suffixes_are_sorted_whatever_the_slices_and_sampling(indexed, contigs, occ, sa, longest_slice):
    file = indexed(contigs, IndexSettings(occ, sa), longest_slice=longest_slice)
    text = whole_text(file)
    assert suffix_array(file) == sorted(range(len(text)), key=lambda start: text[start:])
    assert [file.reference.bases(number) for number in range(len(contigs))] == contigs


@pytest.mark.parametrize("occ", [64, 4096])
def test_counts_carry_across_superblocks_and_slices(indexed, occ):
    contigs = [random_dna(70_000, 1) + "T" * 70_000, "A" * 70_000 + "ACG" * 2_000]
    whole, sliced = (indexed(contigs, IndexSettings(occ), longest_slice=size) for size in (1 << 20, 30_001))
    assert whole.path.read_bytes() == sliced.path.read_bytes()
    assert_sorted(sliced)


@pytest.mark.parametrize("tail", [0, 1, PERIOD - 4, PERIOD, 3 * PERIOD])
def test_copies_longer_than_any_comparison_are_sorted(indexed, tail):
    unit = random_dna(5 * PERIOD + 8, 1)
    assert_sorted(indexed([unit + "C" + unit + "A" + unit[:4_001] * 5 + "GT", unit[:tail] + "AAAA"], threads=3))
    assert_sorted(indexed([unit, unit, unit[:tail]], threads=2))


@given(st.data(), contig_lists)
def test_seeds_grow_while_the_text_has_them(indexed, data, contigs):
    file = indexed(contigs)
    text, order = whole_text(file), [None, *suffix_array(file)]
    pattern = data.draw(st.text("ACGTN", max_size=5)) + text[: data.draw(st.integers(1, 60))]
    seeds = np.zeros(len(pattern), SEED)
    seeds["end"] = np.arange(1, len(pattern) + 1)
    bwt = file.index.bwt
    grow(bwt, shortcuts_for(bwt, len(pattern)), dna.encode(pattern), seeds, np.empty(len(seeds), np.int64))
    for _, start, end, low, high in seeds.tolist():
        assert start == next(start for start in range(end + 1) if pattern[start:end] in text)
        if start < end:
            assert set(order[low:high]) == {at for at in range(len(text)) if text.startswith(pattern[start:end], at)}


@given(st.data(), contig_lists, st.text("AC", min_size=1, max_size=9) | st.text("ACGTN", min_size=1, max_size=7))
def test_the_search_with_mismatches_finds_what_a_scan_finds(indexed, data, contigs, pattern):
    file, most = indexed(contigs), data.draw(st.integers(0, 3))
    mismatches_at = {
        offset + at: sum(base != other for base, other in zip(pattern, there, strict=True))
        for offset, bases in zip(file.reference.offsets.tolist(), contigs, strict=True)
        for at in range(len(bases) - len(pattern) + 1)
        if "N" not in (there := bases[at : at + len(pattern)])
    }
    shortcuts, starts = shortcuts_for(file.index.bwt, len(pattern)), np.empty(file.index.bwt.rows, np.int64)
    count = search_without_gaps(file.index, shortcuts, dna.encode(pattern), most, new_variants(), starts)
    found = starts[:count].tolist()
    assert sorted(found) == [start for start, mismatches in mismatches_at.items() if mismatches <= most]
    assert found == sorted(found, key=mismatches_at.get)


@pytest.mark.parametrize("seed", range(6))
def test_inexact_search_finds_what_brute_force_finds(indexed, seed):
    rng = random.Random(seed)
    contigs = ["".join(rng.choices("ACGTN", [9, 9, 4 * (seed % 2), 2, 0.5], k=rng.randint(20, 70))) for _ in range(3)]
    file, total = indexed(contigs), 0
    for _ in range(30):
        source = "".join(contigs).replace("N", "")
        start = rng.randrange(len(source) - 4)
        pattern = list(source[start : start + rng.randint(4, 14)])
        for _ in range(rng.randrange(3)):
            pattern[rng.randrange(len(pattern))] = rng.choice(["", "A", "N", "CT"])
        pattern = "".join(pattern)
        scoring = Scoring(rng.randint(1, 2), rng.randint(1, 5), rng.randint(0, 6), rng.randint(1, 3))
        limits = Limits(rng.randrange(4), rng.choice([0, 0, 2]), rng.choice([ANY_COST, 9]))
        expected = {
            offset + at: score
            for offset, bases in zip(file.reference.offsets.tolist(), contigs, strict=True)
            for at in range(len(bases))
            if (score := best_alignment(pattern, bases[at:].partition("N")[0], scoring, limits)) is not None
        }
        found = matches(file, pattern, scoring, limits)
        assert sorted((start, score) for start, _, score, _ in found) == sorted(expected.items())
        best_scores = sorted(expected.values(), reverse=True)
        assert [score for _, _, score, _ in found] == best_scores
        assert [score for _, _, score, _ in matches(file, pattern, scoring, limits, most=2)] == best_scores[:2]
        total += len(found)
    assert total > 50


def test_no_match_spans_two_contigs_or_an_unknown_base(indexed):
    file = indexed([random_dna(40, 1), random_dna(20, 2) + "NN" + random_dna(22, 3)])
    text, scoring, exactly = whole_text(file), Scoring(1, 4, 6, 1), Limits(0, 0, ANY_COST)
    found = [start for start in range(len(text) - 11) if matches(file, text[start : start + 12], scoring, exactly)]
    assert found == [*range(29), *range(40, 49), *range(62, 73)]
