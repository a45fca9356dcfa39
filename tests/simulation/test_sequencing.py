"""Each artefact appears at its rate, as measured from the FASTQ files with plain strings."""

import hashlib
import re
import shutil
import subprocess
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from junctura import dna
from junctura.simulation.artefacts import Artefacts
from junctura.simulation.haplotypes import random_bases
from junctura.simulation.repeats import find_repeats
from junctura.simulation.sequencing import AMPLIFIED_LIBRARY, REAL_LIBRARY, Library, write_reads
from support.files import random_dna, revcomp

BASES = random_dna(40_000, "library")
STRANDS = f"{BASES}N{revcomp(BASES)}"
PLACES = {STRANDS[at : at + 20]: at for at in range(len(STRANDS) - 19)}


def sequenced(folder, library, bases=BASES):
    """The pairs of reads, and the pairs of their qualities."""
    paths = write_reads(np.random.default_rng(1), [{"c": bases}], library, folder / "reads")
    first, second = (path.read_text().splitlines() for path in paths)
    return [list(zip(first[line::4], second[line::4], strict=True)) for line in (1, 3)]


def pairs_with(folder, bases=BASES, depth=40, **artefacts):
    return sequenced(folder, Library(depth, error_rate=0, artefacts=Artefacts(**artefacts)), bases)[0]


def is_whole(read):
    return STRANDS.startswith(read, PLACES.get(read[:20], 0))


def is_proper(first, second):
    """Both reads are in the genome, and face each other."""
    if not (is_whole(first) and is_whole(second)):
        return False
    return 0 <= PLACES[revcomp(second)[:20]] - PLACES[first[:20]] < 700


def test_the_default_library_gives_the_reads_that_it_always_has(tmp_path):
    """The demo and the figures in the docs rest on them."""
    rng = np.random.default_rng(1)
    paths = write_reads(rng, [{"c": random_bases(rng, 3000)}], Library(), tmp_path / "reads")
    assert hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest().startswith("43503442915bc63a")


def test_with_no_artefact_pairs_are_proper_and_from_both_strands(tmp_path):
    pairs = pairs_with(tmp_path)
    assert all(is_proper(*pair) for pair in pairs)
    assert 300 * len(pairs) / len(BASES) == approx(40, rel=0.03)
    assert np.mean([PLACES[first[:20]] < len(BASES) for first, _ in pairs]) == approx(0.5, abs=0.03)


def test_duplicates_are_part_of_the_depth(tmp_path):
    pairs = pairs_with(tmp_path, duplicates=0.3)
    assert 1 - len(set(pairs)) / len(pairs) == approx(0.3, abs=0.02)
    assert 300 * len(pairs) / len(BASES) == approx(40, rel=0.04)


def test_chimeras_join_within_reads_and_between_them(tmp_path):
    pairs = pairs_with(tmp_path, chimeras=0.2)
    chimeras = [pair for pair in pairs if not is_proper(*pair)]
    assert len(chimeras) / len(pairs) == approx(0.2, abs=0.02)
    assert np.mean([all(map(is_whole, pair)) for pair in chimeras]) == approx(1 / 3, abs=0.07)


def test_a_fold_back_starts_with_bases_from_the_other_strand_close_by(tmp_path):
    pairs = pairs_with(tmp_path, fold_backs=0.2)
    folded = [read for pair in pairs for read in pair if not is_whole(read)]
    assert len(folded) / len(pairs) == approx(0.2, abs=0.02)
    ends = [(PLACES[revcomp(read[:20])], PLACES.get(read[-20:])) for read in folded]
    assert np.mean([end is not None and abs(start - end) < 300 for start, end in ends]) > 0.98


def test_depth_follows_gc_content_and_keeps_its_mean(tmp_path):
    rng = np.random.default_rng(2)
    poor, rich = ("".join(rng.choice(list(letters), 20_000)) for letters in ("AAAATTTTCG", "CCCCGGGGAT"))
    pairs = pairs_with(tmp_path, f"{poor}N{rich}", depth_by_gc=((0.3, 1.0), (0.7, 0.25)))
    is_rich = Counter(len(re.findall("[CG]", first)) > 75 for first, _ in pairs)
    assert is_rich[True] / is_rich[False] == approx(0.25, abs=0.03)
    assert 300 * len(pairs) / 40_000 == approx(40, rel=0.05)


@pytest.mark.parametrize(
    "unit, copies, rate", [("A", 7, 0), ("A", 10, 0.1), ("A", 14, 0.3), ("AC", 6, 0.2), ("ACT", 4, 0.2)]
)
def test_repeats_slip_by_one_unit_at_the_rate_for_their_length(tmp_path, unit, copies, rate):
    left, right = "CTGACTTCAGTG", "GTCATGGACTCA"
    bases = "".join(random_dna(200, n) + left + unit * copies + right for n in range(100))
    slippage = {"homopolymer_slippage": ((10, 0.1), (12, 0.3)), "tandem_slippage": ((12, 0.2),)}
    text = " ".join(f"{read} {revcomp(read)}" for pair in pairs_with(tmp_path, bases, **slippage) for read in pair)
    changes = Counter(len(found) // len(unit) - copies for found in re.findall(f"{left}((?:{unit})+){right}", text))
    assert changes.total() == approx(100 * 40 * (150 - 24 - len(unit) * copies) / 150, rel=0.06)
    assert set(changes) <= {-1, 0, 1}
    assert changes[-1] / changes.total() == approx(0.62 * rate, rel=0.2)
    assert changes[1] / changes.total() == approx(0.38 * rate, rel=0.2)


def test_qualities_fall_and_errors_follow_them(tmp_path):
    pairs, qualities = sequenced(tmp_path, Library(artefacts=Artefacts(qualities=(38, 38, 35, 32, 32))))
    scores = np.array([list(text.encode()) for pair in qualities for text in pair]) - 33
    assert [scores[:, :30].mean(), scores[:, -30:].mean()] == approx([38, 32], abs=0.4)
    reads = [read for pair in pairs for read in pair]
    placed = [number for number, read in enumerate(reads) if read[:20] in PLACES]
    truths = [STRANDS[PLACES[reads[number][:20]] :][:150] for number in placed]
    is_wrong = np.array([dna.encode(reads[n]) != dna.encode(truth) for n, truth in zip(placed, truths, strict=True)])
    scores, is_wrong = scores[placed, 20:], is_wrong[:, 20:]
    for low, high in ((2, 10), (10, 20), (20, 30), (30, 42)):
        band = (low <= scores) & (scores < high)
        assert is_wrong[band].sum() == approx((10 ** (-scores[band] / 10)).sum(), rel=0.15)


@pytest.mark.parametrize("bases", ["ACGT" * 10, "N" * 2000, "A" * 2000, BASES[:500]])
def test_a_genome_with_little_to_sequence_gives_whole_records(tmp_path, bases):
    pairs, _ = sequenced(tmp_path, AMPLIFIED_LIBRARY, bases)
    assert all(re.fullmatch("[ACGT]{150}", read) for pair in pairs for read in pair)
    assert bool(pairs) == (len(bases) >= 500 and "N" not in bases)


def test_a_seed_gives_the_same_real_reads(tmp_path):
    assert sequenced(tmp_path, REAL_LIBRARY, BASES[:5000]) == sequenced(tmp_path, REAL_LIBRARY, BASES[:5000])


@given(st.lists(st.tuples(st.text("ACGN", min_size=1, max_size=4), st.integers(1, 7)), max_size=6))
def test_repeats_are_those_that_a_slow_search_finds(pieces):
    bases, expected = "".join(unit * copies for unit, copies in pieces), set()
    for start in range(len(bases)):
        for size in range(1, 5):
            unit, end = bases[start : start + size], start + size
            while end < len(bases) and bases[end] == bases[end - size]:
                end += 1
            opens = not start or bases[start - 1] != unit[-1]
            is_shortest = (unit * 2).find(unit, 1) == size
            if opens and is_shortest and "N" not in unit and end - start >= max(6, 3 * size):
                expected.add((start, end - start, size))
    assert set(zip(*find_repeats(dna.encode(bases)), strict=True)) == expected


@pytest.mark.slow
@pytest.mark.skipif(not all(map(shutil.which, ("bwa", "samtools", "time"))), reason="needs the benchmarks' programs")
def test_the_benchmark_finds_the_rates_that_were_simulated(tmp_path):
    from benchmarks.library_rates.__main__ import measure
    from benchmarks.library_rates.mapping import mapped_reads

    genome, bam = {"c": random_dna(100_000, "rates")}, tmp_path / "reads.bam"
    first, second = write_reads(
        np.random.default_rng(1), [genome], replace(AMPLIFIED_LIBRARY, depth=30), tmp_path / "r"
    )
    subprocess.run(["samtools", "import", "-1", first, "-2", second, "-o", bam], check=True)
    rows = dict(measure(mapped_reads(bam, genome), genome))
    names = "Duplicates", "Chimeras per fragment", "Fold-backs per fragment", "Mismatches"
    assert [float(rows[name].split("%")[0]) for name in names] == approx([22, 6.3, 7, 0.16], rel=0.2)
