"""Every library's pairs come out facing inward, and give the calls of an ordinary one."""

import os
import random
import re
import threading
from pathlib import Path

import numpy as np
import pysam
import pytest

from junctura.formats.reads.libraries import facing_inward, fragment_limit
from junctura.formats.reads.placing import place_reads
from junctura.formats.reference import read_reference
from junctura.simulation.haplotypes import haplotype
from junctura.simulation.sequencing import Library, write_reads
from support.files import fastq_text, random_dna, read_vcf, revcomp, write_fasta
from support.reading import fragments_of, open_sample, unmapped_pair, write_sam
from support.running import run
from support.samples import BOTH, ONE, genotype, insertion, inversion, passing

GENOME = random_dna(120_000, "libraries")
TURNED = {"FR": (False, False), "RF": (True, True), "FF": (False, True), "RR": (True, False)}


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    return read_reference(write_fasta(tmp_path_factory.mktemp("reference") / "r.fa", {"odd": "ACGTA" * 7, "c": GENOME}))


def ends_of(length, count=300, seed=0):
    """For each inward pair, the start of each read of 70 bases and whether it is reversed."""
    rng = random.Random(seed)
    starts = (rng.randrange(len(GENOME) - length) for _ in range(count))
    return [[(at, False), (at + length - 70, True)][:: rng.choice([1, -1])] for at in starts]


def turned(ends, kind):
    return [
        [(at, is_reversed != turn) for (at, is_reversed), turn in zip(pair, TURNED[kind], strict=True)] for pair in ends
    ]


def bases_of(ends):
    return [tuple((revcomp if is_reversed else str)(GENOME[at : at + 70]) for at, is_reversed in pair) for pair in ends]


def as_fastq(folder, pairs):
    for mate in (0, 1):
        (folder / f"{mate}.fq").write_text(
            fastq_text((f"r{i}", pair[mate], "I" * len(pair[mate])) for i, pair in enumerate(pairs))
        )
    return folder / "0.fq", folder / "1.fq"


def as_mapped(ends, group="a"):
    return [
        (
            f"{group}{i}",
            1 + 64 * mate + 16 * is_reversed + 32 * other[1],
            "c",
            at + 1,
            60,
            "70M",
            "=",
            other[0] + 1,
            0,
            GENOME[at : at + 70],
            "*",
            f"RG:Z:{group}",
        )
        for i, pair in enumerate(ends)
        for mate, (at, is_reversed), other in zip((1, 2), pair, pair[::-1], strict=True)
    ]


def test_reads_are_placed_where_they_came_from(reference):
    ends = ends_of(300)
    places = place_reads([read.encode() for pair in bases_of(ends) for read in pair] + [b"", b"ACGT" * 20], reference)
    assert places.is_placed.tolist() == [True] * 600 + [False] * 2
    found = list(zip(places.contigs, places.starts, places.is_reversed, strict=True))
    assert found[:600] == [(1, at + 70 * is_reversed, is_reversed) for pair in ends for at, is_reversed in pair]


@pytest.mark.parametrize("form", ["files", "pipe", "unmapped.sam", "unmapped.cram", "mapped.bam"])
@pytest.mark.parametrize(
    ("kind", "length", "limit"), [("FR", 400, 800), ("RF", 3000, 3200), ("FF", 900, 1600), ("RR", 300, 800)]
)
def test_each_orientation_and_length_is_measured(tmp_path, reference, form, kind, length, limit):
    ends = turned(ends_of(length), kind)
    files = as_fastq(tmp_path, bases_of(ends))
    if form == "pipe":
        os.mkfifo(pipe := tmp_path / "pipe")
        text = fastq_text((f"r{i}_{m}", pair[m - 1], "I" * 70) for i, pair in enumerate(bases_of(ends)) for m in (1, 2))
        threading.Thread(target=pipe.write_text, args=[text], daemon=True).start()
        files = [pipe]
    elif form != "files":
        unmapped = [read for i, pair in enumerate(bases_of(ends)) for read in unmapped_pair(f"r{i}", pair)]
        records, header = (unmapped, "") if "unmapped" in form else (as_mapped(ends), "@SQ\tSN:c\tLN:120000\n")
        sam, files = write_sam(tmp_path / "x.sam", records, header), [tmp_path / form]
        pysam.view("-h", "-o", str(files[0]), str(sam), catch_stdout=False)
    reads = facing_inward(open_sample(*files), reference)
    assert fragments_of(reads) == bases_of(ends_of(length))
    assert fragment_limit([reads], 800) == limit
    assert [f"about {length:,} bases" in warning for warning in reads.warnings] == [True] * (kind != "FR")


def test_fragments_shorter_than_the_reads_face_inward(tmp_path, reference):
    pairs = [
        (GENOME[at : at + 60] + "AGATCGGAAGAGC" * 7, revcomp(GENOME[at : at + 60]) + "AGATCGGAAGAGC" * 7)
        for at in range(0, 9000, 7)
    ]
    reads = facing_inward(open_sample(*as_fastq(tmp_path, pairs)), reference)
    assert (fragments_of(reads), reads.warnings, reads.files[0].fragment_length) == (pairs, [], 60)


def test_the_libraries_of_one_sorted_cram_are_measured_apart(tmp_path, reference, monkeypatch):
    monkeypatch.setenv("REF_PATH", str(tmp_path / "%s"))
    short, long = ends_of(400), ends_of(2500, seed=1)
    records = sorted(as_mapped(short, "a") + as_mapped(turned(long, "RF"), "b"), key=lambda record: record[3])
    sam = write_sam(tmp_path / "x.sam", records, "@SQ\tSN:c\tLN:120000\n@RG\tID:a\tLB:ends\n@RG\tID:b\tLB:jumps\n")
    moved = write_fasta(tmp_path / "moved.fa", {"c": GENOME})
    pysam.view("-C", "-T", str(moved), "-o", str(tmp_path / "x.cram"), str(sam), catch_stdout=False)
    moved.unlink()
    reads = facing_inward(open_sample(tmp_path / "x.cram", reference=reference), reference)
    assert ["library jumps: its mates point away" in warning for warning in reads.warnings] == [True]
    assert sorted(fragments_of(reads, pair_alignments=True)) == sorted(bases_of(short + long))


@pytest.mark.parametrize(
    ("ends", "warning"),
    [
        (ends_of(400) + turned(ends_of(2000, seed=1), "RF"), "no one orientation"),
        (ends_of(40_000), "over 20,000 bases apart"),
    ],
)
def test_mates_that_fit_no_library_are_read_singly(tmp_path, reference, ends, warning):
    reads = facing_inward(open_sample(*as_fastq(tmp_path, bases_of(ends))), reference)
    assert fragments_of(reads) == [(read,) for pair in bases_of(ends) for read in pair]
    assert [warning in told for told in reads.warnings] == [True]


@pytest.mark.parametrize(("kind", "length"), [("RF", 400), ("FR", 3000)])
def test_a_library_that_was_joined_on_is_told(tmp_path, reference, monkeypatch, kind, length):
    monkeypatch.setattr("junctura.formats.reads.sightings._PEEKS", [1 << 16])
    ends = ends_of(400, 1500) + turned(ends_of(length, 500, seed=1), kind)
    reads = facing_inward(open_sample(*as_fastq(tmp_path, bases_of(ends))), reference)
    assert (len(fragments_of(reads, batch_bytes=20_000)), len(reads.warnings)) == (2000, 1)
    assert re.search(r"2[3-7]% of its pairs differ in orientation or length", reads.warnings[0])


def reversed_reads(path: Path):
    lines = path.read_text().splitlines()
    lines[1::4] = map(revcomp, lines[1::4])
    path.write_text("\n".join(lines) + "\n")


@pytest.mark.parametrize("flags", [[], ["--trim"]])
def test_paired_ends_and_mate_pairs_together_call_what_was_planted(tmp_path, flags):
    """Only pairs can order the insertion's repeat, and they are all in the library that points outward."""
    genome, repeat = {"c": GENOME[:24_000]}, random_dna(200, "repeat")
    inserted = repeat.join(random_dna(400, part) for part in range(3))
    planted = [
        insertion(7000, inserted, BOTH),
        insertion(12_000, random_dna(300, 9), ONE),
        inversion(GENOME, 17_000, 17_900, ONE),
    ]
    haplotypes, rng = [haplotype(genome, planted, which) for which in BOTH], np.random.default_rng(1)
    ends = write_reads(rng, haplotypes, Library(15, 100, 180, 10), tmp_path / "ends")
    jumps = write_reads(rng, haplotypes, Library(35, 100, 1500, 150), tmp_path / "jumps")
    for path in jumps:
        reversed_reads(path)
    told = run(
        "call",
        "-r",
        write_fasta(tmp_path / "r.fa", genome),
        "--reads",
        *ends,
        *jumps,
        *flags,
        "-t",
        1,
        "-o",
        tmp_path / "o",
    ).stderr
    assert told.count("warning") == told.count("point away from each other") == 1
    calls = passing(read_vcf(tmp_path / "o/variants.vcf.gz"))
    assert [(round(call.info["SVLEN"][0], -1), genotype(call)) for call in calls] == [
        (1600, "1/1"),
        (300, "0/1"),
        (900, "0/1"),
    ]
