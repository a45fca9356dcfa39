"""Reads that a mapper has been through."""

import pysam
import pytest

from support.files import random_dna, write_fasta
from support.inverting import inverted, load_calls, without_homology
from support.running import run

REPEAT = without_homology(random_dna(400, 1), (170, 230))
# Only a mapper's pairs can tell the two copies apart: the reads are all inside the repeat.
GENOME = {"1": random_dna(300, 2) + REPEAT, "2": random_dna(500, 3) + REPEAT}


def write_alignments(path, mode, lengths, quality=60, extra_flag=0, **options):
    """A heterozygous inversion in the second copy. The reads that hold it are unmapped, beside their mates."""
    with pysam.AlignmentFile(
        path, mode, reference_names=list(lengths), reference_lengths=list(lengths.values()), **options
    ) as file:
        for start in range(60, 240, 5):
            for name, flag, bases in (("plain", 0x43, REPEAT), ("inverted", 0x45, inverted(REPEAT, 170, 230))):
                mapping = f"{quality}\t100M" if name == "plain" else "0\t*"
                fields = f"{flag | extra_flag}\t{list(lengths)[1]}\t{501 + start}\t{mapping}\t=\t300\t0"
                line = f"{name}{start}\t{fields}\t{bases[start : start + 100]}\t*"
                file.write(pysam.AlignedSegment.fromstring(line, file.header))
    return path


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mapped")
    run("index-bwt", write_fasta(folder / "ref.fa", GENOME), "-o", folder / "ref")
    return folder


def calls_from(folder, path):
    run("anchor-match", folder / "ref.fmi", path, "-o", path.parent / "p")
    return load_calls(path.parent / "p")


@pytest.mark.parametrize(("mode", "prefix"), [("wb", ""), ("wb", "chr"), ("wc", "")])
def test_the_mappers_positions_and_mates_are_used(folder, tmp_path, mode, prefix):
    options = {"reference_filename": str(folder / "ref.fa")} if mode == "wc" else {}
    path = write_alignments(tmp_path / "in.dat", mode, {f"{prefix}1": 700, f"{prefix}2": 900}, **options)
    calls = calls_from(folder, path)
    [locus] = calls.passing
    assert (locus["contig"], locus["start"], locus["end"], locus["genotypes"][0]["call"]) == ("2", 670, 730, "0/1")
    assert calls.document["counts"]["searched_reads"] <= 36


def test_positions_on_another_reference_are_ignored(folder, tmp_path):
    calls = calls_from(folder, write_alignments(tmp_path / "in.bam", "wb", {"1": 700, "2": 901}))
    assert calls.document["counts"]["repeat_reads"] == 72
    assert calls.bed and not calls.passing


def test_reads_of_mapping_quality_0_support_nothing(folder, tmp_path):
    calls = calls_from(folder, write_alignments(tmp_path / "in.bam", "wb", {"1": 700, "2": 900}, quality=0))
    assert calls.passing[0]["genotypes"][0]["support"][0] == 0


def test_duplicates_are_skipped(folder, tmp_path):
    calls = calls_from(folder, write_alignments(tmp_path / "in.bam", "wb", {"1": 700, "2": 900}, extra_flag=0x400))
    assert calls.document["counts"]["rejected_reads"] == 72
    assert not calls.bed
