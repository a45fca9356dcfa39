"""Reads from a BAM or CRAM that is sorted by position, against pysam's view of the same file."""

import gzip
import random

import pysam
import pytest

from junctura.formats.reads.sources import open_samples
from junctura.formats.reference import read_reference
from junctura.formats.samples import Sample
from junctura.formats.streams import InputStream
from junctura.runtime.resources import Resources
from support.files import random_dna, write_fasta
from support.reading import write_sam

BASES = random_dna(6000, "sorted")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Mates near and far, on both strands and of all lengths, with secondary records, orphans and single reads."""
    folder, rng, records = tmp_path_factory.mktemp("sorted"), random.Random(1), []
    for number in range(600):
        name, start = "n" * (number % 20) + str(number), rng.randrange(5000)
        places = start, rng.choice([start + 300, start + 300, rng.randrange(5000)])
        flags = rng.choice([(99, 147), (83, 163), (99, 147, 355), (99,), (0,), (16,)])
        for flag, place, mate in zip(flags, (*places, start), (*places[::-1], start), strict=False):
            length = rng.randrange(1, 40)
            qualities = "".join(rng.choices("#5?I", k=length))
            bases = BASES[place : place + length - 1] + rng.choice("ACGTN")
            records.append((name, flag, "c", place + 1, 60, f"{length}M", "=", mate + 1, 0, bases, qualities))
    sam, reference = write_sam(folder / "x.sam", records, "@SQ\tSN:c\tLN:6000\n"), folder / "r.fa"
    write_fasta(reference, {"c": BASES})
    pysam.sort("-o", str(folder / "x.bam"), str(sam))
    pysam.sort("-o", str(folder / "x.cram"), "--reference", str(reference), str(sam))
    return folder


def fragments_by_pysam(path):
    by_name = {}
    with pysam.AlignmentFile(path) as records:
        for record in sorted((one for one in records if not one.is_secondary), key=lambda one: one.is_read2):
            qualities = pysam.array_to_qualitystring(record.get_forward_qualities())
            by_name.setdefault(record.query_name, []).append((record.get_forward_sequence(), qualities))
    return sorted(by_name.values())


@pytest.mark.parametrize(
    ("name", "batch_bytes", "threads", "with_qualities"),
    [("x.bam", 200, 1, True), ("x.bam", 9000, 3, True), ("x.cram", 9000, 1, True), ("x.cram", 1 << 20, 2, False)],
)
def test_mates_come_together_as_they_were_sequenced(folder, name, batch_bytes, threads, with_qualities):
    [reads] = open_samples([Sample("s", (folder / name,))], read_reference(folder / "r.fa"), Resources(threads))
    found = []
    for batch in reads.batches(batch_bytes, pair_alignments=True, with_qualities=with_qualities):
        for read, follows_mate in enumerate(batch.follows_mate):
            found.append([*(found.pop() if follows_mate else ()), (batch.sequence(read), batch.quality(read))])
    expected = fragments_by_pysam(folder / "x.bam")
    assert sorted(found) == sorted([(bases, q * with_qualities) for bases, q in fragment] for fragment in expected)


@pytest.mark.parametrize("threads", [1, 3])
def test_bgzip_is_inflated_on_any_number_of_threads_even_with_gzip_joined_on(tmp_path, threads):
    text = random.Random(1).randbytes(600_000).hex().encode()
    with pysam.BGZFile(str(tmp_path / "x.gz"), "wb") as file:
        file.write(text)
    with (tmp_path / "x.gz").open("ab") as file:
        file.write(gzip.compress(b"the end"))
    with InputStream(tmp_path / "x.gz", threads=threads) as stream:
        assert b"".join(stream.chunks()) == text + b"the end"
