"""Each kernel of the engine against a slow and obvious twin."""

import random

import numpy as np
import pytest

from junctura import dna
from junctura.formats.reads.mapped import Mapping, Stretches
from junctura.formats.reads.sources import open_samples
from junctura.formats.reference import read_reference
from junctura.formats.samples import Sample
from junctura.genotyping.aligning import align
from junctura.genotyping.changes import Change
from junctura.genotyping.differences import differences
from junctura.genotyping.fragments import Fragments, distinct, fragments_in
from junctura.genotyping.library import Library
from junctura.genotyping.loci import group_loci
from junctura.genotyping.markers import find_markers, marker_ends
from junctura.genotyping.placements import NONE, fit_of
from junctura.genotyping.records import DOUBTFUL, rows_of
from junctura.genotyping.recruiting import recruit
from junctura.genotyping.thresholds import EDIT_CHANCE, MARKER_LENGTH
from junctura.runtime.bins import BINS, BinStore
from junctura.runtime.resources import Resources
from support.files import random_dna, revcomp, write_fasta
from support.libraries import shotgun, with_errors, write_fragments

RESOURCES = Resources(threads=1)


def fragments_of(pairs):
    """N is a doubtful base."""
    reads = [strand for pair in pairs for read in (*pair, "")[:2] for strand in (read, revcomp(read))]
    codes = np.minimum(dna.encode("".join(reads)), DOUBTFUL)
    starts = np.cumsum([0, *map(len, reads)])
    return Fragments(codes, starts, np.full(len(pairs), 9), np.ones(len(pairs), bool))


def placements_of(placed, read):
    found, here = set(), placed.latest[read]
    while here != NONE:
        found.add((int(placed.ends[here]), int(placed.edits[here])))
        here = placed.earlier[here]
    return found


def edits_by_end(read, text):
    row = [0] * (len(text) + 1)
    for number, base in enumerate(read, 1):
        above, row = row, [number]
        for end, letter in enumerate(text, 1):
            row.append(min(above[end - 1] + (base not in (letter, "N")), above[end] + 1, row[-1] + 1))
    return row


def test_the_best_placement_has_the_edit_distance_of_the_textbook_recurrence():
    rng, text = random.Random(1), random_dna(320, 1)
    reads = [text[at : at + rng.choice([60, 64, 65, 128, 150])] for at in rng.choices(range(170), k=40)]
    reads = [with_errors(rng, read, 0.03, indel_share=0.5) for read in reads]
    reads = [read[:50] + "NN" + read[52:] for read in reads]
    placed = align(fragments_of([(read,) for read in reads]), dna.encode(text))
    for number, read in enumerate(reads):
        twin = edits_by_end(read, text)
        end, edits = min(placements_of(placed, 4 * number), key=lambda placement: placement[1])
        assert edits == twin[end] == min(twin)
        assert placements_of(placed, 4 * number + 1) == set()


def test_a_read_in_a_tandem_repeat_is_placed_at_every_unit_and_a_pair_adds_them_up():
    left, unit = random_dna(100, 1), random_dna(40, 2)
    text = left + 5 * unit + random_dna(100, 3)
    fragments = fragments_of([(left[:80], revcomp(2 * unit)), (left[:79] + "N", random_dna(80, 4))])
    placed = align(fragments, dna.encode(text))
    assert placements_of(placed, 3) == {(180, 0), (220, 0), (260, 0), (300, 0)}
    fit = fit_of(fragments, placed, np.arange(1000) / 1000)
    assert fit.chances == pytest.approx([0.18 + 0.22 + 0.26 + 0.3, 0])
    assert fit.edits.tolist() == [0, NONE]


def test_an_edit_costs_its_chance():
    text = random_dna(300, 1)
    fragments = fragments_of([(text[50:100] + text[101:200],)])
    assert fit_of(fragments, align(fragments, dna.encode(text)), np.ones(1)).chances == pytest.approx([EDIT_CHANCE])


@pytest.fixture(scope="module")
def two_loci(tmp_path_factory):
    """A part of the first one's flank recurs elsewhere, and the two insertions share their second halves."""
    bases, shared = random_dna(9000, "markers"), random_dna(150, "shared")
    bases += revcomp(bases[1700:1900])
    reference = read_reference(write_fasta(tmp_path_factory.mktemp("loci") / "r.fa", {"c": bases}))
    changes = [Change(0, at, at, "replace", random_dna(150, at) + shared) for at in (2000, 6000)]
    loci = group_loci(changes, reference, 800)
    return bases, reference, loci, find_markers(loci, np.arange(2), reference, RESOURCES)


def test_markers_are_the_kmers_that_no_other_place_has(two_loci):
    bases, reference, loci, markers = two_loci
    haplotype, other = (locus.haplotypes(reference)[1][0] for locus in loci)
    elsewhere = "N".join([bases[:1000], bases[3000:], other])
    ends = marker_ends(markers, 0, dna.encode(haplotype))
    kmers = [haplotype[end - MARKER_LENGTH : end] for end in (ends >> 1).tolist()]
    assert not any(kmer in elsewhere or revcomp(kmer) in elsewhere for kmer in kmers)
    assert [kmer in bases for kmer in kmers] == (ends & 1 == 1).tolist()
    assert len(kmers) == pytest.approx((2 * 540 + 300 - 200 - 150) / 4, rel=0.2)
    assert len(marker_ends(markers, 0, dna.encode(revcomp(haplotype)))) == len(ends)
    alone = find_markers(loci, np.array([0]), reference, RESOURCES)
    assert marker_ends(alone, 0, dna.encode(haplotype)).tolist() == ends.tolist()


def recruited(markers, folder, pairs):
    path = write_fragments(folder / "reads.fa", enumerate(pairs))
    with BinStore(1 << 20, RESOURCES) as store:
        reference = read_reference(write_fasta(folder / "any.fa", {"c": "ACGT"}))
        recruit(
            markers,
            Mapping(reference),
            Stretches(reference, []),
            open_samples([Sample("s", (path,))], None, RESOURCES)[0],
            0,
            store,
        )
        data = store.read(range(BINS))
    return data, rows_of(data)


def test_the_exposure_foretells_how_many_fragments_are_recruited(two_loci, tmp_path):
    _, reference, loci, markers = two_loci
    haplotype = loci[0].haplotypes(reference)[1][0]
    pairs = shotgun([haplotype], 600, error_rate=0, mean=160, spread=1)
    _, rows = recruited(markers, tmp_path, pairs)
    exposures = Library(np.array([160]), 150, 1).exposures(
        marker_ends(markers, 0, dna.encode(haplotype)), len(haplotype)
    )
    assert len(rows) / len(pairs) == pytest.approx(exposures[0] / (len(haplotype) - 160), abs=0.02)
    assert len(rows) < 0.9 * len(pairs)


def test_copies_count_once_whatever_their_errors_strand_and_adapters(two_loci, tmp_path):
    bases, _, _, markers = two_loci
    first, second, short = bases[5600:5750], revcomp(bases[5900:6050]), bases[6100:6200]
    spoiled = revcomp(first[3]).join([first[:3], first[4:]])
    pairs = [(first, second), (second, first), (spoiled, second), (first, revcomp(bases[5901:6051]))]
    pairs += [(short + random_dna(50, seed), revcomp(short) + random_dna(50, -seed)) for seed in (1, 2)]
    data, rows = recruited(markers, tmp_path, pairs)
    lengths = np.diff(fragments_in(data, distinct(data, rows)).starts)[::4]
    assert (len(rows), sorted(lengths.tolist())) == (6, [100, 150, 150])


def test_differences_are_apart_in_unique_sequence_and_one_in_a_repeat():
    plain = random_dna(900, "plain")
    changed = plain[:200] + random_dna(70, 1) + plain[200:500] + plain[530:700] + revcomp(plain[700]) + plain[701:]
    for repeats, growths in (([], [70, -30, 0]), ([(150, 600)], [40, 0])):
        edits, rebuilt = differences(plain, changed, repeats), plain
        for edit in reversed(edits):
            rebuilt = rebuilt[: edit.start] + edit.bases + rebuilt[edit.end :]
        assert ([edit.growth for edit in edits], rebuilt) == (growths, changed)
