"""A reference with ALT contigs and decoys gives the calls of its primary assembly."""

import pysam
import pytest

import junctura
from junctura.simulation.haplotypes import Variant
from junctura.simulation.rearrangements import Rearrangement
from support import clones
from support.files import random_dna, read_vcf, write_fasta
from support.running import attempt, run
from support.samples import ONE, genotype, insertion, inversion, passing, reads_of

BASES, INSERTED = random_dna(24_000, "primary"), random_dna(600, "in a decoy")
PRIMARY = {"c": BASES, "chrUn_GL000220v1": random_dna(2_000, "unplaced")}
PLANTED = [
    insertion(4_000, INSERTED, ONE),
    Variant("c", 8_000, 8_400, "", ONE),
    inversion(BASES, 12_000, 12_024, ONE),
    inversion(BASES, 16_000, 18_000),
]


def alt_copy(number):
    """With a SNP every 1,000 bases."""
    letters = list(BASES[2_000:20_000])
    for at in range(100 * number, len(letters), 1_000):
        letters[at] = "C" if letters[at] == "A" else "A"
    return "".join(letters)


ALTS = {f"c_KI27076{number}v1_alt": alt_copy(number) for number in range(7)}
FULL = {"c": BASES, **ALTS, "chrUn_GL000220v1": PRIMARY["chrUn_GL000220v1"], "chrUn_JTFH01000001v1_decoy": INSERTED}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("full")
    write_fasta(folder / "primary.fa", PRIMARY)
    write_fasta(folder / "full.fa", FULL)
    reads = reads_of(folder / "reads", PRIMARY, PLANTED, depth=40)
    run("call", "-r", folder / "primary.fa", "--reads", *reads, "-o", folder / "primary")
    return folder


def call(folder, reference, output, *flags):
    reads = sorted(folder.glob("reads_?.fq"))
    graph = folder / "primary/steps/junctura.graph"
    return run("call", "-r", reference, "--reads", *reads, "--graph", graph, "-o", output, *flags).stderr


def rows(path):
    return [str(record) for record in read_vcf(path / "variants.vcf.gz" if path.is_dir() else path)]


@pytest.mark.parametrize("extra", [list(ALTS)[:1], list(ALTS), ["chrUn_JTFH01000001v1_decoy"]], ids=["1", "7", "decoy"])
def test_the_calls_are_those_on_the_primary_assembly(folder, tmp_path, extra):
    genome = {name: bases for name, bases in FULL.items() if name in (*PRIMARY, *extra)}
    said = call(folder, write_fasta(tmp_path / "r.fa", genome), tmp_path)
    assert said.count(f"warning: set aside {extra[0]}") == 1
    assert rows(tmp_path) == rows(folder / "primary")
    records = passing(read_vcf(tmp_path / "variants.vcf.gz"))
    assert [genotype(record) for record in records] == [variant.genotype for variant in PLANTED]
    assert list(records[0].header.contigs) == list(genome)


def test_a_run_is_not_resumed_with_other_exclusions(folder, tmp_path):
    assert "set aside" not in call(folder, folder / "full.fa", tmp_path, "--keep-all-contigs")
    assert len(passing(read_vcf(tmp_path / "variants.vcf.gz"))) < len(PLANTED)
    (tmp_path / "bed").write_text("c\t7500\t9000\nc\t16800\t17200\n")
    call(folder, folder / "full.fa", tmp_path, "--exclude", tmp_path / "bed")
    found = [record.pos for record in read_vcf(tmp_path / "variants.vcf.gz")]
    assert found == pytest.approx([4_000, 12_000, 16_000], abs=5)


def test_files_that_were_made_with_all_contigs_stay_usable(folder, tmp_path):
    """As the first release made them."""
    full, graph, reads = folder / "full.fa", folder / "primary/steps/junctura.graph", sorted(folder.glob("reads_?.fq"))
    run("index-bwt", full, "--keep-all-contigs", "-o", tmp_path / "all")
    assert "make it again" in call(folder, full, tmp_path, "--index", tmp_path / "all.fmi", "--only", "microinversions")
    run("find-insertions", graph, "-r", full, "--keep-all-contigs", "-o", tmp_path / "all")
    for shard in (1, 2):
        flags = "--keep-all-contigs", "--shard", f"{shard}/2", "-o", tmp_path / f"part{shard}"
        run("fill", graph, "--sites", tmp_path / "all.sites.json", "-r", full, *flags)
    found = [tmp_path / "all.deletions.json", *tmp_path.glob("part?.insertions.json")]
    for reference in (full, folder / "primary.fa"):
        run("fill", graph, "--sites", tmp_path / "all.sites.json", "-r", reference, "-o", tmp_path / "p")
        run("genotype-calls", *found, "-r", reference, "--reads", *reads, "-o", tmp_path / "p")
        run("merge-calls", *found, "-r", reference, "-o", tmp_path / "p")
        assert {record.contig for record in read_vcf(tmp_path / "p.variants.vcf.gz")} <= {"c"}


def write_cram(path, folder, contig):
    """Every read lies at the start of one contig, so that it cannot be decoded without that."""
    copy = write_fasta(path.with_suffix(".fa"), FULL)
    header = pysam.AlignmentHeader.from_dict({"SQ": [{"SN": name, "LN": len(bases)} for name, bases in FULL.items()]})
    with pysam.AlignmentFile(str(path), "wc", header=header, reference_filename=str(copy)) as cram:
        for read in pysam.FastxFile(str(folder / "reads_1.fq")):
            line = f"{read.name}\t0\t{contig}\t1\t60\t150M\t*\t0\t0\t{read.sequence}\t{read.quality}"
            cram.write(pysam.AlignedSegment.fromstring(line, header))
    copy.unlink()
    return path


def test_cram_is_decoded_with_what_was_set_aside(folder, tmp_path):
    (tmp_path / "bed").write_text("c\t50\t100\n")
    run("index-bwt", folder / "full.fa", "--exclude", tmp_path / "bed", "-o", tmp_path / "r")
    for contig in ("c", next(iter(ALTS))):
        cram = write_cram(tmp_path / "reads.cram", folder, contig)
        run("anchor-match", tmp_path / "r.fmi", cram, "-o", tmp_path / "p")
        [record] = passing(read_vcf(tmp_path / "p.microinversions.vcf"))[:1]
        assert record.pos == pytest.approx(12_000, abs=5)
        outcome = attempt("build-graph", cram, "-r", folder / "primary.fa", "-o", tmp_path / "p")
        assert outcome.status == (contig != "c"), outcome.stderr


def test_clones_mapped_to_the_full_reference_work_with_either(tmp_path):
    lengths = {"one_x_alt": 600 * clones.KB, "one": 800 * clones.KB}
    changes = [Rearrangement("INV", name, 200 * clones.KB, 450 * clones.KB, ONE) for name in lengths]
    bam = clones.simulate(tmp_path / "linked.bam", lengths, changes)
    genome = {name: random_dna(length, name) for name, length in lengths.items()}
    for name, contigs in {"full": genome, "primary": {"one": genome["one"]}}.items():
        run("call", "-r", write_fasta(tmp_path / f"{name}.fa", contigs), "--clones", bam, "-o", tmp_path / name)
    assert rows(tmp_path / "full") == rows(tmp_path / "primary")
    run("cluster-clones", tmp_path / "full/steps/junctura.clones", "-o", tmp_path / "all")
    said = run("merge-calls", tmp_path / "all.large.json", "-r", tmp_path / "primary.fa", "-o", tmp_path / "p").stderr
    on_alt = [one for one in junctura.read_variants(tmp_path / "all.large.json") if one.contig == "one_x_alt"]
    assert f"left out {len(on_alt)} calls" in said
    [record] = passing(read_vcf(tmp_path / "full/variants.vcf.gz"))
    assert (record.contig, record.pos) == ("one", pytest.approx(200 * clones.KB, abs=5_000))
