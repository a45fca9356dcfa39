"""Deletions and long duplications, against a planted truth."""

import numpy as np
import pytest

import junctura
from junctura.simulation.haplotypes import Variant, haplotype, random_bases, write_fasta
from support.files import read_vcf, revcomp
from support.running import run
from support.samples import BOTH, ONE, genotype, insertion, load, passing, sequence, snp

RNG = np.random.default_rng(17)
ELEMENT, REPEAT, WORD = random_bases(RNG, 300), random_bases(RNG, 900), random_bases(RNG, 45)
COPIES = {
    9_000: ELEMENT,
    **dict.fromkeys((50_000, 54_000), REPEAT),
    **dict.fromkeys((60_000, 60_250), WORD),
    **dict.fromkeys((128_000, 131_000), revcomp(REPEAT[:500][::-1])),
}


def reference_bases():
    bases = random_bases(RNG, 140_000)
    for at, copy in COPIES.items():
        bases = bases[:at] + copy + bases[at + len(copy) :]
    return bases


BASES = reference_bases()
PLANTED = {
    "the shortest": Variant("c", 3_000, 3_050, "", BOTH),
    "with new bases": Variant("c", 6_000, 6_400, random_bases(RNG, 12), ONE),
    "an element": Variant("c", 9_000, 9_300, "", BOTH),
    "beside a SNP": Variant("c", 12_000, 12_700, "", ONE),
    "long": Variant("c", 16_000, 46_000, "", ONE),
    "between long repeats": Variant("c", 50_000, 54_000, "", ONE),
    "between short repeats": Variant("c", 60_000, 60_250, "", ONE),
    "a replacement": Variant("c", 64_000, 67_000, random_bases(RNG, 1_000), BOTH),
    "a duplication": Variant("c", 75_000, 75_000, BASES[75_000:90_000], ONE),
    "between repeats, homozygous": Variant("c", 128_000, 131_000, "", BOTH),
}
PSEUDOGENE = insertion(120_000, BASES[100_000:100_400] + BASES[103_000:103_400] + BASES[115_000:115_400])
OTHERS = [snp(BASES, 12_715, ONE), Variant("c", 72_000, 72_049, "", BOTH), PSEUDOGENE]


def made_by(call):
    copy = BASES[call.start : call.end]
    return (
        BASES[: call.start]
        + (2 * copy if call.allele.type == "DUP:TANDEM" else call.allele.sequence)
        + BASES[call.end :]
    )


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    return sequence(tmp_path_factory.mktemp("deletions"), {"c": BASES}, [*PLANTED.values(), *OTHERS])


@pytest.fixture(scope="module")
def called(sample):
    folder = sample.graph.parent
    write_fasta(folder / "elements.fa", {"other": random_bases(RNG, 300), "sine": revcomp(ELEMENT)})
    flags = "--only", "deletions", "--elements", folder / "elements.fa", "--graph", sample.graph
    run("call", "-r", sample.reference, "--reads", *sample.reads, *flags, "-o", folder / "out")
    return folder / "out"


@pytest.mark.parametrize("name", PLANTED)
def test_each_is_called_to_the_base_with_its_genotype(called, name):
    planted, calls = PLANTED[name], junctura.read_variants(called / "variants.json")
    (call,) = [one for one in calls if made_by(one) == haplotype({"c": BASES}, [planted], 1)["c"]]
    assert call.passes and "deletions" in call.methods
    assert [one.call for one in call.genotypes.values()] == [planted.genotype]


def test_nothing_else_is_proposed_so_no_intron_of_a_pseudogene(called):
    assert load(called / "steps/junctura", "deletions")["counts"] == {"deletions": len(PLANTED) - 1, "duplications": 1}


def test_the_vcf_and_the_report_give_the_depth_and_the_element(called):
    records = [record for record in passing(read_vcf(called / "variants.vcf.gz")) if "DEPTH_RATIO" in record.info]
    assert len(records) == len(PLANTED)
    for record in records:
        expected = {("DEL", "1/1"): 0, ("DEL", "0/1"): 0.5, ("DUP", "0/1"): 1.5}
        assert record.info["DEPTH_RATIO"] == pytest.approx(expected[record.info["SVTYPE"], genotype(record)], abs=0.2)
    assert [(round(r.pos, -2), r.info["ELEMENT"]) for r in records if "ELEMENT" in r.info] == [(9_000, "sine")]
    assert {"<DEL>", "<DUP:TANDEM>"} < {record.alts[0] for record in records}
    assert "Lost element" in (called / "report.html").read_text()


def test_shards_that_cut_through_variants_gather_to_the_whole(sample, tmp_path):
    find = "find-insertions", sample.graph, "-r", sample.reference
    run(*find, "-o", tmp_path / "whole")
    for index in range(1, 6):
        run(*find, "--shard", f"{index}/5", "-o", tmp_path / f"part{index}")
    run("gather", *tmp_path.glob("part*.deletions.json"), "-r", sample.reference, "-o", tmp_path / "gathered")
    assert load(tmp_path / "gathered", "deletions") == load(tmp_path / "whole", "deletions")


def test_regions_keep_only_what_touches_them(sample, tmp_path):
    (tmp_path / "regions.bed").write_text("c\t5000\t7000\n")
    run(
        "find-insertions",
        sample.graph,
        "-r",
        sample.reference,
        "--regions",
        tmp_path / "regions.bed",
        "-o",
        tmp_path / "p",
    )
    assert [round(entry["start"], -2) for entry in load(tmp_path / "p", "deletions")["deletions"]] == [6_000]
