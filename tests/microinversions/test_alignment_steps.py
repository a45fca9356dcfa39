"""The steps of the search that work on many bases at once, against base-by-base twins."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from junctura import dna
from junctura.fmindex.inexact import Scoring
from junctura.fmindex.text import Text
from junctura.formats.reads.batch import SEQUENCE_END, SEQUENCE_START, SPAN_COLUMNS
from junctura.microinversions.anchors import _best_extension, _Strand
from junctura.microinversions.strands import encode_reads
from junctura.runtime.jit import kernel
from support.files import random_dna


@kernel
def best_extension(strand, diagonal):
    return _best_extension(strand, diagonal)


@given(st.lists(st.text("ACGTNacgtR.", min_size=1, max_size=80), max_size=6))
def test_each_read_has_both_strands_with_the_lesser_first(reads):
    spans = np.zeros((len(reads), SPAN_COLUMNS), np.int64)
    spans[:, SEQUENCE_END] = np.cumsum([len(read) + 1 for read in reads]) - 1
    spans[:, SEQUENCE_START] = spans[:, SEQUENCE_END] - np.array([len(read) for read in reads], np.int64)
    strands = encode_reads(np.frombuffer(bytearray("+".join(reads), "ascii"), np.uint8), spans)
    for read, starts in zip(reads, strands.starts.reshape(-1, 2), strict=True):
        expected = sorted(dna.encode(bases).tolist() for bases in (read, dna.reverse_complement(read.upper())))
        assert [strands.codes[start : start + len(read)].tolist() for start in starts] == expected


@given(st.integers(-30, 190), st.integers(31, 150), st.dictionaries(st.integers(0, 149), st.sampled_from("ACGTN")))
def test_an_anchor_scores_its_best_stretch_even_over_the_ends_of_the_text(diagonal, length, changes):
    text = random_dna(200, 1)
    there = [text[diagonal + at] if 0 <= diagonal + at < len(text) else None for at in range(length)]
    read = "".join(changes.get(at, base or "A") for at, base in enumerate(there))
    scores = [2 if base == other else -5 for base, other in zip(read, there, strict=True) if other]
    totals = np.cumsum([0, *scores])
    strand = _Strand(Text(dna.pack(dna.encode(text)), np.array([0, 200])), dna.encode(read), Scoring(2, 5, 6, 1))
    assert best_extension(strand, diagonal) == (totals - np.minimum.accumulate(totals)).max()
