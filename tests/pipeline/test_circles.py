"""A circular genome gives the same events wherever its origin is put."""

import subprocess
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import junctura
from junctura.formats.reference import read_reference
from junctura.genotyping.calling.translating import normalised, variant_of
from junctura.genotyping.changes import Change
from junctura.simulation.haplotypes import Variant, haplotype
from junctura.simulation.sequencing import Library, write_reads
from junctura.variants.spelled import SpelledEvidence
from junctura.variants.vcf import RecordMaker
from support.files import genbank_text, random_dna, read_vcf, revcomp, write_fasta
from support.running import refusal, run
from support.samples import BOTH, ONE, genotype, insertion, inversion, load, passing

BASES = random_dna(16_000, "circle")
PLANTED = [
    insertion(2_000, random_dna(400, "inserted"), ONE),
    Variant("c", 5_000, 5_600, "", ONE),
    inversion(BASES, 8_000, 8_020, ONE),
    inversion(BASES, 11_000, 13_000, BOTH),
]


def molecule(bases):
    """Equal for all rotations of a circle, on either strand."""
    twice = [2 * bases, 2 * revcomp(bases)]
    _, at, strand = min((one[at : at + 40], at, one) for one in twice for at in range(len(bases)))
    return strand[at : at + len(bases)]


def applied(bases, records):
    """Each is a start, REF, ALT and END."""
    for start, ref, alt, end in sorted(records, reverse=True):
        assert start >= 0 and end <= len(bases) and bases.startswith(ref, start)
        new = ref + revcomp(bases[start + 1 : end]) if alt == "<INV>" else alt
        bases = bases[:start] + (ref + 2 * bases[start + 1 : end] if alt == "<DUP:TANDEM>" else new) + bases[end:]
    return bases


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("circle")
    circles = [haplotype({"c": BASES}, PLANTED, which)["c"] for which in BOTH]
    reads = write_reads(np.random.default_rng(1), [{"c": one + one[:450]} for one in circles], Library(), folder / "r")
    run("build-graph", *reads, "-o", folder / "r")
    return folder


def call(folder, output, origin, *flags):
    bases = BASES[origin:] + BASES[:origin]
    (output / "r.gbk").write_text(genbank_text(f"LOCUS       c {len(bases)} bp DNA circular", "", bases))
    reads = "--reads", *sorted(folder.glob("r_?.fq")), "--graph", folder / "r.graph"
    run("call", "-r", output / "r.gbk", *reads, "-o", output, *flags)
    return bases


@pytest.mark.parametrize("origin", [2_000, 2_012, 5_300, 8_010, 11_000, 12_000])
def test_events_at_the_origin_are_called_and_written_as_valid_vcf(folder, tmp_path, origin):
    bases = call(folder, tmp_path, origin)
    records = read_vcf(tmp_path / "variants.vcf.gz")
    assert passing(records) == records
    found = []
    for _, parts in groupby(sorted(records, key=lambda one: one.id), lambda one: one.id.partition("_")[0]):
        parts = list(parts)
        changed = applied(bases, [(one.start, one.ref, one.alts[0], one.stop) for one in parts])
        found.append((molecule(changed), *{genotype(one) for one in parts}))
    assert sorted(found) == sorted((molecule(haplotype({"c": BASES}, [one], 1)["c"]), one.genotype) for one in PLANTED)
    lengths = sorted(variant.allele.length for variant in junctura.read_variants(tmp_path / "variants.json"))
    assert lengths == pytest.approx([20, 400, 600, 2_000], abs=8)

    command = ["bcftools", "norm", "-c", "e", "-f", write_fasta(tmp_path / "r.fa", {"c": bases})]
    normalising = subprocess.run([*command, tmp_path / "variants.vcf.gz"], capture_output=True, check=True)
    assert normalising.stderr.decode().splitlines()[-1].endswith("/0/0")


@pytest.mark.parametrize("origin", [5_300, 12_000])
def test_our_vcf_of_an_event_across_the_origin_is_genotyped_as_that_event(folder, tmp_path, origin):
    call(folder, tmp_path, origin, "--skip", "microinversions")
    reads = "--reads", *sorted(folder.glob("r_?.fq"))
    run("genotype-calls", tmp_path / "variants.vcf.gz", "-r", tmp_path / "r.gbk", *reads, "-o", tmp_path / "p")
    first, again = (
        [(one.start, one.end, one.allele.sequence, one.filters, one.genotypes["sample"].call) for one in found]
        for found in map(junctura.read_variants, (tmp_path / "variants.json", tmp_path / "p.genotyped.json"))
    )
    assert again == first


def test_a_plasmid_that_has_lost_most_of_itself_has_a_deletion(tmp_path):
    plasmid = "".join(random_dna(length, length) + "GAT" for length in (997, 2_997, 3_997))
    genome = {"c": BASES, **{f"copy{number}": 2 * plasmid[1_000:4_000] for number in range(2)}}
    reads = write_reads(np.random.default_rng(1), [genome], Library(30), tmp_path / "r")
    reference = write_fasta(tmp_path / "r.fa", {"c": BASES, "p circular=true": plasmid})
    run("call", "-r", reference, "--reads", *reads, "--ploidy", 1, "-o", tmp_path)
    [found] = [variant for variant in junctura.read_variants(tmp_path / "variants.json") if variant.passes]
    assert (found.allele.type, found.start, found.allele.length) == ("DEL", pytest.approx(3_997, abs=4), 5_000)


@pytest.mark.parametrize("origin", [20, 300, 580])
def test_a_copy_of_what_lies_across_the_origin_has_its_source_and_family(tmp_path, origin):
    circle = BASES[:5_008] + BASES[:600] + BASES[5_000:9_000]
    reads = write_reads(np.random.default_rng(1), [{"c": circle + circle[:450]}], Library(30), tmp_path / "r")
    reference = write_fasta(tmp_path / "r.fa", {"c circular=true": BASES[origin:9_000] + BASES[:origin]})
    run("call", "-r", reference, "--reads", *reads, "--ploidy", 1, "--only", "insertions", "-o", tmp_path)
    [record] = passing(read_vcf(tmp_path / "variants.vcf.gz"))
    first, last = 9_001 - origin, 9_600 - origin
    assert record.info["SOURCE"] == ("c", str(first), str(last), "+")
    assert record.info["MEINFO"] == (f"c%3A{first}-{last}", "1", "600", "+")


def test_to_mark_a_chromosome_circular_changes_nothing_between_its_paralogs(tmp_path):
    """A part of a gene replaces a later stretch, so the sample leaves the reference there and goes back."""
    gene = random_dna(700, "gene")
    bases = BASES[:4_000] + gene + BASES[4_000:12_000]
    changed = bases[:7_000] + gene[100:600] + bases[7_400:]
    reads = write_reads(np.random.default_rng(1), [{"c": changed}], Library(30), tmp_path / "r")
    run("build-graph", *reads, "-o", tmp_path / "r")
    found = []
    for title in ("c", "c circular=true"):
        run(
            "find-insertions",
            tmp_path / "r.graph",
            "-r",
            write_fasta(tmp_path / "r.fa", {title: bases}),
            "-o",
            tmp_path / "p",
        )
        found.append([site for site in load(tmp_path / "p", "sites")["sites"] if 1_000 < site["leaves"] < 11_000])
    assert found[0] == found[1] != []


def test_shards_find_a_microinversion_across_the_origin_and_a_linear_reference_cannot_take_it(folder, tmp_path):
    bases = BASES[8_010:] + BASES[:8_010]
    run("index-bwt", write_fasta(tmp_path / "r.fa", {"c circular=true": bases}), "-o", tmp_path / "r")
    for shard in (1, 2):
        flags = "--shard", f"{shard}/2", "-o", tmp_path / str(shard)
        run("anchor-match", tmp_path / "r.fmi", *sorted(folder.glob("r_?.fq")), *flags)
    run("anchor-match", tmp_path / "r.fmi", "--gather", *tmp_path.glob("*.evidence"), "-o", tmp_path / "p")
    found = junctura.read_variants(tmp_path / "p.microinversions.json")[-1]
    assert (found.start, found.end) == pytest.approx((15_990, 16_010), abs=4)
    assert (found.passes, found.genotypes["sample"].call) == (True, "0/1")
    linear = write_fasta(tmp_path / "linear.fa", {"c": bases})
    assert "mark c as circular" in refusal(tmp_path, "merge-calls", tmp_path / "p.microinversions.json", "-r", linear)


@given(st.text("ACGTN", min_size=1, max_size=20), st.integers(-50, 50), st.integers(0, 70))
def test_a_circle_reads_on_across_its_origin(tmp_path, bases, start, length):
    reference = read_reference(write_fasta(tmp_path / "r", {"a": "ACGTA", "c circular=true": bases}))
    expected = "".join(bases[at % len(bases)] for at in range(start, start + length))
    assert reference.bases(1, start, start + length) == expected
    assert reference.codes(1, start, start + length).tolist() == ["ACGTN".index(base) for base in expected]


@given(
    st.integers(0, 10_000),
    st.integers(-12, 2),
    st.integers(4, 14),
    st.sampled_from([("invert", ""), ("duplicate", ""), ("replace", ""), ("replace", "GGATCCGGATCCGGATCC")]),
)
def test_the_records_of_any_change_at_the_origin_give_its_molecule(tmp_path, seed, start, length, kind):
    bases = random_dna(60, seed)
    reference = read_reference(write_fasta(tmp_path / "r", {"c circular=true": bases}))
    turned = bases[start:] + bases[:start]
    inside = {"invert": revcomp(turned[:length]), "duplicate": 2 * turned[:length], "replace": kind[1]}[kind[0]]
    change = normalised(Change(0, start, start + length, *kind), reference)
    variant = SpelledEvidence(call=variant_of(change, reference)).as_variant()
    records = RecordMaker(reference.contigs, reference).records(variant)
    changed = applied(bases, [(one.start, one.ref, one.alt, one.info["END"]) for one in records])
    assert molecule(changed) == molecule(inside + turned[length:])
