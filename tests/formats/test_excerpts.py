"""A reference that is read by its index, or cut down, against the whole file; and reads fetched by theirs."""

import random
from collections import Counter

import numpy as np
import pysam
import pytest

from junctura.errors import DataError
from junctura.formats.reads.files import probe_files
from junctura.formats.reads.indexed import Span, Spans, opened
from junctura.formats.reads.leads import leads_in, places_to_follow
from junctura.formats.reference import Exclusions, read_reference
from junctura.formats.reference.excerpt import Excerpt
from junctura.formats.reference.genome import Piece
from junctura.formats.reference.indexed import IndexedReference, open_indexed
from junctura.runtime.resources import Resources
from support.files import random_dna
from support.mapping import write_mapped

RECORDS = {
    "long one": random_dna(70_000, "long").lower() + "NNNNRY" + random_dna(70_001, "rest"),
    "chr1_KI270762v1_alt": random_dna(120, "alt"),
    "p circular=true": random_dna(1_001, "plasmid"),
}


def fasta(path, records=RECORDS, width=60, end="\n"):
    lines = (
        line
        for title, bases in records.items()
        for line in (f">{title}", *(bases[at : at + width] for at in range(0, len(bases), width)))
    )
    path.write_bytes((end.join(lines) + end).encode())
    return path


def ranges(reference, count=200):
    rng = random.Random(1)
    for _ in range(count):
        contig = rng.randrange(len(reference.contigs))
        start = rng.choice([-50, 69_990, rng.randrange(reference.contigs[contig].length)])
        yield contig, start, start + rng.choice([0, 1, 100, 3_000])


@pytest.mark.parametrize(("end", "is_compressed"), [("\n", False), ("\r\n", False), ("\n", True)])
def test_an_indexed_reference_reads_as_the_whole_file(tmp_path, end, is_compressed):
    path = fasta(tmp_path / "r.fa", end=end)
    if is_compressed:
        pysam.tabix_compress(str(path), str(path := tmp_path / "r.fa.gz"))
    pysam.faidx(str(path))
    (tmp_path / "out.bed").write_text("long\t30\t69995\n")
    exclusions = Exclusions(path, [str(tmp_path / "out.bed")])
    whole, indexed = read_reference(path, exclusions), open_indexed(path, exclusions)
    assert isinstance(indexed, IndexedReference)
    assert (indexed.warnings, indexed.index_of, indexed.circumference("p")) == (whole.warnings, whole.index_of, 1_001)
    assert [indexed.bases(*one) for one in ranges(whole)] == [whole.bases(*one) for one in ranges(whole)]


@pytest.mark.parametrize(
    "change", [{"width": 70}, {"records": RECORDS | {"more": "ACGT"}}, {"records": dict(list(RECORDS.items())[:2])}]
)
def test_a_stale_index_is_not_used(tmp_path, change):
    pysam.faidx(str(path := fasta(tmp_path / "r.fa")))
    fasta(path, **change)
    assert open_indexed(path, Exclusions(path)).listed == read_reference(path, Exclusions(path)).listed


def test_an_excerpt_has_its_pieces_where_they_were_and_n_between(tmp_path):
    whole = read_reference(fasta(tmp_path / "r.fa"))
    pieces = [Piece(0, 3, 2_001), Piece(0, 69_000, 71_002), Piece(2, 0, 99), Piece(2, 900, 1_001)]
    excerpt = Excerpt.of(whole, pieces)
    masked = [list("N" * contig.length) for contig in whole.contigs]
    for contig, start, end in pieces:
        masked[contig][start:end] = whole.bases(contig, start, end)
        places = np.array([start, end - 1]) + excerpt.offset_at(contig, start)
        contigs, offsets = excerpt.locate(places)
        assert (contigs.tolist(), (places - offsets).tolist()) == ([contig] * 2, [start, end - 1])
    twin = read_reference(fasta(tmp_path / "twin.fa", dict(zip(RECORDS, map("".join, masked), strict=True))))
    assert [excerpt.bases(*one) for one in ranges(whole)] == [twin.bases(*one) for one in ranges(whole)]
    assert excerpt.held_within(2, -200, 200) == [(-101, 99)]
    assert excerpt.is_ambiguous(0, 70_004, 70_005) and not excerpt.is_ambiguous(0, 70_000, 70_004)
    with pytest.raises(DataError, match="only some regions"):
        excerpt.write_fasta(tmp_path / "copy.fa")


def test_fetched_reads_come_once_each_beside_their_mates_and_point_to_where_many_of_those_lie(tmp_path):
    genome, new = {"a": random_dna(30_000, "a"), "b": random_dna(30_000, "b")}, random_dna(400, "unplaced")
    plain = [genome["a"][at : at + 400] for at in range(0, 29_000, 50)]
    joined = [
        genome["a"][5_000 + at : 5_200 + at] + genome["b"][to : to + 200] for at, to in enumerate([90, *[20_000] * 3])
    ]
    half = genome["a"][5_000:5_200] + new[:200]
    path = write_mapped(tmp_path / "r.bam", genome, [*plain, *joined, half, new])
    spans = Spans([Span("a", 4_000, 6_000), Span("a", 6_050, 7_000)])
    with pysam.AlignmentFile(path) as bam:
        wanted = {record.query_name for span in spans for record in bam.fetch(*span)}
    with opened(probe_files([path], Resources())[0], None) as file:
        names = [record.query_name for record in file.pairs(spans)]
        assert names[::2] == names[1::2] and Counter(names) == dict.fromkeys(wanted, 2)
        assert places_to_follow(file, leads_in(file, spans), 10_000) == [Span("b", 16_050, 24_050)]
        assert (len(file.unplaced(most=2)), file.unplaced(most=1)) == (2, None)
