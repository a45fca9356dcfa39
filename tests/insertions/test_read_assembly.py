"""Read recruitment, the pileup and the extension, each against a planted truth or a search of strings."""

import random

import numpy as np
import pytest

from junctura import dna
from junctura.formats.reads.fitness import FitLengths
from junctura.formats.reads.sources import open_samples
from junctura.formats.reference import read_reference
from junctura.formats.samples import Sample
from junctura.graph.coverage import measure_coverage
from junctura.graph.overlay import lay_over
from junctura.graph.storage import Graph
from junctura.insertions.reads.extension import ARRIVED, DEAD_END, TOO_LONG, UNSUPPORTED, AssemblyInputs, Flanks, extend
from junctura.insertions.reads.novel_kmers import novel_kmer_filter
from junctura.insertions.reads.pairs import cut_read_through
from junctura.insertions.reads.pileup import FULL_VOTE, PLACED, Contig, empty_pileup
from junctura.insertions.reads.read_index import BLOCK_BITS, LONGEST_READ, OFFSET_BITS, TRUSTED
from junctura.insertions.reads.recruitment import recruit
from junctura.runtime.resources import Resources
from support.files import random_dna, revcomp, write_fasta
from support.libraries import paired, shotgun, write_fragments
from support.running import run

K, FLANK, SITE, SNP = 31, 800, 2000, 5000
BASES = random_dna(SITE, "left") + "A" + random_dna(4000, "right")
REPEAT = random_dna(80, "repeat")
# The graph cannot tell the order of what lies between the three copies. Reads that span a copy can.
INSERTED = "C" + REPEAT.join(random_dna(150, number) for number in range(4))
HAPLOTYPE = BASES[:SITE] + INSERTED + BASES[SITE:SNP] + revcomp(BASES[SNP]) + BASES[SNP + 1 :]


class Assembler:
    """The steps of fill, on a graph of error-free haplotypes and on any reads."""

    def __init__(self, folder, reference, haplotypes):
        self.folder, self.resources = folder, Resources(threads=1)
        sequences = write_fasta(folder / "sample.fa", dict(enumerate(haplotypes)))
        run("build-graph", sequences, "--min-count", 1, "-o", folder / "g")
        self.graph = Graph(folder / "g.graph")
        self.reference = read_reference(write_fasta(folder / "reference.fa", {"c": reference}))
        self.overlay = lay_over(self.graph, self.reference, self.resources)

    def recruit(self, fragments, also=()):
        graph, resources = self.graph, self.resources
        path = write_fragments(self.folder / "reads.fa", enumerate(fragments))
        samples = open_samples([Sample("s", (path,))], None, resources)
        novel_kmers = novel_kmer_filter(graph.topology, self.overlay, graph.choose([0]), also, resources)
        return recruit(
            graph,
            [0],
            measure_coverage(graph, self.overlay),
            120,
            novel_kmers,
            lambda batch: batch,
            samples,
            FitLengths(LONGEST_READ, 0, 0),
            resources,
        )[0]

    def extend(self, reads, flank, far_flank, reference_base="N", room=2000, pileup=None):
        """The outcome, the bases that were added, and the last vote."""
        graph, votes = self.graph, np.empty(4, np.int64)
        inputs = AssemblyInputs(reads, self.overlay, self.reference.packed, graph.choose([0]), 1.0, FLANK)
        nodes = graph.trace(dna.encode(far_flank)).nodes()
        flanks = Flanks(len(flank), int(dna.encode(reference_base)[0]), np.sort(nodes), nodes.argsort(kind="stable"))
        contig = Contig(dna.encode(flank + "A" * room).copy(), np.empty(len(flank) + room))
        found = extend(graph.topology, inputs, flanks, contig, pileup or empty_pileup(), votes)
        return found, dna.decode(contig.codes[len(flank) : found.length]), votes.tolist()

    def across_site(self, reads, **options):
        return self.extend(reads, BASES[SITE - FLANK : SITE], BASES[SITE : SITE + 400], BASES[SITE], **options)


@pytest.fixture(scope="module")
def assembler(tmp_path_factory):
    return Assembler(tmp_path_factory.mktemp("assembly"), BASES, [HAPLOTYPE])


def kmers_of(bases):
    return [bases[start : start + K] for start in range(len(bases) - K + 1)]


def spelled(reads):
    return dna.decode(reads.bases & (TRUSTED - 1)).split("N")[:-1]


def test_the_pairs_with_novel_kmers_are_recruited_and_not_those_with_a_lone_snp(assembler):
    fragments = shotgun([HAPLOTYPE], error_rate=0, spread=30)
    inserted = HAPLOTYPE[SITE - K + 1 : SITE + len(INSERTED) + K - 1]
    novel = {*kmers_of(inserted), *kmers_of(revcomp(inserted))}
    counts = {pair: max(len(novel.intersection(kmers_of(read))) for read in pair) for pair in fragments}
    reads = spelled(assembler.recruit(fragments))
    kept = set(zip(reads[::2], reads[1::2], strict=True))
    sure = {pair for pair, count in counts.items() if count >= 5}  # not every k-mer is probed
    assert len(sure) > 100 and sure <= kept
    assert sum(not counts[pair] for pair in kept) <= 0.02 * len(fragments)  # a Bloom filter errs


def test_each_oriented_read_is_posted_where_it_enters_a_unitig(assembler):
    reads, graph = assembler.recruit(shotgun([HAPLOTYPE], depth=10, error_rate=0)), assembler.graph
    unitigs = [strand for unitig in graph.unitigs() for strand in (unitig, revcomp(unitig))]
    entrances = {unitig[:K] for unitig in unitigs}

    def listed(bases):
        """Under no repeat after a single-copy k-mer."""
        entered = [(offset, kmer) for offset, kmer in enumerate(kmers_of(bases)) if offset == 0 or kmer in entrances]
        is_single = [graph.counts(kmer)[0, 0] == 1 for _, kmer in entered]
        return [one for number, one in enumerate(entered) if is_single[number] or not any(is_single[:number])]

    expected = [
        (graph.trace(dna.encode(kmer)).nodes()[0], oriented << OFFSET_BITS | offset)
        for oriented, bases in enumerate(strand for read in spelled(reads) for strand in (read, revcomp(read)))
        for offset, kmer in listed(bases)
    ]
    assert len(expected) > 2 * len(spelled(reads)) > 0
    blocks = np.arange(len(reads.directory) - 1).repeat(np.diff(reads.directory))
    assert sorted(zip(blocks << BLOCK_BITS | reads.nodes, reads.postings, strict=True)) == sorted(expected)


def test_a_sequencing_error_is_not_trusted(assembler):
    read = INSERTED[:70] + revcomp(INSERTED[70]) + INSERTED[71:140]
    untrusted = np.flatnonzero(assembler.recruit([(read,)]).bases[: len(read)] < TRUSTED)
    assert untrusted[0] == 70 and untrusted[-1] < 75  # the lookups that follow an error are a few bases apart


@pytest.mark.parametrize("length", [40, 100, 149, 150, 151, 400])
def test_mates_end_where_their_fragment_does(length):
    (pair,) = paired(random.Random(length), [BASES[:length]], 150, error_rate=0.02)
    spans = np.array([[[0, 150], [150, 300]]])
    cut_read_through(np.frombuffer(bytearray("".join(pair), "ascii"), np.uint8), spans, K)
    assert np.diff(spans).ravel().tolist() == [min(length, 150)] * 2


def test_the_weights_of_the_pileups_worked_example(tmp_path):
    flank, other_flank = BASES[:200] + "AA", BASES[200:400] + "CC"
    here, there = flank + REPEAT[:60] + "A" + BASES[400:600], other_flank + REPEAT[:60] + "C" + BASES[600:800]
    varied, end = REPEAT[:45] + revcomp(REPEAT[46:44:-1]) + there[len(flank) + 47 : len(flank) + 77], len(flank) + 60
    assembler = Assembler(tmp_path, here + there, [here + there, varied[45 - K + 1 :]])

    def votes_of(*reads):
        recruited = assembler.recruit([(read,) for read in reads], also=kmers_of(here + there))
        return np.array(assembler.extend(recruited, here[:end], BASES[600:800], room=1)[2]) / FULL_VOTE

    without_reads = votes_of(BASES[700:800])
    assert votes_of(here[end - 90 : end + 10]) - without_reads == pytest.approx([0.81, 0, 0, 0])
    assert votes_of(there[end - 50 : end + 10]) - without_reads == pytest.approx([0, 0.0125, 0, 0])
    assert votes_of(varied) - without_reads == pytest.approx([0, 0.000016, 0, 0], abs=1e-6)
    assert votes_of(there[end - 62 : end + 10]).tolist() == without_reads.tolist()  # it starts in the other flank


def test_reads_lead_the_contig_through_a_repeat_to_the_far_flank(assembler):
    found, bases, _ = assembler.across_site(assembler.recruit(shotgun([HAPLOTYPE])))
    assert (found.outcome, bases, found.target_offset) == (ARRIVED, INSERTED, 0)
    assert found.junction.agreeing >= 10 and found.junction.foreign == 0


def test_the_other_outcomes(assembler):
    fragments = shotgun([HAPLOTYPE], error_rate=0)
    assert assembler.across_site(assembler.recruit(fragments), room=300)[0].outcome == TOO_LONG
    inside = [(read,) for pair in fragments for read in pair if read in INSERTED + revcomp(INSERTED)]
    assert assembler.across_site(assembler.recruit(inside))[0].outcome == UNSUPPORTED
    # With reads at the junction alone, the graph leads on to the first place where it branches.
    at_junction = [(HAPLOTYPE[SITE - shift : SITE - shift + 150],) for shift in (70, 80)]
    found, bases, _ = assembler.across_site(assembler.recruit(at_junction))
    assert found.outcome == DEAD_END and INSERTED.startswith(bases) and REPEAT in bases


@pytest.mark.parametrize("capacity", [64, 128])
def test_a_full_pileup_votes_alike_in_any_order_of_the_reads(assembler, capacity):
    # Reads that start at one base, as those of an amplicon do, overfill the pileup there. Lengths and errors vary.
    rng = random.Random(1)
    molecules = [HAPLOTYPE[SITE - 70 : SITE + 300]] * 20 + [INSERTED[20:400]] * 150
    fragments = [(pair[0][: rng.randrange(100, 150)],) for pair in paired(rng, molecules, error_rate=0.01)]
    results = []
    for _ in range(4):
        rng.shuffle(fragments)
        pileup = empty_pileup(capacity)
        results.append(assembler.across_site(assembler.recruit(fragments), room=130, pileup=pileup))
        assert pileup.sizes[PLACED] == capacity
    assert results == [results[0]] * 4
    assert results[0][1] == INSERTED[:130]


def test_every_mate_is_awaited_however_many_there_are(assembler):
    """These mates have too many errors to hold a k-mer of the graph, so only their first bases can place them."""
    first, mate = HAPLOTYPE[SITE - 70 : SITE + 80], list(INSERTED[100:150])
    mate[20], mate[40] = revcomp(mate[20]), revcomp(mate[40])
    pileup = empty_pileup()
    assembler.across_site(assembler.recruit([(first, revcomp("".join(mate)))] * 3000), room=150, pileup=pileup)
    assert pileup.sizes[PLACED] == 2 * 3000
