"""anchor-match on a simulated diploid sample, from each kind of input and in shards."""

import random
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pysam
import pytest

from junctura import read_variants
from junctura.formats.documents import read_document
from junctura.formats.reference import read_reference
from junctura.simulation.haplotypes import Variant, haplotype, random_carriers, scatter, with_small_variants
from junctura.simulation.sequencing import Library, write_reads
from junctura.variants.microinversions import TAGS
from junctura.variants.vcf import write_method_vcf
from support.files import random_dna, read_vcf, revcomp, write_fasta
from support.inverting import inverted, load_calls, tiled
from support.running import refusal, run

FIXTURES = Path(__file__).parents[1] / "fixtures"
GENOME = {"one": random_dna(20_001, 1) + "N" * 50 + random_dna(5000, 2), "two|b": random_dna(15_000, 3)}


class Sample(NamedTuple):
    folder: Path
    index: Path
    reads: list[Path]
    truth: list[Variant]


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("anchor-match"), np.random.default_rng(1)
    truth = [
        Variant(contig, start, end, revcomp(GENOME[contig][start:end]), random_carriers(rng, 0.5))
        for contig, start, end in scatter(rng, GENOME, [18, 22, 30, 45, 70, 100, 140, 200, 400, 900] * 2, 400)
    ]
    variants = with_small_variants(rng, GENOME, truth, 0.002)
    reads = write_reads(rng, [haplotype(GENOME, variants, side) for side in (0, 1)], Library(30), folder / "reads")
    run("index-bwt", write_fasta(folder / "ref.fa", GENOME), "-o", folder / "ref")
    run("anchor-match", folder / "ref.fmi", *reads, "-o", folder / "whole", "-t", 1)
    return Sample(folder, folder / "ref.fmi", reads, truth)


@pytest.fixture(scope="module")
def shards(sample):
    for number in (1, 2, 3):
        run("anchor-match", sample.index, *sample.reads, "--shard", f"{number}/3", "-o", sample.folder / f"s{number}")
    return [sample.folder / f"s{number}.evidence" for number in (1, 2, 3)]


def results(prefix):
    texts = [prefix.with_name(f"{prefix.name}.microinversions.{kind}").read_text() for kind in ("vcf", "bed")]
    return *texts, load_calls(prefix).document | {"inputs": None, "checksum": None}


def test_every_planted_inversion_is_called_with_its_sequence_and_genotype(sample):
    records = read_vcf(sample.folder / "whole.microinversions.vcf")
    assert [list(record.filter) for record in records] == [["PASS"]] * len(sample.truth)
    for record, variant in zip(records, sample.truth, strict=True):
        bases = GENOME[record.contig]
        assert inverted(bases, record.pos, record.stop) == inverted(GENOME[variant.contig], variant.start, variant.end)
        assert record.ref == bases[record.pos - 1] != revcomp(bases[record.stop])  # it cannot start further left
        assert "/".join(map(str, record.samples[0]["GT"])) == variant.genotype


def test_the_vcf_can_be_rebuilt_from_the_json(sample, tmp_path):
    found = [variant.evidence[0] for variant in read_variants(sample.folder / "whole.microinversions.json")]
    reference = read_reference(sample.folder / "ref.fa")
    write_method_vcf(
        tmp_path / "v", found, reference.contigs, reference, tool="anchor-match", samples=["sample"], tags=TAGS
    )
    assert (tmp_path / "v").read_text() == (sample.folder / "whole.microinversions.vcf").read_text()


@pytest.mark.skipif(not shutil.which("bcftools"), reason="needs bcftools")
def test_bcftools_accepts_the_vcf(sample):
    command = ["bcftools", "norm", "-c", "e", "-f", "ref.fa", "whole.microinversions.vcf"]
    done = subprocess.run(command, cwd=sample.folder, capture_output=True, text=True, check=True)
    assert done.stdout.count("SVTYPE=INV;") == len(sample.truth)


def test_shards_threads_and_memory_change_nothing(sample, shards, tmp_path):
    run("anchor-match", sample.index, "--gather", *shards[::-1], "-o", tmp_path / "gathered")
    run("anchor-match", sample.index, *sample.reads, "-t", 3, "--memory", "1M", "-o", tmp_path / "small")
    assert results(tmp_path / "gathered") == results(tmp_path / "small") == results(sample.folder / "whole")
    run("anchor-match", sample.index, *sample.reads, "--shard", "2/3", "--memory", "1M", "-o", tmp_path / "s2")
    assert (tmp_path / "s2.evidence").read_bytes() == shards[1].read_bytes()


def test_the_order_and_strand_of_reads_change_nothing(sample, tmp_path):
    pairs = list(zip(*(pysam.FastxFile(str(path)) for path in sample.reads), strict=True))
    random.Random(1).shuffle(pairs)
    turned = {read.name: revcomp(read.sequence) for pair in pairs for read in pair[::-1]}
    run("anchor-match", sample.index, write_fasta(tmp_path / "turned.fa", turned), "-o", tmp_path / "p")
    assert results(tmp_path / "p") == results(sample.folder / "whole")


def test_samples_are_genotyped_together(sample, tmp_path):
    plain = write_fasta(tmp_path / "plain.fa", dict(enumerate(tiled(GENOME["one"]))))
    run("anchor-match", sample.index, "--sample", "a b", plain, "--sample", "c", *sample.reads, "-o", tmp_path / "p")
    calls = load_calls(tmp_path / "p")
    assert calls.document["samples"] == ["a b", "c"]
    assert [[genotype["call"] for genotype in locus["genotypes"]] for locus in calls.passing] == [
        ["0/0" if variant.contig == "one" else "./.", variant.genotype] for variant in sample.truth
    ]


def test_gather_refuses_what_is_not_one_whole_run(sample, shards, tmp_path):
    def gathering(*words, index=sample.index, status=1):
        return refusal(tmp_path, "anchor-match", index, "--gather", *words, status=status)

    def third(*words):
        run("anchor-match", sample.index, *words, "-o", tmp_path / "other")
        return tmp_path / "other.evidence"

    assert "shard 2/3 of its run is missing" in gathering(shards[0], shards[2])
    assert "given twice" in gathering(*shards, shards[0])
    assert "another --max-size" in gathering(*shards[:2], third(*sample.reads, "--shard", "3/3", "--max-size", 99))
    assert "other reads" in gathering(*shards[:2], third(FIXTURES / "microinversions.fa", "--shard", "3/3"))
    assert "one of 4 shards" in gathering(*shards[:2], third(*sample.reads, "--shard", "3/4"))
    assert "another index" in gathering(*shards, index=FIXTURES / "microinversions-v1.fmi")
    assert "fm-index file" in gathering(sample.index)
    assert "--max-size 1000" in gathering(*shards, "--max-size", 99, status=2)
    assert "no --shard" in gathering(*shards, "--shard", "1/2", status=2)


def test_a_damaged_or_wrong_index_is_refused(sample, tmp_path):
    content = bytearray(sample.index.read_bytes())
    content[len(content) // 2] ^= 1
    (tmp_path / "bad.fmi").write_bytes(content)
    assert "damaged" in refusal(tmp_path, "anchor-match", tmp_path / "bad.fmi", *sample.reads)
    assert "index-bwt" in refusal(tmp_path, "anchor-match", sample.folder / "ref.fa", *sample.reads)


def test_no_reads_and_foreign_reads_give_empty_outputs_and_a_warning(sample, tmp_path):
    for reads, warning in (({}, "no reads"), ({"r": random_dna(100, 9)}, "may be the wrong reference")):
        outcome = run("anchor-match", sample.index, write_fasta(tmp_path / "r.fa", reads), "-o", tmp_path / "p")
        assert warning in outcome.stderr
        assert not read_vcf(tmp_path / "p.microinversions.vcf") and not load_calls(tmp_path / "p").bed


def test_version_1_files_open_and_give_the_same_calls(tmp_path):
    stored = read_document(FIXTURES / "microinversions-v1.json", "microinversions")
    index, evidence = FIXTURES / "microinversions-v1.fmi", FIXTURES / "microinversions-v1.evidence"
    run("anchor-match", index, "--gather", evidence, "-o", tmp_path / "gathered")
    run("anchor-match", index, FIXTURES / "microinversions.fa", "-o", tmp_path / "matched")
    for loci in (stored["loci"], load_calls(tmp_path / "gathered").passing, load_calls(tmp_path / "matched").passing):
        [locus] = loci
        assert inverted(random_dna(600, 1), locus["start"], locus["end"]) == inverted(random_dna(600, 1), 280, 320)
