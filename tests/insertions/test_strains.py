"""What strains really have: copies of elements, islands, replacements and divergent flanks, against planted ones."""

import random

import pytest

import junctura
from junctura.simulation.haplotypes import Variant, haplotype
from support.files import random_dna, read_vcf, revcomp, write_fasta
from support.inverting import tiled
from support.running import run
from support.samples import ONE, applied, insertion, load, passing, sequence

IS, LTR, LINE = random_dna(1300, "IS"), random_dna(700, "LTR"), random_dna(2500, "LINE")
UNIQUE = random_dna(60_000, "strain")
BASES = UNIQUE + "".join(IS + random_dna(500, f"spacer {spacer}") for spacer in range(3))
GENOME = {"c": BASES}


def jump(at, bases, *carriers):
    return insertion(at, bases + BASES[at - 9 : at], *carriers)


def diverged(start, end):
    """A SNP every 20 bases or so."""
    places = range(start, end, 20)
    return [Variant("c", at, at + 1, revcomp(BASES[at]), (0, 1)) for at in places]


PLANTED = {
    "forward copy": jump(3000, IS),
    "reverse copy": jump(6000, revcomp(IS)),
    "truncated copy": jump(9000, IS[200:]),
    "heterozygous copy": jump(12_000, IS, ONE),
    "island with a copy": insertion(15_000, random_dna(9000, 1) + IS + random_dna(9000, 2)),
    "LTR element": jump(18_000, LTR + random_dna(3000, 3) + LTR),
    "longer replacement": Variant("c", 21_000, 23_000, random_dna(3000, 4), (0, 1)),
    "shorter replacement": Variant("c", 26_000, 29_000, random_dna(1000, 5), (0, 1)),
}
AMONG_SNPS = [*diverged(32_700, 33_000), insertion(33_000, random_dna(400, 6)), *diverged(33_010, 33_300)]
DELETION = Variant("c", 36_000, 50_000, "", (0, 1))


@pytest.fixture(scope="module")
def strain(tmp_path_factory):
    folder = tmp_path_factory.mktemp("strain")
    sample = sequence(folder, GENOME, [*PLANTED.values(), *AMONG_SNPS, DELETION])
    common = [sample.graph, "-r", sample.reference, "-t", 1, "-o", folder / "s"]
    run("find-insertions", *common)
    run("fill", *common, "--sites", folder / "s.sites.json", "--reads", *sample.reads)
    return read_vcf(folder / "s.insertions.vcf")


def record_at(records, position):
    (record,) = (record for record in records if abs(record.pos - position) < 50)
    return record


@pytest.mark.parametrize("name", PLANTED)
def test_one_passing_record_spells_each(strain, name):
    record = record_at(passing(strain), PLANTED[name].start)
    assert applied(BASES, record) == haplotype(GENOME, [PLANTED[name]], 1)["c"]


def test_snps_in_the_flanks_do_not_hide_an_insertion(strain):
    assert record_at(passing(strain), 33_000).info["SVLEN"] == (400,)


def test_nothing_else_passes(strain):
    assert len(passing(strain)) == len(PLANTED) + 1


def test_the_edges_of_a_deletion_have_no_record(strain):
    assert not [record for record in strain if DELETION.start - 1000 < record.pos < DELETION.end + 1000]


@pytest.mark.parametrize(
    ("name", "first", "strand"), [("forward copy", 1, "+"), ("reverse copy", 1, "-"), ("truncated copy", 201, "+")]
)
def test_a_copy_is_named_after_one_of_the_reference(strain, name, first, strand):
    at = PLANTED[name].start
    info = record_at(strain, at).info
    copy, start, end, found_strand = info["MEINFO"]
    low, high = map(int, copy.replace("%3A", ":").removeprefix("c:").split("-"))
    assert IS[5:-5] in BASES[low - 1 : high]
    assert (int(start), int(end), info["MELEN"]) == pytest.approx((first, len(IS), len(IS)), abs=5)
    assert found_strand == strand
    assert BASES[at - 9 : at] in info["TSD"]


def test_reads_confirm_only_the_ends_of_a_long_repeat(strain):
    assert all(100 < bases < 600 for bases in record_at(strain, 3000).info["CONFIRMED"])
    assert "CONFIRMED" not in record_at(strain, 33_000).info


def filled(folder, stretches, *flags, genome=UNIQUE[:6000]):
    """From error-free reads along each stretch."""
    reads = write_fasta(folder / "s.fa", dict(enumerate(read for bases in stretches for read in tiled(bases))))
    common = ["-t", 1, "-o", folder / "p"]
    on_graph = [folder / "p.graph", "-r", write_fasta(folder / "r.fa", {"c": genome}), *common]
    run("build-graph", reads, "--min-count", 1, *common)
    run("find-insertions", *on_graph)
    run("fill", *on_graph, "--sites", folder / "p.sites.json", "--reads", reads, *flags)
    return junctura.read_variants(folder / "p.insertions.json")


def test_a_loop_that_either_of_two_copies_may_hold_gives_both_a_range(tmp_path):
    whole = LTR + random_dna(2000, 7) + LTR
    calls = filled(tmp_path, [UNIQUE[:2000] + whole + UNIQUE[2000:4000] + LTR + UNIQUE[4000:6000]] * 2)
    assert [(call.is_exact, call.allele.lengths) for call in calls] == [(False, (len(LTR), len(whole)))] * 2


def test_a_library_gives_the_middle_that_no_read_has(tmp_path):
    library = write_fasta(tmp_path / "elements.fa", {"LINE": LINE})
    ends = [UNIQUE[:3000] + LINE[500:900], LINE[-400:] + UNIQUE[3000:6000]] * 2
    (call,) = filled(tmp_path, ends, "--elements", library)
    assert UNIQUE[: call.start] + call.allele.sequence + UNIQUE[call.end : 6000] == (
        UNIQUE[:3000] + LINE[500:] + UNIQUE[3000:6000]
    )
    assert call.evidence[0].middle.source == "elements"
    assert call.evidence[0].family[1:] == (pytest.approx(500, abs=5), pytest.approx(2500, abs=5), 2500, "+")


def test_one_strong_junction_has_a_filtered_record(tmp_path):
    library = write_fasta(tmp_path / "elements.fa", {"LINE": LINE})
    (call,) = filled(tmp_path, [UNIQUE[:6000], UNIQUE[:3000] + revcomp(LINE)[:400]], "--elements", library)
    assert set(call.filters) == {"Unclosed", "OneJunction"}
    assert (call.start, call.allele.ends[1]) == (pytest.approx(3000, abs=5), "")
    assert (call.evidence[0].family.name, call.evidence[0].family.strand) == ("LINE", "-")


@pytest.mark.parametrize(("distance", "is_wrong"), [(0.05, False), (0.15, True)])
def test_a_distant_strain_is_not_the_wrong_reference(tmp_path, distance, is_wrong):
    rng = random.Random(1)
    filled(tmp_path, ["".join(revcomp(base) if rng.random() < distance else base for base in UNIQUE[:6000])] * 2)
    assert any("wrong reference" in warning for warning in load(tmp_path / "p", "sites")["warnings"]) == is_wrong


@pytest.mark.parametrize(("length", "flags", "k"), [(36, [], 21), (36, ["-k", 31], 31), (100, [], 31)])
def test_k_follows_short_reads_unless_it_is_given(tmp_path, length, flags, k):
    reads = write_fasta(tmp_path / "s.fa", {start: UNIQUE[start : start + length] for start in range(500)})
    run("build-graph", reads, *flags, "-t", 1, "-o", tmp_path / "p")
    assert junctura.open_graph(tmp_path / "p.graph").k == k
