"""Reads from a BAM or CRAM that is sorted by position, against pysam's view of the same file."""

import gzip
import random
from dataclasses import replace

import pysam
import pytest

from junctura.formats.reads.slices import Slice
from junctura.formats.reads.sources import open_samples
from junctura.formats.reference import read_reference
from junctura.formats.samples import Sample
from junctura.formats.streams import InputStream
from junctura.runtime.resources import Resources
from support.files import random_dna, revcomp, write_fasta
from support.reading import fragments_of, open_sample, unmapped_pair, write_sam
from support.running import run
from support.samples import load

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


@pytest.fixture(scope="module")
def deep(tmp_path_factory):
    """A few megabytes, with an inversion, flagged reads, and unplaced pairs at the end."""
    folder, rng, records = tmp_path_factory.mktemp("deep"), random.Random(2), []
    sample = BASES[:3000] + revcomp(BASES[3000:3040]) + BASES[3040:]
    for number in range(6000):
        start, flagged = rng.randrange(5500), 1024 * (number % 50 == 0)
        for flag, place, mate in ((99, start, start + 300), (147, start + 300, start)):
            bases, qualities = sample[place : place + 150], "".join(rng.choices("5678?ABCDEFGHI", k=150))
            records.append((number, flag + flagged, "c", place + 1, 60, "150M", "=", mate + 1, 0, bases, qualities))
    records += [read for n in range(2000) for read in unmapped_pair(f"u{n}", (random_dna(150, n), BASES[:150]))]
    sam, reference = (
        write_sam(folder / "x.sam", records, "@SQ\tSN:c\tLN:6000\n"),
        write_fasta(folder / "r.fa", {"c": BASES}),
    )
    pysam.sort("-o", str(folder / "x.bam"), str(sam))
    options = "--reference", str(reference), "--output-fmt-option", "seqs_per_slice=1000"
    pysam.sort("-o", str(folder / "x.cram"), *options, str(sam))
    # Other writers than htslib let records run on from block to block.
    with pysam.BGZFile(str(folder / "straddling.bam"), "wb") as file:
        file.write(gzip.decompress((folder / "x.bam").read_bytes()))
    return folder


@pytest.mark.parametrize(
    ("name", "parts"), [("x.bam", 3), ("straddling.bam", 5), ("straddling.bam", 200), ("x.cram", 4)]
)
def test_slices_hold_each_read_once(deep, name, parts):
    reads = open_sample(deep / name, reference=read_reference(deep / "r.fa"))
    [(file,)], whole = reads.groups, fragments_of(reads)
    slices = [
        fragments_of(replace(reads, groups=[(replace(file, slice=Slice(n, n + 1, parts)),)])) for n in range(parts)
    ]
    assert [fragment for some in slices for fragment in some] == whole
    assert max(map(len, slices)) < 0.6 * len(whole)


def test_shards_of_a_sorted_file_give_what_one_run_does(deep, tmp_path):
    bam, shards = deep / "straddling.bam", ["1/3", "2/3", "3/3"]
    run("index-bwt", deep / "r.fa", "-o", tmp_path / "one")
    run("anchor-match", tmp_path / "one.fmi", bam, "-o", tmp_path / "one")
    run("build-graph", bam, "-o", tmp_path / "one")
    for shard in shards:
        run("anchor-match", tmp_path / "one.fmi", bam, "--shard", shard, "-o", tmp_path / shard[0])
        run("graph-partition", bam, "--shard", shard, "-o", tmp_path / shard[0])
    run("anchor-match", tmp_path / "one.fmi", "--gather", *tmp_path.glob("*.evidence"), "-o", tmp_path / "all")
    run("graph-count", *tmp_path.glob("*.bins"), "-o", tmp_path / "all")
    run("graph-join", tmp_path / "all.fragments", "-o", tmp_path / "all")
    for kind, member in (("microinversions", "loci"), ("graph", "graph")):
        one, joined = (load(tmp_path / name, kind) for name in ("one", "all"))
        assert one[member] and (joined[member], joined["counts"]) == (one[member], one["counts"])
