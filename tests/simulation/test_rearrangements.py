import numpy as np
import pysam
import pytest

from junctura import dna
from junctura.simulation.rearrangements import Diploid, Rearrangement
from support.clones import KB, simulate
from support.files import random_dna, revcomp

A, B = random_dna(60, 1), random_dna(40, 2)


@pytest.mark.parametrize(
    ("kind", "target", "expected"),
    [
        ("INV", None, A[:10] + revcomp(A[10:30]) + A[30:] + B),
        ("DEL", None, A[:10] + A[30:] + B),
        ("DUP:TANDEM", None, A[:30] + A[10:] + B),
        ("DUP:DISPERSED", ("a", 5), A[:5] + A[10:30] + A[5:] + B),
        ("DUP:INV", ("b", 7), A + B[:7] + revcomp(A[10:30]) + B[7:]),
        ("MOVE", ("a", 50), A[:10] + A[30:50] + A[10:30] + A[50:] + B),
        ("EXCHANGE", ("b", 25), A[:10] + B[25:] + B[:25] + A[10:]),
    ],
)
def test_haplotypes_spell_the_variant_and_map_back(kind, target, expected):
    diploid = Diploid({"a": 60, "b": 40}, [Rearrangement(kind, "a", 10, 30, (0,), target)])
    text = dna.decode(diploid.codes({"a": A, "b": B}))
    assert text == expected + A + B
    places = np.arange(len(text))
    mapped = zip(*diploid.mapped(places, places + 1, diploid.segment_at(places)), strict=True)
    assert "".join((revcomp if flip else str)((A, B)[contig][start:end]) for contig, start, end, flip in mapped) == text


def test_htslib_reads_the_simulated_bam(tmp_path):
    path = simulate(tmp_path / "x.bam", {"a": 200 * KB}, [Rearrangement("INV", "a", 50 * KB, 150 * KB)], sample="me")
    with pysam.AlignmentFile(str(path)) as bam:
        reads = list(bam.fetch("a"))
        assert bam.header["RG"][0]["SM"] == "me"
    assert 100 * len(reads) / (200 * KB) == pytest.approx(40 * 0.15, rel=0.25)
    crossing = [read for read in reads if 98 * KB < abs(read.template_length) < 102 * KB]
    assert sum(read.is_reverse == read.mate_is_reverse for read in crossing) > 10
    split = [read for read in reads if read.has_tag("SA")]
    assert split and all({read.reference_start, read.reference_end} & {50 * KB, 150 * KB} for read in split)
