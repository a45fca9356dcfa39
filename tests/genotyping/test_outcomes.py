"""What genotype-calls makes of candidates and verdicts. Here the test gives the verdicts, in place of the reads."""

from dataclasses import replace

import numpy as np
import pytest

import junctura
from junctura.formats.outputs import staged_outputs
from junctura.formats.reference import read_reference
from junctura.genotyping.calling import genotype as calling
from junctura.genotyping.changes import Change
from junctura.genotyping.library import Library
from junctura.genotyping.run import Judgement
from junctura.genotyping.shares import ShareInterval
from junctura.genotyping.verdicts import Reading, Verdict
from junctura.merging.merge import merge_variants
from junctura.variants.call_set import CallSet, write_call_set
from junctura.variants.deletions import DepthEvidence, SampleDepth, deletion_call
from junctura.variants.insertions import Alternative
from junctura.variants.model import Genotype, TandemRepeat
from support.files import random_dna, read_vcf, revcomp, write_fasta
from support.running import run
from support.samples import genotype
from support.variants import assembled, in_clones, in_graph, in_reads

# There is a G on each side of every hundredth place, so that NEW cannot slide there.
BASES = "".join(f"GA{random_dna(96, block)}AG" for block in range(400))
NEW = f"A{random_dna(98, 'new')}A"
CARRIED, ABSENT = (
    Reading(1, 80, 0.002, (200, 0, 150), (14, 12), 30, ShareInterval(0.3, 0.46, 0.6, 0)),
    Reading(0, 60, 1, (0, 60, 400), (25, 0), 25, ShareInterval(0, 0, 0.1, 15)),
)


def carried(change, origin="itself", **changes):
    return replace(Verdict(change, change if origin == "itself" else origin, (CARRIED,), 200, ()), **changes)


def refuted(change):
    return Verdict(change, change, (ABSENT,), 0, ("Refuted",))


@pytest.fixture
def judged(tmp_path, monkeypatch):
    """Returns the VCF's records. `verdicts` takes the sorted changes; None means that the reads cannot judge."""
    reference = read_reference(write_fasta(tmp_path / "reference.fa", {"c": BASES}))
    (tmp_path / "reads.fa").write_text(">r\nACGT\n")

    def judge(calls, verdicts, known="", sample="s"):
        def engine(changes, *_):
            given = verdicts and verdicts(*changes)
            return Judgement(given or [], [Library(np.array([400]), 100, 1)], 1, 1, bool(verdicts), [])

        monkeypatch.setattr(calling, "judge_changes", engine)
        merged = CallSet(["s"], merge_variants(calls, ["s"], reference))
        with staged_outputs(tmp_path / "calls") as outputs:
            write_call_set(outputs, "", merged, reference, tool="merge-calls", parameters={}, inputs=[])
        (tmp_path / "known.vcf").write_text(f"##fileformat=VCFv4.2\n{known}")
        given = tmp_path / "calls.json", tmp_path / "known.vcf", "--sample", sample, tmp_path / "reads.fa"
        run("genotype-calls", *given, "-r", reference.path, "-o", tmp_path / "p")
        records = read_vcf(tmp_path / "p.genotyped.vcf.gz")
        assert {v.id for v in junctura.read_variants(tmp_path / "p.genotyped.json")} == {r.id for r in records}
        return records

    return judge


def test_the_reads_give_quality_filters_and_genotypes(judged):
    calls = assembled(1000, NEW, filters=("Paralog",)), in_reads(2000, 2100, filters=("FewReads", "Palindrome"))
    insertion, inversion = judged(calls, lambda *changes: list(map(carried, changes)))
    assert (insertion.qual, list(insertion.filter), list(inversion.filter)) == (200, ["PASS"], ["Palindrome"])
    assert str(insertion).split()[-2:] == ["GT:GQ:AD:DP:PL:AF", "0/1:80:14,12:30:200,0,150:0.46"]


def test_alternatives_and_folded_alleles_compete(judged):
    alternative, shorter = NEW[:50] + NEW, NEW[:40] + NEW[50:]
    first = replace(assembled(1000, NEW).evidence[0], alternatives=(Alternative(1000, 1000, alternative),))
    calls = first.as_variant(), assembled(1000, shorter, quality=5)
    records = judged(calls, lambda *changes: [(carried if one.bases == shorter else refuted)(one) for one in changes])
    found = {record.alts[0][1:]: genotype(record) for record in records}
    assert found == {NEW: "0/0", alternative: "0/0", shorter: "0/1"}


def test_a_new_spelling_replaces_its_origin_and_inherits_only_what_stays_true(judged, tmp_path):
    def verdicts(change):
        longer = carried(replace(change, bases=NEW + "TTA"), change, lengths=(90, 140))
        return [refuted(change), longer, carried(Change(0, 1100, 1200, "replace"), None)]

    known = f"c\t1000\trs1\tG\tG{NEW}\t.\t.\t.\n"
    respelled, new = judged([assembled(1000, NEW, "mobile_element")], verdicts, known)
    assert respelled.alts == (f"G{NEW}TTA",)
    assert dict(respelled.info) == {
        "SVTYPE": "INS",
        "SVLEN": (103,),
        "IMPRECISE": True,
        "CILEN": (-13, 37),
        "CLASS": "mobile_element",
        "KNOWN": True,
        "KNOWN_ID": ("rs1",),
        "METHODS": ("genotyping", "insertions", "known"),
    }
    assert (new.ref, new.alts, new.info["SVTYPE"], new.info["SVLEN"]) == (BASES[1099:1200], ("G",), "DEL", (-100,))
    assert new.info["METHODS"] == ("genotyping",)
    stored = junctura.read_variants(tmp_path / "p.genotyped.json")[0]
    assert (stored.allele.sequence, stored.allele.lengths, stored.is_exact) == (NEW + "TTA", (90, 140), False)
    run("report-calls", tmp_path / "calls.json", tmp_path / "p.genotyped.json", "-o", tmp_path / "p")
    page = (tmp_path / "p.report.html").read_text()
    assert (page.count("12 have it and 14 do not."), page.count('class="panel card"'), "rs1" in page) == (2, 2, True)


def test_a_long_deletion_is_symbolic_and_a_replacement_may_be_a_deletion(judged):
    call = assembled(1000, NEW, lost=300, filters=("Replacement",))
    call = replace(call.evidence[0], call=replace(call.evidence[0].call, allele=replace(call.allele, length=1)))
    known = "c\t5000\t.\tN\t<DEL>\t.\t.\tEND=25000\n"
    short, long = judged([call.as_variant()], lambda *changes: list(map(carried, changes)), known)
    assert (short.info["SVTYPE"], short.info["SVLEN"], list(short.filter)) == ("DEL", (-200,), ["PASS"])
    assert (long.alts, long.info["SVLEN"]) == (("<DEL>",), (-20_000,))
    assert BASES[: long.pos] + BASES[long.stop :] == BASES[:5000] + BASES[25_000:]


@pytest.mark.parametrize(("bases", "is_known"), [(NEW[:30] + revcomp(NEW[30]) + NEW[33:], True), (NEW[::-1], False)])
def test_a_carried_allele_is_known_if_one_is_nearly_equal(judged, bases, is_known):
    def verdicts(*changes):
        return [(carried if change.bases == NEW else refuted)(change) for change in changes]

    ours, theirs = judged([assembled(1000, NEW)], verdicts, f"c\t1003\trs1\tN\tN{bases}\t.\t.\t.\n")
    assert (ours.info.get("KNOWN_ID"), genotype(ours)) == (("rs1",) if is_known else None, "0/1")
    assert (theirs.info["KNOWN"], list(theirs.filter)) == (True, ["Refuted"])


@pytest.mark.parametrize(("verdict", "types"), [(carried, ["INV"]), (refuted, ["INS"])])
def test_an_insertion_at_a_junction_stands_only_if_the_inversion_falls(judged, verdict, types):
    calls = in_graph(1000, 5000), assembled(1000, NEW, filters=("Repeat",))
    records = judged(calls, lambda insertion, inversion: [carried(insertion), verdict(inversion)])
    assert [record.info["SVTYPE"] for record in records if "PASS" in record.filter] == types


@pytest.mark.parametrize(("verdict", "quality", "first"), [(carried, 200, "inversions"), (refuted, 99, "large")])
def test_what_clones_pass_stands(judged, verdict, quality, first):
    calls = in_graph(1000, 20_000), in_clones("INV", 1100, 20_100, 200), in_clones("DEL", 25_000, 35_000, 200)
    shared, alone = judged(calls, lambda change: [verdict(change)], sample="reads")
    assert (shared.qual, list(shared.filter), shared.info["METHODS"][0]) == (quality, ["PASS"], first)
    assert (genotype(shared, "reads"), genotype(shared, "s")) == ("0/1" if verdict is carried else "0/0", "0/1")
    assert (alone.qual, genotype(alone, "reads"), alone.samples["s"]["AD"]) == (99, "./.", (13, 17))


def test_a_known_allele_and_its_call_from_clones_are_one_record(judged):
    known = "c\t25000\t.\tN\t<DEL>\t.\t.\tEND=35000\n"
    [record] = judged([in_clones("DEL", 25_100, 35_100, 200)], lambda change: [carried(change)], known)
    assert (record.qual, record.info["METHODS"]) == (200, ("known", "large"))


def test_if_the_reads_cannot_judge_the_finders_verdicts_stand(judged):
    ours, theirs = judged([assembled(1000, NEW, filters=("Paralog",))], None, "c\t5000\t.\tN\t<DEL>\t.\t.\tEND=5100\n")
    assert (ours.qual, list(ours.filter), genotype(ours)) == (60, ["Paralog"], "0/1")
    assert (list(theirs.filter), genotype(theirs)) == (["NoReads"], "./.")


def test_a_repeat_and_a_lower_bound_reach_the_vcf_and_the_json(judged, tmp_path):
    repeat = TandemRepeat("ACG", 10, 43.3)
    [record] = judged(
        [assembled(1000, NEW)], lambda one: [carried(one, lengths=(80, 150), may_be_longer=True, repeat=repeat)]
    )
    assert (record.info["MOTIF"], record.info["COPIES"]) == ("ACG", pytest.approx((10, 43.3)))
    assert (record.info["CILEN"], record.info["LOWERBOUND"]) == ((-20, 50), True)
    [variant] = junctura.read_variants(tmp_path / "p.genotyped.json")
    assert (variant.allele.repeat, variant.allele.may_be_longer) == (repeat, True)


@pytest.mark.parametrize(("inside", "filters"), [(16, ["PASS"]), (24, ["Misfit"])])
def test_a_long_deletion_must_have_the_depth_of_its_genotype(judged, inside, filters):
    genotypes = {"s": Genotype("0/1", 30, (10, 10))}
    call = deletion_call("c", 5000, 25_000, "", homology=0, quality=30, filters=[], genotypes=genotypes)
    evidence = DepthEvidence(call=call, has_junction=True, depths=(SampleDepth(inside, 30),), element=None)
    [record] = judged([evidence.as_variant()], lambda one: [carried(one)])
    assert list(record.filter) == filters


@pytest.mark.parametrize(("start", "filters"), [(1800, "Misfit"), (3000, "PASS")])
def test_a_call_may_not_borrow_the_junction_of_an_inversion(judged, start, filters):
    def verdicts(whole, borrower):
        halved = tuple(replace(one, support=(14, 6)) for one in carried(borrower).readings)
        return [carried(whole), replace(carried(borrower), readings=halved)]

    records = judged([in_reads(1000, 2000), in_reads(start, start + 200)], verdicts)
    assert [list(record.filter) for record in records] == [["PASS"], [filters]]


def test_a_replacement_that_ends_at_an_inversion_is_only_its_junction(judged):
    calls = [in_reads(1000, 3000), assembled(600, 5 * NEW, lost=400)]
    records = judged(calls, lambda *changes: list(map(carried, changes)))
    assert [record.info["SVTYPE"] for record in records] == ["INV"]
