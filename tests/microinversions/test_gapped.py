"""Reads with one small indel take the fast exit, and reads with an inversion do not."""

import pytest

from support.files import random_dna, revcomp, write_fasta
from support.libraries import write_fragments
from support.running import run
from support.samples import load

BASES = random_dna(3000, "gapped")


@pytest.mark.parametrize(
    ("middle", "lost", "is_searched"),
    [("", 3, False), ("", 24, False), ("", 40, True), ("ACGTTGCA", 0, False), (revcomp(BASES[1500:1520]), 20, True)],
)
def test_which_reads_need_the_full_search(tmp_path, middle, lost, is_searched):
    sample = BASES[:1500] + middle + BASES[1500 + lost :]
    reads = [(turn(sample[start : start + 150]),) for start in range(1410, 1460) for turn in (str, revcomp)]
    run("index-bwt", write_fasta(tmp_path / "r.fa", {"c": BASES}), "-o", tmp_path / "p")
    run("anchor-match", tmp_path / "p.fmi", write_fragments(tmp_path / "f.fa", enumerate(reads)), "-o", tmp_path / "p")
    counts = load(tmp_path / "p", "microinversions")["counts"]
    assert counts["searched_reads"] == len(reads) * is_searched
    assert is_searched or counts["plain_reads"] == len(reads)
