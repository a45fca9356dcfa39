"""Inversions between inverted repeats: only the fragments can show them."""

import os
import random
import threading

import numpy as np
import pytest

import junctura
from junctura.formats.reads.mapped import Mapping
from junctura.formats.reads.sources import open_samples
from junctura.formats.reference import read_reference
from junctura.formats.samples import Sample
from junctura.genotyping.switches import proposing
from junctura.genotyping.switches.links import links_in
from junctura.genotyping.switches.signposts import signposts_of
from junctura.inverted_repeats import SHORTEST_BLOCK, Block, exact_blocks
from junctura.runtime.resources import Resources
from junctura.simulation.cultures import with_switches
from junctura.simulation.haplotypes import haplotype
from support.calling import call
from support.files import random_dna, read_vcf, revcomp, write_fasta
from support.libraries import shotgun, unpaired, with_errors, write_fragments
from support.running import run
from support.samples import genotype, passing

BASES = random_dna(40_000, "switches")


def flipped_circle(folder, outside, origin, **other_contigs):
    """The reference, reads and length of a circle whose first 3,120 bases, before `origin` moves them, are a switch."""
    repeat, inside, rest = BASES[20_000:20_120], f"A{BASES[21_000:23_878]}A", f"A{BASES[: outside - 2]}A"
    plain, flipped = (repeat + one + revcomp(repeat) + rest for one in (inside, revcomp(inside)))
    fasta = write_fasta(folder / "r.fa", {**other_contigs, "c circular=true": plain[origin:] + plain[:origin]})
    return fasta, write_fragments(folder / "f.fa", enumerate(shotgun([flipped + flipped[:500]], depth=50))), len(plain)


def test_blocks_are_those_of_a_slow_search(tmp_path):
    repeat = BASES[100:300]
    bases = BASES[:600] + revcomp(with_errors(random.Random(1), repeat, 0.04, indel_share=0.3)) + BASES[600:700]
    reference, expected = read_reference(write_fasta(tmp_path / "r.fa", {"c": bases})), set()
    for start in range(400):
        for end in range(500, len(bases) + 1):
            length = 0
            while bases[start + length] == revcomp(bases[end - length - 1]):
                length += 1
            if length >= SHORTEST_BLOCK and bases[start - 1] != revcomp(bases[end]):
                expected.add(Block(start, end, length))
    assert len(expected) > 1
    assert set(exact_blocks(reference, 0, (-50, 400), (500, 2000))) == expected


def test_a_link_has_the_two_ends_of_a_fragment_across_a_junction(tmp_path):
    genome = {"first": BASES[30_000:30_401], "second": BASES[:9000]}
    inverted = BASES[:2000] + revcomp(BASES[2000:7000]) + BASES[7000:9000]
    spans = (1700, 2150), (6900, 7300), (3000, 3400), (100, 500)
    pairs = [(inverted[start : start + 100], revcomp(inverted[end - 100 : end])) for start, end in spans]
    fragments = [*pairs, pairs[0][::-1], (inverted[1900:2080],)]
    reference, resources = read_reference(write_fasta(tmp_path / "r.fa", genome)), Resources(1)
    [reads] = open_samples([Sample("s", (write_fragments(tmp_path / "f.fa", enumerate(fragments)),))], None, resources)
    links = links_in(reads, signposts_of(reference, resources), reference, Mapping(reference))
    assert {contig: own.tolist() for contig, own in links.items()} == {
        1: [[1700, 6850, 0], [1900, 6920, 0], [2100, 7300, 1]]
    }


@pytest.mark.parametrize("origin", [0, 60, 200, 1500, 3000, 3200, 5000])
@pytest.mark.parametrize("outside", [2880, 9000])
def test_a_circle_has_its_switch_once_wherever_its_origin_is(tmp_path, monkeypatch, outside, origin):
    """The arcs are equal, or the other one is too long to be looked at."""
    monkeypatch.setattr(proposing, "LONGEST_SWITCH", 4500)
    fasta, pairs, length = flipped_circle(tmp_path, outside, origin, first=BASES[30_000:30_401])
    reads = open_samples([Sample("s", (pairs,))], None, resources := Resources(1))
    [found] = proposing.propose_switches(read_reference(fasta), reads, 1000, resources)
    starts = (0, 3000) if outside == 2880 else (0,)
    assert found.start in [(start - origin) % length for start in starts]
    assert (found.contig, found.end - found.start) == (1, 3120)


@pytest.mark.parametrize("origin", [60, 1500])
def test_a_switch_at_the_origin_passes(tmp_path, origin):
    fasta, pairs, length = flipped_circle(tmp_path, 9002, origin)
    run("call", "-r", fasta, "--reads", pairs, "--ploidy", 1, "-o", tmp_path / "out")
    [found] = [one for one in junctura.read_variants(tmp_path / "out" / "variants.json") if one.passes]
    assert (found.allele.type, found.start, found.end - found.start) == ("INV", length - origin, 3120)


@pytest.mark.parametrize(("divergence", "ploidy"), [(0, 1), (0.08, 2)])
def test_flipped_switches_pass_and_the_others_do_not(tmp_path, divergence, ploidy):
    lengths, repeats = [900, 1200, 2500, 3000, 4000, 5000], [40, 120, 250]
    genome, switches = with_switches(np.random.default_rng(1), {"c": BASES}, lengths, repeats, divergence)
    flipped = switches[::2]
    cells = [haplotype(genome, flipped)["c"], genome["c"]][:ploidy]
    called = call(tmp_path, genome, shotgun(cells, depth=50), "--ploidy", ploidy)
    assert called.alleles() == sorted((haplotype(genome, [one])["c"], ("1", "0/1")[ploidy - 1]) for one in flipped)
    assert not called.warnings
    for record, planted in zip(passing(read_vcf(called.folder / "variants.vcf.gz")), flipped, strict=True):
        assert record.info["IRLEN"] == pytest.approx(int(planted.label), rel=0.2)
        assert record.pos <= planted.start <= record.pos + record.info["CIPOS"][1]
        assert record.stop + record.info["CIEND"][0] <= planted.end <= record.stop


def test_single_reads_cross_a_short_repeat_even_from_a_pipe(tmp_path):
    genome, [switch] = with_switches(np.random.default_rng(1), {"c": BASES[:9000]}, [3000], [45])
    reads = write_fragments(tmp_path / "f.fa", enumerate(unpaired(shotgun([haplotype(genome, [switch])["c"]]))))
    (none := tmp_path / "none.vcf").write_text("##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n")
    reference = write_fasta(tmp_path / "r.fa", genome)
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_bytes, args=[reads.read_bytes()], daemon=True).start()
    run("genotype-calls", none, "-r", reference, "--reads", pipe, "--inverted-repeats", "-o", tmp_path / "p")
    [record] = passing(read_vcf(tmp_path / "p.genotyped.vcf.gz"))
    assert (record.alts, genotype(record), record.stop - record.pos) == (("<INV>",), "1/1", pytest.approx(3000, abs=6))
